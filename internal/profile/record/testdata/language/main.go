// This program prints what instrumentation could change: the order of
// evaluation, types that come from the context, control flow and positions.
package main

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"runtime"
	"slices"
	"unsafe"
)

func main() {
	for _, f := range []func(){order, untyped, loops, jumps, switches, selects, panics, literals, generics, shadows, ranges, positions} {
		f()
	}
	fmt.Println(first, second, third, table)
}

func say[T any](x T) T {
	fmt.Print(x, ";")
	return x
}

func two() (int, string) { return say(1), say("two") }

var (
	first         = say(len(third))
	second, third = two()
	table         = map[string]func() int{"a": func() int { return say(second) }}["a"]()
)

type tree struct{ nodes []int }

func (t *tree) add() int {
	t.nodes = append(slices.Clip(t.nodes), 0)
	return len(t.nodes)
}

func order() {
	x := 1
	bump := func() int { x++; return x }
	fmt.Println(func() (int, int) { return x, bump() }())
	t := &tree{nodes: []int{0}}
	t.nodes[0] = t.add()
	s := []int{0, 1, 2}
	i := 0
	i, s[i] = 2, 9
	s[say(0)], s[say(1)] = say(5), say(6)
	fmt.Println(t.nodes, s, i, len(t.nodes), t.add())
	var p *tree
	fmt.Println(p != nil && p.nodes[0] > 0, p == nil || say(false), say(true) && say(false) || say(true))
	fmt.Println(two())
}

type truth bool

func (t truth) String() string { return "truth" }

func untyped() {
	n := uint(40)
	var wide int64 = 1 << n
	a, b := 1, 2
	var t truth = a < b && say(b) > a
	m := map[int]int{1: 1}
	var ok truth
	_, ok = m[1]
	done := make(chan any)
	go func(x uint8, t truth) { done <- fmt.Sprint(x, t) }(1<<n, a < b)
	fmt.Println(wide, t, ok, t || a > say(b), <-done, min(1.5, float64(a)), "abc"[a:], "abc"[b])
	var small uint8
	for small = range 3 {
	}
	fmt.Printf("%T %v %v\n", small, small, unsafe.Sizeof(wide))
}

func loops() {
	var funcs []func() int
	var ptrs []*int
	for i, j := say(0), 0; i < say(3); i += say(1) {
		funcs, ptrs = append(funcs, func() int { return i }), append(ptrs, &j)
		if j++; i == 1 {
			continue
		}
		i := i * 10
		say(i)
	}
	for i, f := range funcs {
		fmt.Print(f(), *ptrs[i])
	}
	var k int
	for k = 0; k < 2; k++ {
	}
	fmt.Println(k, forever())
}

func forever() int {
	for i := 0; ; i++ {
		if i > 2 {
			return i
		}
	}
}

func jumps() {
	n := 0
again:
	for i := say(0); i < 3; i++ {
		for range 3 {
			if n++; n == 2 {
				continue again
			} else if n == 4 {
				goto again
			} else if n > 5 {
				break again
			}
		}
	}
	if n > 0 {
		goto end
	}
	say(n)
end:
	x := say(n)
	fmt.Println(x)
}

func classify(x any) string {
	switch y := x.(type) {
	case nil:
		return "nil"
	case int, string:
		return fmt.Sprint(y)
	case tree:
		return fmt.Sprint(y.add())
	default:
		panic(y)
	}
}

func switches() {
	for i := range 4 {
	sw:
		switch x := say(i); say(x) {
		case say(0), say(1):
			say("low")
			fallthrough
		default:
			if x == 3 {
				break sw
			}
			say("default")
		case say(2):
			say("two")
		}
		switch {
		case i > 2:
		case say(i) > 0:
			say("positive")
		}
	}
	fmt.Println(classify(nil), classify(1), classify(tree{}))
}

