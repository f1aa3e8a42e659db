package edit

import (
	"go/ast"
	"go/token"
	"iter"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
)

// A Cursor is a node of a file, with the path that leads to it. The zero value has a nil File.
type Cursor struct {
	*File
	cur inspector.Cursor
}

// Locate finds n, and refuses if its file may not be edited.
func (p *Program) Locate(n ast.Node) (Cursor, error) {
	if f := p.FileAt(n.Pos()); f != nil {
		if at, ok := f.declAt(n.Pos()).Search(n); ok {
			return at, f.CheckEditable()
		}
	}
	return Cursor{}, PackageNotNamed.Because("its source is not among the packages named")
}

// CursorAt returns the innermost node at pos.
func (p *Program) CursorAt(pos token.Pos) Cursor {
	f := p.FileAt(pos)
	cur, _ := f.declAt(pos).cur.FindByPos(pos, pos+1)
	return Cursor{f, cur}
}

// Root returns the cursor of the *ast.File.
func (f *File) Root() Cursor {
	if f.in == nil {
		f.in = inspector.New([]*ast.File{f.Syntax})
	}
	cur, _ := f.in.Root().FirstChild()
	return Cursor{f, cur}
}

// Node returns the syntax at s.
func (s Cursor) Node() ast.Node { return s.cur.Node() }

// Pos returns where s starts. There is no End, so that a cursor cannot be mistaken for its node.
func (s Cursor) Pos() token.Pos { return s.cur.Node().Pos() }

// Holds reports whether pos lies within s.
func (s Cursor) Holds(pos token.Pos) bool { return Contains(s.cur.Node(), pos) }

// Encloses reports whether inner is s, or lies below it.
func (s Cursor) Encloses(inner Cursor) bool { return s.cur.Contains(inner.cur) }

// Where names the line of s for a message.
func (s Cursor) Where() string { return s.Prog.Where(s.Pos()) }

// Parent returns the node around s.
func (s Cursor) Parent() Cursor { return Cursor{s.File, s.cur.Parent()} }

// Edge returns which field of its parent s is.
func (s Cursor) Edge() edge.Kind { return s.cur.ParentEdgeKind() }

// Index returns the number of s in that field, if it is a list.
func (s Cursor) Index() int { return s.cur.ParentEdgeIndex() }

// Prev returns the child of the same parent that comes before s.
func (s Cursor) Prev() (Cursor, bool) {
	cur, ok := s.cur.PrevSibling()
	return Cursor{s.File, cur}, ok
}

// Next returns the child of the same parent that comes after s.
func (s Cursor) Next() (Cursor, bool) {
	cur, ok := s.cur.NextSibling()
	return Cursor{s.File, cur}, ok
}

// LaterSiblings returns the children of the same parent that come after s.
func (s Cursor) LaterSiblings() []Cursor {
	var list []Cursor
	for next, ok := s.Next(); ok; next, ok = next.Next() {
		list = append(list, next)
	}
	return list
}

// Children yields the nodes just below s.
func (s Cursor) Children() iter.Seq[Cursor] { return s.each(s.cur.Children()) }

// Preorder yields s and the nodes below it: those of the given types, or else all.
func (s Cursor) Preorder(types ...ast.Node) iter.Seq[Cursor] { return s.each(s.cur.Preorder(types...)) }

// Enclosing yields s and the nodes above it, innermost first: those of the given types, or else all.
func (s Cursor) Enclosing(types ...ast.Node) iter.Seq[Cursor] {
	return s.each(s.cur.Enclosing(types...))
}

// Loops yields the loops at or above s, innermost first.
func (s Cursor) Loops() iter.Seq[Cursor] {
	return s.Enclosing((*ast.ForStmt)(nil), (*ast.RangeStmt)(nil))
}

// Idents yields the identifiers at or below s.
func (s Cursor) Idents() iter.Seq2[Cursor, *ast.Ident] {
	return func(yield func(Cursor, *ast.Ident) bool) {
		s.cur.Preorder((*ast.Ident)(nil))(func(cur inspector.Cursor) bool {
			return yield(Cursor{s.File, cur}, cur.Node().(*ast.Ident))
		})
	}
}

func (s Cursor) each(all iter.Seq[inspector.Cursor]) iter.Seq[Cursor] {
	return func(yield func(Cursor) bool) {
		all(func(cur inspector.Cursor) bool { return yield(Cursor{s.File, cur}) })
	}
}

// OutsideParens returns the outermost parentheses around s, or s.
func (s Cursor) OutsideParens() Cursor {
	for s.Edge() == edge.ParenExpr_X {
		s = s.Parent()
	}
	return s
}

// Find returns the cursor of n, which must lie at or below s.
func (s Cursor) Find(n ast.Node) Cursor {
	found, _ := s.Search(n)
	return found
}

// Search is like Find, for a node that may lie elsewhere.
func (s Cursor) Search(n ast.Node) (Cursor, bool) {
	cur, ok := s.cur.FindNode(n)
	return Cursor{s.File, cur}, ok
}

// EnclosingFunc returns the innermost function declaration or literal at or above s.
func (s Cursor) EnclosingFunc() (Cursor, bool) {
	for cur := range s.Enclosing((*ast.FuncDecl)(nil), (*ast.FuncLit)(nil)) {
		return cur, true
	}
	return Cursor{}, false
}

// TopDecl returns the package-level declaration at or above s.
func (s Cursor) TopDecl() Cursor {
	for s != s.Root() && s.Parent() != s.Root() {
		s = s.Parent()
	}
	return s
}

// Every reports whether all the elements of a list pass a test.
func Every[T any](list []T, test func(T) bool) bool {
	return !slices.ContainsFunc(list, func(x T) bool { return !test(x) })
}
