package safety

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// A Repetition is a closure that runs again and again, or that a loop makes again and again.
type Repetition struct {
	Closure *ssa.Function // nil for a function of another package
	// Start is the first instruction of the loop, or one that makes the closure.
	Start ssa.Instruction
	// Loop is set if the closures are done with when the loop ends.
	Loop *ir.Loop
	// Confined means that they are done with when their function returns.
	Confined bool
	// Lent means that the function only returns them, to callers that are done with them when they return.
	Lent bool
	// Inputs, if set, names the only captured variables that the shared work rests on.
	Inputs map[string]bool
}

// PureBasis returns what the result of e rests on, if it has no effect.
func (c *Checker) PureBasis(e ast.Expr) (basis effect.Basis, verdict finding.Verdict) {
	instrs, err := c.Instructions(e)
	if err != nil {
		return basis, notAnalyzed
	}
	own := c.allocatedBy(e, c.pkg.FuncAt(e))
	for _, instr := range instrs {
		effects := c.Of(instr)
		effects.Writes = c.lastingWrites(e, instr, effects.Writes)
		verdict = verdict.And(Pure(effects))
		basis = basis.And(effects.Basis(^own))
	}
	return basis, about(e, verdict)
}

// Varies reports whether the basis of a result can be seen to change during a repetition.
func (c *Checker) Varies(r Repetition, basis effect.Basis) bool {
	var own []effect.Access
	if r.Closure != nil {
		own = c.effects.Of(callgraph.Callee{Func: r.Closure}).Writes
	}
	return slices.ContainsFunc(basis.Places, func(place effect.Place) bool {
		named := place.Kind == effect.Captured || place.Kind == effect.Global || place.Kind == effect.Field
		writesItself := slices.ContainsFunc(own, func(write effect.Access) bool { return write.Place.Overlaps(place) })
		if writesItself || c.changesDuring(r, place, false) {
			return true
		}
		if r.Confined {
			return false
		}
		writtenElsewhere := named && slices.ContainsFunc(c.index().places, place.Overlaps) && c.MayChange(place)
		return writtenElsewhere || c.changesInCallers(r.Start.Parent(), place, 0)
	})
}

// MayShare says whether work with the given basis has the same result throughout a repetition.
func (c *Checker) MayShare(r Repetition, basis effect.Basis) finding.Verdict {
	basis.Places = slices.DeleteFunc(slices.Clone(basis.Places), func(place effect.Place) bool {
		inSight := r.Confined || r.Lent && !c.isWrittenByBorrowers(r, place)
		return inSight && !c.changesDuring(r, place, true)
	})
	return c.Stays(basis).Within("it %s")
}

// isWrittenByBorrowers reports whether a caller that is lent the closure of r may write to a place that it can reach.
func (c *Checker) isWrittenByBorrowers(r Repetition, place effect.Place) bool {
	return slices.ContainsFunc(c.callGraph.Callers(r.Start.Parent()), func(call ssa.CallInstruction) bool {
		given := append(slices.Clone(ir.Args(call.Common())), call.Value())
		return c.isWritten(Repetition{Start: call}, c.reachedFrom(call.Parent(), given), place, true)
	})
}

// Stays says whether work with the given basis always has the same result. Unlike
// [Checker.MayChange] it may ask the whole program, so it is for fixes only. The text completes "it ...".
func (c *Checker) Stays(basis effect.Basis) finding.Verdict {
	if basis.Flags&effect.Shuffles != 0 {
		return resultVaries.Seen("ranges over a map, whose order is another each time")
	}
	verdict := sameInAllBuilds(basis.Flags).And(c.askWider(func(c *Checker) finding.Verdict { return c.printsTheSame(basis.Flags) }))
	if basis.Errors {
		verdict = verdict.And(c.errorsStay())
	}
	for _, place := range basis.Places {
		stays := func(c *Checker) finding.Verdict {
			return changeOf(c.change(place), "reads %s, which may change", place)
		}
		if place.Kind == effect.Captured { // the whole program has nothing to add, and names it otherwise
			verdict = verdict.And(stays(c))
		} else {
			verdict = verdict.And(c.askWider(stays))
		}
	}
	return c.Grant(verdict)
}

// errorsStay says whether one error may serve in the place of several equal ones, wherever it goes.
func (c *Checker) errorsStay() finding.Verdict {
	return c.askWider(func(c *Checker) finding.Verdict {
		switch {
		case c.index().opensErrors:
			return resultVaries.Seen("gives an error that would be shared, and the program looks inside errors or compares them")
		case !c.pkg.Closed() || c.index().lendsErrors:
			return resultVaries.Assumed("gives an error that would be shared, and another package may change it")
		}
		return finding.Verdict{}
	})
}

