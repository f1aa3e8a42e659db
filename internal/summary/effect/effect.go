package effect

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// Flags are the effects other than reads and writes.
type Flags uint32

const (
	Unknown  Flags = 1 << iota // runs code that is not known, which may do anything
	Acts                       // does output, consumes input, or starts a goroutine
	Observes                   // reads the clock, the environment, files, or state shared between goroutines
	Locks
	Unlocks
	Syncs       // may block, or let the writes of other goroutines show
	Panics      // may panic at run time, as a bad index does
	Raises      // may panic on purpose
	Loops       // may run for ever
	Formats     // has fmt print values whose formatting methods are not in sight
	Forces      // forces a thunk
	Recovers    // calls recover
	Latches     // forces a thunk that observes, and so decides its value for good
	Encodes     // is like Formats, for an encoder
	Times       // reads a clock or a deadline
	Signals     // waits for another goroutine, or lets one go on, other than by a lock
	Digests     // computes a cryptographic digest
	Shuffles    // has a result that may follow the order of a map
	OtherBuilds // calls a function that another build may declare otherwise
	Puns        // gives one piece of memory two types; its callers do not inherit this
	Peeks       // asks whether a thunk has been forced
	Senses      // observes something other than memory that goroutines share
	Hides       // uses a pool or fills a private cache, which is seldom an effect that the program needs
	Whispers    // writes a debug message, which is no output while its level is off
	HidesNoise  // may return, in an interface, a value whose formatting method has an effect

	// Prints is either way of printing.
	Prints = Formats | Encodes
)

// An Access is a read or a write.
type Access struct {
	In    Regions
	Place Place
}

// Effects summarizes a function, or one instruction of it.
type Effects struct {
	Flags  Flags
	Reads  []Access
	Writes []Access
	// Memo are the reads of the bodies of thunks that it forces. They decide
	// the thunks' values for good.
	Memo []Access
	// Calls has the Direct region of each parameter that it calls or forces.
	// What those do is added at each call.
	Calls Regions
	// Printed is the same for the parameters that it has fmt print, or whose elements it has.
	Printed Regions
	// Usual are the regions that it writes to on an ordinary call, whatever the state. Acting counts as writing to Outer.
	Usual Regions
	// Nearness is limits.CallsToSeenEffect if the function itself has an effect in sight, and one less for each call on the way to the nearest.
	Nearness int
	// Returns says what each result points to, and Holds what the Fresh region holds.
	Returns []Regions
	Holds   Regions
	// It may store pointers to Keeps in the memory of KeepsIn.
	Keeps, KeepsIn Regions
	// Causes has the first cause of each flag that is worth explaining.
	Causes []Cause
	// WritesVia names the callees that lead to the first of Writes.
	WritesVia []string
}

// Needed reports whether the program may rely on the code being run, even if
// its results are not used.
func (e *Effects) Needed() bool {
	return e.Flags&(Unknown|Hides) != 0 || len(e.Writes) > 0 || e.Visible() || e.Unbalanced()
}

// Unbalanced reports whether the code takes a lock and does not release it, or the other way round.
func (e *Effects) Unbalanced() bool { return (e.Flags&Locks != 0) != (e.Flags&Unlocks != 0) }

// Visible reports whether a needed effect can be seen, not merely feared.
func (e *Effects) Visible() bool {
	return e.Flags&Acts != 0 || slices.ContainsFunc(e.Writes, Access.InSight)
}

// InSight reports whether it is known whose memory an access concerns.
func (a Access) InSight() bool { return a.In&^Lost != 0 }

// Pure reports whether the code gives equal results whenever the memory that
// it reads is the same, and does nothing else.
func (e *Effects) Pure() bool {
	return !e.Needed() && e.Calls == 0 && e.Flags&(Observes|Syncs|Locks|Recovers) == 0
}

// String lists the effects briefly.
func (e *Effects) String() string {
	var words []string
	const flagNames = "unknown acts observes locks unlocks syncs panics raises loops formats forces recovers latches " +
		"encodes times signals digests shuffles other-builds puns peeks senses hides whispers hides-noise"
	for i, name := range strings.Fields(flagNames) {
		if e.Flags&(1<<i) != 0 {
			words = append(words, name)
		}
	}
	if len(e.Reads) > 0 {
		words = append(words, "reads")
	}
	if len(e.Writes) > 0 {
		words = append(words, "writes")
	}
	if e.Calls != 0 {
		words = append(words, "calls")
	}
	if e.Printed != 0 {
		words = append(words, "prints")
	}
	return cmp.Or(strings.Join(words, " "), "pure")
}

