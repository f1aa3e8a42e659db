package eagerarg

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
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
		return c.underLevelTest(w.Call.Call, ig.need.Level, 0)
	case demand.Cached, demand.Fallback:
		return c.afterLookup(w, ig.call)
	}
	return false
}

// underLevelTest reports whether instr runs only after some test of a log level or a switch.
// level is that of its message. Calls from tests do not count against a guard that all other callers have.
func (c *Checker) underLevelTest(instr ssa.Instruction, level loggers.Level, depth int) bool {
	for b := instr.Block(); b != nil; b = b.Idom() {
		if c.followsLevelTests(b, level) {
			return true
		}
	}
	fn := instr.Parent()
	if depth == limits.CallersToGuard {
		return false
	}
	if closure := c.IR.Closure(fn); closure != nil && c.underLevelTest(closure, level, depth+1) {
		return true
	}
	if c.isOfDebugType(fn, level, depth) {
		return true
	}
	inTest := func(call ssa.CallInstruction) bool { return c.IR.InTest(call.Pos()) }
	isGuarded := func(call ssa.CallInstruction) bool { return inTest(call) || c.underLevelTest(call, level, depth+1) }
	return c.CallGraph.AllCallers(fn, isGuarded) && !ir.All(c.CallGraph.Callers(fn), inTest)
}

// isOfDebugType reports whether fn is a method of a private type, such as a
// wrapper that traces calls, whose values are only ever made after a test of the level.
func (c *Checker) isOfDebugType(fn *ssa.Function, level loggers.Level, depth int) bool {
	recv := fn.Signature.Recv()
	if recv == nil || depth > 0 {
		return false
	}
	named, ok := types.Unalias(ir.Deref(recv.Type())).(*types.Named)
	if !ok || named.Obj().Exported() {
		return false
	}
	made := slices.DeleteFunc(slices.Clone(c.IR.Literals(named.Obj())), func(literal *ssa.Alloc) bool { return c.IR.InTest(literal.Pos()) })
	return len(made) > 0 && ir.All(made, func(literal *ssa.Alloc) bool { return c.underLevelTest(literal, level, depth+1) })
}

// followsLevelTests looks at each way into b, since in a || b neither test dominates the body.
func (c *Checker) followsLevelTests(b *ssa.BasicBlock, level loggers.Level) bool {
	return len(b.Preds) > 0 && ir.All(b.Preds, func(pred *ssa.BasicBlock) bool {
		branch, ok := ir.BranchTo(pred, b)
		return b.Dominates(pred) || ok && c.guards(branch, level)
	})
}

// guards reports whether a branch is meant as the guard of a message.
// Any test of a verbosity is, for a logger that discards even its info.
func (c *Checker) guards(branch ir.Branch, level loggers.Level) bool {
	return c.Worth.IsLevelTest(branch) || level == loggers.Muted && c.Demand.TestsLevel(branch, loggers.Warn, nil)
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
