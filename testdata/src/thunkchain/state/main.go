package main

import (
	"fmt"

	"github.com/lazyvet/lazyvet/lazy"
)

func work(n int) (sum int) {
	for i := range n {
		sum += i * i
	}
	return sum
}

type account struct{ balance lazy.Thunk[int] }

func (a account) deposit(n int) account {
	return account{lazy.Delay(func() int { return a.balance.Force() + n })} // want `thunkchain.*in place$`
}

type counter struct{ total lazy.Thunk[int] }

func (c *counter) next(n int) *counter {
	return &counter{lazy.Delay(func() int { return c.total.Force() + work(n) })} // want `thunkchain.*no fix`
}

type tally struct {
	total lazy.Thunk[int]
	steps int
}

func inVariable(xs []int) tally {
	var t tally
	for _, x := range xs {
		old := t
		t = tally{lazy.Delay(func() int { return old.total.Force() + work(x) }), old.steps + 1} // want `thunkchain`
	}
	return t
}

// Its caller reads it after each step.
type meter struct{ total lazy.Thunk[int] }

func (m meter) add(n int) meter {
	return meter{lazy.Delay(func() int { return m.total.Force() + work(n) })}
}

func (m meter) read() int { return m.total.Force() }

// A persistent data structure is not an accumulator.
type queue struct{ front lazy.Thunk[[]int] }

func (q queue) push(n int) queue {
	return queue{lazy.Delay(func() []int { return append([]int{work(n)}, q.front.Force()...) })}
}

func computedIndex(xs []int) (sums [4]lazy.Thunk[int]) {
	for i, x := range xs {
		old := sums[i%4]
		sums[i%4] = lazy.Delay(func() int { return old.Force() + work(x) }) // want `thunkchain`
	}
	return sums
}

func otherIndex(xs []int) (sums [8]lazy.Thunk[int]) {
	for i, x := range xs {
		old := sums[i%4]
		sums[i%4+4] = lazy.Delay(func() int { return old.Force() + work(x) })
	}
	return sums
}

func withDefault(sums map[string]lazy.Thunk[int], key string, n int) {
	old, ok := sums[key]
	if !ok {
		old = lazy.Ready(1)
	}
	sums[key] = lazy.Delay(func() int { return old.Force() + work(n) }) // want `thunkchain`
}

func main() {
	xs, sums := []int{3, 1, 4}, map[string]lazy.Thunk[int]{}
	a, c, q := account{}, &counter{}, queue{}
	for _, x := range xs {
		a, c, q = a.deposit(x), c.next(x), q.push(x)
		withDefault(sums, "a", x)
	}
	var m meter
	for _, x := range xs {
		m = m.add(x)
		fmt.Println(m.read())
	}
	fmt.Println(a.balance.Force(), c.total.Force(), q.front.Force(), inVariable(xs).total, computedIndex(xs), otherIndex(xs), sums)
}
