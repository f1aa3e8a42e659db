package plan

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// exactTest is like test, but refuses a guard that could change what the call does.
func (w *writer) exactTest(program *edit.Program) (guard.Test, error) {
	test, err := w.test()
	if err == nil {
		err = w.mayAsk(program, w.chain)
	}
	return test, err
}

// test writes the guard of the chain.
func (w *writer) test() (guard.Test, error) {
	var value *cond.Expr // what the call returns when the guard is false, if that is wanted
	if w.otherwise != nil && w.givesValue && !handsOn(w.own.need) {
		value = &w.otherwise[0]
	}
	conds := slices.DeleteFunc(slices.Clone(w.guard), func(e cond.Expr) bool { return cond.Conjuncts([]cond.Expr{e}) == nil })
	if len(conds) == 0 {
		return guard.Test{}, errNotMine
	}
	if cond.All(conds).Normal().IsConst("false") {
		return guard.Test{}, noGuard.Because("%s never needs it, so a test would be of constants", w.own.name())
	}
	if own := w.own.need.Guard; len(w.links) == 1 && len(own) > 0 && ir.All(own, w.alwaysPasses) {
		return guard.Test{}, noGuard.Because("a test would only ask for nil of something that never is")
	}
	test, err := w.probe(conds, value)
	if err != nil {
		return test, err
	}
	test.Cond, err = w.conjunction(conds, test.Probe == nil)
	return test, err
}

// alwaysPasses reports whether a condition of the callee is x != nil, for a package variable that is only given new values.
func (w *writer) alwaysPasses(e cond.Expr) bool {
	args := ir.Args(w.own.call.Common())
	if !e.IsNilTest() || e.Args[0].Op != cond.Arg || e.Args[0].Index >= len(args) {
		return false
	}
	global, _ := ir.Loaded(args[e.Args[0].Index]).(*ssa.Global)
	if global == nil || global.Pkg.Pkg != w.IR.Types || w.Safety.MayChange(effect.Place{Kind: effect.Global, Name: global.Name(), Owner: w.IR.Types.Path()}) {
		return false
	}
	return slices.ContainsFunc(w.IR.Users(global), func(user ssa.Instruction) bool {
		store, ok := user.(*ssa.Store)
		if !ok || store.Parent().Synthetic == "" { // an init function may leave it nil
			return false
		}
		_, isNew := store.Val.(*ssa.Alloc)
		return isNew
	})
}

// conjunction writes the conditions of a guard. With bySibling it prefers one
// call, such as Enabled, that tests the first of them and perhaps more.
func (w *writer) conjunction(conds []cond.Expr, bySibling bool) (guard.Code, error) {
	all, err := w.allOf(conds)
	isOneCall := err == nil && len(conds) == 1 && isCall(conds[0])
	if !bySibling || isOneCall {
		return all, err
	}
	parts := cond.Conjuncts(conds)
	for n := len(parts); n > 0 && (n == len(parts) || !parts[n-1].IsNilTest()); n-- {
		if w.isPlain(parts[:n]) {
			break
		}
		if asked, ok := w.bySibling(cond.All(parts[:n])); ok && (n == len(parts) || w.own.need.Reason.MayBeLevelOrSwitch()) {
			return asked.Code, nil
		}
	}
	return all, err
}

// isPlain reports whether conditions only compare the operands, other than a receiver.
func (w *writer) isPlain(conds []cond.Expr) bool {
	hasReceiver := w.own.call.Call.Signature().Recv() != nil
	return !slices.ContainsFunc(conds, func(condition cond.Expr) bool {
		return condition.Contains(func(e cond.Expr) bool { return e.Pkg != "" || hasReceiver && e.IsParam(0) })
	})
}

func isCall(e cond.Expr) bool {
	if e.Op == cond.Not {
		e = e.Args[0]
	}
	return e.Op == cond.Method || e.Op == cond.Func
}

func (w *writer) allOf(conds []cond.Expr) (guard.Code, error) {
	all, err := w.write(cond.All(conds), types.Typ[types.Bool])
	return all.Code, err
}

func isNotNil(x guard.Code) guard.Code {
	return x.Binary(token.NEQ, guard.Literal("nil"), types.Typ[types.Bool])
}

// mayAsk refuses a guard that rests on a guess, or on a trust that the program shows to be misplaced.
func (p *Planner) mayAsk(program *edit.Program, c *chain) error {
	if c.trust.ByCaller != "" {
		return inexactGuard.Because("the test of %s may depend on where it is made, by way of %s", c.own.name(), c.trust.ByCaller)
	}
	var verdict finding.Verdict
	if c.trust.Guessed != "" {
		verdict = safety.UnseenLogger.Assumed("a guard would call %s once more, and that may do more than answer", c.trust.Guessed)
	}
	if len(c.trust.Libraries) == 0 {
		return p.Safety.Grant(verdict).Err()
	}
	for _, path := range c.trust.Libraries {
		if c.trust.Wrapped && loggers.LibraryOf(path).ByCaller {
			return inexactGuard.Because("the level of %s may depend on the file that asks, and %s asks from its own", path, c.own.name())
		}
	}
	around, err := program.LoggerDoubts()
	if err != nil {
		return inexactGuard.Because("the loggers of the program are not known: %w", err)
	}
	for _, doubt := range p.Doubts.With(around...).About(c.trust.Libraries) {
		if doubt.Unseen {
			verdict = verdict.And(safety.UnseenLogger.Assumed("%s", doubt.Why))
		} else {
			verdict = verdict.And(inexactGuard.Seen("%s", doubt.Why))
		}
	}
	return p.Safety.Grant(verdict).Gravest().Err()
}

