package edit

import (
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"

	"golang.org/x/mod/modfile"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// lazyModule is the module that provides package lazy.
var lazyModule = path.Dir(thunkapi.LazyPath)

// An importSpec is an import that new text relies on.
type importSpec struct{ name, path string }

// Qualifier returns the prefix, such as "lazy.", that names a package at pos in f,
// and imports the package if it must. name is the package's own name.
func (ed *Editor) Qualifier(f *File, pos token.Pos, name, path string) string {
	if path == f.PkgPath() {
		return ""
	}
	home := ed.Prog.FileAt(ed.Prog.Canonical(pos))
	use := func(name string) string {
		if spec := (importSpec{name, path}); !slices.Contains(ed.imports[home], spec) {
			ed.imports[home] = append(ed.imports[home], spec)
		}
		return name + "."
	}
	for _, spec := range f.Syntax.Imports {
		obj := f.Info.PkgNameOf(spec)
		if obj != nil && importPath(spec) == path && f.Lookup(obj.Name(), pos) == obj {
			return use(obj.Name())
		}
	}
	for i := 0; ; i++ {
		candidate := name
		if i > 0 {
			candidate = Numbered(name+"pkg", i)
		}
		rival := func(s importSpec) bool { return s.name == candidate && s.path != path }
		taken := slices.ContainsFunc(ed.imports[home], rival)
		if !taken && f.Lookup(candidate, pos) == nil && !ed.Prog.declaredInPackage(f, candidate) {
			ed.Fail(f.checkNewImport(path))
			return use(candidate)
		}
	}
}

// LazyName returns the name by which a member of package lazy goes at pos in f.
func (ed *Editor) LazyName(f *File, pos token.Pos, member string) string {
	ed.Fail(f.CheckLazy())
	return ed.Qualifier(f, pos, "lazy", thunkapi.LazyPath) + member
}

// CheckLazy refuses if using package lazy in f would take a new requirement.
func (f *File) CheckLazy() error {
	if !f.GoAtLeast("go1.18") {
		return NoPackageLazy.Because("it needs a thunk, which takes Go 1.18 or later")
	}
	p := f.Prog
	ok, known := p.lazyOK[f.View]
	if !known {
		isLazy := func(pkg *types.Package) bool { return pkg.Path() == thunkapi.LazyPath }
		switch {
		case f.PkgPath() == thunkapi.LazyPath:
		case slices.ContainsFunc(f.View.Types.Imports(), isLazy):
			ok = true
		case p.opts.MayImportLazy != nil:
			ok = p.opts.MayImportLazy(f.View)
		default:
			ok = moduleHasLazy(filepath.Dir(f.Name()))
		}
		p.lazyOK[f.View] = ok
	}
	if !ok {
		return NoPackageLazy.Because("it needs a thunk, and the module does not require package lazy (go get %s)",
			thunkapi.LazyPath)
	}
	return nil
}

// moduleHasLazy reports whether the module that holds dir provides package lazy.
func moduleHasLazy(dir string) bool {
	name := filepath.Join(dir, "go.mod")
	data, err := os.ReadFile(name)
	if err != nil {
		return filepath.Dir(dir) != dir && moduleHasLazy(filepath.Dir(dir))
	}
	mod, err := modfile.ParseLax(name, data, nil)
	if err != nil || mod.Module == nil {
		return false
	}
	if mod.Module.Mod.Path == lazyModule {
		return true
	}
	if _, err := os.Stat(filepath.Join(dir, "vendor", "modules.txt")); err == nil {
		_, err := os.Stat(filepath.Join(dir, "vendor", filepath.FromSlash(thunkapi.LazyPath)))
		return err == nil
	}
	return slices.ContainsFunc(mod.Require, func(r *modfile.Require) bool { return r.Mod.Path == lazyModule })
}

func importPath(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value)
	return path
}

// Imports reports whether the file imports a package.
func (f *File) Imports(path string) bool {
	return slices.ContainsFunc(f.Syntax.Imports, func(spec *ast.ImportSpec) bool { return importPath(spec) == path })
}
