package unshared

import (
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/hoist"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// This file moves a constant pattern to a package variable, which reads better than any thunk.

// hoistPattern returns that change, or nil if the call is of another kind or cannot go there.
func (c *Checker) hoistPattern(p *edit.Program, call checkkit.Call) *edit.Change {
	if !effect.IsSoundPattern(call.Common()) {
		return nil
	}
	basis, pure := c.Safety.PureBasis(call.Expr)
	if !pure.Safe() || c.mayLast(basis, c.Demand.Sharing.Handling(call.Call), call.Type()) != nil {
		return nil
	}
	change, _ := hoist.Constant(p, call.Expr) // the caller has another rewrite
	return change
}

// patternsFirst takes the constant patterns out of a callee before it is staged, so that all its callers gain.
// That takes several rounds, which only lazyvet -fix has.
func (c *Checker) patternsFirst(f *refactor.Proposal, callee *ssa.Function) {
	stage := f.Fix
	f.Fix = func(p *edit.Program) (*edit.Change, error) {
		if callee != nil && p.Reach == settings.InProgram {
			for _, call := range c.Calls(callee) {
				if change := c.hoistPattern(p, call); change != nil {
					return change, nil
				}
			}
		}
		return stage(p)
	}
}
