package checkkit

import (
	"fmt"
	"time"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/worth/heat"
)

// Describe names the work, and says why it is costly, how costly, and how hot.
func (p *Package) Describe(w Work) string {
	return ir.Describe(w.Expr) + " is costly (" + p.Weigh(w.Call.Call, w.Cost) + ")"
}

// Weigh words a cost and its heat, as in "it formats text: some 300ns for each request".
func (p *Package) Weigh(work ssa.Instruction, c cost.Cost) string {
	share, measured := p.Worth.Measured(work)
	switch {
	case measured && !c.Costly():
		return fmt.Sprintf("it takes %.1f%% of the profile", 100*share)
	case measured:
		return fmt.Sprintf("it %s: %.1f%% of the profile", c.Why, 100*share)
	}
	h := p.Worth.Heat(work)
	if h.Level == heat.Unknown {
		return fmt.Sprintf("it %s: some %s a call", c.Why, roughly(c.Usual))
	}
	return fmt.Sprintf("it %s: some %s %s", c.Why, roughly(c.Usual), h.When())
}

// roughly keeps one digit, which is all that an estimate is good for.
func roughly(nanos int) time.Duration {
	unit := time.Nanosecond
	for 10*unit <= time.Duration(nanos) {
		unit *= 10
	}
	return time.Duration(nanos).Round(unit)
}
