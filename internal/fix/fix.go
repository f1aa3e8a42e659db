// Package fix applies the fixes of all checks, across packages, until none is left.
package fix

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A Result is what a run did, or would do.
type Result struct {
	// Fixed has a message for each change, at the line that the code had before the run.
	Fixed []output.Step
	// Left are the findings that remain, at their places in the files on disk. Each says why it has no fix.
	Left  []output.Finding
	Files []patch.File
	// Broken has the errors of the named code that does not build, and says what was left out for them.
	Broken error

	written bool
}

// Run fixes the named packages in memory. If write is set, it then writes all the files or none.
func Run(ctx context.Context, o workspace.Options, write bool) (*Result, error) {
	w, err := workspace.Load(ctx, o)
	if err != nil {
		return nil, err
	}
	fixed, left, err := settle(ctx, w)
	if err != nil {
		return nil, err
	}
	result := &Result{Fixed: onceForEachFile(fixed), Left: output.Sort(left), Files: w.Files(), Broken: w.Broken(), written: write}
	if write {
		return result, w.Commit(ctx)
	}
	for i := range result.Left {
		f := &result.Left[i]
		f.Step = original(w, f.Step)
		for j := range f.Flow {
			f.Flow[j] = original(w, f.Flow[j])
		}
	}
	return result, nil
}

func original(w *workspace.Workspace, s output.Step) output.Step {
	s.Pos, s.End = w.Original(s.Pos), w.Original(s.End)
	return s
}

// Describe prints the changes, and how many findings are left. File names within dir are relative to it.
func (r *Result) Describe(w io.Writer, dir string) error {
	var text strings.Builder
	for _, step := range r.Fixed {
		fmt.Fprintf(&text, "%s:%d: %s\n", output.ShortPath(dir, step.Pos.Filename), step.Pos.Line, step.Message)
	}
	verb := "would make"
	if r.written {
		verb = "made"
	}
	if len(r.Fixed)+len(r.Left) > 0 {
		fmt.Fprintf(&text, "lazyvet: %s %s in %s; %s left\n", verb,
			count(len(r.Fixed), "change"), count(len(patch.Distinct(r.Files)), "file"), count(len(r.Left), "finding"))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// Try returns the change that Run would make for one finding of u, or the reason why it would make none.
// It leaves w as it is.
func Try(ctx context.Context, w *workspace.Workspace, u *workspace.Unit, f refactor.Proposal) (*edit.Change, error) {
	program, err := w.Program(ctx)
	if err != nil {
		return nil, err
	}
	change, err := NewVetter(w).Change(program, u, f)
	if err != nil {
		return nil, err
	}
	defer w.Restore(w.Snapshot())
	return change, w.Apply(program, change)
}
