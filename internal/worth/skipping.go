package worth

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// Odds say how often a callee does without an argument.
type Odds int

// The odds, from low to high.
const (
	Seldom Odds = iota
	Sometimes
	IfHeavy // usually, but that is so common that only heavy work is worth a finding
	Usually
)

const (
	levelEnabled finding.Rule = "level-enabled"
	levelUnknown finding.Rule = "level-unknown"
	unclearSkip  finding.Rule = "unclear-skip"
	onlyInErrors finding.Rule = "light-diagnosis"
)

// SkipOdds returns how often a call skips an argument of which it has the given
// need. If that is less than usually, the error says why.
func (j *Judge) SkipOdds(call *ssa.Call, need demand.Need) (Odds, error) {
	switch need.Reason {
	case demand.Unclear:
		odds := Seldom
		if need.Never || !ir.All(need.When, testsEndOfData) {
			odds = Sometimes
		}
		return odds, unclearSkip.Because("skips it on some path (%s), but nothing says that this path is common", need.Where)
	case demand.Diagnosis:
		return IfHeavy, onlyInErrors.Because("needs it only to word its own errors, as most functions do, and the work is light")
	case demand.Logging:
		return j.loggingOdds(call, need)
	}
	return Usually, nil
}

func testsEndOfData(condition cond.Expr) bool {
	return condition.Contains(func(e cond.Expr) bool { return e.Op == cond.Len || e.Value == "nil" })
}

func (j *Judge) loggingOdds(call *ssa.Call, need demand.Need) (Odds, error) {
	switch param, byParam := need.FromParam(); {
	case j.Disabled(need):
		return Usually, nil
	case need.Level != loggers.NoLevel:
		return Seldom, levelEnabled.Because("logs it at a level that counts as enabled; see -level")
	case !byParam:
		return Seldom, levelUnknown.Because("skips it under some test (%s), but no log level can be told; see -logger", need.Where)
	case j.mayBeDisabled(call.Parent(), param):
		return Usually, nil
	}
	return Sometimes, levelEnabled.Because("logs it at the levels that the callers pass, which all count as enabled; see -level")
}

// mayBeDisabled reports whether a wrapper, whose parameter gives the level, is for disabled levels too.
func (j *Judge) mayBeDisabled(wrapper *ssa.Function, level int) bool {
	return j.CallGraph.Escapes(wrapper) || slices.ContainsFunc(j.CallGraph.Callers(wrapper), func(call ssa.CallInstruction) bool {
		passed := j.Demand.ArgumentLevel(call, level).Level
		return passed == loggers.NoLevel || passed > j.settings.Level
	})
}

// Disabled reports whether a callee skips an argument because its log level is off.
func (j *Judge) Disabled(need demand.Need) bool {
	return need.Reason == demand.Logging && need.Level > j.settings.Level
}

func (j *Judge) logsAtDisabledLevel(call *ssa.Call) bool {
	args := ir.Args(call.Common())
	return len(args) > 0 && j.Disabled(j.Demand.NeedAt(call, len(args)-1))
}

// CostOf returns the cost of an instruction where it stands. A method that adds a field
// to a disabled message, as in log.Debug().Stringer(key, v), returns at once.
func (j *Judge) CostOf(instr ssa.Instruction) cost.Cost {
	if call, ok := instr.(*ssa.Call); ok && j.AddsToDisabledMessage(call) {
		return cost.Cost{}
	}
	return j.Costs.Instruction(instr)
}

// AddsToDisabledMessage recognizes a method that returns its receiver's type, and ignores its operands as their level is off.
func (j *Judge) AddsToDisabledMessage(call *ssa.Call) bool {
	isLink := call.Call.Signature().Recv() != nil && types.Identical(call.Type(), ir.Args(call.Common())[0].Type())
	return isLink && j.logsAtDisabledLevel(call)
}

// BuildsDisabledMessage is like AddsToDisabledMessage, and also holds for the call that starts the message.
func (j *Judge) BuildsDisabledMessage(call *ssa.Call) bool {
	return j.AddsToDisabledMessage(call) || slices.ContainsFunc(ir.Users(call), func(user ssa.Instruction) bool {
		next, ok := user.(*ssa.Call)
		return ok && j.AddsToDisabledMessage(next) && ir.Args(next.Common())[0] == call
	})
}

// IsOff is like Disabled, and holds for a facility that is switched off too.
func (j *Judge) IsOff(need demand.Need) bool {
	return j.Disabled(need) || need.Reason == demand.Switched
}

// IsLevelTest reports whether a branch is taken only if a disabled level, or a switch, is on.
func (j *Judge) IsLevelTest(branch ir.Branch) bool {
	return j.Demand.TestsLevel(branch, j.settings.Level, func(name string) bool {
		return slices.ContainsFunc(j.settings.Guards, func(guard string) bool { return loggers.Matches(guard, name) })
	})
}
