// Okasaki's implicit queue without its laziness: a few elements at each end, and a
// queue of pairs between them.
package main

import "fmt"

// An item is a number at the top level, and a pair of items at each level below.
type item struct {
	number      int
	left, right *item
}

// A queue is nil when it is empty. Only first is always there.
type queue struct {
	first, second *item
	middle        *queue
	last          *item
}

func push(q *queue, x *item) *queue {
	switch {
	case q == nil:
		return &queue{first: x}
	case q.last == nil:
		return &queue{q.first, q.second, q.middle, x}
	}
	return &queue{q.first, q.second, push(q.middle, &item{left: q.last, right: x}), nil}
}

func pop(q *queue) *queue {
	switch {
	case q.second != nil:
		return &queue{q.second, nil, q.middle, q.last}
	case q.middle != nil:
		pair := q.middle.first
		return &queue{pair.left, pair.right, pop(q.middle), q.last}
	case q.last != nil:
		return &queue{first: q.last}
	}
	return nil
}

// main builds a queue, and then uses that one version again and again: each time it
// pushes, and reads only the first few elements.
func main() {
	const size, branches, read = 65534, 300, 50
	var q *queue
	for i := range size {
		q = push(q, &item{number: i})
	}
	sum := 0
	for i := range branches {
		branch := push(q, &item{number: i})
		for range read {
			sum += branch.first.number
			branch = pop(branch)
		}
	}
	fmt.Println(sum)
}
