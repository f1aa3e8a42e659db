package eager

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// isGuarded reports whether the work is done only after a test that is meant to
// make it needed. Demand has already taken in the tests that provably do.
func (c *checker) isGuarded(w work, ig ignorer) bool {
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

// maxGuardDepth is how many callers up a guard is looked for.
const maxGuardDepth = 3

// underLevelTest reports whether instr runs only after some test of a log level or a switch.
func (c *checker) underLevelTest(instr ssa.Instruction, depth int) bool {
	// In a || b, neither test dominates the body.
	for b := instr.Block(); b != nil; b = b.Idom() {
		if len(b.Preds) > 0 && !slices.ContainsFunc(b.Preds, func(pred *ssa.BasicBlock) bool {
			branch, ok := ir.BranchTo(pred, b)
			return !b.Dominates(pred) && (!ok || !c.isLevelTest(branch))
		}) {
			return true
		}
	}
	fn := instr.Parent()
	if depth == maxGuardDepth {
		return false
	}
	if closure := c.IR.Closure(fn); closure != nil && c.underLevelTest(closure, depth+1) {
		return true
	}
	callers := c.CallGraph.Callers(fn)
	return !c.CallGraph.Escapes(fn) && len(callers) > 0 &&
		!slices.ContainsFunc(callers, func(call ssa.CallInstruction) bool { return !c.underLevelTest(call, depth+1) })
}

func (c *checker) isLevelTest(branch ir.Branch) bool {
	return c.Demand.TestsLevel(branch, c.Settings.Level, func(name string) bool {
		return slices.ContainsFunc(c.Settings.Guards, func(guard string) bool { return loggers.Matches(guard, name) })
	})
}

// afterLookup reports whether the work follows a lookup in the container that the callee consults.
func (c *checker) afterLookup(w work, callee *ssa.Call) bool {
	container := c.Demand.ArgExprs(callee)[0].Key()
	for call := range ir.Calls(w.Parent()) {
		if call != callee && len(ir.Args(call.Common())) > 0 && decidesOn(call, w.Block()) && c.Demand.ArgExprs(call)[0].Key() == container {
			return true
		}
	}
	return false
}

// decidesOn reports whether a result of call is tested on the way to b.
func decidesOn(call *ssa.Call, b *ssa.BasicBlock) bool {
	return slices.ContainsFunc(ir.Branches(b), func(branch ir.Branch) bool { return branch.If.Block() == call.Block() })
}
