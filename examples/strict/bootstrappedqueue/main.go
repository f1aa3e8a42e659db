// Okasaki's bootstrapped queue without its laziness: reversed rears are not appended
// to the front, but wait in a queue of lists.
package main

import "fmt"

// An element is a number in the outermost queue, and a list in the queues within.
type element struct {
	number int
	items  *list
}

// A list is nil when it is empty.
type list struct {
	head element
	tail *list
}

func reverse(l *list) *list {
	var out *list
	for ; l != nil; l = l.tail {
		out = &list{l.head, out}
	}
	return out
}

// A queue is nil when it is empty.
type queue struct {
	front         *list
	middle        *queue
	rear          *list
	nfront, nrear int // nfront counts the lists in middle too
}

func balance(q queue) *queue {
	if q.nrear > q.nfront {
		middle := push(q.middle, element{items: reverse(q.rear)})
		q = queue{front: q.front, middle: middle, nfront: q.nfront + q.nrear}
	}
	if q.front != nil {
		return &queue{q.front, q.middle, q.rear, q.nfront, q.nrear}
	}
	if q.middle == nil {
		return nil
	}
	return &queue{q.middle.front.head.items, pop(q.middle), q.rear, q.nfront, q.nrear}
}

func push(q *queue, x element) *queue {
	if q == nil {
		return &queue{front: &list{x, nil}, nfront: 1}
	}
	return balance(queue{q.front, q.middle, &list{x, q.rear}, q.nfront, q.nrear + 1})
}

func pop(q *queue) *queue {
	return balance(queue{q.front.tail, q.middle, q.rear, q.nfront - 1, q.nrear})
}

// main builds a queue that the next push will rotate. It then uses that one version
// again and again: each time it pushes, and reads only the first few elements.
func main() {
	const size, branches, read = 4094, 300, 50
	var q *queue
	for i := range size {
		q = push(q, element{number: i})
	}
	sum := 0
	for i := range branches {
		branch := push(q, element{number: i})
		for range read {
			sum += branch.front.head.number
			branch = pop(branch)
		}
	}
	fmt.Println(sum)
}
