package demand

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
)

// This file recognizes a logger, by the names that it and its tests have.

// logEvidence is what has been found to show that a function logs.
type logEvidence struct {
	LogLevel
	logs     bool
	switched bool // a test is of something that is on or off
	decider  int  // the condition that decides, or -1
}

// asLogging gives the need of a logger its reason and level. The function's own
// tests count first, then the callees that it asks or hands the message to.
// Its name overrules them all, unless a parameter gives the level.
func (s *Solver) asLogging(need *Need, p param, uses []Use, conds []condition) (decider int, ok bool) {
	if !s.mayBeLogger(p, uses, conds) {
		return -1, false
	}
	found := s.levelTests(p, conds)
	if !found.logs {
		found.LogLevel, found.logs = s.impliedLevel(conds)
	}
	inner, handsOn := commonNeed(uses)
	if handsOn && inner.Reason.IsLevelOrSwitch() {
		found.logs, found.LogLevel = true, cmp.Or(found.LogLevel, inner.LogLevel)
		found.switched = found.switched || inner.Reason == Switched
	}
	if _, given := found.FromParam(); !given && namedLevel(p) != loggers.NoLevel {
		discards := handsOn && inner.Level > loggers.Default || slices.ContainsFunc(conds, s.startsDiscarding)
		found.logs, found.Level = true, ownLevel(p, discards)
		if found.decider < 0 && len(conds) > 0 {
			found.decider = 0
		}
	}
	switch {
	case found.switched && !found.known():
		need.Reason = Switched
	case found.logs:
		need.Reason, need.LogLevel = Logging, found.LogLevel
	}
	return found.decider, found.logs
}

func (s *Solver) mayBeLogger(p param, uses []Use, conds []condition) bool {
	if (!returnsNothingNew(p.fn) || returnsZeroValue(p.fn)) && !opensEntry(p.fn) {
		return false
	}
	// That a logger has nowhere to write to does not make its errors rare.
	if namedLevel(p) == loggers.Error && ir.All(conds, condition.IsNilTest) {
		return false
	}
	return len(conds) > 0 || !slices.ContainsFunc(uses, s.isOnDemand)
}

// levelTests marks the conditions that test a level or a switch. The innermost decides.
func (s *Solver) levelTests(p param, conds []condition) logEvidence {
	found := logEvidence{decider: -1}
	for i, c := range conds {
		if c.inCallee() {
			if c.inGuard && c.reason.MayBeLevelOrSwitch() {
				found.decider, conds[i].decides = i, true
			}
			continue
		}
		clues := s.cluesOf(c)
		found.Level = cmp.Or(clues.level, found.Level)
		found.LevelParam = cmp.Or(levelFrom(p.fn, clues.levelParam).LevelParam, found.LevelParam)
		if clues.aboutLevel() || clues.switched || isEventTest(c.Expr, p) {
			found.decider, conds[i].decides = i, true
			found.logs, found.switched = true, found.switched || clues.switched
		}
	}
	return found
}

// impliedLevel returns the level of the first call whose guard is implied, if that call is a logger's.
func (s *Solver) impliedLevel(conds []condition) (LogLevel, bool) {
	if i := slices.IndexFunc(conds, func(c condition) bool { return c.implied }); i >= 0 {
		call := conds[i].call.(*ssa.Call)
		if inner, _ := s.nilUnlessGuard(call); inner.Reason == Logging {
			return s.levelAt(call, inner), true
		}
	}
	return LogLevel{}, false
}

func isDiscard(e cond.Expr) bool { return e.Op == cond.Global && loggers.IsDiscard(e.Pkg, e.Name) }

// testsForDiscard recognizes out != io.Discard.
func testsForDiscard(c condition) bool { return c.Is("!=") && slices.ContainsFunc(c.Args, isDiscard) }

