// Package delay turns an expression into a thunk, and carries that thunk to
// where the value is needed. For render(page), [Value] turns
//
//	func show(text string) {
//		if verbose {
//			print(text)
//		}
//	}
//
//	show(render(page))
//
// into
//
//	func show(text lazy.Thunk[string]) {
//		if verbose {
//			print(text.Force())
//		}
//	}
//
//	show(lazy.Delay(func() string { return render(page) }))
//
// Other callers of show wrap their arguments in lazy.Ready.
//
// # Words
//
// For slot, use and class, see package slots.
//
//   - A seed is an expression that becomes a thunk. To plant one is to add it to the plan, and follow its value.
//   - A copy gains if the slot that it goes to may leave a thunk unforced. A thunk travels only as far as it gains.
//   - A seed is derived if it is planted only so that another can wait, as len(words) may be for words.
//   - A bundle is one thunk for all the results of a call.
//   - A seed that is a force, t.Force(), passes on t in place of a new thunk.
package delay
