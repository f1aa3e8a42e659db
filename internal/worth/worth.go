// Package worth tells how often code runs, and whether a true finding is worth
// a reader's time. Each of its filters returns nil, or the named rule that
// speaks against the finding.
package worth

import (
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
)

// A Judge answers for one package. It is not safe for concurrent use.
type Judge struct {
	*summary.Package
	settings settings.Settings
	fewTimes map[*ssa.Function]bool
}

// NewJudge returns a judge.
func NewJudge(pkg *summary.Package, s settings.Settings) *Judge {
	return &Judge{Package: pkg, settings: s, fewTimes: map[*ssa.Function]bool{}}
}

const (
	failingPath   finding.Rule = "failing-path"
	lifecycleName finding.Rule = "lifecycle-name"
	dwarfed       finding.Rule = "dwarfed"
	wordsError    finding.Rule = "words-an-error"
)

// OnOrdinaryPath passes work that is done though nothing has gone wrong.
func (j *Judge) OnOrdinaryPath(instr ssa.Instruction) error {
	if j.Paths.Paths(instr.Parent()).Failing(instr.Block()) {
		return failingPath.Because("every path from here fails")
	}
	return nil
}

// OutsideErrorText passes work that is not in an Error method, which runs only after a failure.
func OutsideErrorText(fn *ssa.Function) error {
	if fn.Signature.Recv() != nil && len(fn.Params) == 1 && names.WordsError(fn.Name()) {
		return failingPath.Because("it is in an Error method, which runs only after a failure")
	}
	return nil
}

// MoreThanWording passes work that does more than word an error, which is done once something has failed.
func MoreThanWording(call *ssa.Call, work cost.Cost) error {
	if ir.IsError(call.Type()) && !work.Heavy() {
		return wordsError.Because("it only words an error")
	}
	return nil
}

// OutsideLifecycle passes work unless it is light, and its function is named
// for a set-up or a teardown. A library cannot show how often those run.
func (j *Judge) OutsideLifecycle(call *ssa.Call, work cost.Cost) error {
	fn := call.Parent()
	for ir.IsLoopBody(fn) {
		fn = fn.Parent()
	}
	isNamed := fn.Parent() == nil && !j.isEntryPoint(fn) && names.IsLifecycle(fn.Name())
	if isNamed && !work.Heavy() && !j.settings.Cold {
		return lifecycleName.Because("the work is light, and the name %s says set-up or teardown; -cold lifts this rule", fn.Name())
	}
	return nil
}

// Noticeable passes work unless it is light, and too small a part of its function to matter.
func (j *Judge) Noticeable(call *ssa.Call, work cost.Cost) error {
	if work.Heavy() || j.settings.Cold {
		return nil
	}
	return j.notDwarfed(call, work)
}

func (j *Judge) notDwarfed(call *ssa.Call, work cost.Cost) error {
	if j.IR.InLoop(call) {
		return nil
	}
	if whole := j.Costs.Of(callgraph.Callee{Func: call.Parent()}); whole.Share(limits.NoticeableShare).Usual > work.Usual {
		return dwarfed.Because("it is under %g%% of the estimated work of %s (%d of %d)",
			100*limits.NoticeableShare, ir.FuncName(call.Parent()), work.Usual, whole.Usual)
	}
	return nil
}
