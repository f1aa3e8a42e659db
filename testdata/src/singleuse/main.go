package main

import (
	"fmt"
	"strings"

	"github.com/lazyvet/lazyvet/lazy"
)

func text(n int) string { return strings.Repeat("x", n) }

func oneBranch(n int) string {
	t := lazy.Delay(func() string { return text(n) }) // want `singleuse: this thunk is forced at most once.*would do$`
	if n > 1 {
		return t.Force()
	}
	return ""
}

func exclusiveBranches(n int) string {
	t := lazy.Delay(func() string { return text(n) }) // want `singleuse`
	switch n {
	case 1:
		return t.Force()
	case 2:
		return "-" + t.Force()
	}
	return ""
}

func twoBranches(n int) (s string) {
	t := lazy.Delay(func() string { return text(n) })
	if n > 1 {
		s += t.Force()
	}
	if n > 2 {
		s += t.Force()
	}
	return s
}

func inLoop(n int) (s string) {
	t := lazy.Delay(func() string { return text(n) })
	for i := range n {
		if i%2 == 1 {
			s += t.Force()
		}
	}
	return s
}

func leavesLoop(n int) string {
	t := lazy.Delay(func() string { return text(n) }) // want `singleuse`
	for i := range n {
		if i == 2 {
			return t.Force()
		}
	}
	return ""
}

func eachTurn(n int) (s string) {
	for i := range n {
		t := lazy.Delay(func() string { return text(i) }) // want `singleuse`
		if i%2 == 1 {
			s += t.Force()
		}
	}
	return s
}

func orElse[T any](ok bool, v T, other lazy.Thunk[T]) T {
	if ok {
		return v
	}
	return other.Force()
}

func both(ok bool, a, b lazy.Thunk[string]) string {
	if ok {
		return a.Force() + b.Force()
	}
	return ""
}

func repeat(n int, t lazy.Thunk[string]) string {
	if n == 0 {
		return ""
	}
	return t.Force() + repeat(n-1, t)
}

func callees(n int) string {
	twice := lazy.Delay(func() string { return text(n) })
	return orElse(n > 1, "", lazy.Delay(func() string { return text(n) })) + // want `singleuse`
		both(n > 1, twice, twice) +
		repeat(n, lazy.Delay(func() string { return text(n) }))
}

func behindThunk(n int) (s string) {
	inner := lazy.Delay(func() string { return text(n) }) // want `singleuse`
	outer := lazy.Delay(func() string { return strings.ToUpper(inner.Force()) })
	if n > 1 {
		return outer.Force() + outer.Force()
	}
	return ""
}

func behindClosure(n int) string {
	t := lazy.Delay(func() string { return text(n) })
	get := func() string { return t.Force() }
	if n > 1 {
		return get() + get()
	}
	return ""
}

func returned(n int) lazy.Thunk[string] { return lazy.Delay(func() string { return text(n) }) }

func main() {
	for n := range 4 {
		fmt.Println(oneBranch(n), exclusiveBranches(n), twoBranches(n), inLoop(n), leavesLoop(n), eachTurn(n))
		fmt.Println(callees(n), behindThunk(n), behindClosure(n), returned(n))
	}
}
