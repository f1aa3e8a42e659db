package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"go/version"
	"iter"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
)

// A file is a source file as one view sees it.
type file struct {
	prog       *Program
	view       *Package
	info       *types.Info
	syntax     *ast.File
	tok        *token.File
	in         *inspector.Inspector // see root
	decls      []site               // see declAt
	importUses map[string]int       // see mendImports
}

// A site is a node of a file, with the path that leads to it. The zero value has a nil File.
type site struct {
	*file
	cur inspector.Cursor
}

// allFiles returns each file of each view.
func (p *Program) allFiles() []*file {
	if p.byName != nil {
		return p.files
	}
	p.byName, p.byToken = map[string][]*file{}, map[*token.File][]*file{}
	for _, view := range p.views {
		for _, syntax := range view.Files {
			tok := p.fset.File(syntax.FileStart)
			if tok == nil {
				continue
			}
			f := &file{prog: p, view: view, info: view.Info, syntax: syntax, tok: tok}
			p.files = append(p.files, f)
			p.byName[tok.Name()] = append(p.byName[tok.Name()], f)
			p.byToken[tok] = append(p.byToken[tok], f)
		}
	}
	return p.files
}

// fileAt returns the file that holds pos in the first view that has it, or nil.
func (p *Program) fileAt(pos token.Pos) *file {
	p.allFiles()
	if files := p.byToken[p.fset.File(pos)]; len(files) > 0 {
		return files[0]
	}
	return nil
}

// inView reports whether obj is declared in a file that the program has.
func (p *Program) inView(obj types.Object) bool { return p.fileAt(p.canon(obj.Pos())) != nil }

// canon maps a position to the same place in the first view of its file, so that views agree.
// A position outside the views stays as it is.
func (p *Program) canon(pos token.Pos) token.Pos {
	p.allFiles()
	tok := p.fset.File(pos)
	if tok == nil {
		return pos
	}
	if files := p.byName[tok.Name()]; len(files) > 0 && files[0].tok.Size() == tok.Size() {
		return files[0].tok.Pos(tok.Offset(pos))
	}
	return pos
}

// extent returns the range of n in canonical positions.
func (p *Program) extent(n ast.Node) span { return span{p.canon(n.Pos()), p.canon(n.End())} }

// locate finds n, and refuses if its file may not be edited.
func (p *Program) locate(n ast.Node) (site, error) {
	if f := p.fileAt(n.Pos()); f != nil {
		if at, ok := f.declAt(n.Pos()).search(n); ok {
			return at, f.editable()
		}
	}
	return site{}, packageNotNamed.Because("its source is not among the packages named")
}

// where names a position for a message.
func (p *Program) where(pos token.Pos) string {
	posn := p.fset.Position(pos)
	return fmt.Sprintf("%s:%d", filepath.Base(posn.Filename), posn.Line)
}

// root returns the cursor of the *ast.File.
func (f *file) root() site {
	if f.in == nil {
		f.in = inspector.New([]*ast.File{f.syntax})
	}
	cur, _ := f.in.Root().FirstChild()
	return site{f, cur}
}

// declAt returns the package-level declaration that holds pos, or else the file.
// It keeps the cost of one fix from growing with the file.
func (f *file) declAt(pos token.Pos) site {
	if f.decls == nil {
		for child := range f.root().Children() {
			if child.Edge() == edge.File_Decls {
				f.decls = append(f.decls, child)
			}
		}
	}
	if i := f.firstDeclAfter(pos); i > 0 && contains(f.syntax.Decls[i-1], pos) {
		return f.decls[i-1]
	}
	return f.root()
}

// firstDeclAfter returns the index of the first declaration that starts after pos.
func (f *file) firstDeclAfter(pos token.Pos) int {
	return sort.Search(len(f.syntax.Decls), func(i int) bool { return f.syntax.Decls[i].Pos() > pos })
}

// editable refuses if the file must stay as it is, or its text cannot be had.
func (f *file) editable() error {
	if err := f.frozen(); err != nil {
		return err
	}
	_, err := f.content()
	return err
}

