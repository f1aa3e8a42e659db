package edittest

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A RealPackage is one version of a package, which shares the syntax of unchanged files with the last.
type RealPackage struct {
	Path  string
	deps  importerMap
	fset  *token.FileSet
	names []string
	text  map[string][]byte
	files map[string]*ast.File
}

// LoadReal loads packages of the standard library, without their tests.
func LoadReal(t testing.TB, patterns ...string) []RealPackage {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadFiles | packages.NeedImports | packages.NeedDeps}, patterns...)
	if err != nil {
		t.Fatal(err)
	}
	paths := []string{thunkapi.LazyPath}
	packages.Visit(pkgs, nil, func(pkg *packages.Package) { paths = append(paths, pkg.PkgPath) })
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, paths...)
	if err != nil {
		t.Fatal(err)
	}
	deps := importerMap{}
	for _, pkg := range loaded {
		deps[strings.TrimPrefix(pkg.PkgPath, "vendor/")] = pkg.Types
	}
	var list []RealPackage
	for _, pkg := range pkgs {
		r := RealPackage{Path: pkg.PkgPath, deps: deps, fset: loaded[0].Fset, text: map[string][]byte{}, files: map[string]*ast.File{}}
		original := map[string][]byte{}
		for _, path := range pkg.GoFiles {
			// Away from its directory, the package has no tests to pin its names.
			name := "moved/" + filepath.Base(path)
			r.names = append(r.names, name)
			if original[name], err = os.ReadFile(path); err != nil {
				t.Fatal(err)
			}
		}
		// A new import of lazy would be refused wherever the order of initialization can be seen.
		r.names = append(r.names, "moved/lazy.go")
		original["moved/lazy.go"] = fmt.Appendf(nil, "package %s\n\nimport %q\n\nvar _ lazy.Thunk[int]\n", pkg.Name, thunkapi.LazyPath)
		if r, _, err = r.With(original); err != nil {
			t.Fatal(err)
		}
		list = append(list, r)
	}
	return list
}

type importerMap map[string]*types.Package

func (m importerMap) Import(path string) (*types.Package, error) { return m[path], nil }

// With returns the package with new text for some files, type-checked, and its program.
func (r RealPackage) With(edited map[string][]byte) (RealPackage, *edit.Program, error) {
	r.text, r.files = maps.Clone(r.text), maps.Clone(r.files)
	view := &edit.Package{Info: NewInfo()}
	for _, name := range r.names {
		if data, ok := edited[name]; ok {
			f, err := parser.ParseFile(r.fset, name, data, parser.ParseComments)
			if err != nil {
				return r, nil, err
			}
			r.text[name], r.files[name] = data, f
		}
		view.Files = append(view.Files, r.files[name])
	}
	var err error
	view.Types, err = (&types.Config{Importer: r.deps}).Check(r.Path, r.fset, view.Files, view.Info)
	return r, r.Program(view), err
}

// Program returns a new program with one view of the package.
func (r RealPackage) Program(view *edit.Package) *edit.Program {
	return edit.NewProgram(r.fset, []*edit.Package{view}, edit.Options{
		API:           true,
		ReadFile:      func(name string) ([]byte, error) { return r.text[name], nil },
		MayImportLazy: func(*edit.Package) bool { return true },
	})
}

// After returns the package as a change leaves it.
func (r RealPackage) After(t *testing.T, p *edit.Program, at ast.Node, c *edit.Change) (RealPackage, *edit.Program, bool) {
	edited, err := p.Apply(c)
	var next *edit.Program
	if err == nil {
		r, next, err = r.With(edited)
	}
	if err != nil {
		t.Errorf("%s: %s: %v", p.Where(at.Pos()), c.Message, err)
	}
	return r, next, err == nil
}

// CallsOf returns every call in a program, in order.
func CallsOf(p *edit.Program) []edit.Cursor {
	var calls []edit.Cursor
	for _, f := range p.Files() {
		for cur := range f.Root().Preorder((*ast.CallExpr)(nil)) {
			calls = append(calls, cur)
		}
	}
	return calls
}
