// Package sink moves the computation of a local variable down to where its
// value is needed. It adds no thunk. [Move] turns
//
//	text := render(page)
//	size := len(text)
//	if cached {
//		return
//	}
//	send(text, size)
//
// into
//
//	if cached {
//		return
//	}
//	text := render(page)
//	size := len(text)
//	send(text, size)
//
// [MoveRun] does the same for statements that fill a local, such as a loop.
// A rewrite that makes a branch of its own can fill it with [Gather].
//
// # Words
//
//   - A binding is a statement that gives values to local variables.
//     The origin is the one asked for, here that of text.
//   - The [Cargo] is the bindings that move together: the origin, and those that derive from it, here that of size.
//   - A run is statements that declare some locals and fill them. Each counts as a binding, and all move or none.
//   - A stretch is code that runs in order: mostly, the rest of a block.
//   - A fork is a statement that runs one of its branches.
//   - The cargo crosses code that used to run after it and will run before it, here the if.
//   - A landing is a new place for the cargo, here ahead of send. Branches that exclude each other may each get one.
//   - An exit is a return or a jump. It is ordinary unless it plainly fails; only sparing an ordinary one is a gain.
package sink
