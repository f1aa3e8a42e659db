package potential

import (
	"cmp"
	"slices"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// A Stack is the avoided work done directly within a chain of sites.
type Stack struct {
	Sites        []int // innermost first, none twice
	Pick         int
	Values, Work int64
}

// A chain is a list of nested sites. The empty one has no outer chain.
type chain struct {
	site   uint32
	outer  *chain
	inner  map[uint32]*chain
	totals []Stack // by pick
}

// chains makes each chain once.
type chains []*chain

// extend returns the chain for a value of site within c. Recursion returns to the chain where it began.
func (all *chains) extend(c *chain, site uint32) *chain {
	if site == c.site || site == 0 {
		return c
	}
	if next := c.inner[site]; next != nil {
		return next
	}
	next := c
	for next != nil && next.site != site {
		next = next.outer
	}
	if next == nil {
		if len(*all) >= limits.ChainsOfSites && c.outer != nil {
			return c
		}
		next = &chain{site: site, outer: c, inner: map[uint32]*chain{}}
		*all = append(*all, next)
	}
	c.inner[site] = next
	return next
}

func (c *chain) add(pick int, work int64) {
	i := slices.IndexFunc(c.totals, func(s Stack) bool { return s.Pick == pick })
	if i < 0 {
		i, c.totals = len(c.totals), append(c.totals, Stack{Pick: pick})
	}
	c.totals[i].Values++
	c.totals[i].Work += work
}

// stacks divides the erased work among chains of sites, the largest share first.
func (r *rounds) stacks() (stacks []Stack) {
	var all chains
	// path holds the ancestors of a node. The first len(known)-1 have chains, which only erased values need.
	var path []node
	known := []*chain{{inner: map[uint32]*chain{}}}
	for n := node(1); int(n) < len(r.end); n++ {
		for len(path) > 0 && r.end[path[len(path)-1]] <= n {
			path = path[:len(path)-1]
		}
		known = known[:min(len(known), len(path)+1)]
		path = append(path, n)
		if r.erasedBy[n] == 0 || r.site[n] == 0 {
			continue
		}
		for _, outer := range path[len(known)-1:] {
			known = append(known, all.extend(known[len(known)-1], r.site[outer]))
		}
		work := int64(r.work[n])
		for child := n + 1; child < r.end[n]; child = r.end[child] {
			work -= int64(r.work[child])
		}
		known[len(known)-1].add(int(r.erasedBy[n]), work)
	}
	for _, c := range all {
		for _, s := range c.totals {
			for link := c; link.outer != nil; link = link.outer {
				s.Sites = append(s.Sites, int(link.site))
			}
			s.Work = max(s.Work, 0) // large amounts are recorded roughly
			stacks = append(stacks, s)
		}
	}
	slices.SortStableFunc(stacks, func(a, b Stack) int { return cmp.Compare(b.Work, a.Work) })
	return stacks
}
