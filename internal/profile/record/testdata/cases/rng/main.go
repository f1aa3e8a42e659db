// A list of a thousand numbers is built and only its second and third are read.
// The recursive call is the one to delay, not the call that makes an element.
package main

import "fmt"

type node struct {
	val  int
	next *node
}

func square(n int) int { return n * n }

// span returns f(lo), f(lo+1), ..., f(hi-1).
func span(f func(int) int, lo, hi int) *node {
	if lo >= hi {
		return nil
	}
	return &node{
		val:  f(lo),             // may suggest
		next: span(f, lo+1, hi), // suggest 2/1000
	}
}

func main() {
	list := span(square, 0, 1000)
	fmt.Println(list.next.val + list.next.next.val)
}
