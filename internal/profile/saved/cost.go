package saved

const (
	// ThunkCost is the work of making and forcing a thunk: two allocations and two calls.
	ThunkCost = 10

	// leastGain is the work that a delay must avoid for each thunk that it makes.
	// It is below ThunkCost because a delay that about breaks even on one workload
	// bounds the cost of others, as in an amortized queue.
	leastGain = 2

	// Waste below leastWaste steps, or one part in leastShare of all work, is noise.
	leastWaste = 100
	leastShare = 1000

	// fewThunks is the number of thunks too small for their cost to matter.
	fewThunks = 10
)

// Pays reports whether it is worth making forced+unforced thunks to avoid some of the total work.
func Pays(avoided, forced, unforced, total int64) bool {
	return avoided >= max(leastWaste, total/leastShare) &&
		avoided >= ThunkCost*unforced &&
		avoided >= leastGain*(forced+unforced)
}

// Marginal reports whether the site's thunks would cost about what they save.
func (s Suggestion) Marginal() bool {
	return s.Avoided+s.Uncovers < ThunkCost*(s.Forced+s.Unforced)
}

// Judge sets Pays from the counts. A body that never ran is taken to cost
// what the others did on average.
func (t *Thunk) Judge() {
	unforced := t.Made - t.Forced
	switch {
	case t.Made < fewThunks || t.Forced == 0:
		t.Pays = true
	case t.Recursive && unforced > 0:
		t.Pays = true // what lies behind an unforced tail may be endless
	default:
		t.Pays = float64(unforced)*float64(t.Work)/float64(t.Forced) >= float64(ThunkCost*t.Made)
	}
}
