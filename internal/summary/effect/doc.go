// Package effect infers what a function reads, writes and otherwise does.
//
// Memory is told apart in two ways at once. A [Place] says what kind of
// location it is, by field and type: "the int field named count", in whichever
// struct. A region says whose it is, and [Regions] is a set of those:
//
//   - [Direct](i) is what the i'th parameter points to, and [Deep](i) all that is reached from there.
//     A closure's captured variables count as one more parameter, [Env]. Together these are the inputs.
//   - A site is what one instruction allocates. A summary merges all sites into [Fresh].
//   - [Outer] is the package variables, and all that is not accounted for. [Lost] is the part of it that unknown code hands out.
//
// An [Access] has both. All else that code does is in [Flags], and a [Cause]
// names the chain of callees behind a flag.
//
// # An example
//
//	func (c *Counter) Next() *Ticket {
//		c.count++
//		return &Ticket{n: c.count}
//	}
//
//	func First() *Ticket { return new(Counter).Next() }
//
// A [Frame] works out where the values of one function point: in Next, c to
// Direct(0) and the literal to a site. So Next reads and writes the place count
// in Direct(0), may panic on a nil c, and returns Fresh. The store to n is left
// out, since no caller can have seen that memory.
//
// At a call, the callee's regions are translated into the caller's. In First,
// Direct(0) of Next is a site of First's own, so the write is left out too:
// Next is [Effects.Needed], and First is [Effects.Pure].
//
// # Other words
//
// Code keeps a pointer if it stores it in memory that existed before the call.
// A region holds what its memory points to. A run is one callee's part in a call,
// which also covers the functions and methods that the callee calls back. A
// function that calls its own parameter leaves the effects of that to each of its
// callers, who know what they pass; see [Effects.Calls].
//
// Two kinds of memory have no accesses at all: a package variable that never
// changes after its initializer, and a cache that only a sync.Once fills.
package effect
