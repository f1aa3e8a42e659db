package main

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"sort"
	"sync"
	"time"

	"example/safety/lib"

	"github.com/lazyvet/lazyvet/lazy"
)

func drop[T any](T)  {}
func later[T any](T) {}
func cross[T any](T) {}

type node struct {
	fixed, moving int
	pointed       int16
	next          *node
}

func fixed(n *node) int      { return n.fixed }
func moving(n *node) int     { return n.moving }
func pointed(n *node) int16  { return n.pointed }
func bump(n *node) int       { n.moving++; return 0 }
func set(p *int16)           { *p = 1 }
func twice(n int) int        { return 2 * n }
func first(xs []string) bool { return xs[0] == "" }
func head(xs []byte) byte    { return xs[0] }

func dropping(n *node, xs []int, ch chan int) {
	drop(fixed(n))                // want "^yes$"
	drop(bump(n))                 // want "^seen: bump.n. writes to the field moving$"
	drop(bump(&node{}))           // want "^yes$"
	drop(xs[3])                   // want "^yes$"
	drop(time.Now())              // want "^yes$"
	drop(<-ch)                    // want "^seen: .* receives from a channel$"
	drop(regexp.MustCompile("(")) // want "^seen: .* panics on purpose$"
	drop(append(xs, 1))           // want "^seen: .* writes"
	drop(map[int]int{1: 2})       // want "^yes$"
	own := &node{}
	drop(bump(own)) // want "^seen"
}

func risky(xs []int) { drop(xs[3]) } // want "^seen: .* a caller recovers$"

func recovers() {
	defer func() { _ = recover() }()
	risky(nil)
	lib.Try(func() {})
}

func recoversElsewhere(xs []int) {
	lib.Try(func() { drop(xs[3]) }) // want "^seen: .* a caller recovers$"
}

func waiting(n *node, ch chan int, words []string, data []byte, r io.Reader) {
	later(time.Now())      // want "^seen: .* changes over time$"
	later(twice(<-ch))     // want "^yes <-ch$"
	later(fixed(n))        // want "^yes$"
	later(moving(n))       // want "^seen: .* the field moving"
	later(pointed(n))      // want "^seen: .* the field pointed"
	later(twice(n.moving)) // want "^yes n.moving$"
	later(first(words))    // want "^seen: .* elements"
	later(head(data))      // want "^assumed: .* elements"
	later(lib.State())     // want "^seen: .* the variable state"
	set(&n.pointed)
	sort.Strings(words)
	_, _ = r.Read(data)
	lib.Bump()
}

func ownMemory() {
	before, after := &node{}, &node{}
	before.moving = 1
	later(moving(before)) // want "^yes$"
	later(moving(after))  // want "^seen"
	after.moving = 1
}

func captured() {
	settled, changing := twice(1), 1
	getSettled, getChanging := func() int { return settled }, func() int { return changing }
	later(getSettled())  // want "^yes$"
	later(getChanging()) // want "^seen: .* the variable changing"
	changing++
}

func thunks(n *node) {
	pure := lazy.Delay(func() int { return fixed(n) })
	noisy := lazy.Delay(func() int { fmt.Println(); return 0 })
	stale := lazy.Delay(func() int { return moving(n) })
	clock := lazy.Delay(time.Now)
	drop(pure.Force())  // want "^yes$"
	drop(noisy.Force()) // want "^seen: .* calls fmt.Println$"
	drop(stale.Force()) // want "^seen: .* forces a thunk that reads the field moving"
	drop(clock.Force()) // want "^seen: .* forces a thunk that calls time.Now"
}

type chatty struct{}

func (chatty) String() string { fmt.Println(); return "" }

func formatting(n int, v any) {
	drop(fmt.Sprint(n))        // want "^yes$"
	drop(fmt.Sprint(chatty{})) // want "^seen: .* fmt.Println"
	drop(fmt.Sprint(v))        // want "^seen: .* main.chatty.String, which has an effect"
}

func crossing(a, b *node, mu *sync.Mutex, w io.Writer, seq func(func() bool)) {
	cross(moving(a)) // want "^seen: .* may change at main.go"
	b.moving = 1
	cross(fixed(a)) // want "^yes$"
	b.moving = 1
	cross(moving(a)) // want "^yes$"
	fmt.Println("hello")
	cross(moving(a)) // want "^seen: .* releases a lock"
	mu.Unlock()
	cross(time.Now()) // want "^seen"
	twice(1)
	cross(moving(a)) // want "^assumed"
	for range seq {
		b.moving++
	}
	own := &node{}
	cross(moving(own)) // want "^yes$"
	b.moving = 1
}

type doc struct {
	size  uint32
	marks []float32
}

func size(d *doc) uint32        { return d.size }
func mark(xs []float32) float32 { return xs[0] }
func scan(p *uint32)            { *p = 1 }

// Neither a pointer to a variable, nor reordering the docs, reaches into a doc.
func unrelatedWrites(docs []*doc) {
	later(size(docs[0]))       // want `^yes docs\[0\]$`
	later(mark(docs[0].marks)) // want `^yes docs\[0\].marks$`
	var n uint32
	scan(&n)
	slices.Reverse(docs)
}

func initializedInLoop(n int) (list *node) {
	for range n {
		list = &node{fixed: twice(fixed(list)), next: list}
	}
	return list
}

type box[T any] struct{ item T }

type point struct{ x int }

func (p *point) shift() { p.x++ }

func item[T any](b *box[T]) T { return b.item }

func generic(b *box[point]) {
	later(item(b)) // want "^seen: .* the field item"
}

func shift(b *box[point]) { b.item.shift() }

func main() {}
