// Package eager holds the checks for work that is done too early:
// missingdelay, eagerarg and eagerlocal.
package eager

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/guard"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/subject"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
)

type checker struct {
	*subject.Package
	once  map[*ssa.Function]bool
	fixes *guard.Planner
}

// A work is a costly call with no effect that the program needs.
type work struct {
	subject.Call
	cost cost.Cost
}

// Check runs the checks on the given functions of a package.
func Check(pkg *subject.Package, funcs []*ssa.Function) []check.Finding {
	c := &checker{Package: pkg, once: map[*ssa.Function]bool{}, fixes: guard.NewPlanner(pkg)}
	var findings []check.Finding
	for _, fn := range funcs {
		pkg.IR.Try(fn, func() {
			for _, call := range pkg.Calls(fn) {
				if f := c.checkCall(call); f != nil {
					findings = append(findings, *f)
				}
			}
		})
	}
	return withoutWrappers(findings)
}

// withoutWrappers leaves out an eagerlocal whose expression holds a missingdelay.
// Once that is mended, it shows whether the rest is still worth moving.
func withoutWrappers(findings []check.Finding) []check.Finding {
	delays := slices.DeleteFunc(slices.Clone(findings), func(f check.Finding) bool { return f.Check != settings.MissingDelay })
	return slices.DeleteFunc(findings, func(f check.Finding) bool {
		return f.Check == settings.EagerLocal && slices.ContainsFunc(delays, func(inner check.Finding) bool { return ir.Within(inner.Pos, f.Subject) })
	})
}

func (c *checker) checkCall(call subject.Call) *check.Finding {
	if len(ir.Users(call.Call)) == 0 {
		return nil
	}
	w := work{call, c.Costs.Call(call.Common())}
	if !w.cost.Costly() || c.Demand.IsForce(call.Common()) || c.Effects.Call(call.Call).Needed() {
		return nil
	}
	if f := c.missingDelay(w); f != nil {
		return f
	}
	if c.isCold(call.Call) || c.isOnFailingPath(call.Call) || !w.cost.Heavy() && (c.isSeldom(call.Call) || !c.Settings.Cold && c.isDwarfed(w)) {
		return nil
	}
	if f := c.eagerArg(w); f != nil {
		return f
	}
	return c.eagerLocal(w)
}

// makesError reports whether the work only words an error, which is done once something has failed.
func (w work) makesError() bool { return ir.IsError(w.Type()) && !w.cost.Heavy() }

// finding returns a finding at the costly call.
func (w work) finding(name, message string) *check.Finding {
	return &check.Finding{Check: name, Pos: w.Expr.Pos(), End: w.Expr.End(), Message: message}
}

// describe names the work, says why it is costly, and whether it is repeated.
func (c *checker) describe(w work) string {
	text := ir.Describe(w.Expr)
	if c.IR.InLoop(w.Call.Call) {
		text += ", in a loop,"
	}
	return text + " is costly (it " + w.cost.Why + ")"
}
