// Package edit is what all rewrites share: the source, questions about its
// syntax, names and local variables, and an editor.
//
// It knows syntax and types only, and asks a [Safety] about effects. A rewrite
// is a function that returns a [Change] which keeps the program building and
// behaving as before, or else a refusal. To turn
//
//	use(total(xs))
//
// into
//
//	use(lazy.Ready(total(xs)))
//
// and import package lazy under a name that is free there, it would do this:
//
//	at, err := p.Locate(call)
//	...
//	ed := p.NewEditor()
//	ed.Wrap(call, ed.LazyName(at.File, at.Pos(), "Ready")+"(", ")")
//	return ed.Finish("Wrap " + at.Brief(call))
//
// # Words
//
//   - A view is a package as one build sees it ([Package]). A file may be in several.
//   - A canonical position is one in the first view of its file. Views agree on those.
//   - An unseen file lies beside a package, and is in no view. Only its words are known.
//   - The reach is how far the driver lets the edits of one change go: a file, a package or the program.
//   - A [Cursor] is a node with the path that leads to it. A [Span] is a range of text.
//   - A quote stands in new text for a range of the source, with the edits inside it ([Editor.Quote]).
//   - A change claims the declarations that it moves, retypes or removes, and relies on
//     those that its text mentions. One that claims what another relies on is in [Conflict] with it.
//   - A [Snapshot] is a copy, taken in place, of an input to work that is to run later.
//   - A refusal is an error that has a named rule, and whose text completes "no fix: ...".
package edit
