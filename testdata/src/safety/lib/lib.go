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
	later(open(s))   // want "^no: .* the field Open"
	later(fixed(s))  // want "^yes$"
	later(first(xs)) // want "^no: .* elements"
	drop(t.Force())  // want "^no: .* not in sight"
	drop(f())        // want "^no: .* not known"
}

var state int

func State() int { return state }

func Bump() { state++ }

func Try(f func()) {
	defer func() { _ = recover() }()
	f()
}
