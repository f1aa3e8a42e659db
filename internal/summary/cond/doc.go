// Package cond has expressions over the parameters of a function, so that a
// callee's condition can be tested, and written out, where it is called.
//
//	func (l *Logger) On(v int) bool { return l.level >= v }
//
// With $i for the i'th parameter, the receiver first, On returns the [Expr]
// $0.level >= $1. [Expr.Substitute] restates that for a call log.On(2), and the
// call keeps it as its Body: log.level >= 2.
//
// The normal form of an expression has bodies instead of calls, constants
// folded, and comparisons turned one way: here 2 <= log.level. Its key is that form
// as text, so log.On(2) and log.level >= 2 have the same one. [Match] goes
// back: given the test 2 <= log.level, it finds the arguments for which On makes it.
// [Facts] are what earlier tests have found, and tell whether a later one must hold.
//
// The reasoning is sound but not complete: two expressions with different keys
// may still be equal. A part that cannot be said in these terms is Opaque.
package cond
