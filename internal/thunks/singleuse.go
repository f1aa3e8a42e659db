package thunks

import (
	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/demand"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/rewrite"
)

// singleUse finds a thunk that is forced at most once, and so need not remember its value.
func (c *checker) singleUse(t thunk) *check.Finding {
	if t.prim != ir.Delay {
		return nil
	}
	if usage := c.Demand.Usage(t.Call.Call); !usage.Confined || usage.Most != demand.One {
		return nil
	}
	f := finding(check.SingleUse, t.Call, "this thunk is forced at most once, so nothing reads the value that it keeps; a plain function would do")
	f.Flow = c.forcingSteps(c.Demand.Forcings(t.Call.Call))
	f.Hastens = true
	f.Fix = func(p *rewrite.Program) (*rewrite.Change, error) { return p.Unwrap(t.Expr) }
	return f
}
