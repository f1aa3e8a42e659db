package saved

import "github.com/lazyvet/lazyvet/internal/limits"

// Pays reports whether it is worth making forced+unforced thunks to avoid some of the total work.
func Pays(avoided, forced, unforced, total int64) bool {
	if avoided < max(limits.LeastWastedSteps, total/limits.LeastWastedShare, limits.StepsOfThunk*unforced) {
		return false
	}
	thunks := forced + unforced
	marginal := max(limits.MarginalStepsPerThunk*thunks, total/limits.MarginalWastedShare)
	return avoided >= min(limits.StepsOfThunk*thunks, marginal)
}

// Marginal reports whether the site's thunks would cost about what they save.
func (s Suggestion) Marginal() bool { return s.Worth() < limits.StepsOfThunk*(s.Forced+s.Unforced) }

// Worth returns the work that the delay avoids and uncovers.
func (s Suggestion) Worth() int64 { return s.Avoided + s.Uncovers }

// Judge sets Pays from the counts. A body that never ran is taken to cost
// what the others did on average.
func (t *Thunk) Judge() {
	unforced := t.Made - t.Forced
	switch {
	case t.Made < limits.FewestThunksToJudge || t.Forced == 0:
		t.Pays = true
	case t.Recursive && unforced > 0:
		t.Pays = true // what lies behind an unforced tail may be endless
	default:
		t.Pays = float64(unforced)*float64(t.Work)/float64(t.Forced) >= float64(limits.StepsOfThunk*t.Made)
	}
}
