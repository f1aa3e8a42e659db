// Package store has containers that another package fills.
package store

import "iter"

type Stack[T any] struct{ items []T }

func (s *Stack[T]) Push(x T) { s.items = append(s.items, x) }

func (s *Stack[T]) Pop() T {
	x := s.items[len(s.items)-1]
	s.items = s.items[:len(s.items)-1]
	return x
}

func (s *Stack[T]) All() iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		for i, x := range s.items {
			if !yield(i, x) {
				return
			}
		}
	}
}

type Pair[A, B any] struct {
	First  A
	Second B
}

func MakePair[A, B any](a A, b B) Pair[A, B] { return Pair[A, B]{a, b} }

type hidden struct{ n int }

func (h hidden) Get() int { return h.n }

// A Wrapper has a method that comes through a field that other packages cannot name.
type Wrapper struct{ hidden }

func Wrap(n int) *Wrapper { return &Wrapper{hidden{n}} }
