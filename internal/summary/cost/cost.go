package cost

import (
	"fmt"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// A Cost is the estimated work of a function or an instruction.
//
// It falls in one of three bands. Checks that delay work touch only costly
// code, and checks that remove thunks only cheap code, so the middle band keeps
// them from undoing each other.
type Cost struct {
	// Usual is the work on an ordinary call, very roughly in nanoseconds.
	Usual int
	// Most is the work on the longest path, or Unbounded.
	Most int
	// Why names the heaviest part of the work, completing "it ...".
	Why string
}

// Weights of work, on the scale of Cost.Usual.
const (
	operation  = 1
	allocation = 14
	light      = 30  // a library call that scans or converts a little data
	scan       = 360 // a loop over data, before its body is counted
	search     = 70  // the same for a loop that stops at what it looks for
	turns      = 8   // assumed for a loop over data
	recursion  = 1000
	rare       = 0.1 // the chance of a shortcut for nil or empty input

	// thunk is the work of making and forcing a thunk.
	thunk = 2 * allocation
	// costly is where the band of costly work begins.
	costly = 100
	// heavy is more than one call of Sprintf, or one copy of a slice.
	heavy = 320

	// Unbounded is Cost.Most for code with no known bound.
	Unbounded = 1 << 20
)

// Cheap reports whether the work is always less than a thunk's.
func (c Cost) Cheap() bool { return c.Most < thunk }

// Costly reports whether the work is usually worth avoiding.
func (c Cost) Costly() bool { return c.Usual >= costly }

// Heavy reports whether the work is worth avoiding even where that is only sometimes possible.
func (c Cost) Heavy() bool { return c.Usual >= heavy }

// Plus returns the cost of doing both. The heavier gives the reason.
func (c Cost) Plus(other Cost) Cost {
	if other.Usual > c.Usual {
		c.Why = other.Why
	}
	c.Usual, c.Most = min(c.Usual+other.Usual, Unbounded), min(c.Most+other.Most, Unbounded)
	return c
}

// FieldMap is the cost of a map literal that a callee is given, which puts it on the heap.
var FieldMap = Cost{Usual: 2 * costly, Most: Unbounded, Why: "allocates a table, and boxes its values"}

// Share returns a part of the usual work.
func (c Cost) Share(part float64) Cost {
	c.Usual = int(float64(c.Usual) * part)
	return c
}

// String returns the band.
func (c Cost) String() string {
	switch {
	case c.Cheap():
		return "cheap"
	case c.Costly():
		return "costly"
	}
	return "middling"
}

// Unknown is the cost of code of which nothing is known: middling.
var Unknown = Cost{Usual: allocation, Most: Unbounded}

// through restates the cost of a callee for its caller.
func (c Cost) through(callee string) Cost {
	if c.Why != "" && len(c.Why) < limits.CostWhyLength {
		c.Why = fmt.Sprintf("calls %s, which %s", callee, c.Why)
	}
	return c
}
