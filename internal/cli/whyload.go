package cli

import (
	"bytes"
	"context"
	"fmt"
	"go/token"
	"os"
	"path/filepath"
	"slices"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
)

// This file finds and loads the package that lazyvet why is asked about.

func (q *question) readFile() (err error) {
	if q.file, err = os.Stat(q.shown); err != nil {
		return err
	}
	if !q.file.Mode().IsRegular() || filepath.Ext(q.shown) != ".go" {
		return fmt.Errorf("%s is not a Go file", q.shown)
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

// isAsked reports whether a position is on the line in question, under any name of its file.
func (q *question) isAsked(posn token.Position) bool {
	return posn.Line == q.line && q.names(posn.Filename)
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

// packageIn returns the package that the file is compiled in.
func (q *question) packageIn(graph *load.Graph) (*load.Package, error) {
	for _, p := range graph.Roots {
		isOutside := p.Standard || p.Module != nil && !p.Module.Main
		if isOutside || p.Err != nil && p.Dir == "" {
			return nil, q.outside()
		}
	}
	for _, p := range graph.Roots {
		if slices.ContainsFunc(p.Files, q.names) {
			return p, nil
		}
	}
	for _, p := range graph.Roots {
		switch {
		case slices.ContainsFunc(p.IgnoredFiles, q.names):
		case p.Err != nil:
			return nil, q.notLoaded(p.Err)
		case len(p.CgoOutput) > 0:
			return p, nil
		}
	}
	return nil, fmt.Errorf("%s is not part of this build; choose another with -tags, GOOS or GOARCH", q.shown)
}

func (q *question) outside() error {
	return fmt.Errorf("%s is outside the main module; run lazyvet why in the module that has it", q.shown)
}

func (q *question) notLoaded(cause error) error {
	return fmt.Errorf("the package of %s does not build, with its tests, so no check looks at it:\n%w", q.shown, cause)
}

// analyzeOne loads a workspace, and analyzes one of its packages.
func analyzeOne(ctx context.Context, o workspace.Options, pkg *load.Package) (*workspace.Workspace, *workspace.Unit, error) {
	w, err := workspace.Load(ctx, o)
	if err != nil {
		return nil, nil, err
	}
	u, err := w.UnitOf(pkg.Files[0])
	return w, u, err
}
