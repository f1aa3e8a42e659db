package eager

import (
	"fmt"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/guard"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// An ignorer is a call that usually ignores a value that it is given.
type ignorer struct {
	call *ssa.Call
	// param is the parameter that need speaks of. If the value came by way of
	// the receiver, as in With(value).Debug(msg), it is another.
	param      int
	need       demand.Need
	byReceiver bool
}

// eagerArg finds work that only goes to callees that usually ignore it.
func (c *checker) eagerArg(w work) *check.Finding {
	uses := c.Demand.Uses(w.Call.Call, demand.Plain).List
	ignorers := c.ignorers(w, uses)
	if len(ignorers) == 0 || slices.ContainsFunc(ignorers, func(ig ignorer) bool { return c.isGuarded(w, ig) }) {
		return nil
	}
	ig := ignorers[0]
	outer := c.IR.CallExpr(ig.call.Common())
	expr := c.Whole(w.Call, func(call *ssa.Call) bool {
		return call != ig.call && !takesSeveral(call) && !slices.ContainsFunc(uses, func(use demand.Use) bool { return use.Instr == call })
	}).Node().(ast.Expr)
	if outer == nil || !ir.Within(expr.Pos(), outer) && c.isSnapshot(w, expr, uses) {
		return nil
	}
	// A light local that is named once, for several uses, reads better than it would save.
	if !ir.Within(expr.Pos(), outer) && !w.cost.Heavy() && ig.need.Reason != demand.Logging && ig.need.Reason != demand.Assertion {
		return nil
	}
	callee := ir.Describe(calleeSyntax(outer))
	f := w.finding(settings.EagerArg, fmt.Sprintf("%s, but %s %s", c.describe(w), callee, advice(ig.need)))
	f.Subject = expr
	f.Flow = []analysis.RelatedInformation{check.Step(outer.Lparen, "passed to %s", callee)}
	if ig.need.Where != "" {
		f.Flow[0].Message += ", which may skip it (" + ig.need.Where + ")"
	}
	f.DropsPanic = c.Safety.MayPanic(outer) || c.Safety.MayPanic(expr)
	f.Fix = c.fixes.Add(guard.Waste{Work: expr, Call: ig.call, Param: ig.param})
	for _, other := range ignorers[1:] {
		c.fixes.Add(guard.Waste{Work: expr, Call: other.call, Param: other.param})
	}
	return f
}

// takesSeveral reports whether a call gathers values, each of which gets its own finding.
func takesSeveral(call *ssa.Call) bool {
	lib := ir.Described(call.Common())
	return call.Call.Signature().Variadic() && (lib == nil || !lib.Formats)
}

func calleeSyntax(call *ast.CallExpr) ast.Expr {
	if sel, ok := call.Fun.(*ast.SelectorExpr); ok {
		if _, chained := sel.X.(*ast.CallExpr); chained {
			return sel.Sel
		}
	}
	return call.Fun
}

func advice(need demand.Need) string {
	switch {
	case need.FirstOf:
		return "ignores it if an earlier argument is set; compute it only if none is"
	case need.Reason == demand.Logging && need.Level == loggers.NoLevel:
		return "ignores it if the level is disabled; test the level first"
	case need.Reason == demand.Logging:
		return "ignores it while the level " + need.Level.Describe() + " is disabled; test the level first"
	case need.Reason == demand.Switched:
		return "ignores it while it is switched off; test that first"
	case need.Reason == demand.Assertion || need.Reason == demand.Diagnosis:
		return "needs it only to fail; test the condition first"
	case need.Reason == demand.Fallback:
		return "needs it only as a fallback; look the value up first"
	case need.Reason == demand.Cached:
		return "ignores it on a hit; look the key up first"
	}
	return "needs it only for one outcome of its condition; test that first"
}

// ignorers returns a call for each use of the work, or nil if one of the uses needs it.
func (c *checker) ignorers(w work, uses []demand.Use) []ignorer {
	if choice, ok := c.laterChoice(w); ok {
		if w.makesError() {
			return nil
		}
		return []ignorer{choice}
	}
	var ignorers []ignorer
	for _, use := range uses {
		found, ok := c.ignorerOf(w, use)
		if !ok {
			return nil
		}
		ignorers = append(ignorers, found)
	}
	return ignorers
}

// ignorerOf returns the call that usually ignores a use, if there is one.
func (c *checker) ignorerOf(w work, use demand.Use) (ignorer, bool) {
	call, ok := use.Instr.(*ssa.Call)
	if !ok || len(ir.Args(call.Common())) == 0 {
		return ignorer{}, false
	}
	if use.Need.Skipped && c.usuallySkips(w, call, use.Need) {
		return ignorer{call: call, param: use.Param, need: use.Need}, true
	}
	// Nothing tells how often such a facility is off, so it takes more work to matter.
	if use.Need.IsOptional() && w.cost.Heavy() {
		use.Need.Reason = demand.Switched
		return ignorer{call: call, param: use.Param, need: use.Need}, true
	}
	// A logger that is made for one message lives and dies with it.
	last, isReceiver := call, ir.Args(call.Common())[0] == use.Operand
	for next := nextInChain(last); next != nil && c.isLink(last); next = nextInChain(last) {
		last, isReceiver = next, true
	}
	if !isReceiver || len(ir.Users(last)) > 0 || last.Call.Signature().Recv() == nil {
		return ignorer{}, false
	}
	for i := 1; i < len(ir.Args(last.Common())); i++ {
		if need := c.Demand.NeedAt(last, i); c.Disabled(need) {
			return ignorer{call: last, param: i, need: need, byReceiver: true}, true
		}
	}
	return ignorer{}, false
}

// isLink reports whether a call makes a logger with more fields.
func (c *checker) isLink(call *ssa.Call) bool {
	obj := ir.CalledObject(call.Common())
	return obj != nil && (demand.IsLink(obj) || c.Demand.HasRole(obj, loggers.With))
}

// nextInChain returns the method call that is the only use of a call's result, or nil.
func nextInChain(call *ssa.Call) *ssa.Call {
	if users := ir.Users(call); len(users) == 1 {
		if next, ok := users[0].(*ssa.Call); ok && next.Call.Signature().Recv() != nil && ir.Args(next.Common())[0] == call {
			return next
		}
	}
	return nil
}

// usuallySkips reports whether the reason for which a callee skips an argument makes that common.
func (c *checker) usuallySkips(w work, call *ssa.Call, need demand.Need) bool {
	switch need.Reason {
	case demand.Unclear:
		return false
	case demand.Diagnosis: // most functions that can fail take a name for their errors
		return w.cost.Heavy()
	case demand.Logging:
		return c.Disabled(need) || need.Level == loggers.NoLevel && need.LevelParam > 0 && c.mayBeDisabled(call.Parent(), need.LevelParam-1)
	}
	return true
}

// mayBeDisabled reports whether a wrapper, whose parameter gives the level, is for disabled levels too.
func (c *checker) mayBeDisabled(wrapper *ssa.Function, level int) bool {
	return c.CallGraph.Escapes(wrapper) || slices.ContainsFunc(c.CallGraph.Callers(wrapper), func(call ssa.CallInstruction) bool {
		passed, _ := c.Demand.LevelOfArgument(call, level)
		return passed == loggers.NoLevel || passed > c.Settings.Level
	})
}

// laterChoice recognizes work that is an argument of cmp.Or, or its like, other than the first.
func (c *checker) laterChoice(w work) (ignorer, bool) {
	whole := c.Whole(w.Call, func(call *ssa.Call) bool { return !takesSeveral(call) })
	outer, ok := whole.Parent().Node().(*ast.CallExpr)
	if !ok || slices.Index(outer.Args, whole.Node().(ast.Expr)) < 1 {
		return ignorer{}, false
	}
	for call := range ir.Calls(w.Parent()) {
		if call.Pos() == outer.Lparen && call.Call.Signature().Variadic() && len(call.Call.Args) == 1 {
			need := c.Demand.NeedAt(call, 0)
			return ignorer{call: call, need: need}, need.FirstOf
		}
	}
	return ignorer{}, false
}
