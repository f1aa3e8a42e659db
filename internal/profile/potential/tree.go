// Package potential finds the sites worth delaying in a recorded run.
//
// It follows chapters 7 and 8 of Chang's thesis, "On the Relationship Between
// Laziness and Strictness". A site's potential is the work done for its unused
// values, divided by the number of thunks that would stand for them. Each round
// picks the best site and erases its unused values, with their descendants and
// all that those used, which may leave further values unused. A picked site
// stays delayed: its values are erased as soon as they become unused.
package potential

import "github.com/lazyvet/lazyvet/internal/profile/hook"

// A Run is what a workload recorded.
type Run struct {
	Values []hook.Value // by label
	Uses   []hook.Use
	Sites  int   // the highest site number
	Work   int64 // of the whole run
	// UsedBelow is a label below which all values count as used.
	UsedBelow int
	// Partial says that the run was cut short. Otherwise an evaluation that never
	// finished must have panicked or blocked, which is an effect.
	Partial bool
}

// A node is a value's number in preorder, from 1, so that its descendants follow it. Node 0 is no value.
type node = uint32

// A valueTree is a run in the form that the rounds need.
type valueTree struct {
	site   []uint32 // 0 for one result of several
	parent []node
	end    []node // just past its descendants
	inner  []node
	work   []float32
	demand []uint32 // the uses of it, and the needed values that hand it on

	// Node n used uses[firstUse[n]:firstUse[n+1]].
	firstUse []uint32
	uses     []node

	created []int64 // by site
	effect  []bool  // by site
}

func newValueTree(run *Run) *valueTree {
	nodes, end := preorder(run)
	n := len(end)
	t := &valueTree{
		site: make([]uint32, n), parent: make([]node, n), end: end, inner: make([]node, n),
		work: make([]float32, n), demand: make([]uint32, n),
		created: make([]int64, run.Sites+1), effect: make([]bool, run.Sites+1),
	}
	// A process that was killed may have left a label whose record it never wrote.
	nodeOf := func(l hook.Label) node {
		if int(l) >= len(nodes) {
			return 0
		}
		return nodes[l]
	}
	for label, v := range run.Values {
		if at := nodes[label]; at != 0 {
			site, unfinished := v.Site&hook.SiteMask, v.Site&hook.Finished == 0
			t.site[at], t.parent[at], t.inner[at], t.work[at] = site, nodeOf(v.Parent), nodeOf(v.Inner), v.Work
			t.created[site]++
			if v.Site&hook.HadEffect != 0 || unfinished && !run.Partial {
				t.effect[site] = true
			}
		}
	}
	for label, v := range run.Values {
		if v.User == hook.Pinned || v.Site&hook.Finished == 0 || label < run.UsedBelow {
			t.need(nodes[label])
		}
	}
	t.indexUses(run.Uses, nodeOf)
	return t
}

// preorder returns the node of each label, and the end of each node.
func preorder(run *Run) (nodes, end []node) {
	valid := func(label int) bool {
		site := run.Values[label].Site
		return label > 0 && site != 0 && int(site&hook.SiteMask) <= run.Sites
	}
	parent := func(label int) hook.Label {
		if p := run.Values[label].Parent; int(p) < label && valid(int(p)) {
			return p
		}
		return 0
	}
	// size counts a label's descendants at first, and later holds the next free node among them.
	size := make([]uint32, max(1, len(run.Values)))
	for label := len(run.Values) - 1; label > 0; label-- {
		if valid(label) {
			size[parent(label)] += size[label] + 1
		}
	}
	nodes, end = make([]node, len(run.Values)), make([]node, size[0]+1)
	size[0] = 1
	for label := range run.Values {
		if valid(label) {
			at := size[parent(label)]
			nodes[label], end[at] = at, at+size[label]+1
			size[parent(label)], size[label] = end[at], at+1
		}
	}
	return nodes, end
}

// need adds to the demand for n and, if n was unused, for what it hands on.
func (t *valueTree) need(n node) {
	for ; n != 0; n = t.inner[n] {
		if t.demand[n]++; t.demand[n] > 1 {
			return
		}
		if t.site[n] == 0 {
			t.need(t.parent[n])
		}
	}
}

// indexUses sorts the uses by their user, by counting.
func (t *valueTree) indexUses(uses []hook.Use, nodeOf func(hook.Label) node) {
	t.firstUse = make([]uint32, len(t.end)+1)
	for _, u := range uses {
		if used := nodeOf(u.Value); used != 0 {
			t.need(used)
			t.firstUse[nodeOf(u.User)]++
		}
	}
	for n := 1; n < len(t.firstUse); n++ {
		t.firstUse[n] += t.firstUse[n-1]
	}
	t.uses = make([]node, t.firstUse[len(t.end)])
	for _, u := range uses {
		if used, user := nodeOf(u.Value), nodeOf(u.User); used != 0 {
			t.firstUse[user]--
			t.uses[t.firstUse[user]] = used
		}
	}
}

// A fenwick tree sums the work that has been erased, by the node where each erasure started.
type fenwick []int64

func (f fenwick) add(n node, work int64) {
	for i := int(n); i < len(f); i += i & -i {
		f[i] += work
	}
}

// sum returns the total of the nodes after first, up to last.
func (f fenwick) sum(first, last node) (total int64) {
	for ; last > first; last &= last - 1 {
		total += f[last]
	}
	for ; first > last; first &= first - 1 {
		total -= f[first]
	}
	return total
}
