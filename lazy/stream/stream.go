// Package stream provides immutable lazy lists.
//
// The streams are in the even style: every cell is delayed, the first one too.
// So making a stream computes nothing, and reading n elements computes exactly
// n. Each cell is computed once, and streams are safe for concurrent use.
//
// The stack that a function needs does not depend on the length of a stream, on
// how many elements a [Filter] skips, or on how many streams are appended. It
// grows only with the number of stages that one element passes through.
//
// Printing a stream computes nothing, and encoding or decoding one fails. As with
// a [lazy.Thunk], == and [reflect.DeepEqual] do not compare the elements.
package stream

import (
	"iter"
	"sync"

	"github.com/lazyvet/lazyvet/lazy"
)

// A Stream is a sequence, possibly endless, whose elements are computed when
// they are first read. The zero Stream is empty.
type Stream[T any] struct {
	first lazy.Thunk[*cell[T]] // nil at the end
	parts *[2]Stream[T]        // the operands, if the stream comes from Append
}

type cell[T any] struct {
	head T
	tail Stream[T]
}

// Cons returns the stream of head followed by tail.
func Cons[T any](head T, tail Stream[T]) Stream[T] {
	return Stream[T]{first: lazy.Ready(&cell[T]{head, tail})}
}

// Defer returns the stream that f returns, and calls f when it is first read.
// It is how a stream is defined in terms of itself.
func Defer[T any](f func() Stream[T]) Stream[T] {
	return Stream[T]{first: lazy.Chain(func() lazy.Thunk[*cell[T]] { return f().first })}
}

func delay[T any](f func() *cell[T]) Stream[T] {
	return Stream[T]{first: lazy.Delay(f)}
}

// Next returns the first element of s and the rest, or false if s is empty.
func (s Stream[T]) Next() (head T, tail Stream[T], ok bool) {
	c := s.first.Force()
	if c == nil {
		return head, tail, false
	}
	return c.head, c.tail, true
}

// All returns an iterator over the elements of s. It may be used many times.
func (s Stream[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		c := s.first.Force()
		for c != nil && yield(c.head) {
			c = c.tail.first.Force()
		}
	}
}

// FromSeq returns the stream of the values of seq, which it runs only once.
//
// As with [iter.Pull], stop must be called unless the stream is read to its end.
// The stream then ends after the elements that have been read. Seq runs on a
// goroutine of its own, and must not read the stream or call stop.
func FromSeq[T any](seq iter.Seq[T]) (s Stream[T], stop func()) {
	next, finish := iter.Pull(seq)
	var mu sync.Mutex // the thunks order the calls of next, but not that of stop
	var pull func() *cell[T]
	pull = func() *cell[T] {
		mu.Lock()
		defer mu.Unlock()
		v, ok := next()
		if !ok {
			return nil
		}
		return &cell[T]{v, delay(pull)}
	}
	return delay(pull), func() {
		mu.Lock()
		defer mu.Unlock()
		finish()
	}
}

// Map returns the stream of f applied to each element of s.
func Map[T, U any](s Stream[T], f func(T) U) Stream[U] {
	return delay(func() *cell[U] {
		c := s.first.Force()
		if c == nil {
			return nil
		}
		return &cell[U]{f(c.head), Map(c.tail, f)}
	})
}

// Filter returns the stream of the elements of s that keep accepts.
func Filter[T any](s Stream[T], keep func(T) bool) Stream[T] {
	return delay(func() *cell[T] {
		for c := s.first.Force(); c != nil; c = c.tail.first.Force() {
			if keep(c.head) {
				return &cell[T]{c.head, Filter(c.tail, keep)}
			}
		}
		return nil
	})
}

// Take returns the stream of the first n elements of s, or of all if there are
// fewer. It never reads the element after them.
func Take[T any](s Stream[T], n int) Stream[T] {
	if n <= 0 {
		return Stream[T]{}
	}
	return delay(func() *cell[T] {
		c := s.first.Force()
		if c == nil {
			return nil
		}
		return &cell[T]{c.head, Take(c.tail, n-1)}
	})
}

// Append returns the stream of the elements of front, then those of back.
func Append[T any](front, back Stream[T]) Stream[T] {
	parts := &[2]Stream[T]{front, back}
	first := lazy.Chain(func() lazy.Thunk[*cell[T]] { return joined(parts[0], parts[1]) })
	return Stream[T]{first, parts}
}

// joined returns the first cell of front and back together.
func joined[T any](front, back Stream[T]) lazy.Thunk[*cell[T]] {
	// Appending in a loop nests to the left, where forcing would take a frame,
	// and every element a copy, for each level. So (a+b)+c becomes a+(b+c).
	for front.parts != nil {
		front, back = front.parts[0], Append(front.parts[1], back)
	}
	c := front.first.Force()
	if c == nil {
		return back.first
	}
	return lazy.Ready(&cell[T]{c.head, Append(c.tail, back)})
}

// Fold combines the elements of s from first to last, beginning with initial.
// It reads all of s.
func Fold[T, A any](s Stream[T], initial A, f func(A, T) A) A {
	result := initial
	for c := s.first.Force(); c != nil; c = c.tail.first.Force() {
		result = f(result, c.head)
	}
	return result
}
