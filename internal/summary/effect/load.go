package effect

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// This file says what a loaded value points to.
//
// All that a closure's variables point to is one region, so filling a local map
// would look like a write to whatever else it has captured. A container that
// was made for a variable therefore counts as a part of that variable.

func (f *Frame) propagateLoad(load *ssa.UnOp) {
	if stores := f.solver.filling(load); stores != nil {
		for _, store := range stores {
			f.point(load, f.Points(store.Val))
		}
		return
	}
	switch {
	case !f.ownsValue(load.X):
		f.point(load, f.loaded(f.Points(load.X)))
	case isFreeVar(load.X):
		f.point(load, f.Points(load.X)|f.ownValue(load.X))
	default:
		f.point(load, f.ownValue(load.X))
	}
}

func (f *Frame) propagateClosure(closure *ssa.MakeClosure) {
	literal := closure.Fn.(*ssa.Function).Parent() != nil // and no method value
	for _, binding := range closure.Bindings {
		f.point(closure, f.Points(binding))
		if literal && f.ownsValue(binding) {
			f.point(closure, f.ownValue(binding))
		}
	}
}

// ownValue returns the regions of the value that a variable owns.
func (f *Frame) ownValue(variable ssa.Value) Regions {
	if !f.solver.places.hasPointers(ir.Deref(variable.Type())) {
		return 0
	}

	return f.loaded(f.Points(variable)) &^ (Foreign &^ Lost)
}

// ownsValue reports whether a captured variable only ever holds what was made for it.
func (f *Frame) ownsValue(variable ssa.Value) bool {
	if alloc, ok := variable.(*ssa.Alloc); ok && !alloc.Heap {
		return false
	}
	cell := f.solver.pkg.CellOf(variable)
	if cell == nil || cell.Escapes || len(cell.Captures) == 0 || len(cell.PartStores) > 0 {
		return false
	}
	var isOwn func(v ssa.Value) bool
	isOwn = func(v ssa.Value) bool {
		switch v := v.(type) {
		case *ssa.MakeMap, *ssa.MakeSlice, *ssa.Alloc, *ssa.Const:
			return true
		case *ssa.MakeClosure: // one that calls itself
			return slices.ContainsFunc(v.Bindings, func(b ssa.Value) bool { return f.solver.pkg.CellOf(b) == cell }) &&
				!slices.ContainsFunc(v.Bindings, isFreeVar)
		case *ssa.Slice:
			return isOwn(v.X)
		case *ssa.Call:
			return ir.Builtin(v.Common()) == "append" && isOwn(v.Call.Args[0])
		}
		return ir.Loaded(v) != nil && f.solver.pkg.CellOf(ir.Loaded(v)) == cell
	}
	return ir.All(cell.Stores, func(store *ssa.Store) bool { return isOwn(store.Val) })
}

func isFreeVar(v ssa.Value) bool {
	_, ok := v.(*ssa.FreeVar)
	return ok
}
