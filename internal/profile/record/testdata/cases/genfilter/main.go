// Generate, filter, and read two results. The filter reads the whole generated list,
// so the generator's waste shows only once the filter's recursive call is delayed.
package main

import "fmt"

type node struct {
	val  int
	next *node
}

func triple(n int) int { return 3 * n }

func even(n int) bool { return n%2 == 0 }

// span returns f(lo), f(lo+1), ..., f(hi-1).
func span(f func(int) int, lo, hi int) *node {
	if lo >= hi {
		return nil
	}
	return &node{
		val:  f(lo),             // may suggest
		next: span(f, lo+1, hi), // suggest 4/1000
	}
}

func filter(keep func(int) bool, list *node) *node {
	if list == nil {
		return nil
	}
	if !keep(list.val) {
		return filter(keep, list.next)
	}
	return &node{
		val:  list.val,
		next: filter(keep, list.next), // suggest 2/500
	}
}

func main() {
	all := span(triple, 0, 1000)
	evens := filter(even, all)
	fmt.Println(evens.next.val + evens.next.next.val)
}
