// Okasaki's lazy binomial heap without its laziness: a list of trees of growing rank,
// like the digits of a binary number.
package main

import "fmt"

type tree struct {
	rank, root int
	children   *heap // by falling rank
}

// A heap is nil when it is empty.
type heap struct {
	first *tree
	rest  *heap
}

func link(a, b *tree) *tree {
	if b.root < a.root {
		a, b = b, a
	}
	return &tree{a.rank + 1, a.root, &heap{b, a.children}}
}

// carry adds a tree whose rank is at most that of any in h.
func carry(t *tree, h *heap) *heap {
	if h == nil || t.rank < h.first.rank {
		return &heap{t, h}
	}
	return carry(link(t, h.first), h.rest)
}

func insert(x int, h *heap) *heap { return carry(&tree{root: x}, h) }

func merge(a, b *heap) *heap {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	case a.first.rank < b.first.rank:
		return &heap{a.first, merge(a.rest, b)}
	case b.first.rank < a.first.rank:
		return &heap{b.first, merge(a, b.rest)}
	}
	return carry(link(a.first, b.first), merge(a.rest, b.rest))
}

// least returns the tree with the least root, and the other trees.
func least(h *heap) (*tree, *heap) {
	if h.rest == nil {
		return h.first, nil
	}
	t, others := least(h.rest)
	if h.first.root <= t.root {
		return h.first, h.rest
	}
	return t, &heap{h.first, others}
}

func removeMin(h *heap) (int, *heap) {
	t, others := least(h)
	var children *heap
	for c := t.children; c != nil; c = c.rest {
		children = &heap{c.first, children}
	}
	return t.root, merge(children, others)
}

// main builds a heap in which the next insertion carries through every rank. It makes
// many versions from that one, and reads the least elements of only a few.
func main() {
	const size, branches, read = 4095, 20000, 5
	var h *heap
	for i := range size {
		h = insert(i*7919%size, h)
	}
	var versions []*heap
	for i := range branches {
		versions = append(versions, insert(-i, h))
	}
	sum := 0
	for i := 0; i < branches; i += 100 {
		version := versions[i]
		for range read {
			x, rest := removeMin(version)
			sum, version = sum+x, rest
		}
	}
	fmt.Println(sum)
}
