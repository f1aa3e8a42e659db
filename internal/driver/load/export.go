package load

import (
	"bytes"
	"fmt"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/gcexportdata"
)

// Export returns the API of pkg, with all that it reaches in other packages.
func Export(fset *token.FileSet, pkg *types.Package) ([]byte, error) {
	var buf bytes.Buffer
	if err := gcexportdata.Write(&buf, fset, pkg); err != nil {
		return nil, fmt.Errorf("writing the types of %s: %w", pkg.Path(), err)
	}
	return buf.Bytes(), nil
}

// A Universe reads export data into packages that share their types.
// It holds one package for each path, and is not safe for concurrent use.
type Universe struct {
	fset     *token.FileSet
	export   func(*Package) ([]byte, error)
	packages map[string]*types.Package
}

// NewUniverse returns a Universe that gets a package's data from export.
func NewUniverse(fset *token.FileSet, export func(*Package) ([]byte, error)) *Universe {
	return &Universe{fset: fset, export: export, packages: make(map[string]*types.Package)}
}

// Import returns the types of p.
func (u *Universe) Import(p *Package) (*types.Package, error) {
	if pkg := u.packages[p.Path]; pkg != nil && pkg.Complete() {
		return pkg, nil
	}
	data, err := u.export(p)
	if err != nil {
		return nil, err
	}
	return gcexportdata.Read(bytes.NewReader(data), u.fset, u.packages, p.Path)
}

// Importer resolves the import paths written in p, and gets their types from find.
func (p *Package) Importer(find func(*Package) (*types.Package, error)) types.Importer {
	return importerFunc(func(path string) (*types.Package, error) {
		if path == "unsafe" {
			return types.Unsafe, nil
		}
		dep := p.Imports[path]
		if dep == nil {
			return nil, fmt.Errorf("%s does not import %s", p.Path, path)
		}
		return find(dep)
	})
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }
