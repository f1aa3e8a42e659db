package demand

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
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
	call, all := AskedIn(test), Agreement{Shown: true}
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

// AskedIn returns the call of a method in a level test.
func AskedIn(test cond.Expr) (call cond.Expr) {
	test.Contains(func(e cond.Expr) bool { call = e; return e.Op == cond.Method })
	return call
}

// dissents returns a doubt for each logger of this package that may act while its level test says no.
// The code that calls it through an interface may not import this package.
func (s *Solver) dissents() (doubts []loggers.Doubt) {
	for _, t := range ir.PointersToDeclared(s.Pkg.Types) {
		for selection := range types.NewMethodSet(t).Methods() {
			logs := selection.Obj().(*types.Func)
			if names.LevelOfMessage(logs.Name()) < loggers.Info || logs.Signature().Results().Len() > 0 {
				continue
			}
			for _, test := range s.LevelTests(t, logs) {
				if s.AgreeOn(test, logs, []types.Type{t}).Against != nil {
					doubts = append(doubts, loggers.Doubt{Library: loggers.OwnGuard(t.String(), logs.Name(), AskedIn(test).Name)})
				}
			}
		}
	}
	return doubts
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
	skips, handsOn := false, false
	// One that gets its test from the logger that it embeds must be seen to log only there.
	differs := ir.IsAbstract(asks)
	for i := range ir.ParamTypes(logs.Signature()) {
		need := s.NeedOf(logger, i)
		implied := cond.Facts(cond.Conjuncts(need.Guard)).Implies(test(answer))
		if need.Inert && harmless && implied && s.locksAlike(asks, logger, i) {
			return Agreement{Shown: true, Trust: s.trustOf(asker).And(need.Trust)}
		}
		skips = skips || need.Skipped && need.Reason.IsLevelOrSwitch()
		handsOn = handsOn || implied && answer.Op == cond.Method && !s.actsItself(logger)
		// Behind a library, the same test may be spelled in two ways.
		differs = differs || need.Guard != nil && query.Body != nil && need.Trust.equal(Trust{})
	}
	if !skips || differs && !handsOn || s.writesOwnState(logger, logs) {
		return Agreement{Against: t}
	}
	return Agreement{}
}

// actsItself reports whether a function of this package has more than one instruction that matters.
func (s *Solver) actsItself(callee callgraph.Callee) bool {
	if callee.Func == nil {
		return false
	}
	idle := func(instr ssa.Instruction) bool { return !s.matters(instr) }
	return len(slices.DeleteFunc(slices.Collect(ir.Instructions(callee.Func)), idle)) > 1
}

func (s *Solver) doesNothingAtAll(callee callgraph.Callee, fn *types.Func) bool {
	return !ir.IsAbstract(fn) && isHarmless(s.Effects.Of(callee))
}

// writesOwnState reports whether fn assigns a field or variable that is private to its package.
func (s *Solver) writesOwnState(callee callgraph.Callee, fn *types.Func) bool {
	return slices.ContainsFunc(s.Effects.Of(callee).Writes, func(write effect.Access) bool { return write.Place.Owner == fn.Pkg().Path() })
}