// probe finds the lookup that a guard starts with, if it starts with one, and
// notes which expressions its results are.
func (w *writer) probe(conds []cond.Expr, value *cond.Expr) (guard.Test, error) {
	for first := firstTest(conds[0]); ; first = firstTest(first.Normal()) {
		if pair, ok := find(first, isSecondResult); ok {
			return w.probePair(pair, cond.All(conds))
		}
		if value != nil && value.Normal().Op != cond.Const {
			if _, ok := find(first, func(e cond.Expr) bool { return e.Key() == value.Key() }); ok {
				if test, ok := w.probeValue(*value); ok {
					return test, nil
				}
			}
		}
		if _, err := w.write(first, nil); err == nil {
			return guard.Test{}, nil
		}
		if !first.Contains(func(e cond.Expr) bool { return e.Body != nil }) {
			break
		}
	}
	test, _ := w.siblingPair(cond.All(conds).Negated().Normal())
	return test, nil
}

// firstTest returns the part of a condition that is always evaluated.
func firstTest(condition cond.Expr) cond.Expr {
	for condition.Is("&&") || condition.Is("||") || condition.Op == cond.Not {
		condition = condition.Args[0]
	}
	return condition
}

func find(e cond.Expr, match func(cond.Expr) bool) (found cond.Expr, ok bool) {
	ok = e.Contains(func(part cond.Expr) bool { found = part; return match(part) })
	return found, ok
}

func isSecondResult(e cond.Expr) bool {
	return e.Index == 1 && (e.Op == cond.Entry || e.Op == cond.Method || e.Op == cond.Func)
}

func (w *writer) probeValue(value cond.Expr) (guard.Test, bool) {
	probe, err := w.write(value, nil)
	if err != nil || probe.param != nil && !types.Identical(probe.param, probe.Type) {
		return guard.Test{}, false
	}
	w.known[value.Key()] = term{Code: guard.Probed(0, probe.Type)}
	return guard.Test{Probe: &probe.Code, ProbeNames: []string{"v"}}, true
}

// probePair writes the lookup whose second result is found: as the callee has it, or else by a sibling, or else in the map itself.
func (w *writer) probePair(found, whole cond.Expr) (guard.Test, error) {
	test, err := w.directPair(found)
	if err == nil && found.Op != cond.Entry {
		return test, nil
	}
	for _, hit := range []cond.Expr{whole.Negated().Normal(), found.Normal()} {
		if test, ok := w.siblingPair(hit); ok {
			return test, nil
		}
	}
	if inner, ok := find(firstTest(found.Normal()), isSecondResult); err != nil && found.Body != nil && ok {
		return w.directPair(inner)
	}
	return test, err
}

func (w *writer) directPair(found cond.Expr) (guard.Test, error) {
	probe, err := w.direct(found, nil)
	if err != nil {
		return guard.Test{}, err
	}
	value := found
	value.Index, value.Body = 0, nil
	results := []cond.Expr{value, found}
	if found.Op == cond.Entry {
		unnamed := func(t types.Type) *types.Var { return types.NewVar(token.NoPos, nil, "", t) }
		probe.Type = types.NewTuple(unnamed(probe.Type), unnamed(types.Typ[types.Bool]))
	} else if probe.callee != nil {
		if first, _ := w.Demand.Query(probe.callee, 0); first.Body != nil {
			results[0] = first.Substitute(found.Args)
		}
	}
	return w.pair(probe, results)
}

// pair notes the two results of a probe.
func (w *writer) pair(probe term, results []cond.Expr) (guard.Test, error) {
	tuple, ok := probe.Type.(*types.Tuple)
	if !ok || tuple.Len() != 2 {
		return guard.Test{}, noGuard.Because("its test needs a call with several results")
	}
	clear(w.known)
	value, found := term{Code: guard.Probed(0, tuple.At(0).Type())}, term{Code: guard.Probed(1, tuple.At(1).Type())}
	w.known[results[0].Key()], w.known[results[1].Key()] = value, found
	names := []string{"v", "err"}
	if ir.IsBasic(found.Type, types.IsBoolean) {
		names[1] = "ok"
		w.known[results[1].Negated().Key()] = term{Code: found.Not()}
		w.known[results[0].Given(results[1]).Key()] = value // it is not looked at on a miss
	}
	probe.Type = value.Type
	return guard.Test{Probe: &probe.Code, ProbeNames: names}, nil
}
