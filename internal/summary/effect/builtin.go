package effect

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

func (f *Frame) propagateBuiltin(instr ssa.CallInstruction, name string) {
	args, result := instr.Common().Args, instr.Value()
	switch {
	case name == "copy":
		f.store(f.Points(args[0]), f.elements(args[1]))
	case result == nil, name == "clear", name == "delete", name == "min", name == "max":
	case name == "append":
		f.point(result, f.Points(args[0])|f.site(instr))
		f.hold(f.Points(result), f.loaded(f.Points(args[0])))
		f.store(f.Points(result), f.elements(args[1]))
	case name == "ssa:wrapnilchk":
		f.point(result, f.Points(args[0]))
	default: // recover, and those of package unsafe
		if len(args) > 0 && f.solver.places.hasPointers(result.Type()) {
			f.leak(f.Points(args[0]))
		}
		f.point(result, Lost)
	}
}

// elements returns what the elements of a slice point to.
func (f *Frame) elements(slice ssa.Value) Regions {
	if elem := ir.Elem(slice.Type()); elem != nil && !f.solver.places.hasPointers(elem) {
		return 0
	}
	return f.loaded(f.Points(slice))
}

func (f *Frame) addBuiltin(r recorder, call *ssa.CallCommon, name string) {
	switch name {
	case "append", "copy":
		f.accessContents(r, &r.Reads, call.Args[1])
		if name == "append" {
			f.accessContents(r, &r.Reads, call.Args[0])
		}
		if name == "copy" || !isFull(call.Args[0]) {
			f.accessContents(r, &r.Writes, call.Args[0])
		}
	case "delete", "clear":
		r.Flags |= Panics
		f.accessContents(r, &r.Writes, call.Args[0])
	case "len", "cap":
		switch ir.Underlying(call.Args[0].Type()).(type) {
		case *types.Chan:
			r.note(Observes|Syncs, "looks at a channel")
		case *types.Map, *types.Interface:
			f.accessContents(r, &r.Reads, call.Args[0])
		}
	case "min", "max", "real", "imag", "complex", "ssa:deferstack":
	case "ssa:wrapnilchk":
		r.Flags |= Panics
	case "recover":
		r.note(Observes|Senses|Recovers, "calls recover")
	case "close":
		r.note(Acts|Syncs|Signals|Panics, "calls close")
	case "print", "println", "panic":
		r.note(Acts|Syncs|Panics, "calls "+name)
	default:
		r.note(Unknown|Panics, "uses package unsafe")
	}
}

// isFull recognizes s[i:j:j] and slices.Clip(s), to which append cannot write.
func isFull(v ssa.Value) bool {
	if call, ok := v.(*ssa.Call); ok {
		return stdlib.Has(ir.StaticObject(call.Common()), stdlib.Clips)
	}
	slice, ok := v.(*ssa.Slice)
	return ok && slice.Max != nil && (slice.Max == slice.High || isSameLength(slice.Max, slice.High))
}

// isSameLength reports whether a and b are len(x), in the bounds of one slice expression.
func isSameLength(a, b ssa.Value) bool {
	x, ok := a.(*ssa.Call)
	y, ok2 := b.(*ssa.Call)
	if !ok || !ok2 || ir.Builtin(x.Common()) != "len" || ir.Builtin(y.Common()) != "len" {
		return false
	}
	s, t := x.Call.Args[0], y.Call.Args[0]
	f, _ := ir.Loaded(s).(*ssa.FieldAddr)
	g, _ := ir.Loaded(t).(*ssa.FieldAddr)
	sameField := f != nil && g != nil && f.X == g.X && f.Field == g.Field
	return s == t || sameField
}

// accessContents records an access to the elements of a slice or the entries of a map.
func (f *Frame) accessContents(r recorder, list *[]Access, v ssa.Value) {
	if in := f.Points(v) & r.within; in != 0 {
		places, _ := f.solver.places.contents(v.Type())
		r.add(list, in, places...)
	}
}
