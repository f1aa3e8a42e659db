// Package fixpoint solves recursive equations on demand.
//
// Every summary is such a system: the value for a function is computed from
// the values for its callees, which may lead back to it.
package fixpoint

import (
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// Equations defines the value of each key in terms of other keys.
type Equations[K comparable, V any] struct {
	// Start is assumed for a key while its own evaluation is under way.
	Start func(K) V
	// Eval computes a value. It asks the Table for the values of other keys.
	Eval func(K) V
	// Equal reports whether a new value tells its readers nothing new.
	Equal func(a, b V) bool
	// GiveUp is the safe value for a key that does not settle.
	GiveUp func(K) V
	// Fault is told of a panic in Eval. The key then takes its GiveUp value.
	Fault func(key K, cause any)
}

// A Table holds the solved part of a system. It is not safe for concurrent use.
type Table[K comparable, V any] struct {
	eq      Equations[K, V]
	entries map[K]*entry[K, V]
	current *entry[K, V] // being evaluated; nil outside Eval
	stale   []*entry[K, V]
}

type entry[K comparable, V any] struct {
	key     K
	value   V
	readers []*entry[K, V] // those that have seen value
	rounds  int
	queued  bool
}

// New returns a table in which nothing is solved yet.
func New[K comparable, V any](eq Equations[K, V]) *Table[K, V] {
	return &Table[K, V]{eq: eq, entries: map[K]*entry[K, V]{}}
}

// Get returns the value of key. Called from Eval, it may return a provisional
// value, in which case that Eval is repeated.
func (t *Table[K, V]) Get(key K) V {
	e := t.entries[key]
	if e == nil {
		e = &entry[K, V]{key: key, value: t.eq.Start(key)}
		t.entries[key] = e
		t.update(e)
	}
	if t.current == nil {
		t.settle()
	} else if n := len(e.readers); n == 0 || e.readers[n-1] != t.current {
		e.readers = append(e.readers, t.current)
	}
	return e.value
}

func (t *Table[K, V]) settle() {
	for len(t.stale) > 0 {
		e := t.stale[0]
		t.stale = t.stale[1:]
		e.queued = false
		t.update(e)
	}
}

func (t *Table[K, V]) update(e *entry[K, V]) {
	value := t.eval(e)
	same := t.eq.Equal(e.value, value)
	e.value = value
	if same {
		return
	}
	for _, reader := range e.readers {
		if !reader.queued {
			reader.queued = true
			t.stale = append(t.stale, reader)
		}
	}
	e.readers = nil
}

func (t *Table[K, V]) eval(e *entry[K, V]) (value V) {
	if e.rounds++; e.rounds > limits.SolverRounds {
		return t.eq.GiveUp(e.key)
	}
	outer := t.current
	t.current = e
	defer func() {
		t.current = outer
		if cause := recover(); cause != nil {
			t.eq.Fault(e.key, cause)
			e.rounds = limits.SolverRounds
			value = t.eq.GiveUp(e.key)
		}
	}()
	return t.eq.Eval(e.key)
}

// Solve returns a table for equations in which each key belongs to the
// function that owner names. Keys of a skipped function get their GiveUp value.
func Solve[K comparable, V any](p *ir.Package, owner func(K) *ssa.Function, eq Equations[K, V]) *Table[K, V] {
	eval := eq.Eval
	eq.Eval = func(key K) V {
		if p.Skipped(owner(key)) {
			return eq.GiveUp(key)
		}
		return eval(key)
	}
	eq.Fault = func(key K, cause any) { p.Fault(owner(key), cause) }
	return New(eq)
}

// Itself is the owner, for [Solve], of a key that is a function.
func Itself(fn *ssa.Function) *ssa.Function { return fn }
