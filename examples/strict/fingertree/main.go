// Hinze and Paterson's finger tree without its laziness, as a sequence that can be
// indexed: up to four items at each end, and a tree of triples between them.
package main

import "fmt"

// An item is a number at the top level, and a triple of items at each level below.
type item struct {
	number int
	size   int // how many numbers it holds
	parts  [3]*item
}

// A digit holds up to four items, in order.
type digit struct {
	n     int
	items [4]*item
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

// A tree is nil when it is empty. If its rear is empty, its front holds everything.
type tree struct {
	size   int
	front  digit
	middle *tree
	rear   digit
}

func last(t *tree) *item {
	if t.rear.n == 0 {
		return t.front.items[t.front.n-1]
	}
	return t.rear.items[t.rear.n-1]
}

func push(t *tree, x *item) *tree {
	switch {
	case t == nil:
		return &tree{size: x.size, front: digitOf(x)}
	case t.rear.n < 4:
		return &tree{t.size + x.size, t.front, t.middle, t.rear.push(x)}
	}
	a, b, c := t.rear.items[0], t.rear.items[1], t.rear.items[2]
	triple := &item{size: a.size + b.size + c.size, parts: [3]*item{a, b, c}}
	return &tree{t.size + x.size, t.front, push(t.middle, triple), digitOf(t.rear.items[3], x)}
}

func pop(t *tree) *tree {
	size := t.size - t.front.items[0].size
	switch {
	case t.front.n > 1:
		return &tree{size, t.front.pop(), t.middle, t.rear}
	case t.middle != nil:
		return &tree{size, digitOf(t.middle.front.items[0].parts[:]...), pop(t.middle), t.rear}
	case t.rear.n > 0:
		return &tree{size: size, front: t.rear}
	}
	return nil
}

func popBack(t *tree) *tree {
	size := t.size - last(t).size
	switch {
	case t.middle != nil && t.rear.n == 1:
		return &tree{size, t.front, popBack(t.middle), digitOf(last(t.middle).parts[:]...)}
	case t.rear.n > 0:
		return &tree{size, t.front, t.middle, t.rear.popBack()}
	case t.front.n > 1:
		return &tree{size: size, front: t.front.popBack()}
	}
	return nil
}

// at returns the number at index i.
func at(t *tree, i int) int {
	for _, x := range t.front.items[:t.front.n] {
		if i < x.size {
			return within(x, i)
		}
		i -= x.size
	}
	if t.middle != nil {
		if i < t.middle.size {
			return at(t.middle, i)
		}
		i -= t.middle.size
	}
	each := t.rear.items[0].size
	return within(t.rear.items[i/each], i%each)
}

func within(x *item, i int) int {
	if x.size == 1 {
		return x.number
	}
	each := x.size / 3
	return within(x.parts[i/each], i%each)
}

// main builds a tree, and then uses that one version again and again: each time it
// pushes, and reads a few elements at each end.
func main() {
	const size, branches, read = 65534, 300, 25
	var t *tree
	for i := range size {
		t = push(t, &item{number: i, size: 1})
	}
	sum := 0
	for i := range branches {
		branch := push(t, &item{number: i, size: 1})
		for range read {
			sum += at(branch, 0) + last(branch).number
			branch = popBack(pop(branch))
		}
	}
	fmt.Println(sum)
}