// frozen says why the file must stay as it is, if it must.
func (f *file) frozen() error {
	name := filepath.Base(f.prog.fset.Position(f.syntax.Package).Filename)
	header := &ast.File{Package: f.syntax.Package, Comments: f.commentGroups(f.syntax.FileStart, f.syntax.Package)}
	isCgo := func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"C"` }
	switch {
	case slices.ContainsFunc(f.syntax.Imports, isCgo):
		return generatedFile.Because("%s uses cgo", name)
	case ast.IsGenerated(header):
		return generatedFile.Because("%s is generated, or uses cgo", name)
	case f.prog.opts.MayEdit != nil && !f.prog.opts.MayEdit(f.Name()):
		return packageNotNamed.Because("%s would have to change, and its package was not named", name)
	}
	return nil
}

// content returns the text of the file.
func (f *file) content() ([]byte, error) {
	data, err := f.prog.read(f.Name())
	if err == nil && len(data) != f.tok.Size() {
		err = unreadableSource.Because("%s has changed since it was read", filepath.Base(f.Name()))
	}
	return data, err
}

func (p *Program) read(name string) ([]byte, error) {
	if data, ok := p.contents[name]; ok {
		return data, nil
	}
	data, err := p.opts.ReadFile(name)
	if err != nil {
		return nil, unreadableSource.Because("cannot read the source: %w", err)
	}
	p.contents[name] = data
	return data, nil
}

// text returns the source of n as written, with its comments.
// It is empty if the file cannot be read, which editable reports.
func (f *file) text(n ast.Node) string {
	data, err := f.content()
	if err != nil {
		return ""
	}
	return string(data[f.tok.Offset(n.Pos()):f.tok.Offset(n.End())])
}

// line returns the line of pos, whatever //line directives say.
func (f *file) line(pos token.Pos) int { return f.tok.PositionFor(pos, false).Line }

// endOfLine moves pos past the comments that follow it on its line.
func (f *file) endOfLine(pos token.Pos) token.Pos {
	for _, group := range f.commentsNear(pos) {
		for _, c := range group.List {
			if c.Pos() >= pos && f.line(c.Pos()) == f.line(pos) && f.onlySpace(pos, c.Pos()) {
				pos = c.End()
			}
		}
	}
	return pos
}

// commentGroups returns the groups of comments that touch the range from pos to end.
func (f *file) commentGroups(pos, end token.Pos) []*ast.CommentGroup {
	all := f.syntax.Comments
	all = all[sort.Search(len(all), func(i int) bool { return all[i].End() >= pos }):]
	return all[:sort.Search(len(all), func(i int) bool { return all[i].Pos() > end })]
}

// commentsNear returns the groups of comments that touch the line of pos, or the one before.
func (f *file) commentsNear(pos token.Pos) []*ast.CommentGroup {
	line, end := f.line(pos), f.syntax.FileEnd
	if line < f.tok.LineCount() {
		end = f.tok.LineStart(line + 1)
	}
	return f.commentGroups(f.tok.LineStart(max(1, line-1)), end)
}

// comments returns the comments that lie within n.
func (f *file) comments(n ast.Node) []*ast.Comment {
	var list []*ast.Comment
	for _, group := range f.commentGroups(n.Pos(), n.End()) {
		for _, c := range group.List {
			if contains(n, c.Pos()) {
				list = append(list, c)
			}
		}
	}
	return list
}

// goAtLeast reports whether the file may use the features of a version such as "go1.22".
func (f *file) goAtLeast(want string) bool {
	have := f.info.FileVersions[f.syntax]
	if have == "" {
		have = f.view.Types.GoVersion()
	}
	return !version.IsValid(have) || version.Compare(version.Lang(have), want) >= 0
}

// scopeAt returns the innermost scope that holds pos.
func (f *file) scopeAt(pos token.Pos) *types.Scope {
	scope := f.info.Scopes[f.syntax]
	if inner := scope.Innermost(pos); inner != nil {
		return inner
	}
	return scope
}

// lookup returns what name means at pos, or nil.
func (f *file) lookup(name string, pos token.Pos) types.Object {
	_, obj := f.scopeAt(pos).LookupParent(name, pos)
	return obj
}

// node returns the syntax at s.
func (s site) node() ast.Node { return s.cur.Node() }

// Pos returns where s starts. There is no End, so that a cursor cannot be mistaken for its node.
func (s site) Pos() token.Pos { return s.cur.Node().Pos() }

// Holds reports whether pos lies within s.
func (s site) Holds(pos token.Pos) bool { return contains(s.cur.Node(), pos) }

// Encloses reports whether inner is s, or lies below it.
func (s site) Encloses(inner site) bool { return s.cur.Contains(inner.cur) }

// Where names the line of s for a message.
func (s site) Where() string { return s.prog.where(s.Pos()) }

// parent returns the node around s.
func (s site) parent() site { return site{s.file, s.cur.Parent()} }

// Edge returns which field of its parent s is.
func (s site) Edge() edge.Kind { return s.cur.ParentEdgeKind() }

// Index returns the number of s in that field, if it is a list.
func (s site) Index() int { return s.cur.ParentEdgeIndex() }

// Prev returns the child of the same parent that comes before s.
func (s site) Prev() (site, bool) {
	cur, ok := s.cur.PrevSibling()
	return site{s.file, cur}, ok
}

// Next returns the child of the same parent that comes after s.
func (s site) Next() (site, bool) {
	cur, ok := s.cur.NextSibling()
	return site{s.file, cur}, ok
}

// Children yields the nodes just below s.
func (s site) Children() iter.Seq[site] { return s.each(s.cur.Children()) }

// Preorder yields s and the nodes below it: those of the given types, or else all.
func (s site) Preorder(types ...ast.Node) iter.Seq[site] { return s.each(s.cur.Preorder(types...)) }

// Enclosing yields s and the nodes above it, innermost first: those of the given types, or else all.
func (s site) Enclosing(types ...ast.Node) iter.Seq[site] { return s.each(s.cur.Enclosing(types...)) }

// Loops yields the loops at or above s, innermost first.
func (s site) Loops() iter.Seq[site] { return s.Enclosing((*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)) }

// Idents yields the identifiers at or below s.
func (s site) Idents() iter.Seq2[site, *ast.Ident] {
	return func(yield func(site, *ast.Ident) bool) {
		s.cur.Preorder((*ast.Ident)(nil))(func(cur inspector.Cursor) bool {
			return yield(site{s.file, cur}, cur.Node().(*ast.Ident))
		})
	}
}

func (s site) each(all iter.Seq[inspector.Cursor]) iter.Seq[site] {
	return func(yield func(site) bool) {
		all(func(cur inspector.Cursor) bool { return yield(site{s.file, cur}) })
	}
}

// outsideParens returns the outermost parentheses around s, or s.
func (s site) outsideParens() site {
	for s.Edge() == edge.ParenExpr_X {
		s = s.parent()
	}
	return s
}

// find returns the cursor of n, which must lie at or below s.
func (s site) find(n ast.Node) site {
	found, _ := s.search(n)
	return found
}

// search is like find, for a node that may lie elsewhere.
func (s site) search(n ast.Node) (site, bool) {
	cur, ok := s.cur.FindNode(n)
	return site{s.file, cur}, ok
}

// enclosingFunc returns the innermost function declaration or literal at or above s.
func (s site) enclosingFunc() (site, bool) {
	for cur := range s.Enclosing((*ast.FuncDecl)(nil), (*ast.FuncLit)(nil)) {
		return cur, true
	}
	return site{}, false
}

// topDecl returns the package-level declaration at or above s.
func (s site) topDecl() site {
	for s != s.root() && s.parent() != s.root() {
		s = s.parent()
	}
	return s
}

// A span is a range of source text. It serves wherever a node is wanted only for its extent.
type span struct{ pos, end token.Pos }

// between returns the range from one position up to another.
func between(from, to token.Pos) span { return span{from, to} }

// Pos returns s.From.
func (s span) Pos() token.Pos { return s.pos }

// End returns s.To.
func (s span) End() token.Pos { return s.end }

// contains reports whether pos lies within n.
func contains(n ast.Node, pos token.Pos) bool { return n.Pos() <= pos && pos < n.End() }

// onlySpace reports whether nothing but white space lies between two positions.
func (f *file) onlySpace(from, to token.Pos) bool {
	return strings.TrimSpace(f.text(span{from, to})) == ""
}

// Name returns the name of the file, as the views have it.
func (f *file) Name() string { return f.tok.Name() }

// PkgPath returns the import path of the file's package.
func (f *file) PkgPath() string { return f.view.Types.Path() }

// hasFileNamed reports whether some view has a file with the name of the one that holds pos.
func (p *Program) hasFileNamed(pos token.Pos) bool {
	p.allFiles()
	tok := p.fset.File(pos)
	return tok != nil && p.byName[tok.Name()] != nil
}

// every reports whether all the elements of a list pass a test.
func every[T any](list []T, test func(T) bool) bool {
	return !slices.ContainsFunc(list, func(x T) bool { return !test(x) })
}
