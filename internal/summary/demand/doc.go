// Package demand infers how a function uses the values that it is given, and
// those that it computes. It answers three questions, each in the files that
// are named for it:
//
//   - [Need]: does every ordinary path need the value, and if not, when is it needed?
//   - [Fate]: does the value reach a lazy position, and does it reach a strict one?
//   - [Usage]: how often is a thunk forced, or a function called?
//
// A path is ordinary if it does not fail; see package ordinary. Parameters are
// numbered from zero, the receiver first. The zero answer to Need and Usage is
// that of unknown code.
//
// # Need
//
//	func (l *Logger) Debug(msg string) {
//		if l.level > DebugLevel {
//			return
//		}
//		l.write(msg)
//	}
//
// [Solver.Uses] finds the one use of msg, and [Solver.FindSkip] an ordinary path
// that passes no use, so msg is Skipped. The conditions that hold at every use
// become When: $0.level <= DebugLevel, as a [cond.Expr]. The names in the test and
// of the function give the Reason, Logging, and the Level. Nothing can change
// l.level between the call and the test, so the condition is also a guard.
//
// A guard is a condition that a caller can test ahead of the call, and that is
// false only if the argument is skipped. A finding rests on Skipped and Reason.
// A fix rests on the guard, and on what else is known of the call:
//
//   - Trust: what is believed, and not proved, of the queries that the guard makes once more. See also [Solver.Doubts].
//   - Inert: if the guard is false, the call does nothing, so it can go under an if. Debug is inert.
//   - Otherwise: the results of an inert call in that case, which the fix has to supply.
//   - Blind: if the guard is false, any argument will do, so the call can stay and be given a zero.
//   - Yields: if the guard is true, the call only returns the argument, as a lookup with a default does.
//   - Split: the call is two public steps, such as zap's Check and Write, and only the second takes the argument.
//   - Shape: a hash of the code, by which Debug is matched with a twin that takes a func() string.
//
// Some messages are dropped though no one path shows it: by one of the implementations
// of an interface, or by a filter further down. Such a parameter is Dropped, and counts
// as Skipped at a call whose names give it a level. It has no guard of its own.
//
// The decider is the condition that gives the reason. An event is a receiver
// that is nil or off if its level is disabled, as in log.Debug().Str(k, v). An
// instruction matters if it has an effect that a guard must not skip or
// overtake, and a query is a call that does not matter.
//
// # Fate
//
//	func Later(r Report) lazy.Thunk[string] {
//		return lazy.Delay(func() string { return r.Title })
//	}
//
// A lazy position is one that runs only on demand: the body of a thunk, a
// closure that only hands the value back, a method that runs only if the value is
// printed. A strict position looks at the value now: an operator, a test, unknown
// code. Copying is neither, so a walk follows the value through its carriers. A
// carrier is an SSA value that holds a copy, with the [Path] to the copy within
// it. Here they are r, the variable that the closure captures ("*/"), and the
// closure's own name for that. The only use is in the body, so r is
// [Fate.OnlyLazy], and the [Step] list tells a reader the way there.
//
// # Usage
//
//	func Pick(ok bool, t lazy.Thunk[int]) int {
//		if ok {
//			return t.Force()
//		}
//		return 0
//	}
//
// A [Forcing] is a point that may force the value, or lets go of it. t has one,
// which lies in no loop and not on every path, so its usage is Most One and not
// Always. It is Confined: nothing keeps it after the call.
//
// Usage starts from a thunk and finds its forces. A [PossibleForce] is the other
// way round: it starts from code, and names a thunk that this may force. An
// accessor is a function that does nothing but force a thunk and return its
// value; a call of it counts as a force.
package demand