// Include adds the effects of other, which speaks of the same regions.
func (e *Effects) Include(other *Effects) {
	e.inherit(other, nil)
	if len(e.Writes) == 0 {
		e.WritesVia = other.WritesVia
	}
	for _, a := range other.Reads {
		e.Reads = addAccess(e.Reads, a)
	}
	for _, a := range other.Writes {
		e.Writes = addAccess(e.Writes, a)
	}
	for _, a := range other.Memo {
		e.Memo = addAccess(e.Memo, a)
	}
	e.Calls |= other.Calls
	e.Printed |= other.Printed
	e.Usual |= other.Usual
	e.Nearness = max(e.Nearness, other.Nearness)
	e.Holds |= other.Holds
	e.Keeps |= other.Keeps
	e.KeepsIn |= other.KeepsIn
	for i, regions := range other.Returns {
		if i == len(e.Returns) {
			e.Returns = append(e.Returns, 0)
		}
		e.Returns[i] |= regions
	}
}

// memoized returns the effects of forcing a thunk whose body has the effects e.
func (e *Effects) memoized() *Effects {
	forced := new(Effects)
	forced.Include(e)
	forced.Flags |= Forces
	if e.Flags&Observes != 0 { // when it is first forced decides its value
		forced.note(Unknown|Latches, "forces a thunk that "+e.Reason().What)
	}
	for _, read := range e.Reads {
		forced.Memo = addAccess(forced.Memo, read)
	}
	forced.Reads = nil
	for i := range forced.Returns {
		forced.Returns[i] |= Outer // every force gets the same value
	}
	return forced
}

// addAccess keeps one access for each place. A list that gets too long becomes one access to Anywhere.
func addAccess(list []Access, a Access) []Access {
	if a.In == 0 {
		return list
	}
	for i := range list {
		if list[i].Place == Anywhere && list[i].In&a.In == a.In {
			return list
		}
		if list[i].Place == a.Place {
			list[i].In |= a.In
			return list
		}
	}
	if len(list) < limits.AccessesInList {
		return append(list, a)
	}
	for _, b := range list {
		a.In |= b.In
	}
	return []Access{{a.In, Anywhere}}
}

func equal(a, b *Effects) bool {
	regions := func(e *Effects) [6]Regions {
		return [...]Regions{e.Calls, e.Printed, e.Usual, e.Holds, e.Keeps, e.KeepsIn}
	}
	return a.Flags == b.Flags && a.Nearness == b.Nearness && regions(a) == regions(b) && slices.Equal(a.Returns, b.Returns) &&
		slices.Equal(a.Reads, b.Reads) && slices.Equal(a.Writes, b.Writes) && slices.Equal(a.Memo, b.Memo)
}

// UnknownEffects returns the effects of code of which nothing is known.
func UnknownEffects(why string) *Effects {
	e := new(Effects)
	e.note(Unknown|Panics|Loops, why)
	return e
}

// A Basis is what the result of code with no effect rests on, other than its operands.
type Basis struct {
	Places []Place
	Flags  Flags
	// Errors means that the result holds an error, which must not be edited or compared where it goes.
	Errors bool
}

// Basis returns what the result rests on, of the memory in the given regions.
func (e *Effects) Basis(within Regions) Basis {
	b := Basis{Flags: e.Flags}
	for _, read := range slices.Concat(e.Reads, e.Memo) {
		if read.In&within != 0 {
			b.Places = append(b.Places, read.Place)
		}
	}
	return b
}

// And returns the basis of a result that rests on both.
func (b Basis) And(other Basis) Basis {
	return Basis{slices.Concat(b.Places, other.Places), b.Flags | other.Flags, b.Errors || other.Errors}
}

// unknownCallee is like UnknownEffects, for a function with so many parameters. It surely reads what it is given.
func unknownCallee(why string, params int) *Effects {
	e := UnknownEffects(why)
	e.Reads = readsOfArguments(params)
	return e
}
