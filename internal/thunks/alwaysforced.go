package thunks

import (
	"errors"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/rewrite"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/subject"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// alwaysForced finds a thunk that every ordinary path forces.
func (c *checker) alwaysForced(t thunk) *check.Finding {
	if t.prim != thunkapi.Delay || !c.Demand.Usage(t.Call.Call).Always {
		return nil
	}
	forcings := c.Demand.Forcings(t.Call.Call)
	if slices.ContainsFunc(forcings, func(f demand.Forcing) bool {
		_, returned := f.Instr.(*ssa.Return) // by then it is only a box
		return !f.Confined && !returned
	}) {
		return nil
	}
	// A force that comes too early is the fault, and not the thunk.
	forcings = slices.DeleteFunc(forcings, func(f demand.Forcing) bool { return !f.Always || c.isReported(settings.EarlyForce, f.Instr) })
	if !c.Demand.AlwaysAmong(t.Call.Call, forcings) {
		return nil
	}
	f := finding(settings.AlwaysForced, t.Call, "every path forces this thunk, so it saves no work and costs two allocations; compute the value in place")
	f.Flow = c.forcingSteps(forcings)
	usage := c.Demand.Usage(t.Call.Call)
	c.offerUndelay(f, t, usage.Order)
	if undelay := f.Fix; usage.Confined && usage.Most == demand.One {
		// A body that must not run earlier still needs no thunk.
		f.Fix = func(p *rewrite.Program) (*rewrite.Change, error) {
			change, refusal := undelay(p)
			if refusal != nil && !errors.Is(refusal, rewrite.ErrReach) {
				if change, err := p.Unwrap(t.Expr); err == nil {
					return change, nil
				}
			}
			return change, refusal
		}
	}
	return f
}

func (c *checker) isReported(name string, instr ssa.Instruction) bool {
	call, ok := c.callAt(instr)
	return ok && c.Settings.Checks[name] && slices.ContainsFunc(c.findings, func(f check.Finding) bool {
		return f.Check == name && f.Pos == call.Expr.Pos() && f.End == call.Expr.End()
	})
}

func (c *checker) forcingSteps(forcings []demand.Forcing) []analysis.RelatedInformation {
	const maxSteps = 4
	var steps []analysis.RelatedInformation
	for _, f := range forcings {
		call, ok := c.callAt(f.Instr)
		switch {
		case !ok || len(steps) == maxSteps:
		case c.CallGraph.Forced(call.Common()) != nil:
			steps = append(steps, check.Step(call.Expr.Pos(), "forced here"))
		default:
			steps = append(steps, check.Step(call.Expr.Pos(), "forced by %s", ir.Describe(call.Expr.Fun)))
		}
	}
	return steps
}

// offerUndelay gives a finding the fix that runs a thunk's body in its place.
func (c *checker) offerUndelay(f *check.Finding, t thunk, order demand.Order) {
	// Within a larger expression, Go does not say whether variables are read before or after a call.
	if subject.Declared(t.Cursor) == nil {
		order = min(order, demand.BeforeEffects)
	}
	f.Hastens = true
	f.DropsPanic = order < demand.AtOnce && c.Safety.Body(t.Call.Call, t.body).Flags&(effect.Panics|effect.Raises) != 0
	f.Fix = func(p *rewrite.Program) (*rewrite.Change, error) {
		if t.prim == thunkapi.None {
			return nil, errWrapper
		}
		if err := c.Safety.MayRunEarlier(t.Call.Call, t.body, order).Err(); err != nil {
			return nil, err
		}
		if err := c.unobserved(p, t.Call); err != nil {
			return nil, err
		}
		return p.Undelay(t.Expr)
	}
}

// unobserved refuses if a Peek could tell when a thunk gets its value. None gets hold of one that is confined.
func (c *checker) unobserved(p *rewrite.Program, thunk subject.Call) error {
	if c.Demand.Usage(thunk.Call).Confined && c.Safety.Body(thunk.Call, ir.Body(thunk.Common())).Flags&effect.Forces == 0 {
		return nil
	}
	return p.Unobserved(thunk.Expr)
}

var errWrapper = errors.New("the thunk is made by a function of its own")
