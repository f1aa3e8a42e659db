package lazy

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
)

// ErrCycle is wrapped by the value with which a force panics when it would wait
// for itself.
var ErrCycle = errors.New("lazy: thunk depends on itself")

// A latch admits one goroutine at a time to a thunk's body.
//
// Its state is one of the constants below or, while the body runs, the identity
// of the goroutine that runs it. That tells a waiter whom it waits for, at no
// cost to a force that meets nobody.
type latch struct {
	state uintptr // not an atomic.Uintptr, which only an atomic store can initialize
}

const (
	done       uintptr = iota << 1 // zero, so that Ready need not set it
	pending                        // the body has yet to run
	chained                        // likewise, for a Chain
	forwarded                      // a Chain that came before this one took over its body
	panicked                       // the body did not return
	firstOwner                     // every goroutine's identity is even, and at least this

	contended uintptr = 1 // set beside an owner when somebody waits
)

// waits is the graph of who waits for what. Only contended latches touch it.
var waits struct {
	sync.Mutex
	of     map[uintptr]*latch            // by goroutine
	wakers map[*latch]map[uintptr]func() // by latch, then by goroutine
}

func (l *latch) load() uintptr {
	return atomic.LoadUintptr(&l.state)
}

// acquire makes the calling goroutine the owner of l, if l is in the given state.
func (l *latch) acquire(state uintptr) bool {
	return atomic.CompareAndSwapUintptr(&l.state, state, goroutine())
}

// release ends the caller's ownership, and wakes those who wait.
func (l *latch) release(state uintptr) {
	if atomic.SwapUintptr(&l.state, state)&contended != 0 {
		l.wake()
	}
}

func (l *latch) wake() {
	waits.Lock()
	defer waits.Unlock()
	for _, wake := range waits.wakers[l] {
		wake()
	}
	delete(waits.wakers, l)
}

// wait blocks while l has an owner. It may return early, so the caller must
// look at the state again.
//
// It parks on a mutex, as [sync.Once] does. A channel would be fatal for a
// package-level thunk that tests share between synctest bubbles.
func (l *latch) wait() {
	var parked sync.Mutex
	parked.Lock()
	if self := goroutine(); l.enqueue(self, parked.Unlock) {
		parked.Lock()
		l.dequeue(self)
	}
}

// waitOrGiveUp is like wait, but also returns when cancel is closed.
func (l *latch) waitOrGiveUp(cancel <-chan struct{}) {
	released := make(chan struct{})
	if self := goroutine(); l.enqueue(self, func() { close(released) }) {
		select {
		case <-released:
		case <-cancel:
		}
		l.dequeue(self)
	}
}

// enqueue records that self waits for l, and has wake called at most once, when
// l is released. It does nothing and reports false if the state has moved on.
func (l *latch) enqueue(self uintptr, wake func()) bool {
	waits.Lock()
	defer waits.Unlock()
	state := l.load()
	if state < firstOwner || !atomic.CompareAndSwapUintptr(&l.state, state, state|contended) {
		return false
	}
	if err := l.cycle(self); err != nil {
		panic(err)
	}
	if waits.of == nil {
		waits.of = make(map[uintptr]*latch)
		waits.wakers = make(map[*latch]map[uintptr]func())
	}
	if waits.wakers[l] == nil {
		waits.wakers[l] = make(map[uintptr]func())
	}
	waits.of[self], waits.wakers[l][self] = l, wake
	return true
}

func (l *latch) dequeue(self uintptr) {
	waits.Lock()
	defer waits.Unlock()
	delete(waits.of, self)
	delete(waits.wakers[l], self)
}

// cycle returns an error if the owner of l is self, or waits for self.
//
// The caller holds the lock of waits, so no goroutine on the path can move on.
// The walk ends because the wait that would close a cycle is never recorded.
func (l *latch) cycle(self uintptr) error {
	for n := 1; l != nil; n++ {
		owner := l.load() &^ contended
		switch {
		case owner != self:
			l = waits.of[owner]
		case n == 1:
			return fmt.Errorf("%w: forced while its body runs", ErrCycle)
		default:
			return fmt.Errorf("%w: %d goroutines wait for each other", ErrCycle, n)
		}
	}
	return nil
}
