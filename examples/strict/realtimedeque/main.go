// Okasaki's real-time deque without its laziness: a banker's deque that drops and
// reverses three elements at a time, with a schedule that walks each list.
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

// rotateDrop returns front, then the reverse of all but the first n of rear.
func rotateDrop(front *list, n int, rear *list) *list {
	if n < 3 || front == nil {
		return rotateReverse(front, drop(n, rear), nil)
	}
	return &list{front.head, rotateDrop(front.tail, n-3, drop(3, rear))}
}

// rotateReverse returns front, then rear reversed, then done.
func rotateReverse(front, rear, done *list) *list {
	if front == nil {
		return concat(reverse(rear), done)
	}
	return &list{front.head, rotateReverse(front.tail, drop(3, rear), concat(reverse(take(3, rear)), done))}
}

type deque struct {
	front, rear                 *list
	frontSchedule, rearSchedule *list
	nfront, nrear               int
}

// flip returns the deque in the opposite order, which gives access to the other end.
func (d deque) flip() deque {
	return deque{d.rear, d.front, d.rearSchedule, d.frontSchedule, d.nrear, d.nfront}
}

func balance(d deque) deque {
	if d.nfront > 3*d.nrear+1 {
		return balance(d.flip()).flip()
	}
	if d.nrear <= 3*d.nfront+1 {
		return d
	}
	nfront := (d.nfront + d.nrear) / 2
	nrear := d.nfront + d.nrear - nfront
	front, rear := rotateDrop(d.front, nrear, d.rear), take(nrear, d.rear)
	return deque{front, rear, front, rear, nfront, nrear}
}

func (d deque) push(x int) deque {
	return balance(deque{d.front, &list{x, d.rear}, drop(1, d.frontSchedule), drop(1, d.rearSchedule), d.nfront, d.nrear + 1})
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
	return balance(deque{d.front.tail, d.rear, drop(2, d.frontSchedule), drop(2, d.rearSchedule), d.nfront - 1, d.nrear})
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