// changesDuring reports whether the function of a repetition writes to a place
// that the closure can reach. If feared is set, code that is not in sight counts as doing so.
func (c *Checker) changesDuring(r Repetition, place effect.Place, feared bool) bool {
	fn := r.Start.Parent()
	if r.Closure == nil || r.Closure.Parent() != fn {
		return c.isWritten(r, effect.Everywhere, place, feared)
	}
	var inputs []ssa.Value
	for i, captured := range r.Closure.FreeVars {
		if r.Inputs == nil || r.Inputs[captured.Name()] {
			inputs = append(inputs, c.pkg.Closure(r.Closure).Bindings[i])
		}
	}
	return c.isWritten(r, c.reachedFrom(fn, inputs), place, feared)
}

// changesInCallers reports whether a caller goes on to write to a place that it has let fn reach.
func (c *Checker) changesInCallers(fn *ssa.Function, place effect.Place, depth int) bool {
	return depth < limits.CallersToWrite && slices.ContainsFunc(c.callGraph.Callers(fn), func(call ssa.CallInstruction) bool {
		within := c.reachedFrom(call.Parent(), ir.Args(call.Common()))
		return c.isWritten(Repetition{Start: call}, within, place, false) ||
			within&effect.Foreign != effect.Outer && c.changesInCallers(call.Parent(), place, depth+1)
	})
}

// reachedFrom returns the regions of fn that code can get at if it is given the values.
func (c *Checker) reachedFrom(fn *ssa.Function, values []ssa.Value) effect.Regions {
	frame, regions := c.effects.Frame(fn), effect.Outer
	for _, v := range values {
		regions |= frame.Points(v)
	}
	return frame.Reach(regions)
}

// isWritten is changesDuring, for a place within the given regions.
func (c *Checker) isWritten(r Repetition, within effect.Regions, place effect.Place, feared bool) bool {
	fn := r.Start.Parent()
	graph := c.pkg.Graph(fn)
	if feared && within&effect.Foreign != effect.Outer {
		within |= effect.Foreign // parameters may point to the same memory
	}
	for instr := range ir.Instructions(fn) {
		_, spawns := instr.(*ssa.Go)
		afterLoop := r.Loop != nil && !r.Loop.Contains(instr.Block())
		ahead := instr != r.Start && !graph.Reaches(r.Start, instr)
		if !spawns && (afterLoop || ahead) {
			continue
		}
		if store, ok := instr.(*ssa.Store); ok && (c.declares(store) || c.fillsUnseen(store)) {
			continue
		}
		e := c.Of(instr)
		if call, ok := instr.(*ssa.Call); ok && e.Flags&effect.Unknown != 0 && c.isHandedOver(call, within, place) {
			return true
		}
		if feared && c.mayWriteOperands(e) {
			if frame := c.effects.Frame(fn); frame.Reach(effect.Outer|given(frame, instr))&within != 0 {
				return true
			}
		}
		if feared && e.Flags&letsOthersRun != 0 || slices.ContainsFunc(e.Writes, func(write effect.Access) bool {
			return write.In&within != 0 && (write.Place.Overlaps(place) || feared && (place.Generic() || c.isPunned(place)))
		}) {
			return true
		}
	}
	return false
}

// isHandedOver reports whether an argument of a call leads to a place within the given regions.
func (c *Checker) isHandedOver(call *ssa.Call, within effect.Regions, place effect.Place) bool {
	isPlace := func(p effect.Place) bool { return p != effect.Anywhere && p.Overlaps(place) }
	return slices.ContainsFunc(ir.Args(call.Common()), func(arg ssa.Value) bool {
		return c.effects.Frame(call.Parent()).Points(arg)&within != 0 && slices.ContainsFunc(c.effects.Behind(arg.Type()), isPlace)
	})
}

// declares reports whether a store gives a new variable its one value, or fills in the arguments of a call.
func (c *Checker) declares(store *ssa.Store) bool {
	alloc, ok := ir.Base(store.Addr).(*ssa.Alloc)
	return ok && (ir.KindOf(alloc) == ir.VariadicArgs || c.pkg.CellOf(alloc).Settled && len(c.pkg.CellOf(alloc).Captures) > 0)
}

// IsReadOnly reports whether nothing at all can change the memory behind a
// value of type t, nor tell it from an equal copy.
func (c *Checker) IsReadOnly(t types.Type) bool {
	isReadOnly := func(v *types.Var) bool { return c.IsReadOnly(v.Type()) }
	isPlain := func(t types.Type) bool { return !c.effects.HasPointers(t) && !c.effects.HasIdentity(t) }
	switch u := t.Underlying().(type) {
	case *types.Tuple:
		return ir.All(slices.Collect(u.Variables()), isReadOnly)
	case *types.Struct:
		return isPlain(t) || ir.All(slices.Collect(u.Fields()), isReadOnly)
	case *types.Slice, *types.Map:
		return isPlain(ir.Elem(t)) && !slices.ContainsFunc(c.effects.Behind(t), c.MayChange)
	}
	return ir.IsError(t) || isPlain(t)
}
