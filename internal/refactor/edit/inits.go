package edit

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// This file keeps a program's initialization as it is when imports come and go.
//
// An import that loses its last use may still be needed for its init, as image/gif is:
//
//	import _ "image/gif"
//
// A new import makes its importer wait. Go initializes the first package, by path, whose imports
// are done. So if a and b both import only fmt, and a comes to import lazy, b now goes first.
// Taking an import away can do the opposite.

// directiveOf has the directive that a file may use only if it imports a package.
var directiveOf = map[string]string{"unsafe": "//go:linkname ", "embed": "//go:embed "}

// needsImport reports whether an import of f does more than provide names.
func (f *File) needsImport(spec *ast.ImportSpec) bool {
	directive, ok := directiveOf[importPath(spec)]
	if !ok {
		return !f.Prog.startsQuietly(f.Info.PkgNameOf(spec).Imported())
	}
	return slices.ContainsFunc(f.Syntax.Comments, func(group *ast.CommentGroup) bool {
		return slices.ContainsFunc(group.List, func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, directive) })
	})
}

// isImportedElsewhere reports whether another import of f's package does all that spec does, in every build that has f.
func (f *File) isImportedElsewhere(spec *ast.ImportSpec) bool {
	return directiveOf[importPath(spec)] == "" && slices.ContainsFunc(f.certainImports(), func(other *ast.ImportSpec) bool {
		return other != spec && importPath(other) == importPath(spec)
	})
}

// certainImports returns the imports that f's package has in every build that has f.
func (f *File) certainImports() []*ast.ImportSpec {
	var specs []*ast.ImportSpec
	for _, syntax := range f.View.Files {
		if f.Prog.builtWhenever(f, f.Prog.FileAt(syntax.FileStart)) {
			specs = append(specs, syntax.Imports...)
		}
	}
	return specs
}

func isQuietLibrary(path string) bool {
	return path == thunkapi.LazyPath || path == thunkapi.LazyPath+"/stream" || stdlib.StartsQuietly(path)
}

// quietPackages remembers the answers of startsQuietly, by path.
type quietPackages map[string]bool

// startsQuietly reports whether it can be seen that no code notices whether pkg, and what it imports, is initialized.
func (p *Program) startsQuietly(pkg *types.Package) bool {
	if isQuietLibrary(pkg.Path()) {
		return true
	}
	known := Cached(p, func(*Program) quietPackages { return quietPackages{} })
	if _, ok := known[pkg.Path()]; !ok {
		views := slices.DeleteFunc(slices.Clone(p.Views), func(view *Package) bool { return view.Types.Path() != pkg.Path() })
		known[pkg.Path()] = len(views) > 0 && Every(views, func(view *Package) bool {
			return Every(p.UnseenFiles(view), isTestFile) && p.actsAtStart(view) == nil && Every(view.Types.Imports(), p.startsQuietly)
		})
	}
	return known[pkg.Path()]
}

// actsAtStart returns a part of a package's own initialization that other packages may notice, or nil.
func (p *Program) actsAtStart(view *Package) ast.Node {
	var found ast.Node
	for _, syntax := range view.Files {
		if p.FileAt(syntax.FileStart).IsTest() {
			continue
		}
		ast.Inspect(syntax, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncDecl:
				if n.Recv == nil && n.Name.Name == "init" {
					found = n
				}
				return false
			case *ast.FuncLit:
				return false // it runs only by a call that is not quiet
			case *ast.CallExpr:
				if !isQuietCall(view.Info, n) {
					found = n
				}
			}
			return found == nil
		})
		if found != nil {
			break
		}
	}
	return found
}

// isQuietCall reports whether a call does nothing but make a value from its arguments.
func isQuietCall(info *types.Info, call *ast.CallExpr) bool {
	if info.Types[call.Fun].IsType() {
		return true
	}
	if name := BuiltinName(info, call); name != "" {
		return slices.Contains([]string{"make", "new", "len", "cap", "min", "max"}, name) || info.Types[call].Value != nil
	}
	fn := typeutil.StaticCallee(info, call)
	if prim := thunkapi.Of(fn); fn == nil || prim != thunkapi.None {
		return prim.MakesThunk() || prim == thunkapi.Ready
	}
	lib := stdlib.Lookup(fn)
	isConstant := func(arg ast.Expr) bool { return info.Types[arg].Value != nil }
	return lib != nil && lib.World == stdlib.Apart && fn.Signature().Recv() == nil && Every(call.Args, isConstant)
}

// checkNewImport refuses if importing a package in f could make a cycle, or change what happens at a program's start.
func (f *File) checkNewImport(path string) error {
	switch {
	case f.otherImportsLeadTo(nil, path):
		return nil
	case !isQuietLibrary(path):
		return StartOrder.Because("it needs a new import of %s, whose initialization may do something", path)
	}
	return f.checkOrder(path)
}

// otherImportsLeadTo reports whether f's package depends on another even without spec, which may be nil.
func (f *File) otherImportsLeadTo(spec *ast.ImportSpec, path string) bool {
	var direct []*types.Package
	for _, other := range f.certainImports() {
		if name := f.Info.PkgNameOf(other); name != nil && other != spec {
			direct = append(direct, name.Imported())
		}
	}
	return leadsTo(direct, path)
}

// checkOrder refuses if it matters, to the order of initialization, whether f imports a package.
func (f *File) checkOrder(path string) error {
	if f.IsTest() {
		return nil
	}
	known, key := Cached(f.Prog, func(*Program) orderChecks { return orderChecks{} }), [2]string{f.PkgPath(), path}
	if _, ok := known[key]; !ok {
		known[key] = f.checkOrderAnew(path)
	}
	return known[key]
}

// orderChecks remembers the answers of checkOrder, by importer and import.
type orderChecks map[[2]string]error

func (f *File) checkOrderAnew(path string) error {
	for _, view := range f.Prog.Views {
		imports := view.Types.Imports()
		importsItself := slices.ContainsFunc(imports, func(pkg *types.Package) bool { return pkg.Path() == path })
		waits := view.Types.Path() == f.PkgPath() || !importsItself && leadsTo(imports, f.PkgPath())
		if !waits || view.Types.Name() == "main" { // which comes last in any case
			continue
		}
		if act := f.Prog.actsAtStart(view); act != nil {
			return StartOrder.Because("the import of %s bears on when the initialization at %s runs", path, f.Prog.Where(act.Pos()))
		}
	}
	return nil
}

// leadsTo reports whether one of the packages can be seen to be, or to depend on, the one with the given path.
func leadsTo(pkgs []*types.Package, path string) bool {
	seen := map[*types.Package]bool{}
	var leads func(*types.Package) bool
	leads = func(pkg *types.Package) bool {
		if seen[pkg] {
			return false
		}
		seen[pkg] = true
		return pkg.Path() == path || stdlib.DependsOn(pkg.Path(), path) || slices.ContainsFunc(pkg.Imports(), leads)
	}
	return slices.ContainsFunc(pkgs, leads)
}
