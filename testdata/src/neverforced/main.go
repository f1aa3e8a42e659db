package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"sync"

	"github.com/lazyvet/lazyvet/lazy"

	"example/neverforced/quiet"
)

func text(n int) string { return strings.Repeat("x", n) }

var unusedTable = sync.OnceValue(func() string { return text(9) }) // want `neverforced.*variable unusedTable`

var usedTable = sync.OnceValue(func() string { return text(9) })

func blank(n int) {
	t := lazy.Delay(func() string { return text(n) }) // want `neverforced: nothing can force this thunk.*thrown away`
	_ = t
}

func overwritten(n int) int {
	t := lazy.Delay(func() string { return text(n) }) // want `neverforced`
	t = lazy.Ready("")
	return quiet.Length(t, n > 1)
}

func passedDown(depth int, t lazy.Thunk[string]) int {
	if depth == 0 {
		return 0
	}
	return 1 + passedDown(depth-1, t)
}

func counted(n int) int {
	var all []lazy.Thunk[string]
	for i := range n {
		all = append(all, lazy.Delay(func() string { return text(i) })) // want `neverforced`
	}
	return len(all)
}

func indexed(n int) string {
	var all []lazy.Thunk[string]
	for i := range n {
		all = append(all, lazy.Delay(func() string { return text(i) }))
	}
	return all[0].Force()
}

func keysOnly(n int) (sum int) {
	m := map[int]lazy.Thunk[string]{}
	m[n] = lazy.Delay(func() string { return text(n) }) // want `neverforced`
	for k := range m {
		sum += k
	}
	return sum
}

func filled(into []lazy.Thunk[string], n int) {
	into[0] = lazy.Delay(func() string { return text(n) })
}

func throughPointer(into *lazy.Thunk[string], n int) {
	*into = lazy.Delay(func() string { return text(n) })
}

func pair(n int) (int, lazy.Thunk[string]) {
	return n, lazy.Delay(func() string { return text(n) }) // want `neverforced.*returned by pair`
}

type box[T any] struct {
	used, spare lazy.Thunk[T]
}

func newBox[T any](f func() T) box[T] {
	return box[T]{
		used:  lazy.Delay(f),
		spare: lazy.Delay(f), // want `neverforced.*field spare`
	}
}

type encoded struct{ Body lazy.Thunk[string] }

type embeds struct{ lazy.Thunk[string] }

type (
	before struct{ t lazy.Thunk[string] }
	after  struct{ t lazy.Thunk[string] }
)

type handler interface{ handle(lazy.Thunk[string]) int }

type (
	deaf    struct{}
	absent  struct{}
	curious struct{}
)

func (deaf) handle(lazy.Thunk[string]) int      { return 0 }
func (absent) handle(lazy.Thunk[string]) int    { return 1 }
func (curious) handle(t lazy.Thunk[string]) int { return len(t.Force()) }

func handlers(n int) int {
	var a, b handler = deaf{}, deaf{}
	if n > 1 {
		a, b = absent{}, curious{}
	}
	return a.handle(lazy.Delay(func() string { return text(n) })) + // want `neverforced`
		b.handle(lazy.Delay(func() string { return text(n) }))
}

func alive(n int) {
	fmt.Println(lazy.Delay(func() string { return text(n) }))
	data, _ := json.Marshal(encoded{lazy.Delay(func() string { return text(n) })})
	fmt.Println(string(data), embeds{lazy.Delay(func() string { return text(n) })})
	fmt.Println(after(before{lazy.Delay(func() string { return text(n) })}).t.Force())
	_, done := lazy.Delay(func() string { return text(n) }).Peek()
	method := lazy.Delay(func() string { return text(n) }).Force
	if ch := make(chan lazy.Thunk[string], 1); !done && n > 1 {
		ch <- lazy.Delay(func() string { return text(n) })
		fmt.Println((<-ch).Force(), method())
	}
}

func main() {
	for n := 1; n < 3; n++ {
		blank(n)
		fmt.Println(overwritten(n), counted(n), indexed(n), keysOnly(n), handlers(n), usedTable())
		fmt.Println(passedDown(n, lazy.Delay(func() string { return text(n) }))) // want `neverforced.*passed to passedDown`
		fmt.Println(quiet.Drop(lazy.Delay(func() string { return text(n) })))    // want `neverforced.*passed to quiet.Drop`
		slots := make([]lazy.Thunk[string], 2)
		filled(slots, n)
		throughPointer(&slots[1], n)
		first, _ := pair(n)
		fmt.Println(slots[0].Force(), slots[1].Force(), first, newBox(usedTable).used.Force(), quiet.NewReport(usedTable).Public.Force())
		alive(n)
	}
}
