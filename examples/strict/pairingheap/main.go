// Okasaki's lazy pairing heap without its laziness: a root keeps one child aside, and
// merges it with the next into the rest of its children.
package main

import "fmt"

// A heap is nil when it is empty.
type heap struct {
	min  int
	odd  *heap // the child that waits for a partner
	rest *heap
}

func merge(a, b *heap) *heap {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	case a.min <= b.min:
		return link(a, b)
	}
	return link(b, a)
}

func link(parent, child *heap) *heap {
	if parent.odd == nil {
		return &heap{parent.min, child, parent.rest}
	}
	return &heap{parent.min, nil, merge(merge(child, parent.odd), parent.rest)}
}

func insert(x int, h *heap) *heap { return merge(&heap{min: x}, h) }

func removeMin(h *heap) *heap { return merge(h.odd, h.rest) }

// main fills many heaps. It reads the least element of each, and the next few of only some.
func main() {
	const heaps, size, read = 100, 1009, 5
	sum := 0
	for n := range heaps {
		var h *heap
		for i := range size {
			h = insert(n+i*7919%size, h)
		}
		sum += h.min
		if n%20 == 0 {
			for range read {
				h = removeMin(h)
				sum += h.min
			}
		}
	}
	fmt.Println(sum)
}
