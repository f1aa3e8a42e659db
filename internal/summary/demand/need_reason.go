package demand

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/ordinary"
)

// This file tells why a function skips a parameter. Most functions do so on
// some path or other, and only a few kinds of reason make that the usual case.

// classify sets the reason of a need, and returns the index of the condition that decides, or -1.
func (s *Solver) classify(need *Need, p param, uses []Use, conds []condition) int {
	if decider, ok := s.asLogging(need, p, uses, conds); ok {
		return decider
	}
	last := len(conds) - 1
	if last < 0 {
		return -1
	}
	plain := !slices.ContainsFunc(conds, func(c condition) bool { return !isPlainTest(c.Expr) })
	if inner, ok := commonNeed(uses); ok && inner.Reason != Unclear && conds[last].branch.If == nil && len(uses) == 1 {
		need.Reason = inner.Reason
		return last
	}
	asserts := p.fn.Signature.Results().Len() == 0 && names.IsAssertion(p.fn.Name()) // it may only report its failure
	switch {
	case plain && (s.onlyFailuresUse(uses) || asserts):
		need.Reason = Assertion
		return last
	case isFlag(conds[0].Expr, p.fn):
		need.Reason = Choice
		return 0
	case s.standsIn(p, uses) && isMiss(conds[last]):
		need.Reason = Fallback
		if slices.ContainsFunc(uses, func(use Use) bool { _, stores := use.Instr.(*ssa.MapUpdate); return stores }) {
			need.Reason = Cached
		}
		return last
	case s.onlyFailuresUse(uses) && len(conds) == 1:
		need.Reason = Diagnosis
		return last
	}
	return -1
}

// commonNeed returns the need of the callees to which all uses pass a value, if they agree on the reason.
func commonNeed(uses []Use) (Need, bool) {
	if len(uses) == 0 {
		return Need{}, false
	}
	first := uses[0].Need
	return first, first.Skipped && !slices.ContainsFunc(uses, func(use Use) bool {
		return !use.Need.Skipped || use.Need.Reason != first.Reason || use.Need.Level != first.Level
	})
}

func (s *Solver) onlyFailuresUse(uses []Use) bool {
	paths := s.Paths.Paths(uses[0].Instr.Parent())
	return !slices.ContainsFunc(uses, func(use Use) bool { return !paths.Failing(use.Block()) })
}

// isPlainTest reports whether a condition only compares what the caller passed.
func isPlainTest(c cond.Expr) bool {
	return !c.Contains(func(e cond.Expr) bool {
		return e.Op != cond.Arg && e.Op != cond.Const && e.Op != cond.Binary && e.Op != cond.Not && e.Op != cond.Len && e.Op != cond.Convert
	})
}

// isFlag recognizes a test of a boolean parameter, or of an error parameter.
func isFlag(e cond.Expr, fn *ssa.Function) bool {
	if e.Op == cond.Not {
		e = e.Args[0]
	}
	return e.Op == cond.Arg ||
		e.Op == cond.Binary && e.Name == "!=" && e.Args[0].Op == cond.Arg && ir.IsError(fn.Params[e.Args[0].Index].Type())
}

// standsIn reports whether a parameter is only returned, and perhaps stored in a map.
func (s *Solver) standsIn(p param, uses []Use) bool {
	if p.index == 0 && p.fn.Signature.Recv() != nil {
		return false
	}
	returned := false
	for _, use := range uses {
		if ir.Unboxed(s.Pkg.Resolve(use.Operand)) != p.fn.Params[p.index] {
			return false
		}
		switch instr := use.Instr.(type) {
		case *ssa.Return:
			returned = true
		case *ssa.Phi:
			returned = returned || slices.ContainsFunc(ir.Users(instr), func(user ssa.Instruction) bool {
				_, ok := user.(*ssa.Return)
				return ok
			})
		case *ssa.MapUpdate:
			if instr.Value != use.Operand {
				return false
			}
		default:
			return false
		}
	}
	results := p.fn.Signature.Results()
	return returned || results.Len() == 0 || results.Len() == 1 && ir.IsBasic(results.At(0).Type(), types.IsBoolean)
}

// isMiss recognizes the finding that something is absent or empty.
func isMiss(c condition) bool {
	return isAbsence(c.Expr) || slices.ContainsFunc(c.tests(), func(test ir.Branch) bool {
		_, commaOK := test.If.Cond.(*ssa.Extract)
		return commaOK && !test.Taken || ordinary.FoundError(test) != nil
	})
}

func isAbsence(e cond.Expr) bool {
	core := e.Core()
	if core.Is("||") {
		return slices.ContainsFunc(core.Args, isAbsence)
	}
	if core.Op == cond.Not {
		return core.Args[0].Op == cond.Entry || core.Args[0].Op == cond.Select
	}
	return core.Is("==") && slices.Contains([]string{"nil", `""`, "0", cond.Zero}, core.Args[1].Value) || core.Is("<=") && core.Args[1].IsConst("0") ||
		core.Is(">=") && core.Args[1].Op == cond.Len || core.Is("<=") && core.Args[0].Op == cond.Len && core.Args[1].Op == cond.Arg // past the end
}

