package effect

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/limits"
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

// balanceLocks leaves Locks alone in a summary if the function returns with one lock that it did not
// have, and Unlocks if without one that it had. A function whose balance is not that plain acts.
func (f *Frame) balanceLocks(sum *Effects) {
	switch steps, certain := f.unmatchedSteps(); {
	case !certain || len(steps) > 1:
		sum.note(Acts, "may return with other locks than it had")
		sum.Nearness = max(sum.Nearness, limits.CallsToSeenEffect)
		if sum.Flags&Locks != 0 {
			sum.Flags &^= Unlocks
		}
	case len(steps) == 0:
	case steps[0].takes:
		sum.Flags &^= Unlocks
	default:
		sum.Flags &^= Locks
	}
}

// unmatchedSteps returns the steps that nothing has undone when the function returns, if all its paths agree on them.
func (f *Frame) unmatchedSteps() (atExit []lockStep, certain bool) {
	var exit *ssa.BasicBlock
	unmatched := map[*ssa.BasicBlock][]lockStep{f.fn.Blocks[0]: nil}
	for _, b := range f.solver.pkg.Graph(f.fn).Order() {
		steps, reached := unmatched[b]
		if !reached {
			continue
		}
		for _, instr := range b.Instrs {
			if call, ok := instr.(ssa.CallInstruction); ok {
				if steps, certain = f.withStepOf(call, steps); !certain {
					return nil, false
				}
			}
		}
		next := b.Succs
		if ir.IsReturn(ir.Last(b)) {
			next = []*ssa.BasicBlock{exit}
		}
		for _, succ := range next {
			if other, known := unmatched[succ]; known && !slices.EqualFunc(steps, other, lockStep.isLike) {
				return nil, false
			}
			unmatched[succ] = steps
		}
	}
	return unmatched[exit], true
}

func (s lockStep) isLike(other lockStep) bool { return s.takes == other.takes }

// withStepOf returns the steps that are unmatched after a call, if its callees agree on what it does.
func (f *Frame) withStepOf(call ssa.CallInstruction, steps []lockStep) (_ []lockStep, certain bool) {
	callees := f.Callees(call)
	balance := func(callee callgraph.Callee) Flags {
		if flags := f.solver.Of(callee).Flags & (Locks | Unlocks); flags != Locks|Unlocks {
			return flags
		}
		return 0
	}
	if !ir.All(callees, func(callee callgraph.Callee) bool { return balance(callee) == balance(callees[0]) }) {
		return nil, false
	}
	if len(callees) == 0 || balance(callees[0]) == 0 {
		return steps, true
	}
	step := lockStep{takes: balance(callees[0]) == Locks}
	if args := ir.Args(call.Common()); len(args) > 0 {
		step.owner = f.solver.pkg.OriginOf(args[0])
	}
	if i := slices.IndexFunc(steps, step.undoes); i >= 0 {
		return slices.Concat(steps[:i], steps[i+1:]), true
	}
	return append(slices.Clip(steps), step), true
}
