// Package guard evaluates the costly argument of a call only if the callee needs it.
//
// The caller finds out when that is, and describes the test as [Code]. This
// package writes it, and keeps the order and number of all other effects.
// With the test log.Enabled(), [Statement] turns
//
//	state := dump(s)
//	log.Debug(next(), state)
//
// into
//
//	if id := next(); log.Enabled() {
//		state := dump(s)
//		log.Debug(id, state)
//	}
//
// [Choose] does the like for a call whose results are used. If the call has to
// be made in any case, [Withhold], [PassFunc], [PassStringer], [PassThunk] and [PassLazyText]
// mend the one argument, and [TakeFunc] the callee too. A [LevelTest] or a [Hook] gives a test to a logger that has none.
//
// New code is type-checked before it is written, and [Test.Guards] knows it again afterwards.
//
// # Words
//
//   - The work is the costly expression, here dump(s).
//   - The [Test] is the condition under which the call needs the work. A guard is the new if statement that has it.
//   - A probe is an expression that a test evaluates first, and whose results it names: v, ok := m[k].
//   - A flag is an argument that is itself the test, as ok is in assert(ok, work).
//   - An [Operand] is the receiver or an argument. One that has an effect, or that the
//     test needs too, goes ahead of the test into a variable, as next() does here.
//   - A local that only the call needs is carried under the test, as state is here.
package guard
