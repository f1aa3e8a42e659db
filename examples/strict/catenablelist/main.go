// Okasaki's catenable list without its laziness: a tree read in preorder, whose nodes
// keep their children in a queue, so that appending is one push.
package main

import "fmt"

// A list is nil when it is empty.
type list struct {
	head     int
	children queue
}

type stack struct {
	top  *list
	rest *stack
}

// A queue of lists has an empty front only if it is empty.
type queue struct{ front, rear *stack }

func refill(q queue) queue {
	if q.front != nil {
		return q
	}
	var front *stack
	for s := q.rear; s != nil; s = s.rest {
		front = &stack{s.top, front}
	}
	return queue{front, nil}
}

func link(a, b *list) *list {
	return &list{a.head, refill(queue{a.children.front, &stack{b, a.children.rear}})}
}

func concat(a, b *list) *list {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return link(a, b)
}

// linkAll joins the lists of a queue that is not empty.
func linkAll(q queue) *list {
	first, others := q.front.top, refill(queue{q.front.rest, q.rear})
	if others.front == nil {
		return first
	}
	return link(first, linkAll(others))
}

func tail(l *list) *list {
	if l.children.front == nil {
		return nil
	}
	return linkAll(l.children)
}

// main builds a list whose root has all other elements as children. It then uses that one
// version again and again: each time it appends, and reads only the first few elements.
func main() {
	const size, branches, read = 2000, 200, 50
	var l *list
	for i := range size {
		l = concat(l, &list{head: i})
	}
	sum := 0
	for i := range branches {
		branch := concat(l, &list{head: i})
		for range read {
			sum += branch.head
			branch = tail(branch)
		}
	}
	fmt.Println(sum)
}
