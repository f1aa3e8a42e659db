// Package alwaysforced finds a thunk that every ordinary path forces.
package alwaysforced

import (
	_ "embed"
	"errors"
	"slices"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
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
type Checker struct {
	*checkkit.Package
	// IsEarly reports whether a force has an earlyforce finding.
	IsEarly func(checkkit.Call) bool
}

const (
	mayGoUnforced finding.Rule = "may-go-unforced"
	thunkEscapes  finding.Rule = "thunk-escapes"
	forceIsEarly  finding.Rule = "force-is-early"
)

// Check finds a thunk that every ordinary path forces.
func (c *Checker) Check(t checkkit.Thunk) (*refactor.Proposal, error) {
	if t.Prim != thunkapi.Delay {
		return nil, checkkit.ErrNotDelay
	}
	if !c.Demand.Usage(t.Call.Call).Always {
		return nil, mayGoUnforced.Because("some ordinary path may not force it")
	}
	forcings := c.Demand.Forcings(t.Call.Call)
	for _, f := range forcings {
		if !f.Confined && !ir.IsReturn(f.Instr) { // by a return it is only a box
			return nil, thunkEscapes.Because("it is stored, sent or given to another goroutine at %s", c.IR.Where(c.IR.Pos(f.Instr)))
		}
	}
	forcings = slices.DeleteFunc(forcings, func(f demand.Forcing) bool {
		force, ok := c.CallOf(f.Instr)
		return !f.Always || ok && c.IsEarly(force)
	})
	if !c.Demand.AlwaysAmong(t.Call.Call, forcings) {
		return nil, forceIsEarly.Because("the fault is a force that comes too early, and not the thunk")
	}
	f := t.Finding(settings.AlwaysForced, "every path forces this thunk, so it saves no work and costs two allocations; compute the value in place")
	f.Flow = c.ForcingSteps(forcings)
	usage := c.Demand.Usage(t.Call.Call)
	c.OfferUndelay(f, t, usage.Order)
	if evaluate := f.Fix; usage.Confined && usage.Most == demand.One {
		// A body that must not run earlier still needs no thunk.
		f.Fix = func(p *edit.Program) (*edit.Change, error) {
			change, refusal := evaluate(p)
			if refusal != nil && !errors.Is(refusal, edit.ErrReach) {
				if change, err := undelay.Unwrap(p, t.Expr); err == nil {
					return change, nil
				}
			}
			return change, refusal
		}
	}
	return f, nil
}
