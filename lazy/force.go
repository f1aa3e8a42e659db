package lazy

import (
	"errors"
	"runtime"
)

var errGoexit = errors.New("lazy: the thunk's body called runtime.Goexit")

// force returns the cell that holds the value of s, once there is one.
func (s *suspension[T]) force() *cell[T] {
	for {
		switch state := s.latch.load(); state {
		case done:
			return &s.cell
		case pending, chained:
			if s.latch.acquire(state) {
				s.run(state)
			}
		case forwarded:
			s = s.target()
		case panicked:
			panic(s.body)
		default:
			s.latch.wait()
		}
	}
}

func (s *suspension[T]) target() *suspension[T] {
	return s.body.(*suspension[T])
}

// run evaluates s, whose latch the caller has acquired from the given state.
func (s *suspension[T]) run(state uintptr) {
	returned := false
	defer func() {
		if !returned {
			s.fail(recover())
		}
	}()
	body := s.body
	s.body = nil
	if state == pending {
		s.value = body.(func() T)()
	} else {
		s.value = s.follow(body.(func() Thunk[T])())
	}
	returned = true
	s.latch.release(done)
}

// follow returns the value of t, running the bodies of Chains in a loop.
//
// Each link needs the final value too, since it may be shared. It is pointed at
// s, and not s at it, so the links that nobody holds are garbage at once.
func (s *suspension[T]) follow(t Thunk[T]) T {
	for t.c != nil && t.c.latch.load() == chained && t.c.latch.acquire(chained) {
		link := t.c.suspension()
		next := link.body.(func() Thunk[T])
		link.body = s
		link.latch.release(forwarded)
		t = next()
	}
	return t.Force()
}

// fail is called while the stack unwinds from the body of s, with the result of
// recover. If it stops a panic, its caller finds s panicked and raises it again.
func (s *suspension[T]) fail(recovered any) {
	if recovered == nil {
		s.body = errGoexit
		s.latch.release(panicked)
		return
	}
	s.body = recovered
	s.latch.release(panicked)
	// A panic from here keeps the body's frames in the traceback. But it also
	// walks them, which is quadratic when thunks are nested deeply.
	if !deepStack() {
		panic(recovered)
	}
}

func deepStack() bool {
	const frames = 500
	var pc [1]uintptr
	return runtime.Callers(frames, pc[:]) > 0
}
