// Package reforce finds a force, in a loop, of a thunk that has its value already.
package reforce

import (
	_ "embed"
	"fmt"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/hoist"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// Page describes the check.
//
//go:embed doc.md
var Page string

// A Checker checks one package.
type Checker struct{ *checkkit.Package }

const (
	outsideLoop      finding.Rule = "outside-loop"
	thunkMayChange   finding.Rule = "thunk-may-change"
	mayBeUnevaluated finding.Rule = "may-be-unevaluated"
)

// Check finds a force, in a loop, of a thunk that was certainly evaluated before.
func (c *Checker) Check(force checkkit.Call) (*refactor.Proposal, error) {
	thunk := c.CallGraph.Forced(force.Common())
	switch {
	case thunk == nil:
		return nil, checkkit.ErrNoForce
	case !c.IR.InLoop(force.Call):
		return nil, outsideLoop.Because("it is not in a loop")
	case !c.isFixed(thunk):
		return nil, thunkMayChange.Because("another thunk may take the place of this one")
	}
	first := c.evaluation(thunk, force.Call)
	if first == nil {
		return nil, mayBeUnevaluated.Because("this may be the first force")
	}
	f := force.Finding(settings.Reforce, fmt.Sprintf("%s runs on every turn, though the thunk has had its value since %s; keep the value in a variable",
		ir.Describe(force.Expr), c.IR.Where(first.Pos())))
	f.Flow = []analysis.RelatedInformation{finding.Step(first.Pos(), "evaluated here")}
	f.Fix = func(p *edit.Program) (*edit.Change, error) {
		var outermost ast.Node
		for loop := range force.Cursor.Enclosing((*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)) {
			if first.Pos() < loop.Node().Pos() {
				outermost = loop.Node()
			}
		}
		if outermost == nil {
			return nil, refactor.NoRewrite.Because("the first force is in the same loop")
		}
		if c.CallGraph.Forced(first.Common()) == nil && c.calleesHave(first, effect.Unknown) {
			return nil, refactor.NoRewrite.Because("the first force is in a callee that runs unknown code, which may recover from its panic")
		}
		return hoist.Force(p, force.Expr, outermost)
	}
	return f, nil
}

// isFixed reports whether v is the same each time that it is read: a local value, or a field that nothing changes.
func (c *Checker) isFixed(v ssa.Value) bool {
	addr := ir.Loaded(c.IR.Resolve(v))
	if addr == nil {
		return true
	}
	for _, place := range c.Effects.Frame(v.Parent()).PlacesAt(addr) {
		if c.Safety.MayChange(place) {
			return false
		}
	}
	return true
}

// evaluation returns a call that has always given the thunk its value when at runs, or nil.
func (c *Checker) evaluation(thunk ssa.Value, at ssa.Instruction) *ssa.Call {
	ref, fn := c.IR.RefOf(thunk), at.Parent()
	for call := range ir.Calls(fn) {
		if c.IR.Graph(fn).Dominates(call, at) && c.evaluates(call, ref) {
			return call
		}
	}
	if closure := c.IR.Closure(fn); closure != nil && ir.IsLoopBody(fn) {
		return c.evaluation(thunk, closure)
	}
	return nil
}

func (c *Checker) evaluates(call *ssa.Call, ref ir.Ref) bool {
	if forced := c.CallGraph.Forced(call.Common()); forced != nil {
		return c.IR.RefOf(forced) == ref
	}
	if ir.PrimOf(call.Common()) == thunkapi.Ready {
		return ref == ir.Ref{Root: call}
	}
	for i, arg := range ir.Args(call.Common()) {
		if thunkapi.IsThunk(arg.Type()) && c.IR.RefOf(arg) == ref && c.Demand.UsageOf(c.CallGraph.Targets(call.Common()), i).Order > demand.Perhaps {
			return !c.calleesHave(call, effect.Recovers) // after a panic, the thunk has no value
		}
	}
	return false
}

// calleesHave reports whether a callee has one of the flags, apart from what its arguments do.
func (c *Checker) calleesHave(call *ssa.Call, flags effect.Flags) bool {
	return ir.PrimOf(call.Common()) == thunkapi.None && slices.ContainsFunc(c.CallGraph.Targets(call.Common()).Callees,
		func(callee callgraph.Callee) bool { return c.Effects.Of(callee).Flags&flags != 0 })
}
