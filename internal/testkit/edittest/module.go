package edittest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// library holds the packages that cases may import, besides their own.
var library = sync.OnceValues(func() (map[string]*types.Package, error) {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes, Fset: caseFset},
		thunkapi.LazyPath, "encoding/json", "errors", "fmt", "io", "iter", "maps",
		"reflect", "regexp", "slices", "sort", "strconv", "strings", "sync", "testing")
	byPath := map[string]*types.Package{"unsafe": types.Unsafe}
	for _, pkg := range pkgs {
		byPath[pkg.PkgPath] = pkg.Types
	}
	return byPath, err
})

var caseFset = token.NewFileSet()

// A testModule is the module m, by file name.
type testModule struct {
	files     map[string][]byte
	goos      string
	goVersion string
	views     map[string]*edit.Package
}

// NewInfo returns an Info that records all that a view needs.
func NewInfo() *types.Info {
	return &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Instances: map[*ast.Ident]types.Instance{},
		Scopes:     map[ast.Node]*types.Scope{},
		Selections: map[*ast.SelectorExpr]*types.Selection{}, FileVersions: map[*ast.File]string{},
	}
}

func (m *testModule) Import(pkgPath string) (*types.Package, error) {
	lib, err := library()
	if pkg := lib[pkgPath]; pkg != nil || err != nil {
		return pkg, err
	}
	if view := m.views[pkgPath]; view != nil {
		return view.Types, nil
	}
	view := &edit.Package{Info: NewInfo()}
	for _, name := range slices.Sorted(maps.Keys(m.files)) {
		otherOS := strings.HasSuffix(name, "_linux.go") && m.goos != "linux" ||
			strings.HasSuffix(name, "_windows.go") && m.goos != "windows"
		switch {
		case path.Dir(name) != pkgPath:
		case !strings.HasSuffix(name, ".go"):
			view.OtherFiles = append(view.OtherFiles, name)
		case otherOS:
			view.IgnoredFiles = append(view.IgnoredFiles, name)
		default:
			f, err := parser.ParseFile(caseFset, name, m.files[name], parser.ParseComments)
			if err != nil {
				return nil, err
			}
			view.Files = append(view.Files, f)
		}
	}
	view.Types, err = (&types.Config{Importer: m, GoVersion: m.goVersion}).Check(pkgPath, caseFset, view.Files, view.Info)
	m.views[pkgPath] = view
	return view.Types, err
}

// CheckModule type-checks every package for each system, parsing it anew for each.
func CheckModule(files map[string][]byte, goVersion string, systems ...string) ([]*edit.Package, error) {
	var views []*edit.Package
	for _, goos := range systems {
		m := &testModule{files, goos, goVersion, map[string]*edit.Package{}}
		for _, name := range slices.Sorted(maps.Keys(files)) {
			if _, err := m.Import(path.Dir(name)); err != nil {
				return nil, err
			}
			if view := m.views[path.Dir(name)]; !slices.Contains(views, view) {
				views = append(views, view)
			}
		}
	}
	return views, nil
}
