package thunks

import (
	"errors"
	"fmt"
	"go/ast"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/rewrite"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/subject"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// reforce finds a force, in a loop, of a thunk that was certainly evaluated before.
func (c *checker) reforce(force subject.Call) *check.Finding {
	thunk := c.CallGraph.Forced(force.Common())
	if thunk == nil || !c.IR.InLoop(force.Call) || !c.isFixed(thunk) {
		return nil
	}
	first := c.evaluation(thunk, force.Call)
	if first == nil {
		return nil
	}
	f := finding(settings.Reforce, force, fmt.Sprintf("%s runs on every turn, though the thunk has had its value since %s; keep the value in a variable",
		ir.Describe(force.Expr), c.IR.Where(first.Pos())))
	f.Flow = []analysis.RelatedInformation{check.Step(first.Pos(), "evaluated here")}
	f.Fix = func(p *rewrite.Program) (*rewrite.Change, error) {
		var outermost ast.Node
		for loop := range force.Cursor.Enclosing((*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)) {
			if first.Pos() < loop.Node().Pos() {
				outermost = loop.Node()
			}
		}
		if outermost == nil {
			return nil, errors.New("the first force is in the same loop")
		}
		return p.Reuse(force.Expr, outermost)
	}
	return f
}

// isFixed reports whether v is the same each time that it is read: a local value, or a field that nothing changes.
func (c *checker) isFixed(v ssa.Value) bool {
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
func (c *checker) evaluation(thunk ssa.Value, at ssa.Instruction) *ssa.Call {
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

func (c *checker) evaluates(call *ssa.Call, ref ir.Ref) bool {
	if forced := c.CallGraph.Forced(call.Common()); forced != nil {
		return c.IR.RefOf(forced) == ref
	}
	if ir.PrimOf(call.Common()) == thunkapi.Ready {
		return ref == ir.Ref{Root: call}
	}
	for i, arg := range ir.Args(call.Common()) {
		if thunkapi.IsThunk(arg.Type()) && c.IR.RefOf(arg) == ref && c.Demand.UsageOf(c.CallGraph.Targets(call.Common()), i).Order > demand.Perhaps {
			return true
		}
	}
	return false
}
