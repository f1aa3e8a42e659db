package main

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/lazyvet/lazyvet/lazy"

	"example/alwaysforced/sink"
)

func work(n int) int {
	sum := 0
	for i := range n {
		sum += i * i
	}
	return sum
}

func everyCase(n int) int {
	t := lazy.Delay(func() int { return work(n) }) // want `alwaysforced: every path forces this thunk.*in place$`
	switch n {
	case 1:
		return t.Force()
	case 2:
		return -t.Force()
	default:
		return t.Force() + 1
	}
}

func missingCase(n int) int {
	t := lazy.Delay(func() int { return work(n) })
	switch n {
	case 1:
		return t.Force()
	case 2:
		return -t.Force()
	}
	return 0
}

func shortCircuit(n int, ok bool) bool {
	t := lazy.Delay(func() int { return work(n) })
	return ok && t.Force() > 3
}

func eitherThunk(n int, ok bool) int {
	var t lazy.Thunk[int]
	if ok {
		t = lazy.Delay(func() int { return work(n) }) // want `alwaysforced`
	} else {
		t = lazy.Delay(func() int { return work(n + 1) }) // want `alwaysforced`
	}
	return t.Force()
}

func replaced(n int, ok bool) int {
	t := lazy.Delay(func() int { return work(n) })
	if ok {
		t = lazy.Ready(1)
	}
	return t.Force()
}

func throughClosure(n int) int {
	t := lazy.Delay(func() int { return work(n) }) // want `alwaysforced`
	twice := func() int { return 2 * t.Force() }
	return twice()
}

func closureMaySkip(n int, ok bool) int {
	t := lazy.Delay(func() int { return work(n) })
	twice := func() int { return 2 * t.Force() }
	if ok {
		return twice()
	}
	return 0
}

func throughThunk(n int) int {
	inner := lazy.Delay(func() int { return work(n) })             // want `alwaysforced`
	outer := lazy.Delay(func() int { return work(inner.Force()) }) // want `alwaysforced`
	return outer.Force()
}

func failsFirst(a, b int) (int, error) {
	t := lazy.Delay(func() int { return work(a) / b }) // want `alwaysforced.*no fix: its body may panic, and some path may not force it`
	if b == 0 {
		return 0, errors.New("no divisor")
	}
	return t.Force() * t.Force(), nil
}

// A body that must stay where it runs, and runs once, becomes a plain function.
func failsFirstForcedOnce(a, b int) (int, error) {
	t := lazy.Delay(func() int { return work(a) / b }) // want `alwaysforced.*in place$`
	if b == 0 {
		return 0, errors.New("no divisor")
	}
	return t.Force(), nil
}

func mustBePositive(n int) {
	if n <= 0 {
		panic("not positive")
	}
}

func checkedFirst(n int) int {
	t := lazy.Delay(func() int { // want `alwaysforced.*no fix: its body may not end`
		steps := 0
		for k := n; k != 1; k /= 2 {
			steps++
		}
		return steps
	})
	mustBePositive(n)
	return t.Force() * t.Force()
}

func onlyInLoop(xs []int, d int) (sum int) {
	t := lazy.Delay(func() int { return work(9) / d }) // want `alwaysforced.*no fix`
	for _, x := range xs {
		sum += x * t.Force()
	}
	return sum
}

func inIterator(xs []int, d int) (sum int) {
	t := lazy.Delay(func() int { return work(9) / d }) // want `alwaysforced.*no fix`
	for x := range slices.Values(xs) {
		sum += x * t.Force()
	}
	return sum
}

func noisyLater(n int) int {
	t := lazy.Delay(func() int { fmt.Println("second"); return work(n) }) // want `alwaysforced.*no fix: its body calls fmt.Println`
	fmt.Println("first")
	return t.Force() * t.Force()
}

func noisyAtOnce(n int) int {
	t := lazy.Delay(func() int { fmt.Println("only"); return work(n) }) // want `alwaysforced.*in place$`
	return t.Force() + 1
}

func printsFirst(n int) int {
	t := lazy.Delay(func() int { return work(n) }) // want `alwaysforced.*in place$`
	fmt.Println("start")
	return t.Force()
}

