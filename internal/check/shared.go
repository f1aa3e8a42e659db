package check

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// Steps turns the way of a value into a flow. A step in another package stands
// at the last position in this one, and names its own in its text.
func Steps(start token.Pos, steps []demand.Step) []analysis.RelatedInformation {
	var flow []analysis.RelatedInformation
	for _, step := range steps {
		if step.Pos().IsValid() {
			start = step.Pos()
			flow = append(flow, Step(start, "%s", step.Text))
		} else {
			flow = append(flow, Step(start, "%s (%s)", step.Text, step.Where))
		}
	}
	return flow
}

// LazyPlace says where a way ends, completing "its value is only ...".
func LazyPlace(steps []demand.Step) string {
	last := steps[len(steps)-1]
	return last.Text + " (" + last.Where + ")"
}

// Outermost keeps one finding for each subject: the first, or one that encloses it.
func Outermost(findings []Finding) []Finding {
	var kept []Finding
	index := map[ast.Node]int{}
	for _, f := range findings {
		i, seen := index[f.Subject]
		switch {
		case f.Subject == nil || !seen:
			index[f.Subject] = len(kept)
			kept = append(kept, f)
		case f.Check == kept[i].Check && f.Pos <= kept[i].Pos && kept[i].End <= f.End:
			kept[i] = f
		}
	}
	return kept
}

// WithoutOpposites leaves out the findings that ask to remove a thunk at the end
// of the flow of another, which asks to move more work into it.
func WithoutOpposites(findings []Finding, on map[string]bool) []Finding {
	var ends []token.Pos
	for _, f := range findings {
		if (f.Check == settings.MissingDelay || f.Check == settings.EarlyForce) && on[f.Check] && len(f.Flow) > 0 {
			ends = append(ends, f.Flow[len(f.Flow)-1].Pos)
		}
	}
	return slices.DeleteFunc(findings, func(f Finding) bool {
		return f.Check == settings.CheapThunk && slices.ContainsFunc(ends, func(pos token.Pos) bool { return f.Pos <= pos && pos < f.End })
	})
}
