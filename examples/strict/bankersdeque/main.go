// Okasaki's banker's deque without its laziness: two lists, which are evened out when
// one gets about three times as long as the other.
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

func take(n int, l *list) *list {
	if n == 0 || l == nil {
		return nil
	}
	return &list{l.head, take(n-1, l.tail)}
}

func drop(n int, l *list) *list {
	for ; n > 0 && l != nil; n-- {
		l = l.tail
	}
	return l
}

type deque struct {
	front, rear   *list
	nfront, nrear int
}

// flip returns the deque in the opposite order, which gives access to the other end.
func (d deque) flip() deque { return deque{d.rear, d.front, d.nrear, d.nfront} }

func balance(d deque) deque {
	if d.nfront > 3*d.nrear+1 {
		return balance(d.flip()).flip()
	}
	if d.nrear <= 3*d.nfront+1 {
		return d
	}
	nfront := (d.nfront + d.nrear) / 2
	nrear := d.nfront + d.nrear - nfront
	return deque{concat(d.front, reverse(drop(nrear, d.rear))), take(nrear, d.rear), nfront, nrear}
}

func (d deque) push(x int) deque {
	return balance(deque{d.front, &list{x, d.rear}, d.nfront, d.nrear + 1})
}

func (d deque) head() int {
	if d.front == nil {
		return d.rear.head
	}
	return d.front.head
}

func (d deque) pop() deque {
	if d.front == nil {
		return deque{}
	}
	return balance(deque{d.front.tail, d.rear, d.nfront - 1, d.nrear})
}

// main builds a deque that the next push will rebalance. It then uses that one version
// again and again: each time it pushes, and reads a few elements at each end.
func main() {
	const size, branches, read = 4093, 300, 25
	var d deque
	for i := range size {
		d = d.push(i)
	}
	sum := 0
	for i := range branches {
		branch := d.push(i)
		for range read {
			sum += branch.head() + branch.flip().head()
			branch = branch.pop().flip().pop().flip()
		}
	}
	fmt.Println(sum)
}