func panicsAfterPrint(xs []int) int {
	t := lazy.Delay(func() int { return work(xs[3]) }) // want `alwaysforced.*no fix: its body may panic, and would do so ahead of other effects`
	fmt.Println("start")
	return t.Force() * t.Force()
}

type counter struct{ n int }

func (c *counter) bumpThenForce(t lazy.Thunk[int]) int {
	c.n++
	return t.Force() * t.Force()
}

func calleeChanges(c *counter) int {
	return c.bumpThenForce(lazy.Delay(func() int { return work(c.n) })) // want `alwaysforced.*no fix`
}

func deferred(n int) {
	t := lazy.Delay(func() int { return work(n) }) // want `alwaysforced`
	defer func() { fmt.Println(t.Force()) }()
	fmt.Println("body")
}

func otherGoroutine(n int) int {
	t := lazy.Delay(func() int { return work(n) })
	var wg sync.WaitGroup
	wg.Go(func() { t.Force() })
	wg.Wait()
	return t.Force()
}

func sent(n int, ch chan lazy.Thunk[int]) int {
	t := lazy.Delay(func() int { return work(n) })
	ch <- t
	return t.Force()
}

func Serve(n int, requests chan int) {
	t := lazy.Delay(func() int { return work(n) })
	for {
		if <-requests == 0 {
			fmt.Println(t.Force())
		}
	}
}

func nativeOnce(n int) int {
	get := sync.OnceValue(func() int { return work(n) })
	return get() + get()
}

type shower interface{ show(lazy.Thunk[int]) int }

type (
	loud  struct{}
	shy   struct{}
	plain struct{}
)

func (loud) show(t lazy.Thunk[int]) int  { return t.Force() * 2 }
func (plain) show(t lazy.Thunk[int]) int { return t.Force() }
func (shy) show(lazy.Thunk[int]) int     { return 0 }

func interfaces(n int) (sum int) {
	for _, s := range []shower{loud{}, plain{}} {
		n := n + sum
		sum += s.show(lazy.Delay(func() int { return work(n) })) // want `alwaysforced`
	}
	for _, s := range []shower{loud{}, shy{}} {
		n := n + sum%3
		sum += s.show(lazy.Delay(func() int { return work(n) }))
	}
	return sum
}

func even(n int, t lazy.Thunk[int]) int {
	if n == 0 {
		return t.Force()
	}
	return odd(n-1, t)
}

func odd(n int, t lazy.Thunk[int]) int {
	if n == 0 {
		return -t.Force()
	}
	return even(n-1, t)
}

func packages(n int) {
	s := &sink.Sink{}
	s.Always(lazy.Delay(func() int { return work(n) })) // want `alwaysforced`
	s.Maybe(lazy.Delay(func() int { return work(n) }))
	s.Keep(lazy.Delay(func() int { return work(n) }))
	fmt.Println(sink.Value(lazy.Delay(func() int { return work(n) }))) // want `alwaysforced`
	fmt.Println(even(n, lazy.Delay(func() int { return work(n) })))    // want `alwaysforced`
}

func forcedTooSoon(n int, ok bool) int {
	t := lazy.Delay(func() int { return work(n) })
	v := t.Force() // want `earlyforce`
	if ok {
		return 0
	}
	return v
}

func main() {
	for n := 1; n < 4; n++ {
		ok := n%2 == 0
		fmt.Println(everyCase(n), missingCase(n), shortCircuit(n, ok), eitherThunk(n, ok), replaced(n, ok), throughClosure(n))
		fmt.Println(closureMaySkip(n, ok), throughThunk(n), checkedFirst(n), onlyInLoop(nil, 0), inIterator(nil, 0))
		fmt.Println(failsFirst(n, n-1))
		fmt.Println(failsFirstForcedOnce(n, n-1))
		fmt.Println(noisyLater(n), noisyAtOnce(n), printsFirst(n), panicsAfterPrint([]int{1, 2, 3, 4}), calleeChanges(&counter{n}))
		deferred(n)
		fmt.Println(otherGoroutine(n), sent(n, make(chan lazy.Thunk[int], 1)), nativeOnce(n), interfaces(n), forcedTooSoon(n, ok))
		packages(n)
	}
}
