package demand

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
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
		if len(uses) > 0 && s.onlyFailuresUse(uses) {
			need.Reason = Diagnosis
		}
		return -1
	}
	plain := ir.All(conds, isPlainTest)
	if inner, ok := commonNeed(uses); ok && inner.Reason != Unclear && conds[last].inCallee() && len(uses) == 1 {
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
		if slices.ContainsFunc(uses, func(use Use) bool { return is[*ssa.MapUpdate](use.Instr) }) {
			need.Reason = Cached
		}
		return last
	case s.onlyFailuresUse(uses):
		if need.Reason = Diagnosis; len(conds) == 1 {
			return last
		}
	}
	return -1
}

// commonNeed returns the need of the callees to which all uses pass a value, if they agree on the reason.
func commonNeed(uses []Use) (Need, bool) {
	if len(uses) == 0 {
		return Need{}, false
	}
	first := uses[0].Need
	return first, ir.All(uses, func(use Use) bool {
		return use.Need.Skipped && use.Need.Reason == first.Reason && use.Need.Level == first.Level
	})
}

func (s *Solver) onlyFailuresUse(uses []Use) bool {
	paths := s.Paths.Paths(uses[0].Instr.Parent())
	return ir.All(uses, func(use Use) bool { return paths.Failing(use.Block()) })
}

// isPlainTest reports whether a condition only compares what the caller passed.
func isPlainTest(c condition) bool {
	plain := []cond.Op{cond.Arg, cond.Const, cond.Binary, cond.Not, cond.Len, cond.Convert}
	return !c.Contains(func(e cond.Expr) bool { return !slices.Contains(plain, e.Op) })
}

// isFlag recognizes a test of a boolean parameter, or of an error parameter.
func isFlag(e cond.Expr, fn *ssa.Function) bool {
	if e.Op == cond.Not {
		e = e.Args[0]
	}
	return e.Op == cond.Arg ||
		e.Is("!=") && e.Args[0].Op == cond.Arg && ir.IsError(fn.Params[e.Args[0].Index].Type())
}

// standsIn reports whether a parameter is only returned, and perhaps stored in a map.
func (s *Solver) standsIn(p param, uses []Use) bool {
	if p.index == 0 && p.fn.Signature.Recv() != nil {
		return false
	}
	returned := false
	for _, use := range uses {
		if ir.Unboxed(s.Pkg.Resolve(use.Operand)) != p.value() {
			return false
		}
		switch instr := use.Instr.(type) {
		case *ssa.Return:
			returned = true
		case *ssa.Phi:
			returned = returned || slices.ContainsFunc(ir.Users(instr), is[*ssa.Return])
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
	switch e = e.Core(); {
	case e.Is("||"):
		return slices.ContainsFunc(e.Args, isAbsence)
	case e.Op == cond.Not: // !ok, !x.set
		return e.Args[0].Op == cond.Entry || e.Args[0].Op == cond.Select
	case e.Is("=="):
		return slices.Contains([]string{"nil", `""`, "0", cond.Zero}, e.Args[1].Value)
	case e.Is("<="): // n <= 0, len(list) <= i
		return e.Args[1].IsConst("0") || e.Args[0].Op == cond.Len && e.Args[1].Op == cond.Arg
	}
	return e.Is(">=") && e.Args[1].Op == cond.Len // i >= len(list)
}
