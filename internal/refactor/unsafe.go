package refactor

import (
	"strings"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
)

// Attempt returns the change that plan makes with proof, or else the one that it makes
// on assumptions, with those. plan must ask its questions of the given checker.
func Attempt(checker *safety.Checker, plan func() (*edit.Change, error)) (*edit.Change, error) {
	change, refusal := plan()
	if refusal == nil {
		return change, nil
	}
	var err error
	assumptions := checker.Assuming(func() { change, err = plan() })
	switch {
	case err == nil:
		change.Assumptions = assumptions
		return change, nil
	case finding.VerdictOf(refusal).Answer() == finding.Assumed: // this one would remain
		return nil, err
	}
	return nil, refusal
}

// Proved passes on the result of [Attempt], but refuses a change that rests on assumptions.
func Proved(change *edit.Change, err error) (*edit.Change, error) {
	if err == nil && len(change.Assumptions) > 0 {
		return nil, NeedsAssumptions.Because("%s", strings.Join(change.Assumptions, finding.BetweenAssumptions))
	}
	return change, err
}

// NeedsAssumptions is the rule for a fix that only -unsafe-fixes makes. Its text lists the assumptions.
const NeedsAssumptions finding.Rule = "needs-unsafe-fixes"
