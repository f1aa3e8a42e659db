package thunks

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/subject"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file keeps unshared from findings that are true but pointless.

// isWorthHoisting reports whether enough is repeated. One call of the library
// that copies or formats counts only where it is seen to repeat, and is not a
// sometime or a small part of a closure's job.
func (c *checker) isWorthHoisting(call subject.Call, r repeater) bool {
	fn := call.Parent()
	acts := c.Effects.Of(callgraph.Callee{Func: fn}).Flags&(effect.Unknown|effect.Acts) != 0
	if c.Demand.IsHeavy(call.Common()) && (r.certain && !acts || c.Costs.Call(call.Common()).Heavy()) {
		return true
	}
	if !r.certain || c.Demand.Delayed(fn) != nil {
		return r.certain
	}
	always := c.IR.InLoop(call.Call) || !slices.ContainsFunc(fn.Blocks, func(b *ssa.BasicBlock) bool {
		_, returns := ir.Last(b).(*ssa.Return)
		return returns && !c.Paths.Paths(fn).Failing(b) && !call.Block().Dominates(b)
	})
	return always && !acts
}

// isWorthStaging reports whether the stages are a good part of a function that only computes.
func (c *checker) isWorthStaging(callee callgraph.Callee, stages []demand.Stage) bool {
	const goodPart = 0.3
	var work cost.Cost
	for _, stage := range stages {
		work.Usual += stage.Cost.Usual
	}
	e := c.Effects.Of(callee)
	return work.Heavy() && work.Usual > c.Costs.Of(callee).Share(goodPart).Usual && !e.Needed() && e.Calls == 0
}

// isOnlyRetried reports whether all calls of a closure are in sight, and a second
// one is made only now and then, as for a retry.
func (c *checker) isOnlyRetried(fn *ssa.Function) bool {
	calls := c.CallGraph.Callers(fn)
	return len(calls) == 2 && calls[0].Parent() == calls[1].Parent() && calls[0].Block() != calls[1].Block() &&
		!c.IR.InLoop(calls[0]) && !c.IR.InLoop(calls[1]) && !c.CallGraph.Escapes(fn) && !c.recurses(calls[0].Parent())
}

func (c *checker) recurses(fn *ssa.Function) bool {
	return slices.ContainsFunc(c.CallGraph.Callers(fn), func(call ssa.CallInstruction) bool { return c.CallGraph.Recurs(call.Parent(), fn) })
}
