// Package undelay takes away a thunk that does not pay. [Evaluate] turns
//
//	size := lazy.Delay(func() int { return len(list) })
//	return size.Force() * 2
//
// into
//
//	size := len(list)
//	return size * 2
//
// [Unwrap] leaves a plain function in place of the thunk, and [Discard] removes
// one that nothing forces. None of them asks about effects: the caller has
// shown that the body may run now, runs at most once, or never runs.
//
// # Words
//
// For slot, use and class, see package slots.
//
//   - A slot becomes plain when its type goes from lazy.Thunk[T] to T.
//   - To spill a body is to put its statements ahead of the one that held the thunk.
//   - A carrier is a slot that does nothing but hand on a thunk that is discarded.
//   - An orphan is a variable that only removed code used.
package undelay
