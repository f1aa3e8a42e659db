package checkkit

import (
	"go/token"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// This file words the steps that lead to a finding.

// Steps turns the way of a value into a flow. A step in another package stands
// at the last position in this one, and names its own in its text.
func Steps(start token.Pos, steps []demand.Step) []analysis.RelatedInformation {
	var flow []analysis.RelatedInformation
	for _, step := range steps {
		if step.Pos().IsValid() {
			start = step.Pos()
			flow = append(flow, finding.Step(start, "%s", step.Text))
		} else {
			flow = append(flow, finding.Step(start, "%s (%s)", step.Text, step.Where))
		}
	}
	return flow
}

// LazyPlace says where a way ends, completing "its value is only ...".
func LazyPlace(steps []demand.Step) string {
	last := steps[len(steps)-1]
	return last.Text + " (" + last.Where + ")"
}

// PathEnd describes where a path that skips a value ends, completing "the path that ...".
func (p *Package) PathEnd(end ssa.Instruction) (token.Pos, string) {
	ret, returns := end.(*ssa.Return)
	switch {
	case returns && ret.Pos().IsValid():
		return ret.Pos(), "returns at " + p.IR.Where(ret.Pos())
	case returns && !ir.IsLoopBody(end.Parent()) && end.Parent().Syntax() != nil:
		return end.Parent().Syntax().End() - 1, "reaches the end of the function"
	}
	return p.IR.Pos(end), "goes on to the next turn of the loop"
}

// ForcingSteps shows where a thunk is forced.
func (p *Package) ForcingSteps(forcings []demand.Forcing) []analysis.RelatedInformation {
	var steps []analysis.RelatedInformation
	for _, f := range forcings {
		call, ok := p.CallOf(f.Instr)
		switch {
		case !ok || len(steps) == limits.PlacesInFlow:
		case p.CallGraph.Forced(call.Common()) != nil:
			steps = append(steps, finding.Step(call.Expr.Pos(), "forced here"))
		default:
			steps = append(steps, finding.Step(call.Expr.Pos(), "forced by %s", ir.Describe(call.Expr.Fun)))
		}
	}
	return steps
}
