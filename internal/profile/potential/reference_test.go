package potential

import (
	"slices"

	"github.com/lazyvet/lazyvet/internal/profile/hook"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// A reference plays the rounds straight from their definition, working all out afresh at each step.
type reference struct {
	*Run
	erasedBy map[int]int
	roots    map[int]bool // the values whose thunks stay unforced
}

func (r *reference) site(v int) int { return int(r.Values[v].Site & hook.SiteMask) }

func (r *reference) live(v int) bool { return r.Values[v].Site != 0 && r.erasedBy[v] == 0 }

// within reports whether v is outer or a descendant of it.
func (r *reference) within(v, outer int) bool {
	return v == outer || v != 0 && r.within(int(r.Values[v].Parent), outer)
}

func (r *reference) used(v int) bool {
	if r.Values[v].User == hook.Pinned {
		return true
	}
	for _, u := range r.Uses {
		if int(u.Value) == v && r.live(int(u.User)) {
			return true
		}
	}
	for w, value := range r.Values {
		handsOn := int(value.Inner) == v || value.Site&hook.OneResult != 0 && int(value.Parent) == v
		if handsOn && r.live(w) && r.used(w) {
			return true
		}
	}
	return false
}

func (r *reference) ownWork(v int) int64 {
	work := r.Values[v].Work
	for _, child := range r.Values {
		if int(child.Parent) == v {
			work -= child.Work
		}
	}
	return int64(work)
}

// values returns the live values of a site, and those of them that are unused.
func (r *reference) values(site int) (live, unused []int) {
	for v := range r.Values {
		if r.live(v) && r.site(v) == site {
			if live = append(live, v); !r.used(v) {
				unused = append(unused, v)
			}
		}
	}
	return live, unused
}

// subtrees returns the live values within some values, and those that lie within no other.
func (r *reference) subtrees(values []int) (all, outermost []int) {
	for v := range r.Values {
		if r.live(v) && slices.ContainsFunc(values, func(u int) bool { return r.within(v, u) }) {
			all = append(all, v)
		}
	}
	for _, v := range values {
		if !slices.ContainsFunc(values, func(u int) bool { return u != v && r.within(v, u) }) {
			outermost = append(outermost, v)
		}
	}
	return all, outermost
}

func (r *reference) best(picks map[int]*Pick) (best int, potential float64) {
	bestPays := false
	for site := 1; site <= r.Sites; site++ {
		live, unused := r.values(site)
		if picks[site] != nil || len(unused) == 0 {
			continue
		}
		all, outermost := r.subtrees(unused)
		var work int64
		for _, v := range all {
			work += r.ownWork(v)
		}
		score := float64(work) / float64(len(outermost))
		pays := saved.Pays(work, int64(len(live)-len(unused)), int64(len(outermost)), r.Work)
		if best == 0 || pays && !bestPays || pays == bestPays && score > potential {
			best, potential, bestPays = site, score, pays
		}
	}
	return best, potential
}

// wave erases the unused values of all picked sites, and reports whether there were any.
func (r *reference) wave(picks map[int]*Pick) bool {
	var wave []int
	for site, pick := range picks {
		_, unused := r.values(site)
		pick.Used -= int64(len(unused))
		wave = append(wave, unused...)
	}
	_, outermost := r.subtrees(wave)
	for _, root := range outermost {
		all, _ := r.subtrees([]int{root})
		pick := picks[r.site(root)]
		for _, v := range all {
			r.erasedBy[v] = pick.Site
			pick.Avoided += r.ownWork(v)
			if r.site(v) == pick.Site {
				pick.Forced--
			}
		}
		r.roots[root] = true
	}
	return len(wave) > 0
}

func playReference(run *Run) (order []*Pick) {
	r := &reference{run, map[int]int{}, map[int]bool{}}
	picks := map[int]*Pick{}
	for site, potential := r.best(picks); site != 0; site, potential = r.best(picks) {
		live, _ := r.values(site)
		n := int64(len(live))
		picks[site] = &Pick{Site: site, Created: n, Used: n, Forced: n, Potential: int64(potential + 0.5)}
		order = append(order, picks[site])
		for r.wave(picks) {
		}
	}
	for root := range r.roots {
		if r.erasedBy[int(r.Values[root].Parent)] == 0 {
			picks[r.site(root)].Unforced++
		}
	}
	return order
}
