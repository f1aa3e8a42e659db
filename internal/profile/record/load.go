package record

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/profile/instrument"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
)

// load finds and type-checks the user's own part of the workload.
func (r *recorder) load(ctx context.Context) error {
	build, err := load.ListBuild(ctx, r.workload.Config(workload.Build{Env: r.tools.Env}), r.workload.Test)
	if err != nil {
		return err
	}
	if err := r.checkNamed(build.Named); err != nil {
		return err
	}
	pkgs, err := build.Check(ctx, isOwn)
	if err != nil {
		return err
	}
	for _, p := range pkgs {
		for i, name := range p.Files {
			r.files = append(r.files, &instrument.File{
				Name: name, Display: displayName(name), Text: p.Sources[name],
				Fset: p.Fset, Syntax: p.Syntax[i], Pkg: p.Types, Info: p.Info, Cgo: len(p.CgoOutput) > 0,
			})
		}
	}
	return nil
}

func (r *recorder) checkNamed(named []*load.Package) error {
	patterns := strings.Join(r.workload.Packages, " ")
	switch {
	case len(named) == 0:
		return fmt.Errorf("%s matched no packages", patterns)
	case !slices.ContainsFunc(named, isOwn):
		return fmt.Errorf("cannot profile %s: only packages of the main module or workspace are instrumented", patterns)
	case r.workload.Test:
	case len(named) > 1:
		return fmt.Errorf("%s matches %d packages, and only one can be run", patterns, len(named))
	case named[0].Name != "main":
		return fmt.Errorf("%s is not a main package", named[0].Path)
	}
	return nil
}

// isOwn reports whether p is the user's to change.
func isOwn(p *load.Package) bool {
	madeByGoTest := p.Name == "main" && strings.HasSuffix(p.ID, ".test")
	switch {
	case madeByGoTest || p.Path == thunkapi.LazyPath:
		return false
	case p.Module != nil:
		return p.Module.Main
	}
	return strings.HasPrefix(p.Path, "command-line-arguments")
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
