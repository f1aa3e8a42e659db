package rewrite

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"go/version"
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
	decls      []inspector.Cursor   // see declAt
	importUses map[string]int       // see mendImports
}

// A site is a node of a file, with the path that leads to it.
type site struct {
	*file
	cur inspector.Cursor
}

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

func (p *Program) extent(n ast.Node) span { return span{p.canon(n.Pos()), p.canon(n.End())} }

// locate finds n, and refuses if its file may not be edited.
func (p *Program) locate(n ast.Node) (site, error) {
	if f := p.fileAt(n.Pos()); f != nil {
		if cur, ok := f.declAt(n.Pos()).FindNode(n); ok {
			return site{f, cur}, f.editable()
		}
	}
	return site{}, errors.New("its source is not among the packages named")
}

// where names a position for a message.
func (p *Program) where(pos token.Pos) string {
	posn := p.fset.Position(pos)
	return fmt.Sprintf("%s:%d", filepath.Base(posn.Filename), posn.Line)
}

// root returns the cursor of the *ast.File.
func (f *file) root() inspector.Cursor {
	if f.in == nil {
		f.in = inspector.New([]*ast.File{f.syntax})
	}
	cur, _ := f.in.Root().FirstChild()
	return cur
}

// declAt returns the package-level declaration that holds pos, or else the file.
// It keeps the cost of one fix from growing with the file.
func (f *file) declAt(pos token.Pos) inspector.Cursor {
	if f.decls == nil {
		f.decls = slices.DeleteFunc(slices.Collect(f.root().Children()), func(c inspector.Cursor) bool { return c.ParentEdgeKind() != edge.File_Decls })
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
		return fmt.Errorf("%s uses cgo", name)
	case ast.IsGenerated(header):
		return fmt.Errorf("%s is generated, or uses cgo", name)
	case f.prog.opts.MayEdit != nil && !f.prog.opts.MayEdit(f.tok.Name()):
		return fmt.Errorf("%s would have to change, and its package was not named", name)
	}
	return nil
}

// content returns the text of the file.
func (f *file) content() ([]byte, error) {
	data, err := f.prog.read(f.tok.Name())
	if err == nil && len(data) != f.tok.Size() {
		err = fmt.Errorf("%s has changed since it was read", filepath.Base(f.tok.Name()))
	}
	return data, err
}

func (p *Program) read(name string) ([]byte, error) {
	if data, ok := p.contents[name]; ok {
		return data, nil
	}
	data, err := p.opts.ReadFile(name)
	if err != nil {
		return nil, fmt.Errorf("cannot read the source: %w", err)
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
			if c.Pos() >= pos && f.line(c.Pos()) == f.line(pos) && strings.TrimSpace(f.text(span{pos, c.Pos()})) == "" {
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

func (s site) node() ast.Node { return s.cur.Node() }

func (s site) parent() site { return site{s.file, s.cur.Parent()} }

// outsideParens returns the outermost parentheses around s, or s.
func (s site) outsideParens() site {
	for s.cur.ParentEdgeKind() == edge.ParenExpr_X {
		s = s.parent()
	}
	return s
}

// find returns the site of n, which must lie at or below s.
func (s site) find(n ast.Node) site {
	cur, _ := s.cur.FindNode(n)
	return site{s.file, cur}
}

// enclosingFunc returns the innermost function declaration or literal at or above s.
func (s site) enclosingFunc() (site, bool) {
	for cur := range s.cur.Enclosing((*ast.FuncDecl)(nil), (*ast.FuncLit)(nil)) {
		return site{s.file, cur}, true
	}
	return site{}, false
}

// topDecl returns the package-level declaration at or above s.
func (s site) topDecl() site {
	for s.cur != s.root() && s.cur.Parent() != s.root() {
		s = s.parent()
	}
	return s
}

// A span is a range of source text. It serves wherever a node is wanted only for its extent.
type span struct{ pos, end token.Pos }

func (s span) Pos() token.Pos { return s.pos }
func (s span) End() token.Pos { return s.end }

func contains(n ast.Node, pos token.Pos) bool { return n.Pos() <= pos && pos < n.End() }
