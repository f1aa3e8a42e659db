package demand

import (
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// An Agreement says whether the implementations of a logger interface do nothing while a test of it is false.
type Agreement struct {
	// Shown means that each is proved to.
	Shown bool
	// Against, if not nil, is one that is seen to do something.
	Against types.Type
	Trust   Trust
}

// AgreeOn judges a test, which calls one method on the receiver, as the guard of the method logs.
func (s *Solver) AgreeOn(test cond.Expr, logs *types.Func, implementers []types.Type) Agreement {
	var call cond.Expr
	test.Contains(func(e cond.Expr) bool { call = e; return e.Op == cond.Method })
	all := Agreement{Shown: true}
	for _, t := range implementers {
		asks := ir.Method(t, ir.Dependency(s.Pkg.Types, call.Pkg), call.Name)
		own := s.agreementOf(t, ir.Method(t, logs.Pkg(), logs.Name()), asks, func(answer cond.Expr) cond.Expr {
			if answer = answer.Substitute(call.Args); test.Op == cond.Binary {
				return cond.Operation(answer, test.Name, test.Args[1]).Normal()
			}
			return answer.Normal()
		})
		if own.Against != nil {
			return own
		}
		all.Shown, all.Trust = all.Shown && own.Shown, all.Trust.And(own.Trust)
	}
	return all
}

// agreementOf judges one implementation. test makes the condition from what asks returns.
func (s *Solver) agreementOf(t types.Type, logs, asks *types.Func, test func(answer cond.Expr) cond.Expr) Agreement {
	if asks == nil || ir.IsAbstract(logs) && ir.IsAbstract(asks) { // it embeds another logger
		return Agreement{}
	}
	logger, asker := s.CallGraph.Declared(logs), s.CallGraph.Declared(asks)
	query, harmless := s.Query(asks, 0)
	switch {
	case !harmless && s.Effects.Of(asker).Visible() && s.writesOwnState(asker, asks):
		return Agreement{Against: t}
	case query.Body != nil && test(query).IsConst("true"), s.doesNothingAtAll(logger, logs) && harmless:
		return Agreement{Shown: true, Trust: s.trustOf(asker)}
	case ir.IsAbstract(logs) || overrides([]types.Type{t}, asks, logger):
		return Agreement{Against: t}
	}
	answer, _ := s.answerOf(asks, logger)
	skips, differs := false, false
	for i := range ir.ParamTypes(logs.Signature()) {
		need := s.NeedOf(logger, i)
		if need.Inert && harmless && cond.Facts(cond.Conjuncts(need.Guard)).Implies(test(answer)) && s.locksAlike(asks, logger, i) {
			return Agreement{Shown: true, Trust: s.trustOf(asker).And(need.Trust)}
		}
		skips = skips || need.Skipped && need.Reason.IsLevelOrSwitch()
		// Behind a library, the same test may be spelled in two ways.
		differs = differs || need.Guard != nil && query.Body != nil && need.Trust.equal(Trust{})
	}
	if !skips || differs || s.writesOwnState(logger, logs) {
		return Agreement{Against: t}
	}
	return Agreement{}
}

func (s *Solver) doesNothingAtAll(callee callgraph.Callee, fn *types.Func) bool {
	return !ir.IsAbstract(fn) && isHarmless(s.Effects.Of(callee))
}

// writesOwnState reports whether fn assigns a field or variable that is private to its package.
func (s *Solver) writesOwnState(callee callgraph.Callee, fn *types.Func) bool {
	return slices.ContainsFunc(s.Effects.Of(callee).Writes, func(write effect.Access) bool { return write.Place.Owner == fn.Pkg().Path() })
}
