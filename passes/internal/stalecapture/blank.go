package stalecapture

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file recognizes a builder. Nobody delays work on a collection that is
// known to be empty, so such a thunk is meant to see what is put there:
//
//	r := &report{}
//	r.footer = lazy.Delay(func() string { return total(r.rows) })
//	r.add(row)

func isCollection(t types.Type) bool {
	switch ir.Underlying(t).(type) {
	case *types.Slice, *types.Map:
		return true
	}
	return false
}

// wasBlank reports whether a slice or map, which has the given names and is
// written in the given kind of place, is new and unfilled when the thunk is made.
func (h hazardFinder) wasBlank(names refSet, written effect.Place) bool {
	fn := h.made.Parent()
	var births []ssa.Instruction
	for _, name := range names {
		if name.Root.Parent() != fn || !isAllocation(name.Root) {
			return false
		}
		births = append(births, name.Root.(ssa.Instruction))
	}
	for instr := range ir.Instructions(fn) {
		earlier := instr == h.made || h.IR.Graph(fn).ReachesAvoiding(instr, h.made, births...)
		if earlier && h.mayFill(instr, names, written) {
			return false
		}
	}
	return len(names) > 0
}

func isAllocation(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Alloc, *ssa.MakeMap, *ssa.MakeSlice:
		return true
	case *ssa.Slice: // a literal, or a make of constant size
		_, isArray := v.X.(*ssa.Alloc)
		return isArray
	}
	return false
}

// mayFill reports whether an instruction may put something in the collection that has the given names.
func (h hazardFinder) mayFill(instr ssa.Instruction, names refSet, written effect.Place) bool {
	reaches := func(ref ir.Ref) bool { return names.covers(ref) || len(names.under(ref)) > 0 }
	if place, value := h.IR.Assignment(instr); value != nil {
		if isElement := containerOf(place) != place; isElement {
			return reaches(containerOf(place))
		}
		onlyNames := h.IR.OriginOf(value) == place
		return reaches(place) && !onlyNames && !h.isEmpty(value)
	}
	switch instr := instr.(type) {
	case *ssa.MapUpdate:
		return reaches(h.IR.OriginOf(instr.Map))
	case ssa.CallInstruction:
		e := h.Effects.Frame(instr.Parent()).Of(instr)
		isGiven := slices.ContainsFunc(ir.Args(instr.Common()), func(arg ssa.Value) bool { return reaches(h.IR.OriginOf(arg)) })
		writes := slices.ContainsFunc(e.Writes, func(write effect.Access) bool { return write.Place.Overlaps(written) })
		return writes || isGiven && instr != h.made
	}
	return false
}

// isEmpty reports whether v is nil, or a new slice or map that is only stored.
func (h hazardFinder) isEmpty(v ssa.Value) bool {
	if ir.IsZero(v) {
		return true
	}
	if !isAllocation(v) || !isCollection(v.Type()) {
		return false
	}
	users := ir.Users(v)
	if slice, ok := v.(*ssa.Slice); ok {
		users = slices.Concat(users, ir.Users(slice.X))
	}
	return !slices.ContainsFunc(users, func(user ssa.Instruction) bool {
		_, stores := user.(*ssa.Store)
		value, _ := user.(ssa.Value)
		return !stores && value != v
	})
}
