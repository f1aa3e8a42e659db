// Package missingdelay finds costly work whose value is only used lazily.
package missingdelay

import (
	_ "embed"
	"fmt"
	"go/ast"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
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
	noLazyUse finding.Rule = "no-lazy-use"
	strictUse finding.Rule = "strict-use"
	takenNow  finding.Rule = "taken-now"
)

// Check finds work whose value reaches a lazy position and no strict one.
func (c *Checker) Check(w checkkit.Work) (*refactor.Proposal, error) {
	sieve := c.SiftAvoidable(w)
	if sieve.Done() {
		return nil, sieve.Err()
	}
	fate := c.Demand.Fate(w.Call.Call)
	switch {
	case fate.Lazy == nil:
		return nil, sieve.Misfit(errNoLazyUse)
	case fate.Strict:
		return nil, sieve.Misfit(strictUse.Because(
			"its value is %s, but is also needed at once, or goes out of sight", checkkit.LazyPlace(fate.Lazy)))
	}
	sieve.Try(func() error { return c.timeless(w) })
	sieve.Try(func() error { return worth.MoreThanWording(w.Call.Call, w.Cost) })
	sieve.Try(func() error { return c.Worth.BeforeFailure(w.Call.Call, w.Cost) })
	if err := sieve.Err(); err != nil {
		return nil, err
	}
	whole := c.Whole(w.Call, c.OnlyLazy)
	expr := whole.Node().(ast.Expr)
	f := w.Finding(settings.MissingDelay, fmt.Sprintf("%s, but its value is only %s; delay it too", c.Describe(w), checkkit.LazyPlace(fate.Lazy)))
	f.Subject = expr
	f.Flow = checkkit.Steps(w.Expr.Pos(), fate.Lazy)
	f.DropsPanic = c.Safety.MayPanic(expr)
	f.Fix, f.Delays = c.MoveOrDelay(w.Call, whole), w.Expr
	return f, nil
}

var errNoLazyUse = noLazyUse.Because("its value is not one that only a thunk uses")

// timeless drops what is read under a lock, or from the environment. That is taken now on purpose.
func (c *Checker) timeless(w checkkit.Work) error {
	e := c.Effects.Call(w.Call.Call)
	if e.Flags&effect.Syncs != 0 || e.Flags&effect.Observes != 0 && !w.Cost.Heavy() {
		return takenNow.Because("it %s, so its value belongs to this moment", e.Reason())
	}
	return nil
}
