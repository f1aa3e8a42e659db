// Package singleuse finds a thunk that is forced at most once.
package singleuse

import (
	_ "embed"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/undelay"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// Page describes the check.
//
//go:embed doc.md
var Page string

// A Checker checks one package.
type Checker struct{ *checkkit.Package }

const mayBeForcedAgain finding.Rule = "may-be-forced-again"

// Check finds a thunk that is forced at most once, and so need not remember its value.
func (c *Checker) Check(t checkkit.Thunk) (*refactor.Proposal, error) {
	if t.Prim != thunkapi.Delay {
		return nil, checkkit.ErrNotDelay
	}
	if usage := c.Demand.Usage(t.Call.Call); !usage.Confined || usage.Most != demand.One {
		return nil, mayBeForcedAgain.Because("it is not known to be forced just once, at most")
	}
	f := t.Finding(settings.SingleUse, "this thunk is forced at most once, so nothing reads the value that it keeps; a plain function would do")
	f.Flow = c.ForcingSteps(c.Demand.Forcings(t.Call.Call))
	f.Hastens = true
	f.Fix = func(p *edit.Program) (*edit.Change, error) { return undelay.Unwrap(p, t.Expr) }
	return f, nil
}
