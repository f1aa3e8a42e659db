// Package eagerarg finds a costly argument that the callee usually ignores.
package eagerarg

import (
	_ "embed"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
	"github.com/lazyvet/lazyvet/passes/internal/eagerarg/plan"
)

// Page describes the check.
//
//go:embed doc.md
var Page string

// A Checker checks one package.
type Checker struct {
	*checkkit.Package
	fixes *plan.Planner
}

// New returns a checker.
func New(pkg *checkkit.Package) *Checker { return &Checker{pkg, plan.NewPlanner(pkg)} }

const (
	guarded    finding.Rule = "guarded"
	lightLocal finding.Rule = "light-local"
)

var errGuarded = guarded.Because("a test ahead of it already asks whether it is needed")

// Check finds work that only goes to callees that usually ignore it.
func (c *Checker) Check(w checkkit.Work) (*refactor.Proposal, error) {
	sieve := c.SiftWorthwhile(w)
	if sieve.Done() {
		return nil, sieve.Err()
	}
	uses := c.Demand.Uses(w.Call.Call, demand.Plain).List
	ignorers, err := c.ignorers(w, uses)
	if err != nil {
		return nil, sieve.Misfit(err)
	}
	if slices.ContainsFunc(ignorers, func(ig ignorer) bool { return c.isGuarded(w, ig) }) {
		return nil, sieve.Misfit(errGuarded)
	}
	first := ignorers[0]
	outer, expr := c.IR.CallExpr(first.call.Common()), c.argument(w, first, uses)
	if outer == nil {
		return nil, finding.OtherKind.Because("it goes to a call that the compiler adds")
	}
	if c.fixes.IsGuarded(plan.Waste{Work: expr, Call: first.call, Param: first.param}) {
		return nil, sieve.Misfit(errGuarded)
	}
	if byLocal := !ir.Within(expr.Pos(), outer); byLocal {
		sieve.Try(func() error { return c.MayMove(w, expr, demand.Uses{List: uses}) })
		sieve.Try(func() error { return worthNoName(w, first.need) })
	}
	if err := sieve.Err(); err != nil {
		return nil, err
	}

	callee := c.CalleeName(first.call.Common())
	f := w.Finding(settings.EagerArg, c.Describe(w)+", but "+c.describe(first))
	f.Subject = expr
	f.Flow = []analysis.RelatedInformation{finding.Step(outer.Lparen, "passed to %s", callee)}
	if first.need.Where != "" {
		f.Flow[0].Message += ", which may skip it (" + first.need.Where + ")"
	}
	f.DropsPanic = c.Safety.MayPanic(outer) || c.Safety.MayPanic(expr)
	f.Fix = c.fixes.Add(plan.Waste{Work: expr, Call: first.call, Param: first.param})
	for _, other := range ignorers[1:] {
		c.fixes.Add(plan.Waste{Work: expr, Call: other.call, Param: other.param})
	}
	return f, nil
}

// argument returns the expression around the work that goes to the ignorer as one value.
func (c *Checker) argument(w checkkit.Work, ig ignorer, uses []demand.Use) ast.Expr {
	return c.Whole(w.Call, func(call *ssa.Call) bool {
		isUse := slices.ContainsFunc(uses, func(use demand.Use) bool { return use.Instr == call })
		return call != ig.call && !isUse && !takesSeveral(call)
	}).Node().(ast.Expr)
}

// worthNoName drops light work in a local. Named once, for several uses, it reads better than it would save.
func worthNoName(w checkkit.Work, need demand.Need) error {
	if !w.Cost.Heavy() && need.Reason != demand.Logging && need.Reason != demand.Assertion {
		return lightLocal.Because("it is light, and has a variable of its own, which reads better than a fix would")
	}
	return nil
}

// takesSeveral reports whether a call gathers values, each of which gets its own finding.
func takesSeveral(call *ssa.Call) bool {
	lib := ir.Described(call.Common())
	return call.Call.Signature().Variadic() && (lib == nil || !lib.Formats)
}
