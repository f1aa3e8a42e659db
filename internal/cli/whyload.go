package cli

import (
	"bytes"
	"context"
	"fmt"
	"go/ast"
	"go/token"
	"os"
	"path/filepath"
	"slices"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/refactor"
)

// This file finds and loads the package that lazyvet why is asked about.

func (q *question) readFile() (err error) {
	if q.file, err = os.Stat(q.shown); err != nil {
		return err
	}
	if !q.file.Mode().IsRegular() {
		return fmt.Errorf("%s is not a file", q.shown)
	}
	text, err := os.ReadFile(q.shown)
	if err != nil {
		return err
	}
	if lines := bytes.Count(bytes.TrimSuffix(text, []byte("\n")), []byte("\n")) + 1; q.line > lines {
		return fmt.Errorf("%s has no line %d; its last is %d", q.shown, q.line, lines)
	}
	q.dir, err = filepath.Abs(filepath.Dir(q.shown))
	return err
}

// isAsked reports whether n starts on the line in question, or is a call whose arguments do.
func (q *question) isAsked(fset *token.FileSet, n ast.Node) bool {
	call, isCall := n.(*ast.CallExpr)
	return q.isOnLine(fset, n.Pos()) || isCall && q.isOnLine(fset, call.Lparen)
}

// isOnLine takes any name of the file, with or without its //line directives.
func (q *question) isOnLine(fset *token.FileSet, pos token.Pos) bool {
	return slices.ContainsFunc([]token.Position{fset.PositionFor(pos, true), fset.PositionFor(pos, false)}, func(p token.Position) bool {
		return p.Line == q.line && q.names(p.Filename)
	})
}

func (q *question) names(filename string) bool {
	same, known := q.isFile[filename]
	if !known {
		info, err := os.Stat(filename)
		same = err == nil && os.SameFile(info, q.file)
		q.isFile[filename] = same
	}
	return same
}

// list returns the options of a workspace with one root: the package that the file is compiled in.
func (q *question) list(ctx context.Context) (o workspace.Options, err error) {
	dirs := []string{q.dir}
	if real, err := filepath.EvalSymlinks(q.dir); err == nil && real != q.dir {
		dirs = append(dirs, real) // the go command compares paths as they are written
	}
	for _, dir := range dirs {
		o.Config = q.build.config(dir)
		if o.Graph, err = load.List(ctx, o.Config); err != nil {
			return o, fmt.Errorf("cannot load the package of %s; run lazyvet why in the module that has it:\n%w", q.shown, err)
		}
		if !slices.ContainsFunc(o.Graph.Roots, isOutside) {
			pkg, err := q.packageIn(o.Graph)
			o.Graph.Roots = []*load.Package{pkg}
			return o, err
		}
	}
	return o, fmt.Errorf("%s is outside the main module; run lazyvet why in the module that has it", q.shown)
}

func isOutside(p *load.Package) bool {
	notFound := p.Err != nil && p.Dir == ""
	return notFound || p.Standard || p.Module != nil && !p.Module.Main
}

func (q *question) packageIn(graph *load.Graph) (*load.Package, error) {
	for _, p := range graph.Roots {
		if slices.ContainsFunc(p.Files, q.names) {
			return p, nil
		}
	}
	for _, p := range graph.Roots {
		switch {
		case slices.ContainsFunc(p.IgnoredFiles, q.names):
		case p.Err != nil:
			return nil, q.notBuilt(p.Err)
		case len(p.CgoOutput) > 0 || filepath.Ext(q.shown) != ".go": // //line directives may name it
			return p, nil
		}
	}
	return nil, fmt.Errorf("%s is not part of this build, by its name or its //go:build line; see -tags, GOOS and GOARCH", q.shown)
}

func (q *question) notBuilt(cause error) error {
	return fmt.Errorf("%s or its package does not build, so no check looks at it:\n%w", q.shown, cause)
}

// analyze analyzes the root of the options. If the line has a finding, it takes
// in the whole module, as far as that builds, so that a fix fares as under lazyvet -fix ./...
func (q *question) analyze(ctx context.Context, o workspace.Options) (*workspace.Workspace, *workspace.Unit, error) {
	pkg := o.Graph.Roots[0]
	w, u, err := analyzeOne(ctx, o, pkg)
	if err != nil {
		return nil, nil, q.notBuilt(err)
	}
	if slices.ContainsFunc(u.IgnoredFiles, q.names) {
		return nil, nil, q.notBuilt(w.Broken())
	}
	hasFix := func(f refactor.Proposal) bool {
		return f.Fix != nil && (q.isOnLine(w.Fset, f.Pos) || q.isOnLine(w.Fset, f.End))
	}
	if pkg.Module != nil && slices.ContainsFunc(u.Result().Proposals, hasFix) {
		o.Graph, o.Config.Patterns = nil, []string{filepath.Join(pkg.Module.Dir, "...")}
		if whole, same, err := analyzeOne(ctx, o, pkg); err == nil {
			return whole, same, nil
		}
	}
	return w, u, nil
}

// analyzeOne loads a workspace, and analyzes one of its packages.
func analyzeOne(ctx context.Context, o workspace.Options, pkg *load.Package) (*workspace.Workspace, *workspace.Unit, error) {
	w, err := workspace.Load(ctx, o)
	if err != nil {
		return nil, nil, err
	}
	for _, name := range pkg.Files {
		if u, err := w.UnitOf(name); err == nil || w.Broken() == nil {
			return w, u, err
		}
	}
	return nil, nil, w.Broken()
}
