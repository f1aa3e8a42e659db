package rewrite

import (
	"errors"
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

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// TestDelayEverything tries every call of real packages. Whatever is not refused must
// type-check, and so must the result of undelaying and of discarding the new thunk.
func TestDelayEverything(t *testing.T) {
	for _, r := range loadReal(t, realPackages...) {
		t.Run(r.path, func(t *testing.T) { delayEverything(t, r) })
	}
}

func loadReal(t testing.TB, patterns ...string) []realPackage {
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
	var list []realPackage
	for _, pkg := range pkgs {
		r := realPackage{path: pkg.PkgPath, deps: deps, fset: loaded[0].Fset, text: map[string][]byte{}, files: map[string]*ast.File{}}
		original := map[string][]byte{}
		for _, path := range pkg.GoFiles {
			// Away from its directory, the package has no tests to pin its names.
			name := "moved/" + filepath.Base(path)
			r.names = append(r.names, name)
			if original[name], err = os.ReadFile(path); err != nil {
				t.Fatal(err)
			}
		}
		if r, _, err = r.with(original); err != nil {
			t.Fatal(err)
		}
		list = append(list, r)
	}
	return list
}

type importerMap map[string]*types.Package

func (m importerMap) Import(path string) (*types.Package, error) { return m[path], nil }

// A realPackage is one version of a package, which shares the syntax of unchanged files with the last.
type realPackage struct {
	path  string
	deps  importerMap
	fset  *token.FileSet
	names []string
	text  map[string][]byte
	files map[string]*ast.File
}

func (r realPackage) with(edited map[string][]byte) (realPackage, *Program, error) {
	r.text, r.files = maps.Clone(r.text), maps.Clone(r.files)
	view := &Package{Info: newInfo()}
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
	view.Types, err = (&types.Config{Importer: r.deps}).Check(r.path, r.fset, view.Files, view.Info)
	return r, NewProgram(r.fset, []*Package{view}, Options{
		API:           true,
		ReadFile:      func(name string) ([]byte, error) { return r.text[name], nil },
		MayImportLazy: func(*Package) bool { return true },
	}), err
}

// after returns the package as a change leaves it.
func (r realPackage) after(t *testing.T, p *Program, at ast.Node, c *Change) (realPackage, *Program, bool) {
	edited, err := p.Apply(c)
	var next *Program
	if err == nil {
		r, next, err = r.with(edited)
	}
	if err != nil {
		t.Errorf("%s: %s: %v", p.where(at.Pos()), c.Message, err)
	}
	return r, next, err == nil
}

func callsOf(p *Program) []site {
	var calls []site
	for _, f := range p.allFiles() {
		for cur := range f.root().Preorder((*ast.CallExpr)(nil)) {
			calls = append(calls, cur)
		}
	}
	return calls
}

func delayEverything(t *testing.T, r realPackage) {
	r, p, err := r.with(nil)
	if err != nil {
		t.Fatal(err)
	}
	calls, delayed, undone := callsOf(p), 0, 0
	for _, call := range calls {
		change, err := p.Delay(call.node().(ast.Expr), fakeSafety{}, DelayOptions{})
		if err != nil {
			checkRefusal(t, call, err)
			continue
		}
		delayed++
		if lazier, q, ok := r.after(t, p, call.node(), change); ok {
			undone += undoFirstThunk(t, lazier, q)
		}
	}
	t.Logf("%d calls, %d delayed, %d undelayed or discarded", len(calls), delayed, undone)
	if delayed == 0 {
		t.Error("every call was refused")
	}
}

// checkRefusal fails on a refusal that stands for a fault in the rewriter.
func checkRefusal(t *testing.T, at site, err error) {
	if errors.Is(err, errOverlap) || brokenEdit.Is(err) || finding.RuleOf(err) == "" {
		t.Errorf("%s: %v", at.Where(), err)
	}
}

func undoFirstThunk(t *testing.T, r realPackage, p *Program) (undone int) {
	for _, call := range callsOf(p) {
		if thunk := call.node().(*ast.CallExpr); call.prim() == thunkapi.Delay {
			for _, undo := range []func(*ast.CallExpr) (*Change, error){p.Undelay, p.Discard} {
				if change, err := undo(thunk); err != nil {
					checkRefusal(t, call, err)
				} else if _, _, ok := r.after(t, p, thunk, change); ok {
					undone++
				}
			}
			break
		}
	}
	return undone
}

// BenchmarkSlotGraph sets the cost of the graph, which the first retyping pays, beside that of type-checking.
func BenchmarkSlotGraph(b *testing.B) {
	r := loadReal(b, "go/types")[0]
	b.Run("typecheck", func(b *testing.B) {
		for b.Loop() {
			if _, _, err := r.with(nil); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("graph", func(b *testing.B) {
		_, p, _ := r.with(nil)
		for b.Loop() {
			if _, err := graphOf(NewProgram(p.fset, p.views, p.opts)); err != nil {
				b.Fatal(err)
			}
		}
	})
}
