package worth

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/worth/heat"
)

// This file judges whether a local is worth moving to where it is needed.

const (
	seldomSkipped finding.Rule = "seldom-skipped"
	tooLight      finding.Rule = "too-light-to-move"
	validates     finding.Rule = "validates-input"
	doubleChecked finding.Rule = "double-checked"
	refusal       finding.Rule = "refusing-path"
)

// Needs returns the uses that need the value of work. In hot code, a disabled log line that comes ahead of
// all other uses does not. One in a branch of its own does: it mostly tells of a refusal, which is rare.
func (j *Judge) Needs(work ssa.Instruction, uses []demand.Use) []demand.Use {
	if j.Heat(work).Level != heat.Hot {
		return uses
	}
	others := slices.DeleteFunc(slices.Clone(uses), j.isDisabledLine)
	return slices.DeleteFunc(slices.Clone(uses), func(line demand.Use) bool {
		return j.isDisabledLine(line) && ir.All(others, func(other demand.Use) bool { return line.Block().Dominates(other.Block()) })
	})
}

// isDisabledLine reports whether a use is an operand of a log call whose level is off.
func (j *Judge) isDisabledLine(use demand.Use) bool {
	call, ok := use.Instr.(*ssa.Call)
	return ok && slices.Contains(ir.Args(call.Common()), use.Operand) && j.logsAtDisabledLevel(call)
}

// SavesEnough passes work of which enough is saved often enough. Work that is
// not heavy, such as one Sprintf, passes only in clearly hot code, or where it is nearly always skipped.
func (j *Judge) SavesEnough(call ssa.Instruction, work cost.Cost, uses []demand.Use) error {
	places := j.PlacesFor(call, uses)
	chance := j.Demand.SkipChance(call, places)
	onlyOnFailure := len(places) == 1 && j.Paths.Paths(call.Parent()).Failing(places[0].Block())
	loop := j.IR.Graph(call.Parent()).Loop(call.Block())
	followsLoop := func(use demand.Use) bool {
		return use.From != nil && loop.Contains(use.From) && !loop.Contains(use.Instr.Block())
	}
	switch {
	case loop != nil && ir.All(uses, followsLoop):
		return seldomSkipped.Because("the value of the loop's last turn is kept, and no place in the loop tells which that is")
	case chance < limits.ChanceOfTwoTests:
		return seldomSkipped.Because("wherever it could stand, only about %.0f%% of the ordinary paths would skip it", 100*chance)
	case chance < limits.ChanceOfOneTest && !work.Share(limits.ShareForTwoTests).Heavy():
		return tooLight.Because("it is skipped only if two tests agree, and is too light for that")
	case chance < limits.ChanceOfOneTest && slices.ContainsFunc(places, followsNilTest):
		return seldomSkipped.Because("it is skipped only if two tests agree, and one of them guards against a nil pointer")
	case work.Heavy() || onlyOnFailure && (j.isClearlyHot(call) || !makesError(call)):
		return nil
	case slices.ContainsFunc(uses, func(use demand.Use) bool { return isDefault(call, use) }):
		return tooLight.Because("it is a default that is not heavy, and a default is mostly kept")
	case j.isClearlyHot(call):
		return nil
	case !ir.All(uses, func(use demand.Use) bool { return j.isRareUse(call, use) }):
		return tooLight.Because("it is neither heavy nor clearly hot, and the test that skips it is no log level or cache hit")
	}
	return nil
}

// makesError recognizes an error that is made once for several returns, which reads better than a copy at each.
func makesError(work ssa.Instruction) bool {
	value, ok := work.(ssa.Value)
	return ok && ir.IsError(value.Type())
}

// isDefault reports whether a use of work is the join past a branch that gives its variable another value.
func isDefault(work ssa.Instruction, use demand.Use) bool {
	join, ok := use.Instr.(*ssa.Phi)
	value, _ := use.Operand.(ssa.Instruction)
	return ok && value == work && !ir.InLogicalValue(join.Block())
}

// followsNilTest reports whether the last test ahead of a use has found a pointer not to be nil.
func followsNilTest(use demand.Use) bool {
	branches := use.Branches()
	if len(branches) == 0 {
		return false
	}
	last := branches[len(branches)-1]
	test, ok := last.If.Cond.(*ssa.BinOp)
	return ok && ir.IsZero(test.Y) && ir.Deref(test.X.Type()) != test.X.Type() && (test.Op == token.NEQ) == last.Taken
}

