package effect

import (
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// A Frame knows which regions the values of one function point to, whatever
// the order of its instructions.
type Frame struct {
	solver *Solver
	fn     *ssa.Function
	// modular leaves the effects of the function's own parameters to its callers.
	modular bool
	// keepsSnapshot means that it fills a cache that has no key, so its first call decides the value.
	keepsSnapshot bool

	points   map[ssa.Value]Regions
	results  map[ssa.Value][]Regions // of calls with several
	contents [64]Regions             // what the memory of each region points to
	moves    Regions                 // the inputs in which it stores pointers that it has found there
	sites    map[ssa.Instruction]Regions
	calls    map[ssa.Instruction]*call
	changed  bool
}

func newFrame(s *Solver, fn *ssa.Function, modular bool) *Frame {
	f := &Frame{
		solver: s, fn: fn, modular: modular,
		points: map[ssa.Value]Regions{}, results: map[ssa.Value][]Regions{},
		sites: map[ssa.Instruction]Regions{}, calls: map[ssa.Instruction]*call{},
	}
	f.hold(Outer&^Lost, Outer)
	f.hold(Lost, Lost)
	for i := Env; i < len(fn.Params); i++ {
		f.hold(Direct(i)|Deep(i), Deep(i))
	}
	for i, param := range fn.Params {
		f.point(param, Direct(i))
	}
	for _, captured := range fn.FreeVars {
		f.point(captured, Direct(Env))
	}
	for f.changed = true; f.changed; {
		f.changed = false
		for instr := range ir.Instructions(fn) {
			f.propagate(instr)
		}
	}
	return f
}

// Points returns the regions that v points to. A closure points to its
// variables, and a thunk to those of its body.
func (f *Frame) Points(v ssa.Value) Regions {
	switch v := v.(type) {
	case *ssa.Const, *ssa.Function, *ssa.Builtin:
		return 0
	case *ssa.Global:
		if f.solver.isConstant(v) {
			return 0
		}
		return Outer
	}
	return f.points[v]
}

// Reach returns r with all that can be reached from it.
func (f *Frame) Reach(r Regions) Regions {
	for {
		next := r | f.loaded(r)
		if next == r {
			return r
		}
		r = next
	}
}

// Shared returns the regions that other code can reach while the function runs.
func (f *Frame) Shared() Regions { return f.Reach(Foreign) }

// Site returns the region that an instruction allocates, if any.
func (f *Frame) Site(instr ssa.Instruction) Regions { return f.sites[instr] }

func (f *Frame) site(instr ssa.Instruction) Regions {
	r, ok := f.sites[instr]
	if !ok {
		r = localRegion(len(f.sites))
		f.sites[instr] = r
	}
	return r
}

func (f *Frame) loaded(from Regions) (r Regions) {
	for i := range from.indexes() {
		r |= f.contents[i]
	}
	return r
}

func (f *Frame) point(v ssa.Value, r Regions) {
	if r != 0 && f.points[v]&r != r && f.solver.places.hasPointers(v.Type()) {
		f.points[v] |= r
		f.changed = true
	}
}

func (f *Frame) hold(in, r Regions) {
	if in&Lost != 0 && r&^Lost != 0 {
		// What goes there is shared from now on. What comes back from there is not told from the rest.
		in = in&^Lost | Outer&^Lost
	}
	for i := range in.indexes() {
		if f.contents[i]&r != r {
			f.contents[i] |= r
			f.changed = true
		}
	}
}

// store is hold, for an assignment. That may also move a pointer within one input, or among package variables.
func (f *Frame) store(in, r Regions) {
	for i := Env; i < len(f.fn.Params); i++ {
		if r&Deep(i) != 0 {
			f.moves |= in & (Direct(i) | Deep(i)) &^ Outer
		}
	}
	if r&Outer&^Lost != 0 {
		f.moves |= in & Outer &^ Lost
	}
	f.hold(in, r)
}

// leak hands r to unknown code, which may keep it and store anything in it.
func (f *Frame) leak(r Regions) {
	f.hold(Outer&^Lost, r)
	f.hold(f.Reach(r), Lost)
}

func (f *Frame) propagate(instr ssa.Instruction) {
	switch v := instr.(type) {
	case ssa.CallInstruction:
		f.propagateCall(v)
	case *ssa.Alloc, *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan:
		f.point(v.(ssa.Value), f.site(v))
	case *ssa.Store:
		f.store(f.Points(v.Addr), f.Points(v.Val))
	case *ssa.MapUpdate:
		f.store(f.Points(v.Map), f.Points(v.Key)|f.Points(v.Value))
	case *ssa.Send:
		f.leak(f.Points(v.X))
	case *ssa.Panic:
		f.leak(f.Points(v.X))
	case *ssa.Select:
		for _, state := range v.States {
			if state.Send != nil {
				f.leak(f.Points(state.Send))
			}
		}
		f.point(v, Outer)
	case *ssa.UnOp:
		switch v.Op {
		case token.ARROW:
			f.point(v, Outer)
		case token.MUL:
			f.propagateLoad(v)
		}
	case *ssa.Lookup:
		f.point(v, f.loaded(f.Points(v.X)))
	case *ssa.Next:
		f.point(v, f.loaded(f.Points(v.Iter.(*ssa.Range).X)))
	case *ssa.Extract:
		if results := f.results[v.Tuple]; results != nil {
			f.point(v, results[v.Index])
		} else {
			f.point(v, f.Points(v.Tuple))
		}
	case *ssa.Convert:
		f.propagateConversion(v)
	case *ssa.MakeClosure:
		f.propagateClosure(v)
	case *ssa.BinOp, *ssa.Range:
	case ssa.Value:
		var buffer [8]*ssa.Value
		for _, operand := range instr.Operands(buffer[:0]) {
			if *operand != nil {
				f.point(v, f.Points(*operand))
			}
		}
	}
}

func (f *Frame) propagateConversion(v *ssa.Convert) {
	switch {
	case !f.solver.places.hasPointers(v.Type()):
	case f.solver.places.hasPointers(v.X.Type()):
		f.point(v, f.Points(v.X))
	case isUnsafe(v.Type()):
		f.point(v, Lost)
	default: // from a string
		f.point(v, f.site(v))
	}
}

func (f *Frame) addResults(sum *Effects, ret *ssa.Return) {
	if sum.Returns == nil {
		sum.Returns = make([]Regions, len(ret.Results))
	}
	for i, result := range ret.Results {
		r := f.Points(result)
		sum.Returns[i] |= r.exported()
		sum.Holds |= f.heldBy(r)
	}
}

// heldBy returns what the local regions that r leads to point to, in a summary's terms.
func (f *Frame) heldBy(r Regions) (held Regions) {
	for r &^= Foreign; ; r |= held &^ Foreign {
		next := f.loaded(r)
		if next == held {
			return held.exported()
		}
		held = next
	}
}

func (f *Frame) addKeeps(sum *Effects) {
	keep := func(in, own Regions) {
		if f.moves&in != 0 { // as in c.at = c.at.next
			own = 0
		}
		if kept := f.loaded(in) &^ own; kept != 0 {
			sum.KeepsIn |= in
			sum.Keeps |= kept.exported()
			sum.Holds |= f.heldBy(kept)
		}
	}
	keep(Outer, Outer)
	for i := Env; i < len(f.fn.Params); i++ {
		keep(Direct(i), Deep(i))
		keep(Deep(i), Deep(i))
	}
}

// Held returns all that can be reached from the memory of r, without r itself.
func (f *Frame) Held(r Regions) Regions { return f.Reach(f.loaded(r)) }
