package eagerarg

import (
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// isGuarded reports whether the work is done only after a test that is meant to
// make it needed. Demand has already taken in the tests that provably do.
func (c *Checker) isGuarded(w checkkit.Work, ig ignorer) bool {
	if c.Demand.Tested(w.Block(), ig.call, ig.need) {
		return true
	}
	switch ig.need.Reason {
	case demand.Logging, demand.Switched:
		return c.underLevelTest(w.Call.Call, 0)
	case demand.Cached, demand.Fallback:
		return c.afterLookup(w, ig.call)
	}
	return false
}

// underLevelTest reports whether instr runs only after some test of a log level or a switch.
func (c *Checker) underLevelTest(instr ssa.Instruction, depth int) bool {
	for b := instr.Block(); b != nil; b = b.Idom() {
		if c.followsLevelTests(b) {
			return true
		}
	}
	fn := instr.Parent()
	if depth == limits.CallersToGuard {
		return false
	}
	if closure := c.IR.Closure(fn); closure != nil && c.underLevelTest(closure, depth+1) {
		return true
	}
	return c.CallGraph.AllCallers(fn, func(call ssa.CallInstruction) bool { return c.underLevelTest(call, depth+1) })
}

// followsLevelTests looks at each way into b, since in a || b neither test dominates the body.
func (c *Checker) followsLevelTests(b *ssa.BasicBlock) bool {
	return len(b.Preds) > 0 && ir.All(b.Preds, func(pred *ssa.BasicBlock) bool {
		branch, ok := ir.BranchTo(pred, b)
		return b.Dominates(pred) || ok && c.Worth.IsLevelTest(branch)
	})
}

// afterLookup reports whether the work follows a lookup in the container that the callee consults.
func (c *Checker) afterLookup(w checkkit.Work, callee *ssa.Call) bool {
	container := c.Demand.ArgExprs(callee)[0].Key()
	for call := range ir.Calls(w.Parent()) {
		decides := call != callee && len(ir.Args(call.Common())) > 0 && ir.DecidesOn(call, w.Block())
		if decides && c.Demand.ArgExprs(call)[0].Key() == container {
			return true
		}
	}
	return false
}
