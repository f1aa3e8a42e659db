package worth

import (
	"fmt"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/worth/heat"
)

// This file judges whether work is done often enough to matter.

const (
	inTest      finding.Rule = "in-test"
	runsOnce    finding.Rule = "runs-once"
	runsSeldom  finding.Rule = "runs-seldom"
	failingPath finding.Rule = "failing-path"
)

// Heat returns how often work runs, by the profile or else by estimate.
// A debug line on a routine refusal is as hot as the code around it.
func (j *Judge) Heat(work ssa.Instruction) heat.Heat {
	if share, matters := j.Measured(work); matters && !j.IR.InTest(work.Pos()) {
		return heat.Heat{Level: heat.Hot, Each: "item", Cause: fmt.Sprintf("it takes %.1f%% of the profile", 100*share), Pos: work.Pos()}
	}
	if h, ok := j.heat.OfRefusal(work); ok && j.feedsDisabledLog(work) {
		return h
	}
	return j.heat.Of(work)
}

func (j *Judge) feedsDisabledLog(work ssa.Instruction) bool {
	value, ok := work.(ssa.Value)
	return ok && slices.ContainsFunc(j.Demand.Uses(value, demand.Plain).List, func(use demand.Use) bool { return j.IsOff(use.Need) })
}

// Matters passes work that may run for each request, message or item, or is large and may run again.
func (j *Judge) Matters(work ssa.Instruction, c cost.Cost) error {
	h := j.Heat(work)
	if j.IR.InTest(work.Pos()) { // it may initialize a test's variable
		h.Level = heat.InTests
	}
	switch {
	case h.Level == heat.Unknown || h.Level == heat.Hot:
		return nil
	case j.settings.Cold && h.Level != heat.AfterFailure:
		return j.OnOrdinaryPath(work)
	case h.Level == heat.InTests:
		return errInTest
	case h.Level <= heat.Once:
		return runsOnce.Because("it runs only %s, as %s; -cold lifts this rule", h.When(), h.Cause)
	case c.Usual >= limits.LargeWork:
		return nil
	case h.Level == heat.AfterFailure:
		return failingPath.Because("it is not large, and runs only %s, as %s", h.When(), h.Cause)
	}
	return runsSeldom.Because("it is not large, and runs only %s, as %s; -cold lifts this rule", h.When(), h.Cause)
}

// isClearlyHot leaves out work that is hot only since some caller, which may run seldom, has a loop.
func (j *Judge) isClearlyHot(work ssa.Instruction) bool {
	h := j.Heat(work)
	return h.Level == heat.Hot && (!h.Presumed || j.IR.InLoop(work))
}

// BeforeFailure is the part of Matters that holds even where the author has asked for laziness.
func (j *Judge) BeforeFailure(work ssa.Instruction, c cost.Cost) error {
	if j.Heat(work).Level != heat.AfterFailure || j.settings.Cold {
		return nil
	}
	return j.Matters(work, c)
}

// AfterStart passes work that does not stand in main, init or an initializer, or is in a loop there.
func (j *Judge) AfterStart(instr ssa.Instruction) error {
	if j.isEntryPoint(instr.Parent()) && !j.IR.InLoop(instr) {
		return runsOnce.Because("it runs only once in the program's life")
	}
	return nil
}

// OutsideTestFile passes a finding that is not about the speed of a test.
func (j *Judge) OutsideTestFile(pos token.Pos) error {
	if j.IR.InTest(pos) && !j.settings.Cold {
		return errInTest
	}
	return nil
}

var errInTest = inTest.Because("it is test code; -cold lifts this rule")

func (j *Judge) isEntryPoint(fn *ssa.Function) bool {
	if obj := fn.Object(); obj != nil && fn.Signature.Recv() == nil {
		return obj.Name() == "init" || obj.Name() == "main" && j.IR.IsMain()
	}
	return j.IR.IsInitializer(fn)
}

// RunsAgain reports whether a function can be expected to run a second time, which is enough for a bug to show.
func (j *Judge) RunsAgain(fn *ssa.Function) bool {
	callers := j.CallGraph.Callers(fn)
	switch {
	case j.CallGraph.Escapes(fn) || len(callers) > 1:
		return true
	case len(callers) == 0:
		return false
	}
	caller := callers[0].Parent()
	return j.IR.InLoop(callers[0]) || j.CallGraph.Recurs(caller, fn) || j.RunsAgain(caller)
}
