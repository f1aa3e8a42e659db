// Package sharing finds work that several calls could share, and tells whether
// they could share its result.
//
//	func Matches(pattern, name string) bool {
//		parts := parse(pattern)
//		return fits(parts, name)
//	}
//
// A [Stage] is costly work with no effect that depends on only some of a
// function's parameters. parse(pattern) is one: a caller that keeps pattern
// fixed could have it done once.
//
// That is right only if nobody can tell one result from an equal one. The
// [Handling] of a value is the worst that may happen to its memory: parts is
// OnlyRead if fits only looks at it, LetGo if fits stores it somewhere, and
// Changed if fits sorts it.
package sharing
