// Package earlyforce finds a force whose result is not needed yet.
package earlyforce

import (
	"cmp"
	_ "embed"
	"fmt"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/worth"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// Page describes the check.
//
//go:embed doc.md
var Page string

// A Checker checks one package.
type Checker struct{ *checkkit.Package }

const (
	neededAtOnce  finding.Rule = "needed-at-once"
	cheapForce    finding.Rule = "cheap-force"
	forcedBefore  finding.Rule = "forced-before"
	visibleEffect finding.Rule = "visible-effect"
	accumulator   finding.Rule = "accumulator"
)

// Check finds a force whose result is not needed yet on some ordinary path.
func (c *Checker) Check(force checkkit.Call) (*refactor.Proposal, error) {
	if !c.Demand.IsForce(force.Common()) {
		return nil, checkkit.ErrNoForce
	}
	if len(ir.Users(force.Call)) == 0 {
		return nil, checkkit.ErrUnused
	}
	if err := c.worthPuttingOff(force.Call); err != nil {
		return nil, err
	}
	fate := c.Demand.Fate(force.Call)
	if !fate.OnlyLazy() {
		return c.forcedAheadOfBranch(force)
	}
	if c.feedsItself(force.Call, fate.Lazy) {
		return nil, accumulator.Because("it feeds the next value of the same variable, so delaying it would make a chain of thunks")
	}
	f := c.forceFinding(force, c.Whole(force, c.OnlyLazy), "its value is only "+checkkit.LazyPlace(fate.Lazy)+"; force it there")
	f.Flow = checkkit.Steps(force.Expr.Pos(), fate.Lazy)
	return f, nil
}

// forcedAheadOfBranch finds a force that a path, here or in a callee, does not need.
func (c *Checker) forcedAheadOfBranch(force checkkit.Call) (*refactor.Proposal, error) {
	uses := c.Demand.Uses(force.Call, demand.Lazily).List
	for i, use := range uses {
		if !use.Need.Skipped {
			continue
		}
		if odds, _ := c.Worth.SkipOdds(use.Instr.(*ssa.Call), use.Need); odds == worth.Seldom {
			uses[i].Maybe = false
		}
	}
	// A table that is built once for the whole program is rightly fetched ahead of a loop.
	end := c.Demand.FindSkip(force.Call, nil, uses, isProgramWide(force.Common()))
	if end == nil || len(uses) == 0 {
		return nil, neededAtOnce.Because("every ordinary path needs its value")
	}
	if err := c.NotOnPurpose(force.Call, demand.Uses{List: uses, Skip: end}); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(uses, func(use demand.Use) bool { return use.Maybe && use.Need.Skipped }); i >= 0 {
		call := uses[i].Instr.(*ssa.Call)
		callee := c.Demand.Likely(call.Common()).Callees[0].Name()
		whole := c.Whole(force, func(outer *ssa.Call) bool { return outer != call })
		f := c.forceFinding(force, whole, callee+" does not always need its value; pass the thunk, or test first")
		f.Flow = []analysis.RelatedInformation{finding.Step(call.Pos(), "passed to %s, which may skip it", callee)}
		return f, nil
	}
	pos, path := c.PathEnd(end)
	whole := c.Whole(force, func(*ssa.Call) bool { return true })
	f := c.forceFinding(force, whole, "its value is not needed on the path that "+path+"; force it where it is needed")
	f.Flow = []analysis.RelatedInformation{finding.Step(pos, "this path does not need the value")}
	return f, nil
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

func (c *Checker) forceFinding(force checkkit.Call, whole inspector.Cursor, why string) *refactor.Proposal {
	f := force.Finding(settings.EarlyForce, fmt.Sprintf("%s runs delayed work now, but %s", ir.Describe(force.Expr), why))
	f.Subject = whole.Node()
	f.DropsPanic = c.Safety.MayPanic(whole.Node())
	f.Fix, f.Delays = c.MoveOrDelay(force, whole), force.Expr
	return f
}

// worthPuttingOff passes a force that may have real work to do, and no effect to be seen.
func (c *Checker) worthPuttingOff(force *ssa.Call) error {
	if thunk := c.CallGraph.Forced(force.Common()); thunk != nil {
		sources := c.CallGraph.Sources(thunk)
		// With no source at all, the function is not called yet.
		if len(sources.List) > 0 && c.Costs.OfTargets(c.CallGraph.Runs(sources)).Cheap() {
			return cheapForce.Because("all the thunks that get here are cheap")
		}
		if c.isForcedBefore(thunk, force) {
			return forcedBefore.Because("the thunk has its value already")
		}
	}
	if cause, seen := c.Effects.Call(force).SeenCause(); seen {
		return visibleEffect.Because("it %s", cause)
	}
	return nil
}

// isForcedBefore reports whether a thunk is always forced ahead of instr, in
// its function or in the one that makes that closure.
func (c *Checker) isForcedBefore(thunk ssa.Value, instr ssa.Instruction) bool {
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
func (c *Checker) feedsItself(force *ssa.Call, way []demand.Step) bool {
	thunk := c.CallGraph.Forced(force.Common())
	if thunk == nil || ir.Field(ir.Loaded(thunk)) != nil {
		return false
	}
	return slices.ContainsFunc(c.CallGraph.Sources(thunk).List, func(source callgraph.Source) bool {
		return source.Call != nil && ir.PrimOf(source.Call.Common()) == thunkapi.Ready && source.Call.Pos() == way[len(way)-1].Pos()
	})
}
