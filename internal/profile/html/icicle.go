package html

import (
	"cmp"
	"maps"
	"slices"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// narrowest is the share of all waste, in percent, below which a box is left out.
const narrowest = 0.2

// An icicle draws wasted work by site, each site below those that it ran within.
type icicle struct {
	Total int64
	Depth int
	Boxes []box
}

type box struct {
	saved.Site
	Pick        *pick // nil if the site is not suggested
	Link        string
	Depth       int
	Start, Work int64
}

// A node is a chain of sites, with the work wasted in and below its last.
type node struct {
	work     int64
	children map[int]*node // by frame
}

func (n *node) add(stack saved.Stack) {
	n.work += stack.Work
	for _, frame := range slices.Backward(stack.Frames) {
		if n.children == nil {
			n.children = make(map[int]*node)
		}
		if n.children[frame] == nil {
			n.children[frame] = new(node)
		}
		n = n.children[frame]
		n.work += stack.Work
	}
}

// widestFirst returns the frames of the node's children.
func (n *node) widestFirst() []int {
	return slices.SortedFunc(maps.Keys(n.children), func(a, b int) int {
		return cmp.Or(cmp.Compare(n.children[b].work, n.children[a].work), cmp.Compare(a, b))
	})
}

func newIcicle(p *saved.Profile, picks map[saved.ID]*pick, src *sources) icicle {
	var root node
	for _, stack := range p.Stacks {
		root.add(stack)
	}
	chart := icicle{Total: root.work}
	var draw func(parent *node, depth int, start int64)
	draw = func(parent *node, depth int, start int64) {
		for _, frame := range parent.widestFirst() {
			child, site := parent.children[frame], p.Frames[frame]
			if percent(child.work, root.work) < narrowest {
				break
			}
			chart.Boxes = append(chart.Boxes, box{site, picks[site.ID()], src.link(site), depth, start, child.work})
			chart.Depth = max(chart.Depth, depth+1)
			draw(child, depth+1, start)
			start += child.work
		}
	}
	draw(&root, 0, 0)
	return chart
}
