// Package twolists is a strict queue of two lists, whose last rotations are never reached.
package twolists

type node struct {
	val  int
	next *node
}

func cons(val int, next *node) *node { return &node{val, next} }

func concat(a, b *node) *node {
	if a == nil {
		return b
	}
	return &node{
		val:  a.val,
		next: concat(a.next, b),
	}
}

func reverse(list *node) *node {
	var out *node
	for ; list != nil; list = list.next {
		out = cons(list.val, out)
	}
	return out
}

type queue struct {
	front, rear   *node
	nfront, nrear int
}

// balance keeps the rear no longer than the front.
func balance(q queue) queue {
	if q.nrear <= q.nfront {
		return q
	}
	back := reverse(q.rear)
	return queue{
		front:  concat(q.front, back),
		nfront: q.nfront + q.nrear,
	}
}

func (q queue) push(val int) queue {
	return balance(queue{q.front, &node{val, q.rear}, q.nfront, q.nrear + 1})
}

func (q queue) head() int { return q.front.val }

func (q queue) pop() queue {
	return balance(queue{q.front.next, q.rear, q.nfront - 1, q.nrear})
}

// FillAndDrain pushes n numbers, and sums the first fifth.
func FillAndDrain(n int) (sum int) {
	var q queue
	for i := range n {
		q = q.push(i)
	}
	for range n / 5 {
		sum += q.head()
		q = q.pop()
	}
	return sum
}
