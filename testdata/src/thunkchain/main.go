package main

import (
	"fmt"
	"slices"
	"sync"

	"github.com/lazyvet/lazyvet/lazy"

	"example/thunkchain/combine"
)

func work(n int) int {
	sum := 0
	for i := range n {
		sum += i * i
	}
	return sum
}

func cheapStep(xs []int) lazy.Thunk[int] {
	acc := lazy.Ready(0)
	for _, x := range xs {
		if x%2 == 0 {
			continue
		}
		old := acc
		acc = lazy.Delay(func() int { return old.Force() + x }) // want `thunkchain: each of these thunks forces the one that it replaces.*in place$`
	}
	return acc
}

func forcedAtTheEnd(xs []int) int {
	acc := lazy.Ready(0)
	for i := range xs {
		old := acc
		acc = lazy.Delay(func() int { return old.Force() + work(xs[i]) }) // want `thunkchain.*in place$`
	}
	return acc.Force()
}

func maybeForced(xs []int, wanted bool) int {
	acc := lazy.Ready(1000)
	for _, x := range xs {
		old := acc
		acc = lazy.Delay(func() int { return old.Force() / x }) // want `thunkchain.*no fix: the step is not cheap`
	}
	if wanted {
		return acc.Force()
	}
	return 0
}

func noisyStep(xs []int) int {
	acc := lazy.Ready(0)
	for _, x := range xs {
		old := acc
		acc = lazy.Delay(func() int { fmt.Println(x); return old.Force() + x }) // want `thunkchain.*no fix`
	}
	return acc.Force()
}

type ledger struct{ total lazy.Thunk[int] }

func (l *ledger) add(n int) {
	old := l.total
	l.total = lazy.Delay(func() int { return old.Force() + work(n) }) // want `thunkchain`
}

func (l *ledger) derived(n int) *ledger {
	old := l.total
	return &ledger{lazy.Delay(func() int { return old.Force() + work(n) })}
}

func perKey(words []string) map[string]lazy.Thunk[int] {
	counts := map[string]lazy.Thunk[int]{}
	for _, w := range words {
		old := counts[w]
		counts[w] = lazy.Delay(func() int { return old.Force() + work(len(w)) }) // want `thunkchain`
	}
	return counts
}

func eachOnce(cells []lazy.Thunk[int]) {
	for i := range cells {
		old := cells[i]
		cells[i] = lazy.Delay(func() int { return work(old.Force()) })
	}
}

func plus(acc lazy.Thunk[int], n int) lazy.Thunk[int] {
	return lazy.Delay(func() int { return acc.Force() + work(n) }) // want `thunkchain.*in place$`
}

func throughHelper(n int) int {
	acc := lazy.Ready(0)
	for i := range n {
		acc = plus(acc, i)
	}
	return acc.Force()
}

func times(acc lazy.Thunk[int], n int) lazy.Thunk[int] {
	return lazy.Delay(func() int { return acc.Force() * work(n) })
}

func twoLinks() lazy.Thunk[int] { return times(times(lazy.Ready(1), 2), 3) }

func folded(xs []int) lazy.Thunk[int] {
	return combine.Fold(xs, lazy.Ready(0), func(acc lazy.Thunk[int], x int) lazy.Thunk[int] {
		return lazy.Delay(func() int { return acc.Force() + work(x) }) // want `thunkchain`
	})
}

func mapped(n int) lazy.Thunk[int] {
	acc := lazy.Ready(1)
	for range n {
		acc = combine.Map(acc, func(v int) int { return v + 2 }) // want `thunkchain`
	}
	return acc
}

func up(n int, acc lazy.Thunk[int]) int {
	if n == 0 {
		return acc.Force()
	}
	return down(n-1, lazy.Delay(func() int { return acc.Force() + work(n) })) // want `thunkchain`
}

func down(n int, acc lazy.Thunk[int]) int {
	if n == 0 {
		return -acc.Force()
	}
	return up(n-1, acc)
}

func inIterator(xs []int) lazy.Thunk[int] {
	acc := lazy.Ready(0)
	for x := range slices.Values(xs) {
		old := acc
		acc = lazy.Delay(func() int { return old.Force() + work(x) }) // want `thunkchain`
	}
	return acc
}

func native(xs []int) func() int {
	acc := func() int { return 0 }
	for _, x := range xs {
		old := acc
		acc = sync.OnceValue(func() int { return old() + work(x) }) // want `thunkchain`
	}
	return acc
}

func cutShort(n int) lazy.Thunk[int] {
	acc := lazy.Ready(0)
	for i := range n {
		old := acc
		acc = lazy.Delay(func() int { return old.Force() + work(i) })
		if i%8 == 0 {
			acc.Force()
		}
	}
	return acc
}

func fallbacks(xs []int) lazy.Thunk[int] {
	first := lazy.Ready(0)
	for _, x := range xs {
		next := first
		first = lazy.Delay(func() int {
			if v := work(x); v > 3 {
				return v
			}
			return next.Force()
		})
	}
	return first
}

func perRow(rows [][]int) (sums []int) {
	for _, row := range rows {
		acc := lazy.Ready(0)
		for _, x := range row {
			old := acc
			acc = lazy.Delay(func() int { return old.Force() + work(x) }) // want `thunkchain`
		}
		sums = append(sums, acc.Force())
	}
	return sums
}

func main() {
	xs := []int{3, 1, 4, 1, 5}
	fmt.Println(cheapStep(xs).Force(), forcedAtTheEnd(xs), maybeForced([]int{0}, false), noisyStep(xs))
	l := &ledger{}
	for _, x := range xs {
		l.add(x)
	}
	cells := []lazy.Thunk[int]{l.total, l.derived(2).total}
	eachOnce(cells)
	fmt.Println(cells, perKey([]string{"ab", "ab"}), throughHelper(5), twoLinks(), folded(xs), mapped(3), up(5, lazy.Ready(0)))
	fmt.Println(inIterator(xs), native(xs)(), cutShort(20), fallbacks(xs), perRow([][]int{xs, xs}))
}
