package lazy

import "context"

// A Fallible is a value of type T whose computation can fail, and is then tried
// again by the next force.
//
// It is one word, and its copies share one evaluation. It is safe for
// concurrent use. The zero Fallible holds the zero value of T.
type Fallible[T any] struct {
	c *cell[T]
}

// Try returns a Fallible whose value is the first result of f that comes
// without an error.
//
// Calls of f never overlap, and after one succeeds the Fallible lets go of f.
// A panic or [runtime.Goexit] in f is final, as with [Delay].
func Try[T any](f func(context.Context) (T, error)) Fallible[T] {
	return Fallible[T]{suspend[T](pending, f)}
}

// Force returns the value if there is one, even if ctx is done. Otherwise it
// calls the function with ctx, and returns its error, if any, with the zero T.
//
// If another goroutine is calling the function, Force waits. Should that call
// fail, one waiter makes the next, so nobody gets an error that came from
// another's context. Once ctx is done, Force neither waits nor begins a call,
// and returns ctx.Err(). It panics on a cycle, as [Thunk.Force] does.
func (f Fallible[T]) Force(ctx context.Context) (T, error) {
	for {
		v, ok := f.Peek()
		if ok {
			return v, nil
		}
		s := f.c.suspension()
		if s.latch.load() == panicked {
			panic(s.body)
		}
		if err := ctx.Err(); err != nil {
			return v, err
		}
		if !s.latch.acquire(pending) {
			s.latch.waitOrGiveUp(ctx.Done())
		} else if err := s.attempt(ctx); err != nil {
			return v, err
		}
	}
}

// Peek returns the value and true if it has been computed, and otherwise the
// zero value and false. It never forces, waits or panics.
func (f Fallible[T]) Peek() (T, bool) {
	return Thunk[T](f).Peek()
}

// attempt calls the function of s, whose latch the caller has acquired.
func (s *suspension[T]) attempt(ctx context.Context) error {
	returned := false
	defer func() {
		if !returned {
			s.fail(recover())
		}
	}()
	v, err := s.body.(func(context.Context) (T, error))(ctx)
	returned = true
	if err != nil {
		s.latch.release(pending)
		return err
	}
	s.value, s.body = v, nil
	s.latch.release(done)
	return nil
}