// isRareUse reports whether a use of work comes after a test of a log level, or a miss in a map.
func (j *Judge) isRareUse(work ssa.Instruction, use demand.Use) bool {
	return slices.ContainsFunc(use.Branches(), func(branch ir.Branch) bool {
		return j.IR.Graph(work.Parent()).Dominates(work, branch.If) && (j.IsLevelTest(branch) || isCacheMiss(branch))
	})
}

// isCacheMiss recognizes the finding that a map lacks a key.
func isCacheMiss(branch ir.Branch) bool {
	found, ok := branch.If.Cond.(*ssa.Extract)
	if ok {
		_, ok = found.Tuple.(*ssa.Lookup)
	}
	return ok && !branch.Taken
}

// PlacesFor returns the points to which the work could move: its first uses, or,
// where one path has two of those, the point that comes before all of them.
func (j *Judge) PlacesFor(work ssa.Instruction, uses []demand.Use) []demand.Use {
	graph := j.IR.Graph(work.Parent())
	var places []demand.Use
	for _, use := range uses {
		precedes := func(other demand.Use) bool {
			return other.From == nil && other.Block() != use.Block() && other.Block().Dominates(use.Block())
		}
		sharesBlock := func(place demand.Use) bool { return place.Block() == use.Block() }
		if !slices.ContainsFunc(uses, precedes) && !slices.ContainsFunc(places, sharesBlock) {
			places = append(places, use)
		}
	}
	common, overlap := places[0].Block(), false
	for _, place := range places {
		for !common.Dominates(place.Block()) {
			common = common.Idom()
		}
		overlap = overlap || place.From == nil && slices.ContainsFunc(places, func(other demand.Use) bool {
			return other.Instr != place.Instr && graph.ReachesAvoiding(place.Instr, other.Instr, work)
		})
	}
	if overlap || len(places) > limits.PlacesForWork {
		return []demand.Use{{Instr: common.Instrs[0]}}
	}
	return places
}

// NotValidating passes work unless it is the program's own, and may panic on
// purpose. It may then stand early so as to check its input on every path.
func (j *Judge) NotValidating(work ssa.Instruction) error {
	if call, ok := work.(*ssa.Call); ok && ir.Described(call.Common()) != nil {
		return nil
	}
	if cause, raises := j.Effects.Frame(work.Parent()).Of(work).Cause(effect.Raises); raises {
		return validates.Because("it %s, so it may stand early to check its input", cause)
	}
	return nil
}

// NotDoubleChecked passes work unless it follows a miss in shared state, and is
// dropped only if another goroutine has got there first. skip ends the path that drops it.
//
//	if v, ok := c.get(key); ok { return v }
//	v := build(key) // outside the lock on purpose
//	c.mu.Lock()
//	if old, ok := c.m[key]; ok { return old }
func (j *Judge) NotDoubleChecked(work ssa.Instruction, skip ssa.Instruction) error {
	graph := j.IR.Graph(work.Parent())
	var before, after bool
	for call := range ir.Calls(work.Parent()) {
		if call != work && j.Effects.Call(call).Flags&effect.Syncs != 0 {
			before = before || ir.DecidesOn(call, work.Block())
			after = after || graph.Dominates(work, call) && graph.Dominates(call, skip)
		}
	}
	if before && after {
		return doubleChecked.Because("it stands between two looks at shared state, and is dropped only after a race")
	}
	return nil
}

// NotRefusing passes work unless the path that drops it logs why it gives up,
// as a handler does that has no error to return.
func (j *Judge) NotRefusing(work ssa.Instruction, skip ssa.Instruction) error {
	fn, branches := work.Parent(), ir.Branches(skip.Block())
	if !ir.IsReturn(skip) || fn.Signature.Results().Len() > 0 || len(branches) == 0 {
		return nil
	}
	test := branches[0].If
	entry := test.Block().Succs[1]
	if branches[0].Taken {
		entry = test.Block().Succs[0]
	}
	logsOnTheWay := func(b *ssa.BasicBlock) bool { return entry.Dominates(b) && slices.ContainsFunc(b.Instrs, j.logs) }
	if j.IR.Graph(fn).Dominates(work, test) && slices.ContainsFunc(fn.Blocks, logsOnTheWay) {
		return refusal.Because("the path that skips it logs and returns, which counts as failing")
	}
	return nil
}

func (j *Judge) logs(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok || len(ir.Args(call.Common())) == 0 {
		return false
	}
	return j.Demand.NeedAt(call, len(ir.Args(call.Common()))-1).Level != loggers.NoLevel
}
