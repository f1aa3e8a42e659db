package lib

import "github.com/lazyvet/lazyvet/lazy"

func later[T any](T) {}

func drop[T any](T) {}

type Shape struct {
	Open  int
	fixed int
}

func open(s *Shape) int  { return s.Open }
func fixed(s *Shape) int { return s.fixed }
func first(xs []int) int { return xs[0] }

func Importers(s *Shape, xs []int, t lazy.Thunk[int], f func() int) {
	later(open(s))   // want "^assumed: .* the field Open"
	later(fixed(s))  // want "^yes$"
	later(first(xs)) // want "^assumed: .* elements"
	drop(t.Force())  // want "^assumed: .* not in sight"
	drop(f())        // want "^assumed: .* not known"
}

var state int

func State() int { return state }

func Bump() { state++ }

func Try(f func()) {
	defer func() { _ = recover() }()
	f()
}
