package worth

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/sharing"
)

// This file judges whether repeated work is worth sharing.

const (
	tooLightToShare finding.Rule = "too-light-to-share"
	smallStage      finding.Rule = "small-stage"
)

// PaysToHoist passes a call of which enough is repeated. One call of the library
// that copies or formats counts only where it is seen to repeat, and is not a
// sometime or a small part of a closure's job.
func (j *Judge) PaysToHoist(call *ssa.Call, seenToRepeat bool) error {
	fn := call.Parent()
	acts := j.Effects.Of(callgraph.Callee{Func: fn}).Flags&(effect.Unknown|effect.Acts) != 0
	stands := seenToRepeat && !acts || j.Costs.Call(call.Common()).Heavy()
	switch {
	case stands && j.Costs.CostlyBeyondCopying(call.Common()):
		return nil
	case !seenToRepeat:
		return tooLightToShare.Because("it is light, and its closure is not seen to be called again and again")
	case j.Demand.Delayed(fn) != nil:
		return nil
	case acts:
		return tooLightToShare.Because("it is light beside the other things that its closure does")
	case !j.IR.InLoop(call) && !j.runsOnEveryCall(call):
		return tooLightToShare.Because("it is light, and only some calls of its closure do it")
	}
	return nil
}

func (j *Judge) runsOnEveryCall(instr ssa.Instruction) bool {
	fn := instr.Parent()
	return ir.All(fn.Blocks, func(b *ssa.BasicBlock) bool {
		return !ir.IsReturn(ir.Last(b)) || j.Paths.Paths(fn).Failing(b) || instr.Block().Dominates(b)
	})
}

// PaysToStage passes stages that are a good part of a function that only computes.
func (j *Judge) PaysToStage(callee callgraph.Callee, stages []sharing.Stage) error {
	var work cost.Cost
	for _, stage := range stages {
		work.Usual += stage.Cost.Usual
	}
	if !work.Heavy() || work.Usual <= j.Costs.Of(callee).Share(limits.StagedShare).Usual {
		return smallStage.Because("too little of the work of %s depends on the fixed arguments alone", callee.Name())
	}
	if e := j.Effects.Of(callee); e.Needed() || e.Calls != 0 {
		return smallStage.Because("%s does more than compute, so staging it would gain little", callee.Name())
	}
	return nil
}

// IsOnlyRetried reports whether all calls of a closure are in sight, and a second
// one is made only now and then, as for a retry.
func (j *Judge) IsOnlyRetried(fn *ssa.Function) bool {
	calls := j.CallGraph.Callers(fn)
	if len(calls) != limits.CallsOfRetry || j.CallGraph.Escapes(fn) {
		return false
	}
	first, second := calls[0], calls[1]
	onOwnBranch := first.Parent() == second.Parent() && first.Block() != second.Block()
	repeated := j.IR.InLoop(first) || j.IR.InLoop(second) || j.recurses(first.Parent())
	return onOwnBranch && !repeated
}

func (j *Judge) recurses(fn *ssa.Function) bool {
	return slices.ContainsFunc(j.CallGraph.Callers(fn), func(call ssa.CallInstruction) bool {
		return j.CallGraph.Recurs(call.Parent(), fn)
	})
}
