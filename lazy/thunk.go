package lazy

import (
	"runtime"
	"sync/atomic"
	"unsafe"
)

// A Thunk is a value of type T that may not have been computed yet.
//
// It is one word, and its copies share one evaluation. It is safe for
// concurrent use. The zero Thunk holds the zero value of T.
type Thunk[T any] struct {
	c *cell[T]
}

// A cell is all that a Thunk made by Ready needs.
type cell[T any] struct {
	latch latch
	value T // valid once the latch is done
}

// A suspension is the allocation behind every cell whose latch is not done.
type suspension[T any] struct {
	cell[T]
	// What body holds depends on the latch:
	//	pending    func() T, or a Fallible's function
	//	chained    func() Thunk[T]
	//	forwarded  the *suspension[T] that computes this value too
	//	panicked   the panic's value
	body any
}

// Delay returns a Thunk whose value is the result of f.
//
// The first force calls f, and the Thunk then lets go of it. If f panics, that
// force and every later one panic with the same value. If f calls
// [runtime.Goexit], every other force panics.
func Delay[T any](f func() T) Thunk[T] {
	return Thunk[T]{suspend[T](pending, f)}
}

// Chain returns a Thunk whose value is that of the Thunk that f returns.
//
// It means the same as a [Delay] that forces f's result, but any number of
// Chains in a row is forced in constant stack and space.
func Chain[T any](f func() Thunk[T]) Thunk[T] {
	return Thunk[T]{suspend[T](chained, f)}
}

// Ready returns a Thunk that holds v.
//
// It need not allocate unless the Thunk escapes, and never does for a nil
// pointer.
func Ready[T any](v T) Thunk[T] {
	const word = unsafe.Sizeof(uintptr(0))
	if unsafe.Sizeof(v) == word && unsafe.Alignof(v) == word && *(*uintptr)(unsafe.Pointer(&v)) == 0 {
		return Thunk[T]{}
	}
	return Thunk[T]{&cell[T]{value: v}}
}

// Force returns the value, computing it or waiting for it if need be.
//
// If it would wait for itself, directly or through thunks that other goroutines
// are computing, it panics with an error that wraps [ErrCycle].
func (t Thunk[T]) Force() T {
	return t.c.get(func(c *cell[T]) *cell[T] { return c.suspension().force() })
}

// get takes its slow path as a parameter because the inliner charges far less
// for calling one. A direct call would put Force over its budget.
func (c *cell[T]) get(slow func(*cell[T]) *cell[T]) (v T) {
	if c != nil {
		if atomic.LoadUintptr(&c.latch.state) != done {
			c = slow(c)
		}
		v = c.value
	}
	return
}

// Peek returns the value and true if it has been computed, and otherwise the
// zero value and false. It never forces, waits or panics.
func (t Thunk[T]) Peek() (v T, ok bool) {
	if t.c == nil {
		return v, true
	}
	switch t.c.latch.load() {
	case done:
		return t.c.value, true
	case forwarded:
		return Thunk[T]{&t.c.suspension().target().cell}.Peek()
	}
	return v, false
}

// suspend is never inlined, so that every suspension is on the heap.
//
//go:noinline
func suspend[T any](state uintptr, body any) *cell[T] {
	s := &suspension[T]{body: body}
	s.latch.state = state
	return &s.cell
}

// suspension returns the allocation around c, which must come from suspend.
//
// It hides the pointer from escape analysis. That is sound, as a suspension is
// on the heap already, and it lets a cell from Ready stay on the stack of a
// function that forces it.
func (c *cell[T]) suspension() *suspension[T] {
	address := uintptr(unsafe.Pointer(c))
	s := *(**suspension[T])(unsafe.Pointer(&address))
	runtime.KeepAlive(c)
	return s
}
