// What a callee reads under a lock, its caller may read only through a method that takes the lock too.
package main

import (
	"fmt"
	"sync"

	"example/eagerarg/work"
)

type logger struct {
	mu    sync.Mutex
	debug bool
}

func (l *logger) set(debug bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.debug = debug
}

func (l *logger) isDebug() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.debug
}

func (l *logger) Debug(msg string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.debug {
		fmt.Println(msg)
	}
}

type tracer struct {
	sync.RWMutex
	tracing bool
}

func (t *tracer) set(tracing bool) {
	t.Lock()
	t.tracing = tracing
	t.Unlock()
}

func (t *tracer) racy() bool { return t.tracing }

func (t *tracer) Trace(msg string) {
	t.RLock()
	on := t.tracing
	t.RUnlock()
	if on {
		fmt.Println(msg)
	}
}

// The level of a fixed logger never changes, so its lock is only for its output.
type fixed struct {
	mu      sync.Mutex
	verbose bool
}

func (f *fixed) Debug(msg string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.verbose {
		fmt.Println(msg)
	}
}

func step(l *logger, t *tracer, f *fixed, xs []int) {
	l.Debug(work.Dump(xs)) // want "eagerarg"
	t.Trace(work.Dump(xs)) // want `eagerarg.*no fix: .*under a lock`
	f.Debug(work.Dump(xs)) // want "eagerarg"
}

func main() {
	l, t := new(logger), new(tracer)
	for i := range 2 {
		l.set(i == 1)
		t.set(i == 1)
		step(l, t, &fixed{verbose: i == 1}, work.Data(i))
	}
	fmt.Println(l.isDebug(), t.racy())
}