// asLogging recognizes a logger, by the names that it and its tests have.
func (s *Solver) asLogging(need *Need, p param, uses []Use, conds []condition) (decider int, ok bool) {
	if !returnsNothingNew(p.fn) && !s.opensEntry(p.fn) {
		return -1, false
	}
	// That a logger has nowhere to write to does not make its errors rare.
	if namedLevel(p) == loggers.Error && !slices.ContainsFunc(conds, func(c condition) bool { return !c.IsNilTest() }) {
		return -1, false
	}
	if len(conds) == 0 && slices.ContainsFunc(uses, func(use Use) bool { return s.isOnDemand(use, p.fn) }) {
		return -1, false
	}
	decider = -1
	switched := false
	for i, e := range conds {
		if e.branch.If == nil {
			if e.guards && e.reason <= Switched {
				decider, conds[i].decides = i, true
			}
			continue
		}
		words := s.vocabulary(e)
		if level := slices.Index(p.fn.Params, words.levelParam); level >= 0 {
			need.LevelParam = level + 1
		}
		if words.level != loggers.NoLevel {
			need.Level = words.level
		}
		if words.aboutLevel() || words.switched || isEventTest(e.Expr, p) {
			decider, switched = i, switched || words.switched
			need.Reason, conds[i].decides = Logging, true
		}
	}
	if i := slices.IndexFunc(conds, func(c condition) bool { return c.implied }); i >= 0 && need.Reason == Unclear {
		gate := conds[i].call.(*ssa.Call)
		if inner, _ := s.gateOf(gate); inner.Reason == Logging {
			need.Reason = Logging
			need.Level, need.LevelParam = s.levelAt(gate, inner)
		}
	}
	if inner, ok := commonNeed(uses); ok && (inner.Reason == Logging || inner.Reason == Switched) {
		if need.Reason = Logging; need.Level == loggers.NoLevel && need.LevelParam == 0 {
			need.Level, need.LevelParam = inner.Level, inner.LevelParam
		}
		switched = switched || inner.Reason == Switched
	}
	if named := namedLevel(p); named != loggers.NoLevel && need.LevelParam == 0 {
		need.Reason, need.Level = Logging, named
		if decider < 0 && len(conds) > 0 {
			decider = 0
		}
	}
	if switched && need.Level == loggers.NoLevel && need.LevelParam == 0 {
		need.Reason = Switched
	}
	if need.Reason == Unclear {
		need.Level, need.LevelParam = loggers.NoLevel, 0
	}
	return decider, need.Reason != Unclear
}

// isOnDemand reports whether a flag that the caller passes is enough for a use, whatever the level.
func (s *Solver) isOnDemand(use Use, fn *ssa.Function) bool {
	conds := s.conditionsOf(use)
	return len(conds) == 1 && isFlag(conds[0].Expr, fn)
}

// namedLevel returns the level that a function is named for, if the parameter can be a part of its message.
func namedLevel(p param) loggers.Level {
	obj, ok := p.fn.Object().(*types.Func)
	if !ok || names.DerivesLogger(obj.Name()) || p.index == 0 && obj.Signature().Recv() != nil {
		return loggers.NoLevel
	}
	return names.LevelOf(obj.Name())
}

// returnsNothingNew reports whether fn is called for its effect: it returns
// nothing, its receiver, or only the news of a write.
func returnsNothingNew(fn *ssa.Function) bool {
	results := fn.Signature.Results()
	switch results.Len() {
	case 0:
		return true
	case 1:
		recv := fn.Signature.Recv()
		return recv != nil && types.Identical(results.At(0).Type(), recv.Type()) ||
			ir.IsError(results.At(0).Type()) && (fn.Signature.Variadic() || slices.ContainsFunc(fn.Params, isLevel))
	}
	return results.Len() == 2 && fn.Signature.Variadic() &&
		ir.IsBasic(results.At(0).Type(), types.IsInteger) && ir.IsError(results.At(1).Type())
}

// opensEntry recognizes a method that is given a level, and returns nil if that is disabled.
func (s *Solver) opensEntry(fn *ssa.Function) bool {
	results := fn.Signature.Results()
	if results.Len() != 1 || ir.Deref(results.At(0).Type()) == results.At(0).Type() || !slices.ContainsFunc(fn.Params, isLevel) {
		return false
	}
	return slices.ContainsFunc(fn.Blocks, func(b *ssa.BasicBlock) bool {
		ret, ok := ir.Last(b).(*ssa.Return)
		return ok && ir.IsZero(ir.Results(ret)[0])
	})
}

// IsOptional reports whether the callee does nothing unless a field of its
// receiver is set, as with a hook that may be nil.
func (n Need) IsOptional() bool {
	if n.Reason != Logging || n.Level != loggers.NoLevel || n.LevelParam != 0 || !n.Inert || len(n.When) != 1 {
		return false
	}
	set := n.When[0].Core()
	if set.Is("!=") && set.Args[1].Value == "nil" {
		set = set.Args[0]
	}
	return set.Op == cond.Select && set.Args[0].Op == cond.Arg && set.Args[0].Index == 0
}

// isEventTest recognizes a test of the receiver alone, as in e != nil or v.on.
// Its level is known only from the call that made the receiver.
func isEventTest(e cond.Expr, p param) bool {
	if p.fn.Signature.Recv() == nil || p.index == 0 {
		return false
	}
	e = e.Core()
	if e.Op == cond.Not || e.Op == cond.Binary && e.Name == "!=" && e.Args[1].Value == "nil" {
		e = e.Args[0]
	}
	if e.Op == cond.Select {
		e = e.Args[0]
	}
	return e.Op == cond.Arg && e.Index == 0
}
