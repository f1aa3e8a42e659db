package main

import (
	"fmt"
	"strconv"
	"sync"

	"github.com/lazyvet/lazyvet/lazy"

	"example/cheapthunk/tiny"
)

type point struct{ x, y int }

func (p point) sum() int { return p.x + p.y }

func larger[T int | float64](a, b T) T {
	if a > b {
		return a
	}
	return b
}

func answer() int { return 42 }

var (
	limit = 7
	mode  int
	calls int
)

func cheap(a int, u uint, f float64, p point, grid [3]int) []lazy.Thunk[int] {
	return []lazy.Thunk[int]{
		lazy.Delay(answer),                                   // want `cheapthunk: this thunk costs more than its body.*in place$`
		lazy.Delay(p.sum),                                    // want `cheapthunk`
		lazy.Delay(func() int { return p.x * p.y }),          // want `cheapthunk`
		lazy.Delay(func() int { return larger(a, 3) }),       // want `cheapthunk`
		lazy.Delay(func() int { return a << u }),             // want `cheapthunk`
		lazy.Delay(func() int { return a % 7 }),              // want `cheapthunk`
		lazy.Delay(func() int { return int(1 / (f + 1)) }),   // want `cheapthunk`
		lazy.Delay(func() int { return grid[1] + limit }),    // want `cheapthunk`
		lazy.Delay(func() int { return min(a, 2) + max(a) }), // want `cheapthunk`
		lazy.Delay(func() int { return tiny.Double(a) }),     // want `cheapthunk`
	}
}

func risky(a int, s string, v any, p *point, grid [3]int, f func() int) []lazy.Thunk[int] {
	return []lazy.Thunk[int]{
		lazy.Ready(0),
		lazy.Delay(func() int { return 1 << a }),
		lazy.Delay(func() int { return 7 % (a + 1) }),
		lazy.Delay(func() int { return len(s[1:]) }),
		lazy.Delay(func() int { return int(s[0]) }),
		lazy.Delay(func() int { return v.(int) }),
		lazy.Delay(func() int { return p.sum() }),
		lazy.Delay(func() int { return grid[a] }),
		lazy.Delay(func() int { return f() }),
		lazy.Delay(func() int { return tiny.Ratio(1, a+1) }),
	}
}

func purposeful(a int) []lazy.Thunk[int] {
	return []lazy.Thunk[int]{
		lazy.Delay(func() int { calls++; return a }),
		lazy.Delay(func() int { return mode }), // want `stalecapture`
		lazy.Delay(func() int { return len(strconv.Itoa(a)) }),
		tiny.Next(lazy.Ready(a)),
	}
}

type order struct {
	label lazy.Thunk[string]
	place lazy.Thunk[*point]
}

func newOrder(name string, n int) order {
	return order{
		label: lazy.Delay(func() string { return "order " + name }), // want `cheapthunk`
		place: lazy.Delay(func() *point { return &point{n, n} }),    // want `cheapthunk`
	}
}

var (
	version   = sync.OnceValue(func() int { return limit + 1 }) // want `cheapthunk`
	singleton = sync.OnceValue(func() *point { return &point{} })
)

// By value, a cell costs less than a thunk. Each cycle keeps one.
type cell struct {
	n    int
	next lazy.Thunk[cell]
}

func ones() cell { return cell{1, lazy.Delay(ones)} }

func ping() cell { return cell{1, lazy.Delay(pong)} } // want `cheapthunk`
func pong() cell { return cell{2, lazy.Delay(ping)} }

func afterCostly(n int) []lazy.Thunk[string] {
	long := fmt.Sprint(n, n, n)
	return []lazy.Thunk[string]{lazy.Delay(func() string { return long })}
}

func peeked(b byte) bool {
	t := lazy.Delay(func() byte { return b + 1 }) // want `cheapthunk.*no fix: the Peek at`
	_, done := t.Peek()
	return done
}

func main() {
	for _, t := range cheap(3, 2, 1, point{1, 2}, [3]int{4, 5, 6}) {
		fmt.Println(t.Force())
	}
	fmt.Println(risky(-1, "", nil, nil, [3]int{}, nil)[0].Force())
	list := purposeful(3)
	setMode()
	fmt.Println(calls, list[0].Force(), list[1].Force(), list[2].Force(), list[3].Force())
	o := newOrder("tea", 2)
	fmt.Println(o.label.Force(), o.place.Force().x, version(), singleton().x, afterCostly(2)[0].Force(), peeked(1))
	fmt.Println(ones().next.Force().n, ping().next.Force().next.Force().n)
}

func setMode() { mode = 5 }
