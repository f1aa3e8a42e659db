// Package hoist shares work that a loop or a function repeats. The work goes
// into a thunk that is made once, so it never runs earlier or more often than
// before. For newMatcher(pattern), [Call] turns
//
//	for _, line := range lines {
//		pattern := prefix + "*"
//		match(newMatcher(pattern), line)
//	}
//
// into
//
//	sharedMatcher := sync.OnceValue(func() *Matcher {
//		pattern := prefix + "*"
//		return newMatcher(pattern)
//	})
//	for _, line := range lines {
//		match(sharedMatcher(), line)
//	}
//
// [Thunk] moves out a thunk that exists, and [Force] a force. [Once] and [OnceDo]
// go all the way to a package variable. [Stage] reaches work inside a callee.
// None of them asks about effects: the caller has shown that the result is the same each time.
//
// # Words
//
//   - The shared part is the call that moves, with the definitions of the locals that it needs, here that of pattern.
//   - The anchor is the statement or package-level declaration ahead of which the part goes, here the loop.
//   - To stage a function is to curry it: the first stage takes the fixed
//     arguments and makes the thunks, and the second takes the rest.
package hoist
