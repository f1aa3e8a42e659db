package effect

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// A lockStep takes a lock, or releases one.
type lockStep struct {
	takes bool
	// owner is the lock, or what a helper is given first. It is zero if there is no such thing.
	owner ir.Ref
}

// undoes reports whether s releases the lock that an earlier step took. To take back one that was released
// undoes nothing: the caller's critical section has been broken.
func (s lockStep) undoes(earlier lockStep) bool {
	unknown := s.owner.Root == nil || earlier.owner.Root == nil
	return !s.takes && earlier.takes && (unknown || s.owner.Within(earlier.owner) || earlier.owner.Within(s.owner))
}

// balanceLocks leaves Locks alone in a summary if the function can return with a lock
// that it did not have, and Unlocks if without one that it had. One that does both acts.
func (f *Frame) balanceLocks(sum *Effects) {
	unmatched := map[*ssa.BasicBlock][]lockStep{f.fn.Blocks[0]: nil}
	for _, b := range f.solver.pkg.Graph(f.fn).Order() {
		steps, reached := unmatched[b]
		if !reached {
			continue
		}
		for _, instr := range b.Instrs {
			if call, ok := instr.(ssa.CallInstruction); ok {
				steps = f.withStepOf(call, steps)
			}
		}
		if ir.IsReturn(ir.Last(b)) && len(steps) > 0 {
			switch takes := steps[0].takes; {
			case slices.ContainsFunc(steps, func(s lockStep) bool { return s.takes != takes }):
				sum.note(Acts, "releases a lock that it did not take")
				sum.Flags &^= Unlocks
			case takes:
				sum.Flags &^= Unlocks
			default:
				sum.Flags &^= Locks
			}
			return
		}
		for _, succ := range b.Succs {
			// Where paths join, the one that holds most goes on.
			if other, known := unmatched[succ]; !known || len(steps) > len(other) {
				unmatched[succ] = steps
			}
		}
	}
}

// withStepOf returns the steps that are unmatched after a call.
func (f *Frame) withStepOf(call ssa.CallInstruction, steps []lockStep) []lockStep {
	taken := f.locksTakenBy(call)
	if taken == 0 {
		return steps
	}
	step := lockStep{takes: taken > 0}
	if args := ir.Args(call.Common()); len(args) > 0 {
		step.owner = f.solver.pkg.OriginOf(args[0])
	}
	if i := slices.IndexFunc(steps, step.undoes); i >= 0 {
		return slices.Concat(steps[:i], steps[i+1:])
	}
	return append(slices.Clip(steps), step)
}

func (f *Frame) locksTakenBy(instr ssa.CallInstruction) int {
	var flags Flags
	for _, callee := range f.Callees(instr) {
		flags |= f.solver.Of(callee).Flags
	}
	switch flags & (Locks | Unlocks) {
	case Locks:
		return 1
	case Unlocks:
		return -1
	}
	return 0
}