// startsDiscarding recognizes out != io.Discard, for a package variable whose first value is io.Discard.
func (s *Solver) startsDiscarding(c condition) bool {
	test := c.Normal()
	if !test.Is("!=") {
		return false
	}
	at := slices.IndexFunc(test.Args, isDiscard)
	if at < 0 {
		return false
	}
	out := test.Args[1-at]
	if out.Op != cond.Global || out.Pkg != s.Pkg.Types.Path() {
		return false
	}
	for _, init := range s.Pkg.Info.InitOrder {
		if sel, ok := init.Rhs.(*ast.SelectorExpr); ok && init.Lhs[0].Name() == out.Name {
			value := s.Pkg.Info.Uses[sel.Sel]
			return value.Pkg() != nil && loggers.IsDiscard(value.Pkg().Path(), value.Name())
		}
	}
	return false
}

// isOnDemand reports whether a flag that the caller passes is enough for a use, whatever the level.
func (s *Solver) isOnDemand(use Use) bool {
	conds := s.conditionsOf(use)
	return len(conds) == 1 && isFlag(conds[0].Expr, use.Instr.Parent())
}

// namedLevel returns the level that a function is named for, if the parameter can be a part of its message.
func namedLevel(p param) loggers.Level {
	obj, ok := p.fn.Object().(*types.Func)
	if !ok || names.DerivesLogger(obj.Name()) || p.index == 0 && obj.Signature().Recv() != nil {
		return loggers.NoLevel
	}
	return names.LevelOf(obj.Name())
}

// ownLevel is like namedLevel, for a function that may be known to discard its messages by default.
func ownLevel(p param, discards bool) loggers.Level {
	if level := namedLevel(p); level != loggers.Info || !discards {
		return level
	}
	return loggers.Muted
}

// returnsNothingNew reports whether fn is called for its effect: it returns
// nothing, its receiver, or only the news of a write.
func returnsNothingNew(fn *ssa.Function) bool {
	results := fn.Signature.Results()
	switch results.Len() {
	case 0:
		return true
	case 1:
		return returnsReceiver(fn.Signature) ||
			ir.IsError(results.At(0).Type()) && (fn.Signature.Variadic() || slices.ContainsFunc(fn.Params, isLevel))
	}
	return results.Len() == 2 && fn.Signature.Variadic() &&
		ir.IsBasic(results.At(0).Type(), types.IsInteger) && ir.IsError(results.At(1).Type())
}

func returnsReceiver(sig *types.Signature) bool {
	recv, results := sig.Recv(), sig.Results()
	return recv != nil && results.Len() == 1 && types.Identical(results.At(0).Type(), recv.Type())
}

// returnsZeroValue recognizes a method that computes a struct, and gives up with "return T{}".
// The methods of an event hand on their receiver.
func returnsZeroValue(fn *ssa.Function) bool {
	return returnsReceiver(fn.Signature) && slices.ContainsFunc(fn.Blocks, func(b *ssa.BasicBlock) bool {
		ret, ok := ir.Last(b).(*ssa.Return)
		if !ok {
			return false
		}
		zero, ok := ir.Results(ret)[0].(*ssa.Const)
		return ok && !zero.IsNil()
	})
}

// opensEntry recognizes a method that is given a level, and returns nil if that is disabled.
func opensEntry(fn *ssa.Function) bool {
	results := fn.Signature.Results()
	returnsPointer := results.Len() == 1 && ir.Deref(results.At(0).Type()) != results.At(0).Type()
	if !returnsPointer || !slices.ContainsFunc(fn.Params, isLevel) {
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
	if n.Reason != Logging || n.known() || !n.Inert || len(n.When) != 1 {
		return false
	}
	set := n.When[0].Core()
	if set.IsNilTest() {
		set = set.Args[0]
	}
	return set.Op == cond.Select && set.Args[0].IsParam(0)
}

// isEventTest recognizes a test of the receiver alone, as in e != nil or v.on.
// Its level is known only from the call that made the receiver.
func isEventTest(e cond.Expr, p param) bool {
	if p.fn.Signature.Recv() == nil || p.index == 0 {
		return false
	}
	e = e.Core()
	if e.Op == cond.Not || e.IsNilTest() {
		e = e.Args[0]
	}
	if e.Op == cond.Select {
		e = e.Args[0]
	}
	return e.IsParam(0)
}
