package thunks

import (
	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/rewrite"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// singleUse finds a thunk that is forced at most once, and so need not remember its value.
func (c *checker) singleUse(t thunk) *check.Finding {
	if t.prim != thunkapi.Delay {
		return nil
	}
	if usage := c.Demand.Usage(t.Call.Call); !usage.Confined || usage.Most != demand.One {
		return nil
	}
	f := finding(settings.SingleUse, t.Call, "this thunk is forced at most once, so nothing reads the value that it keeps; a plain function would do")
	f.Flow = c.forcingSteps(c.Demand.Forcings(t.Call.Call))
	f.Hastens = true
	f.Fix = func(p *rewrite.Program) (*rewrite.Change, error) { return p.Unwrap(t.Expr) }
	return f
}
