package combine

import "github.com/lazyvet/lazyvet/lazy"

func Map[T any](t lazy.Thunk[T], f func(T) T) lazy.Thunk[T] {
	return lazy.Delay(func() T { return f(t.Force()) })
}

func Fold[E, A any](list []E, acc A, step func(A, E) A) A {
	for _, e := range list {
		acc = step(acc, e)
	}
	return acc
}
