package thunks

import (
	"cmp"
	"fmt"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/subject"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// earlyForce finds a force whose result is not needed yet on some ordinary path.
func (c *checker) earlyForce(force subject.Call) *check.Finding {
	// A force whose result is dropped is wanted for its effect.
	if len(ir.Users(force.Call)) == 0 || !c.Demand.IsForce(force.Common()) || !c.isWorthPuttingOff(force.Call) {
		return nil
	}
	fate := c.Demand.Fate(force.Call)
	if !fate.OnlyLazy() {
		return c.forcedAheadOfBranch(force)
	}
	if c.feedsItself(force.Call, fate.Lazy) {
		return nil
	}
	f := c.forceFinding(force, c.Whole(force, c.OnlyLazy), "its value is only "+check.LazyPlace(fate.Lazy)+"; force it there")
	f.Flow = check.Steps(force.Expr.Pos(), fate.Lazy)
	return f
}

// forcedAheadOfBranch finds a force that a path, here or in a callee, does not need.
func (c *checker) forcedAheadOfBranch(force subject.Call) *check.Finding {
	uses := c.Demand.Uses(force.Call, demand.Lazily).List
	for i, use := range uses {
		if use.Need.Skipped && !c.mayWellSkip(use.Need) {
			uses[i].Maybe = false
		}
	}
	// A table that is built once for the whole program is rightly fetched ahead of a loop.
	end := c.Demand.FindSkip(force.Call, nil, uses, isProgramWide(force.Common()))
	if end == nil || len(uses) == 0 {
		return nil
	}
	if i := slices.IndexFunc(uses, func(use demand.Use) bool { return use.Maybe && use.Need.Skipped }); i >= 0 {
		call := uses[i].Instr.(*ssa.Call)
		callee := c.Demand.Likely(call.Common()).Callees[0].Name()
		whole := c.Whole(force, func(outer *ssa.Call) bool { return outer != call })
		f := c.forceFinding(force, whole, callee+" does not always need its value; pass the thunk, or test first")
		f.Flow = []analysis.RelatedInformation{check.Step(call.Pos(), "passed to %s, which may skip it", callee)}
		return f
	}
	pos, path := c.PathEnd(end)
	whole := c.Whole(force, func(*ssa.Call) bool { return true })
	f := c.forceFinding(force, whole, "its value is not needed on the path that "+path+"; force it where it is needed")
	f.Flow = []analysis.RelatedInformation{check.Step(pos, "this path does not need the value")}
	return f
}

// isProgramWide reports whether a force is of a package-level value.
func isProgramWide(force *ssa.CallCommon) bool {
	thunk := force.Value
	if args := ir.Args(force); len(args) > 0 {
		thunk = args[0]
	}
	_, isFunc := thunk.(*ssa.Function)
	_, isGlobal := ir.Base(cmp.Or(ir.Loaded(thunk), thunk)).(*ssa.Global)
	return isFunc || isGlobal
}

func (c *checker) forceFinding(force subject.Call, whole inspector.Cursor, why string) *check.Finding {
	expr := whole.Node().(ast.Expr)
	return &check.Finding{
		Check: settings.EarlyForce, Pos: force.Expr.Pos(), End: force.Expr.End(), Subject: expr,
		Message:    fmt.Sprintf("%s runs delayed work now, but %s", ir.Describe(force.Expr), why),
		DropsPanic: c.Safety.MayPanic(expr),
		Fix:        c.MoveOrDelay(force, whole),
		Delays:     force.Expr,
	}
}

// isWorthPuttingOff reports whether a force may have real work to do, and no effect to be seen.
func (c *checker) isWorthPuttingOff(force *ssa.Call) bool {
	if thunk := c.CallGraph.Forced(force.Common()); thunk != nil {
		sources := c.CallGraph.Sources(thunk)
		// With no source at all, the function is not called yet.
		if len(sources.List) > 0 && c.Costs.OfTargets(c.CallGraph.Runs(sources)).Cheap() || c.isForcedBefore(thunk, force) {
			return false
		}
	}
	return !c.Effects.Call(force).Visible()
}

// isForcedBefore reports whether a thunk is always forced ahead of instr, in
// its function or in the one that makes that closure.
func (c *checker) isForcedBefore(thunk ssa.Value, instr ssa.Instruction) bool {
	fn := instr.Parent()
	for other := range ir.Calls(fn) {
		forced := c.CallGraph.Forced(other.Common())
		if forced != nil && c.IR.Graph(fn).Dominates(other, instr) && c.IR.SameVariable(forced, thunk) {
			return true
		}
	}
	closure := c.IR.Closure(fn)
	return closure != nil && c.isForcedBefore(thunk, closure)
}

// feedsItself recognizes acc = Ready(step(acc.Force())). Delaying that would make a chain of thunks.
func (c *checker) feedsItself(force *ssa.Call, way []demand.Step) bool {
	thunk := c.CallGraph.Forced(force.Common())
	if thunk == nil || ir.Field(ir.Loaded(thunk)) != nil {
		return false
	}
	return slices.ContainsFunc(c.CallGraph.Sources(thunk).List, func(source callgraph.Source) bool {
		return source.Call != nil && ir.PrimOf(source.Call.Common()) == thunkapi.Ready && source.Call.Pos() == way[len(way)-1].Pos()
	})
}

// mayWellSkip reports whether a callee skips an argument on more than the end of other data.
func (c *checker) mayWellSkip(need demand.Need) bool {
	switch need.Reason {
	case demand.Logging:
		return c.Disabled(need) || need.Level == loggers.NoLevel && need.LevelParam > 0
	case demand.Unclear:
		return need.Never || slices.ContainsFunc(need.When, func(cond demand.Expr) bool {
			return !cond.Contains(func(e demand.Expr) bool { return e.Op == demand.Len || e.Value == "nil" })
		})
	}
	return true
}
