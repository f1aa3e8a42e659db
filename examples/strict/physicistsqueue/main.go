// Okasaki's physicist's queue without its laziness: a two-list queue that also
// keeps a prefix of its front at hand.
package main

import "fmt"

// A list is nil when it is empty.
type list struct {
	head int
	tail *list
}

func concat(a, b *list) *list {
	if a == nil {
		return b
	}
	return &list{a.head, concat(a.tail, b)}
}

func reverse(l *list) *list {
	var out *list
	for ; l != nil; l = l.tail {
		out = &list{l.head, out}
	}
	return out
}

type queue struct {
	prefix        *list // empty only if front is
	front, rear   *list
	nfront, nrear int
}

func balance(q queue) queue {
	if q.nrear > q.nfront {
		q = queue{prefix: q.front, front: concat(q.front, reverse(q.rear)), nfront: q.nfront + q.nrear}
	}
	if q.prefix == nil {
		return queue{q.front, q.front, q.rear, q.nfront, q.nrear}
	}
	return q
}

func (q queue) push(x int) queue {
	return balance(queue{q.prefix, q.front, &list{x, q.rear}, q.nfront, q.nrear + 1})
}

func (q queue) head() int { return q.prefix.head }

func (q queue) pop() queue {
	return balance(queue{q.prefix.tail, q.front.tail, q.rear, q.nfront - 1, q.nrear})
}

// main builds a queue that the next push will rotate. It then uses that one version
// again and again: each time it pushes, and reads only the first few elements.
func main() {
	const size, branches, read = 4094, 300, 50
	var q queue
	for i := range size {
		q = q.push(i)
	}
	sum := 0
	for i := range branches {
		branch := q.push(i)
		for range read {
			sum += branch.head()
			branch = branch.pop()
		}
	}
	fmt.Println(sum)
}
