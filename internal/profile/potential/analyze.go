package potential

import (
	"slices"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// A Result is the outcome of the rounds.
type Result struct {
	Picks   []*Pick // in the order picked
	Stacks  []Stack
	Values  int64
	Created []int64 // by site
	Effect  []bool  // by site
}

// Analyze picks the sites that are worth delaying.
//
// Whether a site pays is known only after the last round, since it may gain
// from later picks, or be worth having for what it uncovers. So the rounds are
// played with every site, and again without those that did not pay, until all do.
func Analyze(run *Run) *Result {
	t := newValueTree(run)
	r := t.newRounds(run.Work)
	result := &Result{Created: t.created, Effect: t.effect}
	allowed := make([]bool, len(t.created))
	for site := 1; site < len(allowed); site++ {
		allowed[site] = t.created[site] > 0 && !t.effect[site]
		result.Values += t.created[site]
	}
	for {
		picks := r.play(allowed)
		result.Picks = paying(picks, run.Work)
		if len(result.Picks) == len(picks) {
			result.Stacks = r.stacks()
			return result
		}
		if len(result.Picks) == 0 {
			return result
		}
		clear(allowed)
		for _, p := range result.Picks {
			allowed[p.Site] = true
		}
	}
}

// paying returns the picks that pay for their thunks, with what they avoid and what they uncover.
func paying(picks []*Pick, total int64) []*Pick {
	pays := func(p *Pick) bool { return saved.Pays(p.Avoided+p.Uncovers, p.Forced, p.Unforced, total) }
	bySite := map[int]*Pick{}
	for _, p := range picks {
		bySite[p.Site] = p
	}
	for _, p := range slices.Backward(picks) {
		if !pays(p) {
			continue
		}
		// Each cause gets its share of what p uncovers in turn.
		for cause, work := range p.After {
			bySite[cause].Uncovers += work + int64(float64(p.Uncovers)*float64(work)/float64(max(p.Avoided, 1)))
		}
	}
	return slices.DeleteFunc(slices.Clone(picks), func(p *Pick) bool { return !pays(p) })
}
