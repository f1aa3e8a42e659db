package saved

const (
	// ThunkCost is the work of making and forcing a thunk: two allocations and two calls.
	ThunkCost = 10

	// A delay that does not quite pay on one workload may bound the cost of others, as in
	// an amortized queue. It is suggested if it avoids marginalGain steps for each thunk,
	// and one part in marginalShare of all work.
	marginalGain  = 2
	marginalShare = 40

	// Waste below leastWaste steps, or one part in leastShare of all work, is noise.
	leastWaste = 100
	leastShare = 1000

	// fewThunks is the number of thunks too small for their cost to matter.
	fewThunks = 10
)

// Pays reports whether it is worth making forced+unforced thunks to avoid some of the total work.
func Pays(avoided, forced, unforced, total int64) bool {
	if avoided < max(leastWaste, total/leastShare, ThunkCost*unforced) {
		return false
	}
	thunks := forced + unforced
	return avoided >= ThunkCost*thunks || avoided >= max(marginalGain*thunks, total/marginalShare)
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
