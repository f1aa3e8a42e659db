package eagerlocal

import (
	"cmp"
	"go/ast"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// chainOf returns the code and the cost of a chain of calls, such as log.With().Str(k, v).Logger(), that ends with w
// and gives a local its value. The chain is judged as a whole, since each link may write to what the one before has made.
func (c *Checker) chainOf(w checkkit.Work) (chain ir.Code, total cost.Cost, ok bool) {
	links := linksOf(w.Expr)
	if len(links) < 2 || c.boundName(w.Cursor) == "" || c.Demand.IsForce(w.Common()) {
		return chain, total, false
	}
	chain.Instrs, _ = c.Safety.Instructions(w.Expr)
	for _, instr := range chain.Instrs {
		total = total.Plus(c.Worth.CostOf(instr))
	}
	total.Why = cmp.Or(total.Why, "allocates repeatedly")
	return chain, total, total.Costly() && (c.Unneeded(w.Expr) == nil || c.fillsChild(chain, links))
}

// linksOf returns the calls of a chain, from the last to the first.
func linksOf(e ast.Expr) []*ast.CallExpr {
	call, ok := e.(*ast.CallExpr)
	if !ok {
		return nil
	}
	if method, ok := call.Fun.(*ast.SelectorExpr); ok {
		return append([]*ast.CallExpr{call}, linksOf(method.X)...)
	}
	return []*ast.CallExpr{call}
}

// fillsChild reports whether all that a chain writes is written by the links that follow a bare With().
// That is the child logger's own, though a summary cannot tell it from the parent's memory, which With copies.
func (c *Checker) fillsChild(chain ir.Code, links []*ast.CallExpr) bool {
	fills := map[*ast.CallExpr]bool{}
	derived := false
	for _, link := range links {
		fills[link] = true
		if method, ok := link.Fun.(*ast.SelectorExpr); ok && len(link.Args) == 0 && names.DerivesLogger(method.Sel.Name) {
			derived = true
			break
		}
	}
	return derived && ir.All(chain.Instrs, func(instr ssa.Instruction) bool {
		call, ok := c.CallOf(instr)
		return !ok || c.Demand.StandsForValue(call.Call) || fills[call.Expr] && c.Effects.Call(call.Call).Flags&effect.Acts == 0
	})
}
