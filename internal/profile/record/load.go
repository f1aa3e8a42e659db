package record

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/profile/instrument"
	"github.com/lazyvet/lazyvet/internal/profile/overlay"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
	"golang.org/x/tools/go/packages"
)

const (
	listMode  = packages.NeedName | packages.NeedFiles | packages.NeedModule | packages.NeedForTest
	checkMode = listMode | packages.NeedCompiledGoFiles | packages.NeedSyntax | packages.NeedTypes | packages.NeedTypesInfo
)

// A loader finds and type-checks the user's own part of a workload.
type loader struct {
	workload *workload.Workload
	tools    *overlay.Toolchain
	files    map[string]*instrument.File
}

func (l *loader) load(ctx context.Context) ([]*instrument.File, error) {
	w := l.workload
	roots, err := l.packages(ctx, listMode|packages.NeedImports|packages.NeedDeps, w.Test, w.Packages)
	if err != nil {
		return nil, err
	}
	if err := l.checkRoots(roots); err != nil {
		return nil, err
	}
	// The tests of a package that is only imported are no part of the workload.
	imported := map[string]bool{}
	for p := range packages.Postorder(roots) {
		imported[p.PkgPath] = l.isOwn(p)
	}
	for _, p := range roots {
		delete(imported, p.PkgPath)
	}
	maps.DeleteFunc(imported, func(_ string, own bool) bool { return !own })
	l.files = map[string]*instrument.File{}
	if err := l.check(ctx, w.Test, w.Packages); err != nil {
		return nil, err
	}
	if err := l.check(ctx, false, slices.Sorted(maps.Keys(imported))); err != nil {
		return nil, err
	}
	return slices.Collect(maps.Values(l.files)), nil
}

func (l *loader) packages(ctx context.Context, mode packages.LoadMode, tests bool, patterns []string) ([]*packages.Package, error) {
	pkgs, err := packages.Load(&packages.Config{
		Context: ctx, Mode: mode, Tests: tests, Dir: l.workload.Dir, BuildFlags: l.workload.BuildFlags,
		Env: slices.Concat(os.Environ(), l.tools.Env, []string{"GOPACKAGESDRIVER=off"}),
	}, patterns...)
	if err != nil {
		return nil, err
	}
	var errs []error
	for p := range packages.Postorder(pkgs) {
		// The compiler's complaints come first, and go/types repeats them.
		if len(p.Errors) > 0 && len(errs) == 0 {
			errs = append(errs, errors.New(strings.TrimPrefix(p.Errors[0].Error(), "-: ")))
		}
	}
	return pkgs, errors.Join(errs...)
}

func (l *loader) checkRoots(roots []*packages.Package) error {
	patterns := strings.Join(l.workload.Packages, " ")
	switch {
	case len(roots) == 0:
		return fmt.Errorf("%s matched no packages", patterns)
	case !slices.ContainsFunc(roots, l.isOwn):
		return fmt.Errorf("cannot profile %s: only packages of the main module or workspace are instrumented", patterns)
	case l.workload.Test:
	case len(roots) > 1:
		return fmt.Errorf("%s matches %d packages, and only one can be run", patterns, len(roots))
	case roots[0].Name != "main":
		return fmt.Errorf("%s is not a main package", roots[0].PkgPath)
	}
	return nil
}

// isOwn reports whether p is the user's to change.
func (l *loader) isOwn(p *packages.Package) bool {
	switch {
	case p.PkgPath == instrument.LazyPath:
		return false
	case p.Name == "main" && strings.HasSuffix(p.ID, ".test"): // made by go test
		return false
	case p.Module != nil:
		return p.Module.Main
	}
	return strings.HasPrefix(p.PkgPath, "command-line-arguments")
}

// check adds the files of some packages.
func (l *loader) check(ctx context.Context, tests bool, patterns []string) error {
	if len(patterns) == 0 {
		return nil
	}
	pkgs, err := l.packages(ctx, checkMode, tests, patterns)
	if err != nil {
		return err
	}
	for _, p := range pkgs {
		if !l.isOwn(p) {
			continue
		}
		cgo := !slices.Equal(p.GoFiles, p.CompiledGoFiles)
		for _, syntax := range p.Syntax {
			file := p.Fset.File(syntax.FileStart)
			if l.files[file.Name()] != nil {
				continue // a test variant has it too, and either view of it will do
			}
			text, err := os.ReadFile(file.Name())
			if err != nil {
				return err
			}
			if len(text) != file.Size() {
				return fmt.Errorf("%s changed while it was being read", file.Name())
			}
			l.files[file.Name()] = &instrument.File{
				Name: file.Name(), Display: displayName(file.Name()), Text: text,
				Fset: p.Fset, Syntax: syntax, Pkg: p.Types, Info: p.TypesInfo, Cgo: cgo,
			}
		}
	}
	return nil
}

// displayName returns a name relative to the current directory, if the file lies within it.
func displayName(name string) string {
	if dir, err := os.Getwd(); err == nil {
		if rel, err := filepath.Rel(dir, name); err == nil && filepath.IsLocal(rel) {
			return rel
		}
	}
	return name
}
