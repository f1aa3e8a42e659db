package edit

import (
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

// A File is a source file as one view sees it.
type File struct {
	Prog       *Program
	View       *Package
	Info       *types.Info
	Syntax     *ast.File
	tok        *token.File
	in         *inspector.Inspector // see Root
	decls      []Cursor             // see declAt
	importUses map[string]int       // see mendImports
}

// Files returns each file of each view.
func (p *Program) Files() []*File { return p.files }

func (p *Program) addFile(view *Package, syntax *ast.File) {
	if tok := p.fset.File(syntax.FileStart); tok != nil {
		f := &File{Prog: p, View: view, Info: view.Info, Syntax: syntax, tok: tok}
		p.files = append(p.files, f)
		p.byName[tok.Name()] = append(p.byName[tok.Name()], f)
		p.byToken[tok] = append(p.byToken[tok], f)
	}
}

// FileAt returns the file that holds pos in the first view that has it, or nil.
func (p *Program) FileAt(pos token.Pos) *File {
	if files := p.byToken[p.fset.File(pos)]; len(files) > 0 {
		return files[0]
	}
	return nil
}

// InView reports whether obj is declared in a file that the program has.
func (p *Program) InView(obj types.Object) bool { return p.FileAt(p.Canonical(obj.Pos())) != nil }

// Canonical maps a position to the same place in the first view of its file, so that views agree.
// A position outside the views stays as it is.
func (p *Program) Canonical(pos token.Pos) token.Pos {
	tok := p.fset.File(pos)
	if tok == nil {
		return pos
	}
	if files := p.byName[tok.Name()]; len(files) > 0 && files[0].tok.Size() == tok.Size() {
		return files[0].tok.Pos(tok.Offset(pos))
	}
	return pos
}

// Extent returns the range of n in canonical positions.
func (p *Program) Extent(n ast.Node) Span { return Span{p.Canonical(n.Pos()), p.Canonical(n.End())} }

// Where names a position for a message.
func (p *Program) Where(pos token.Pos) string {
	posn := p.fset.Position(pos)
	return fmt.Sprintf("%s:%d", filepath.Base(posn.Filename), posn.Line)
}

// declAt returns the package-level declaration that holds pos, or else the file.
// It keeps the cost of one fix from growing with the file.
func (f *File) declAt(pos token.Pos) Cursor {
	if f.decls == nil {
		for child := range f.Root().Children() {
			if child.Edge() == edge.File_Decls {
				f.decls = append(f.decls, child)
			}
		}
	}
	if i := f.firstDeclAfter(pos); i > 0 && Contains(f.Syntax.Decls[i-1], pos) {
		return f.decls[i-1]
	}
	return f.Root()
}

// firstDeclAfter returns the index of the first declaration that starts after pos.
func (f *File) firstDeclAfter(pos token.Pos) int {
	return sort.Search(len(f.Syntax.Decls), func(i int) bool { return f.Syntax.Decls[i].Pos() > pos })
}

// CheckEditable refuses if the file must stay as it is, or its text cannot be had.
func (f *File) CheckEditable() error {
	if err := f.Frozen(); err != nil {
		return err
	}
	_, err := f.content()
	return err
}

// Frozen says why the file must stay as it is, if it must.
func (f *File) Frozen() error {
	name := filepath.Base(f.Prog.fset.Position(f.Syntax.Package).Filename)
	header := &ast.File{Package: f.Syntax.Package, Comments: f.commentGroups(f.Syntax.FileStart, f.Syntax.Package)}
	isCgo := func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"C"` }
	switch {
	case slices.ContainsFunc(f.Syntax.Imports, isCgo):
		return GeneratedFile.Because("%s uses cgo", name)
	case ast.IsGenerated(header):
		return GeneratedFile.Because("%s is generated, or uses cgo", name)
	case f.Prog.opts.MayEdit != nil && !f.Prog.opts.MayEdit(f.Name()):
		return PackageNotNamed.Because("%s would have to change, and its package was not named", name)
	}
	return nil
}

// content returns the text of the file.
func (f *File) content() ([]byte, error) {
	data, err := f.Prog.read(f.Name())
	if err == nil && len(data) != f.tok.Size() {
		err = UnreadableSource.Because("%s has changed since it was read", filepath.Base(f.Name()))
	}
	return data, err
}

func (p *Program) read(name string) ([]byte, error) {
	if data, ok := p.contents[name]; ok {
		return data, nil
	}
	data, err := p.opts.ReadFile(name)
	if err != nil {
		return nil, UnreadableSource.Because("cannot read the source: %w", err)
	}
	p.contents[name] = data
	return data, nil
}

// GoAtLeast reports whether the file may use the features of a version such as "go1.22".
func (f *File) GoAtLeast(want string) bool {
	have := f.Info.FileVersions[f.Syntax]
	if have == "" {
		have = f.View.Types.GoVersion()
	}
	return !version.IsValid(have) || version.Compare(version.Lang(have), want) >= 0
}

// Name returns the name of the file, as the views have it.
func (f *File) Name() string { return f.tok.Name() }

// PkgPath returns the import path of the file's package.
func (f *File) PkgPath() string { return f.View.Types.Path() }

// HasFileNamed reports whether some view has a file with the name of the one that holds pos.
func (p *Program) HasFileNamed(pos token.Pos) bool {
	tok := p.fset.File(pos)
	return tok != nil && p.byName[tok.Name()] != nil
}

// IsTest reports whether only go test builds the file.
func (f *File) IsTest() bool { return isTestFile(f.Name()) }

func isTestFile(name string) bool { return strings.HasSuffix(name, "_test.go") }

// IsFirstView reports whether this is the first view of the file.
func (f *File) IsFirstView() bool { return f.Prog.byName[f.Name()][0] == f }

// MayBeLinkedWith reports whether two files can be in one program. Those of two commands cannot.
func (f *File) MayBeLinkedWith(other *File) bool {
	return f.PkgPath() == other.PkgPath() || f.View.Types.Name() != "main" || other.View.Types.Name() != "main"
}