func selects() {
	in, out := make(chan int, 1), make(chan error, 1)
	var got [1]int
	var ok bool
	in <- 7
	select {
	case got[say(0)], ok = <-in:
	case (chan int)(nil) <- say(8):
	}
	select {
	case out <- nil:
	default:
	}
	close(in)
	v, open := <-in
	fmt.Println(got, ok, <-out, v, open)
}

func rescue() { say(recover()) }

func attempt(f func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%v", r)
		}
	}()
	f()
	if err := errors.New("inner"); err != nil {
		return err
	}
	return
}

func panics() {
	var p *struct{ a [2]int }
	var m map[any]int
	var s []int
	fmt.Println(attempt(func() { p.a[0] = 1 }), attempt(func() { m[1] = 1 }), attempt(func() { _ = s[say(3)] }))
	fmt.Println(attempt(func() { m = map[any]int{}; m[s] = 1 }), attempt(func() { m[1]++ }), m)
	fmt.Println(attempt(func() { defer rescue(); panic("rescued") }))
	for i := range p.a {
		say(i + len(p.a))
	}
}

type point struct{ x, y int }

func literals() {
	byPoint := map[point][]*point{{1, say(2)}: {{say(3), 4}, nil}}
	byPointer := map[*point]string{{5, 6}: say("elided")}
	sparse := [...]string{3: say("three"), say("four"), 1: "one"}
	nested := &[][]int{{say(1)}, 2: {2}}
	for p, s := range byPointer {
		fmt.Println(*p, s, *byPoint[point{1, 2}][0], sparse, *nested, *new(say(5)))
	}
	if p := (point{1, 2}); p == (point{1, 2}) {
		b := append([]byte("ab"), "cd"...)
		copy(b, "x")
		clear(b[3:])
		fmt.Println(b, [2]byte(b), string(b[:2]), append([]int(nil), nil...))
	}
}

func mapped[S ~[]E, E, R any](s S, f func(E) R) (out []R) {
	for _, e := range s {
		out = append(out, f(e))
	}
	return
}

func firstByte[T ~string | ~[]byte](x T) byte { return x[0] }

func setFirst[T []int | *[1]int](x T) { x[0] = len(x) }

func drain[C ~chan E, E any](c C, x E) E {
	c <- x
	return <-c
}

func generics() {
	a := [1]int{}
	setFirst(&a)
	fmt.Println(mapped([]string{"a"}, firstByte), mapped([]int{1}, say[int]), a, drain(make(chan point, 1), point{1, 2}))
}

func shadows() {
	type int string
	len, true, nil := func(int) bool { return false }, 0, [2]point{}
	i := 1
	nil[i].x = true
	fmt.Println(len("x") || i > 0, nil)
}

func count(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		defer say("done")
		for i := 0; i < n && yield(i); i++ {
		}
	}
}

func find() (found int, _ string) {
	for i := range count(5) {
		defer say(i)
		for j := range count(5) {
			if i*j == 2 {
				return i + j, "found"
			}
		}
	}
	return
}

func ranges() {
	a := [3]int{1, 2, 3}
	for i, v := range a {
		a[2] = 10
		say(i + v)
	}
	for _, v := range &a {
		a[2] = 20
		say(v)
	}
	s := []int{1, 2}
	var p point
	for p.x, p.y = range s {
		s = nil
	}
	m := map[string]point{"a": {1, 2}}
	for k, v := range m {
		delete(m, k)
		say(v.y)
	}
	for i, r := range "é!" {
		say(i + int(r))
	}
	fmt.Println(p, slices.Collect(maps.Keys(m)))
	fmt.Println(find())
}

func here() string {
	pc, file, line, _ := runtime.Caller(1)
	return fmt.Sprint(runtime.FuncForPC(pc).Name(), file[len(file)-7:], line)
}

func positions() {
	fmt.Println(here(), `a
raw string`, here(),
		func() string {
			return here()
		}(), here())
//line gen/x.y:100
	fmt.Println(here())
}
