package potential

import (
	"slices"

	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// A Pick is a site that is worth delaying. Its fields are those of [saved.Suggestion].
type Pick struct {
	Site                                                          int
	Created, Used, Avoided, Potential, Forced, Unforced, Uncovers int64
	After                                                         map[int]int64 // work, by the site that uncovers it
}

// rounds is one play of all the rounds.
type rounds struct {
	*valueTree
	total int64

	demand   []uint32
	erasedBy []uint32 // the site whose delay avoids a node, or 0
	cause    []uint32 // the site whose delay left a node unused, or 0
	erased   fenwick

	sites   []siteState
	open    []int  // the sites that may yet be picked
	pending []node // unused values of picked sites
	picks   []*Pick
	scored  int
}

type siteState struct {
	allowed bool
	left    int64 // values not erased
	pick    *Pick
	unused  []node

	// The latest score.
	round, length int
	potential     float64
	pays          bool
}

func (t *valueTree) newRounds(total int64) *rounds {
	n := len(t.end)
	return &rounds{
		valueTree: t, total: total,
		demand: make([]uint32, n), erasedBy: make([]uint32, n), cause: make([]uint32, n), erased: make(fenwick, n),
	}
}

// play starts afresh, and picks every allowed site that comes to have unused values.
func (r *rounds) play(allowed []bool) []*Pick {
	copy(r.demand, r.valueTree.demand)
	clear(r.erasedBy)
	clear(r.cause)
	clear(r.erased)
	r.sites, r.open, r.picks, r.scored = make([]siteState, len(allowed)), nil, nil, 0
	for site, ok := range allowed {
		r.sites[site] = siteState{allowed: ok, left: r.created[site], round: -1}
		if ok {
			r.open = append(r.open, site)
		}
	}
	for n, demand := range r.demand {
		if demand == 0 {
			r.becameUnused(node(n), 0)
		}
	}
	for site := r.best(); site != 0; site = r.best() {
		r.delay(site)
	}
	return r.picks
}

// best returns the site to pick, or 0. Sites that pay come before all others,
// so that they lose none of their waste to a site that is dropped later.
func (r *rounds) best() int {
	for {
		best := 0
		for _, site := range r.open {
			s := &r.sites[site]
			stale := len(s.unused) > 0 && s.round != len(r.picks)
			grown := len(s.unused) > s.length+s.length/limits.GrowthToRescore
			if stale && (r.scored < limits.ValuesScoredExactly || grown) {
				r.score(s)
			}
			if len(s.unused) > 0 && (best == 0 || s.beats(&r.sites[best])) {
				best = site
			}
		}
		if best == 0 || r.sites[best].round == len(r.picks) {
			return best
		}
		r.score(&r.sites[best])
	}
}

func (s *siteState) beats(t *siteState) bool {
	if s.pays != t.pays {
		return s.pays
	}
	return s.potential > t.potential
}

func (r *rounds) score(s *siteState) {
	r.scored += len(s.unused)
	s.unused = slices.DeleteFunc(s.unused, func(n node) bool { return r.erasedBy[n] != 0 })
	slices.Sort(s.unused)
	var work, roots int64
	var covered node
	for _, n := range s.unused {
		if n >= covered {
			covered = r.end[n]
			work += r.liveWork(n)
			roots++
		}
	}
	s.round, s.length = len(r.picks), len(s.unused)
	s.potential = float64(work) / float64(max(roots, 1))
	s.pays = saved.Pays(work, s.left-int64(len(s.unused)), roots, r.total)
}

// liveWork returns the work of a value, less that of its erased descendants.
func (r *rounds) liveWork(n node) int64 {
	return max(0, int64(r.work[n])-r.erased.sum(n, r.end[n]-1))
}

// delay picks a site, and erases all that this makes needless, in waves.
// A value that goes along with an ancestor while it is in use still counts as used, as in the thesis.
func (r *rounds) delay(site int) {
	s := &r.sites[site]
	s.pick = &Pick{Site: site, Created: s.left, Used: s.left, Forced: s.left, After: map[int]int64{}}
	s.pick.Potential = int64(s.potential + 0.5)
	r.picks = append(r.picks, s.pick)
	r.open = slices.DeleteFunc(r.open, func(other int) bool { return other == site })
	wave := s.unused
	for s.unused = nil; len(wave) > 0; wave, r.pending = r.pending, wave[:0] {
		slices.Sort(wave) // outermost first
		for _, n := range wave {
			if r.erasedBy[n] == 0 {
				r.sites[r.site[n]].pick.Used--
			}
		}
		for _, n := range wave {
			if r.erasedBy[n] == 0 {
				r.erase(n)
			}
		}
	}
}

// erase removes an unused value of a picked site, with its descendants and their uses.
func (r *rounds) erase(root node) {
	site := r.site[root]
	pick, work := r.sites[site].pick, r.liveWork(root)
	r.erased.add(root, work)
	pick.Avoided += work
	pick.Unforced++
	if cause := r.cause[root]; cause != 0 && cause != site {
		pick.After[int(cause)] += work
	}
	for n := root; n < r.end[root]; n++ {
		if by := r.erasedBy[n]; by != 0 { // its thunk is not even made now
			r.sites[by].pick.Unforced--
			n = r.end[n] - 1
			continue
		}
		r.erasedBy[n] = site
		r.sites[r.site[n]].left--
		if r.site[n] == site {
			pick.Forced--
		}
		if r.demand[n] > 0 {
			r.release(r.inner[n], site)
		}
		for _, used := range r.uses[r.firstUse[n]:r.firstUse[n+1]] {
			r.release(used, site)
		}
	}
}

// release undoes one need of n.
func (r *rounds) release(n node, cause uint32) {
	for ; n != 0 && r.erasedBy[n] == 0; n = r.inner[n] {
		if r.demand[n]--; r.demand[n] > 0 {
			return
		}
		if r.site[n] == 0 {
			r.release(r.parent[n], cause)
		}
		r.becameUnused(n, cause)
	}
}

func (r *rounds) becameUnused(n node, cause uint32) {
	r.cause[n] = cause
	if s := &r.sites[r.site[n]]; s.pick != nil {
		r.pending = append(r.pending, n)
	} else if s.allowed {
		s.unused = append(s.unused, n)
	}
}
