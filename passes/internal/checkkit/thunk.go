package checkkit

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/undelay"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// A Thunk is a call that suspends a function: of lazy.Delay, sync.OnceValue or
// their like, or of a function that wraps one of them.
type Thunk struct {
	Call
	Prim thunkapi.Prim // None for a wrapper
	Body ssa.Value
}

// ErrNoThunk is why a check of thunks passes over any other call.
var ErrNoThunk = finding.OtherKind.Because("the call makes no thunk; ask at the line that makes one")

// ErrNoForce is why a check of forces passes over any other call.
var ErrNoForce = finding.OtherKind.Because("the call is no force")

// ThunkOf reports whether a call makes a thunk.
func (p *Package) ThunkOf(call Call) (Thunk, bool) {
	if prim := ir.PrimOf(call.Common()); prim != thunkapi.None {
		return Thunk{call, prim, ir.Body(call.Common())}, prim.Delays() && prim != thunkapi.OnceDo
	}
	for i, arg := range ir.Args(call.Common()) {
		sig, ok := ir.Underlying(arg.Type()).(*types.Signature)
		isBody := ok && sig.Params().Len() == 0 && sig.Results().Len() > 0
		// A wrapper of Do is finished with the function when it returns.
		if isBody && p.Demand.Delays(call.Call, i) && !p.Demand.UsageOf(p.CallGraph.Targets(call.Common()), i).Confined {
			return Thunk{call, thunkapi.None, arg}, true
		}
	}
	return Thunk{}, false
}

// IsPlain reports whether the call does nothing but make a thunk that yields the value of its body.
func (t Thunk) IsPlain() bool {
	return t.Prim == thunkapi.Delay || t.Prim == thunkapi.OnceValue || t.IsPlainWrapper()
}

// IsPlainWrapper reports whether the call is of a wrapper that takes nothing but the body.
func (t Thunk) IsPlainWrapper() bool { return t.Prim == thunkapi.None && len(ir.Args(t.Common())) == 1 }

// ErrNotPlain is why a check passes over a thunk that is not plain.
var ErrNotPlain = finding.OtherKind.Because("the call does more than delay a value")

// ErrNotDelay is why a check of lazy.Delay passes over other thunks.
var ErrNotDelay = finding.OtherKind.Because("the check is about lazy.Delay only")

// ErrWrapper is why a thunk that a wrapper makes is not rewritten.
var ErrWrapper = refactor.NoRewrite.Because("the thunk is made by a function of its own")

// OfferUndelay gives a finding the fix that runs a thunk's body in its place.
func (p *Package) OfferUndelay(f *refactor.Proposal, t Thunk, order demand.Order) {
	// Within a larger expression, Go does not say whether variables are read before or after a call.
	if Declared(t.Cursor) == nil {
		order = min(order, demand.BeforeEffects)
	}
	f.Hastens = true
	f.DropsPanic = order < demand.AtOnce && p.Safety.Body(t.Call.Call, t.Body).Flags&(effect.Panics|effect.Raises) != 0
	f.Fix = func(program *edit.Program) (*edit.Change, error) {
		if t.Prim == thunkapi.None {
			return nil, ErrWrapper
		}
		if err := p.Safety.MayRunEarlier(t.Call.Call, t.Body, order).Err(); err != nil {
			return nil, err
		}
		if err := p.Unobserved(program, t.Call); err != nil {
			return nil, err
		}
		return undelay.Evaluate(program, t.Expr, p.Safety)
	}
}

// Unobserved refuses if other code could tell when a thunk gets its value, or which one it is.
// None gets hold of one that is confined.
func (p *Package) Unobserved(program *edit.Program, thunk Call) error {
	if p.Safety.Body(thunk.Call, ir.Body(thunk.Common())).Flags&effect.Forces != 0 {
		if err := undelay.NothingPeeks(program, thunk.Expr); err != nil {
			return err
		}
	}
	if p.Demand.Usage(thunk.Call).Confined {
		return nil
	}
	return undelay.Unobserved(program, thunk.Expr)
}
