// Okasaki's implicit deque without its laziness: a few elements at each end, and a
// deque of pairs between them.
package main

import "fmt"

// An item is a number at the top level, and a pair of items at each level below.
type item struct {
	number      int
	left, right *item
}

// A digit holds up to three items, in order.
type digit struct {
	n     int
	items [3]*item
}

func digitOf(items ...*item) digit {
	var d digit
	d.n = copy(d.items[:], items)
	return d
}

func (d digit) push(x *item) digit {
	d.items[d.n] = x
	d.n++
	return d
}

func (d digit) pop() digit { return digitOf(d.items[1:d.n]...) }

func (d digit) popBack() digit { return digitOf(d.items[:d.n-1]...) }

// A deque is nil when it is empty. If its rear is empty, its front holds everything.
type deque struct {
	front  digit
	middle *deque
	rear   digit
}

func first(d *deque) *item { return d.front.items[0] }

func last(d *deque) *item {
	if d.rear.n == 0 {
		return d.front.items[d.front.n-1]
	}
	return d.rear.items[d.rear.n-1]
}

func push(d *deque, x *item) *deque {
	switch {
	case d == nil:
		return &deque{front: digitOf(x)}
	case d.rear.n < 3:
		return &deque{d.front, d.middle, d.rear.push(x)}
	}
	pair := &item{left: d.rear.items[0], right: d.rear.items[1]}
	return &deque{d.front, push(d.middle, pair), digitOf(d.rear.items[2], x)}
}

func pop(d *deque) *deque {
	switch {
	case d.front.n > 1:
		return &deque{d.front.pop(), d.middle, d.rear}
	case d.middle != nil:
		pair := first(d.middle)
		return &deque{digitOf(pair.left, pair.right), pop(d.middle), d.rear}
	case d.rear.n > 0:
		return &deque{front: d.rear}
	}
	return nil
}

func popBack(d *deque) *deque {
	switch {
	case d.middle != nil && d.rear.n == 1:
		pair := last(d.middle)
		return &deque{d.front, popBack(d.middle), digitOf(pair.left, pair.right)}
	case d.rear.n > 0:
		return &deque{d.front, d.middle, d.rear.popBack()}
	case d.front.n > 1:
		return &deque{front: d.front.popBack()}
	}
	return nil
}

// main builds a deque, and then uses that one version again and again: each time it
// pushes, and reads a few elements at each end.
func main() {
	const size, branches, read = 65534, 300, 25
	var d *deque
	for i := range size {
		d = push(d, &item{number: i})
	}
	sum := 0
	for i := range branches {
		branch := push(d, &item{number: i})
		for range read {
			sum += first(branch).number + last(branch).number
			branch = popBack(pop(branch))
		}
	}
	fmt.Println(sum)
}
