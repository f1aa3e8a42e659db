// Package slots finds which declarations must change their type together, and
// which cannot change. Rewrites that add or remove a thunk rest on it.
//
// Given
//
//	func apply(f func(x int), xs []int) { f(xs[0]) }
//
//	apply(func(n int) { ... }, list)
//
// the slots of apply are f, x, xs, and the element of xs. The expression xs[0]
// is a use that copies the element to x. Either of the two may be a thunk
// without the other, since a Force or a Ready fits in between. Nothing fits
// inside a type, so the call of apply ties n to x. Retyping their class gives
//
//	func apply(f func(x lazy.Thunk[int]), xs []int) { f(xs[0]) }
//
//	apply(func(n lazy.Thunk[int]) { ... }, list)
//
// and it is for the rewrite to mend the uses, here xs[0] and those of n.
//
// # Words
//
//   - A [Slot] is a variable, parameter, result, field or element: it holds
//     values, and its type is written or inferred in one spot.
//   - A [Use] is an expression that reads a slot, is stored in one, or both.
//   - The [Graph] has all the slots and uses of a program.
//   - Two slots are tied if they must have one type. A class is all the slots that ties join.
//   - A pin is a reason why a slot must keep its type. It holds for the whole class.
//   - A shape lists the slots inside a type, such as the parameters of a function.
//   - An endpoint is either end of a copy: a shape and a type, and the slot if there is one.
//   - A border is where code out of view can name a declaration: an export, an unseen file, a linkname.
//   - A value escapes when it goes into an interface or a type parameter. It is
//     exposed when the types of its parts can be noticed at run time, as by printing it.
//   - A watcher is code that may tell more of a thunk than its value, by == or by Peek.
package slots
