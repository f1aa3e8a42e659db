package lib

import "github.com/lazyvet/lazyvet/lazy"

func later[T any](T) {}

func drop[T any](T) {}

type Shape struct {
	Open  int
	fixed int   // an importer can assign the whole Shape
	root  *part // but cannot follow this
}

type part struct{ depth int }

func depth(p *part) int { return p.depth }

func open(s *Shape) int  { return s.Open }
func fixed(s *Shape) int { return s.fixed }
func first(xs []int) int { return xs[0] }

func Importers(s *Shape, xs []int, t lazy.Thunk[int], f func() int) {
	later(open(s))       // want "^assumed: .* the field Open"
	later(fixed(s))      // want "^assumed: .* the field fixed"
	later(depth(s.root)) // want "^yes s.root$"
	later(first(xs))     // want "^assumed: .* elements"
	drop(t.Force())      // want "^assumed: .* not in sight"
	drop(f())            // want "^assumed: .* not known"
}

var state int

func State() int { return state }

func Bump() { state++ }

func Try(f func()) {
	defer func() { _ = recover() }()
	f()
}

type ticket int

func (ticket) String() string { state++; return "" }

var page = lazy.Delay(func() int { return 1 })

func Page() lazy.Thunk[int] { return page }

func watched() { drop(page.Force()) } // want "^assumed: .* a Peek in another package"

// Ticket hides a type that counts its prints.
func Ticket() any { return ticket(0) }

// Each lends one row to f.
func Each(f func([]int8)) {
	row := make([]int8, 1)
	for range 2 {
		row[0]++
		f(row)
	}
}

func cross[T any](T) {}

func Unseen(f func() int) {
	cross(f()) // want "^assumed: .* not in sight"
	state++
}
