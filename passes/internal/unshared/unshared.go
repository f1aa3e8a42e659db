// Package unshared finds delayed work that is done again and again.
package unshared

import (
	_ "embed"
	"fmt"
	"go/types"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/hoist"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/sharing"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// Page describes the check.
//
//go:embed doc.md
var Page string

// A Checker checks one package.
type Checker struct{ *checkkit.Package }

const (
	notRepeated        finding.Rule = "not-repeated"
	varies             finding.Rule = "varies"
	resultNotShareable finding.Rule = "result-not-shareable"
	remembers          finding.Rule = "remembers"
)

// CheckCall finds costly work in a thunk or closure that is the same each time.
func (c *Checker) CheckCall(call checkkit.Call) (*refactor.Proposal, error) {
	if call.Parent().Parent() == nil {
		return nil, finding.OtherKind.Because("the call is in no thunk or closure")
	}
	if err := c.Costly(checkkit.Work{Call: call, Cost: c.Costs.Call(call.Common())}); err != nil {
		return nil, err
	}
	if err := c.Worth.OnOrdinaryPath(call.Call); err != nil {
		return nil, err
	}
	f, whole := c.invariantCall(call)
	if whole == nil {
		return f, nil
	}
	f, part := c.partialApplication(call)
	if finding.OtherKind.Is(part) {
		return nil, whole
	}
	return f, part
}

// ThunkWithBody returns the call of lazy.Delay or sync.OnceValue that a function literal is written in.
func (c *Checker) ThunkWithBody(fn *ssa.Function) (checkkit.Call, bool) {
	if fn.Parent() == nil {
		return checkkit.Call{}, false
	}
	users := ir.Users(c.IR.Values(fn)[0])
	if len(users) != 1 {
		return checkkit.Call{}, false
	}
	call, ok := c.CallOf(users[0])
	return call, ok && yieldsBody(ir.PrimOf(call.Common()))
}

func yieldsBody(prim thunkapi.Prim) bool { return prim == thunkapi.Delay || prim == thunkapi.OnceValue }

// shareable passes a result of which one may serve in the place of many equal ones, and adds what that rests on.
func (c *Checker) shareable(basis effect.Basis, handling sharing.Handling, t types.Type) (effect.Basis, error) {
	if handling <= sharing.PassesError || handling == sharing.LetGo && c.Safety.IsReadOnly(t) {
		return basis.And(handling.Basis(t)), nil
	}
	return basis, resultNotShareable.Because("its result may be changed, and would then be shared")
}

var errNotRepeated = notRepeated.Because("no loop is seen to make its thunk or closure again, nor a caller to call that again")

// invariantCall finds a call that does not depend on the loop or the parameters that it is repeated for.
func (c *Checker) invariantCall(call checkkit.Call) (*refactor.Proposal, error) {
	if len(ir.Users(call.Call)) == 0 {
		return nil, checkkit.ErrUnused
	}
	var outermost *repeater
	var basis effect.Basis
	reason := errNotRepeated
	for _, r := range c.repeaters(call) {
		r.Inputs = c.inputs(call.Cursor, r)
		its, err := c.invariant(call.Cursor, r)
		if err != nil {
			if reason == errNotRepeated {
				reason = err
			}
			break
		}
		if reason = c.Worth.PaysToHoist(call.Call, r.certain); reason == nil {
			outermost, basis = &r, its
		}
	}
	if outermost == nil {
		return nil, reason
	}
	basis, err := c.shareable(basis, c.Demand.Sharing.Handling(call.Call), call.Type())
	if err != nil {
		return nil, err
	}
	home := "a thunk made outside"
	if effect.IsSoundPattern(call.Common()) {
		home = "a package variable"
	}
	f := call.Finding(settings.Unshared, fmt.Sprintf("%s is costly (it %s), and gives the same result %s; compute it once, in %s",
		ir.Describe(call.Expr), c.Costs.Call(call.Common()).Why, outermost.text, home))
	f.Subject = call.Expr
	c.offerSharing(f, *outermost, basis, func(p *edit.Program) (*edit.Change, error) {
		if change := c.hoistPattern(p, call); change != nil {
			return change, nil
		}
		if whole, ok := c.wholeThunk(call.Parent(), *outermost); ok && c.Unobserved(p, whole) == nil {
			if change, err := hoist.Thunk(p, whole.Expr, outermost.syntax); err == nil {
				return change, nil
			}
		}
		return hoist.Call(p, call.Expr, outermost.syntax)
	})
	return f, nil
}

func (c *Checker) offerSharing(f *refactor.Proposal, r repeater, basis effect.Basis, fix refactor.Fix) {
	f.Flow = append([]analysis.RelatedInformation{finding.Step(r.syntax.Pos(), "%s", r.step)}, f.Flow...)
	f.Fix = func(p *edit.Program) (*edit.Change, error) {
		if err := c.Safety.MayShare(r.Repetition, basis).Err(); err != nil {
			return nil, err
		}
		return fix(p)
	}
}

// CheckBody finds a thunk that is made again and again with the same costly function literal.
func (c *Checker) CheckBody(thunk checkkit.Call, body *ssa.Function) (*refactor.Proposal, error) {
	return c.repeatedThunk(thunk, callgraph.Callee{Func: body})
}

// repeatedThunk reports a thunk whose costly body is the same each time.
func (c *Checker) repeatedThunk(call checkkit.Call, body callgraph.Callee) (*refactor.Proposal, error) {
	work := c.Costs.Of(body)
	if !work.Costly() {
		return nil, checkkit.NotCostly.Because("its body is %s", work)
	}
	var f *refactor.Proposal
	reason := errNotRepeated
	for _, r := range c.repeatersOfThunk(call) {
		basis, err := c.invariantBody(call, r)
		if err != nil {
			reason = err
			break
		}
		f = call.Finding(settings.Unshared, fmt.Sprintf("the body of this thunk is costly (it %s), and gives the same result %s; make the thunk once, outside",
			work.Why, r.text))
		f.Subject = call.Expr
		c.offerSharing(f, r, basis, func(p *edit.Program) (*edit.Change, error) {
			if err := c.Unobserved(p, call); err != nil {
				return nil, err
			}
			return hoist.Thunk(p, call.Expr, r.syntax)
		})
	}
	if f == nil {
		return nil, reason
	}
	return f, nil
}

// CheckNamedBody is like CheckBody, for a thunk of a declared function or method.
func (c *Checker) CheckNamedBody(t checkkit.Thunk) (*refactor.Proposal, error) {
	body, _ := c.CallGraph.Literal(t.Body)
	isNamed := body.Object != nil || body.Func != nil && body.Func.Parent() == nil
	if !yieldsBody(t.Prim) || !isNamed {
		return nil, checkkit.ErrNotPlain
	}
	return c.repeatedThunk(t.Call, body)
}

// wholeThunk returns the thunk with the given body, if all of that may be shared.
func (c *Checker) wholeThunk(body *ssa.Function, r repeater) (checkkit.Call, bool) {
	call, ok := c.ThunkWithBody(body)
	if !ok || !ir.Within(call.Pos(), r.syntax) {
		return call, false
	}
	r.Inputs = nil
	basis, err := c.invariantBody(call, r)
	return call, err == nil && c.Safety.MayShare(r.Repetition, basis).Safe()
}

// invariantBody is like invariant, for all that the body of a thunk does.
func (c *Checker) invariantBody(call checkkit.Call, r repeater) (effect.Basis, error) {
	body := ir.Body(call.Common())
	e := c.Safety.Body(call.Call, body)
	basis, err := c.invariant(call.Cursor, r)
	if err == nil {
		err = safety.Pure(e).After("its body").Err()
	}
	if err != nil {
		return basis, err
	}
	basis = basis.And(e.Basis(effect.Everywhere))
	results := ir.Underlying(body.Type()).(*types.Signature).Results()
	if c.Safety.Varies(r.Repetition, basis) {
		return basis, errMemoryVaries
	}
	return c.shareable(basis, c.Demand.Sharing.ResultHandling(call.Call), results)
}
