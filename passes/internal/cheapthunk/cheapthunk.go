// Package cheapthunk finds a thunk that costs more than its body.
package cheapthunk

import (
	_ "embed"
	"slices"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor"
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
type Checker struct {
	*checkkit.Package
	Eagerness *checkkit.Eagerness
}

const singleton finding.Rule = "singleton"

// Check finds a thunk whose body costs less than the thunk does, and can safely run at once.
func (c *Checker) Check(t checkkit.Thunk) (*refactor.Proposal, error) {
	if !t.IsPlain() {
		return nil, checkkit.ErrNotPlain
	}
	if err := c.Eagerness.Speculable(t); err != nil {
		return nil, err
	}
	if t.Prim != thunkapi.Delay && c.allocates(t) {
		return nil, singleton.Because("a OnceValue that allocates is there to make one object, and late")
	}
	if err := c.Eagerness.Hasten(t); err != nil {
		return nil, err
	}
	f := t.Finding(settings.CheapThunk, "this thunk costs more than its body, which cannot fail; compute the value in place")
	c.OfferUndelay(f, t, demand.Perhaps)
	return f, nil
}

func (c *Checker) allocates(t checkkit.Thunk) bool {
	body, _ := c.CallGraph.Literal(t.Body)
	return slices.ContainsFunc(c.Effects.Of(body).Returns, func(r effect.Regions) bool { return r&effect.Fresh != 0 })
}
