package eager

import (
	"fmt"
	"go/ast"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// missingDelay finds work whose value reaches a lazy position and no strict one.
func (c *checker) missingDelay(w work) *check.Finding {
	fate := c.Demand.Fate(w.Call.Call)
	// What is read under a lock, or from the environment, is a snapshot, taken now on purpose.
	if !fate.OnlyLazy() || !c.Demand.IsFree(w.Call.Call) || c.Effects.Call(w.Call.Call).Flags&effect.Observes != 0 && !w.cost.Heavy() {
		return nil
	}
	if w.makesError() {
		return nil
	}
	whole := c.Whole(w.Call, c.OnlyLazy)
	expr := whole.Node().(ast.Expr)
	f := w.finding(settings.MissingDelay, fmt.Sprintf("%s, but its value is only %s; delay it too", c.describe(w), check.LazyPlace(fate.Lazy)))
	f.Subject = expr
	f.Flow = check.Steps(w.Expr.Pos(), fate.Lazy)
	f.DropsPanic = c.Safety.MayPanic(expr)
	f.Fix, f.Delays = c.MoveOrDelay(w.Call, whole), w.Expr
	return f
}
