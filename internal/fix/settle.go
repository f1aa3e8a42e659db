package fix

import (
	"context"
	"maps"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/output"
)

const endless finding.Rule = "endless-fixes"

var errRestless = endless.Because("its fixes do not come to an end")

// A spot is the findings of one check in one declaration. Unlike a position, it outlasts edits.
type spot struct{ file, decl, check string }

// settle plays rounds until one changes nothing, and returns the changes and the findings that are left.
//
// Fixes that undo or feed each other would go on for ever. It then starts over
// and leaves their spots alone, so that a second run comes to the same end.
func settle(ctx context.Context, w *workspace.Workspace) (fixed []output.Step, left []output.Finding, err error) {
	start := w.Snapshot()
	restless := map[spot]bool{}
	allowed := map[spot]int{} // the rounds that each has left
	for {
		r, err := newRound(ctx, w, restless)
		if err != nil {
			return nil, nil, err
		}
		for s, findings := range spots(r.entries) {
			if _, known := allowed[s]; !known {
				allowed[s] = limits.SpareRounds + 2*findings
			}
		}
		made := r.apply()
		if len(made) == 0 {
			return fixed, r.left(), context.Cause(ctx)
		}
		for _, e := range made {
			fixed = append(fixed, e.description())
		}
		spent := map[spot]bool{}
		for s := range spots(made) {
			if allowed[s]--; allowed[s] < 0 {
				spent[s] = true
			}
		}
		if len(spent) > 0 {
			maps.Copy(restless, spent)
			w.Restore(start)
			clear(allowed)
			fixed = nil
		}
	}
}

func spots(entries []*entry) map[spot]int {
	counts := map[spot]int{}
	for _, e := range entries {
		counts[e.spot]++
	}
	return counts
}
