// Package tune follows the advice of a profile, and keeps what proves to pay.
//
// Whether a change is safe is decided as for any fix, from the source. Whether
// it pays is decided by running the workload with and without it.
package tune

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// Options configure Run.
type Options struct {
	Write    bool               // change the user's files
	API      bool               // allow changes to what other modules can import
	Input    *Input             // of the profiled run; may be nil
	Progress func(stage string) // may be nil
}

// Run tries the changes that p, a profile of w, advises.
// The user's files change only at the very end, all or none.
func Run(ctx context.Context, w *workload.Workload, p *saved.Profile, o Options) (*Result, error) {
	if p.Partial != "" {
		return nil, fmt.Errorf("no file was changed: %s", p.Partial)
	}
	if o.Progress == nil {
		o.Progress = func(string) {}
	}
	defer o.Progress("")
	t := &tuner{Options: o, result: &Result{written: o.Write}}
	t.result.changes, t.result.untried = changesOf(p)
	if len(t.result.changes) == 0 {
		return t.result, nil
	}
	for _, c := range t.result.changes {
		if err := c.locate(p.Sources[c.File]); err != nil {
			return nil, fmt.Errorf("no file was changed: %w", err)
		}
	}
	t.workload, t.result.fixedTurns = withFixedWork(w)
	if err := t.tune(ctx); err != nil {
		return nil, err
	}
	return t.result, nil
}

type tuner struct {
	Options
	workload *workload.Workload
	result   *Result
}

func (t *tuner) tune(ctx context.Context) error {
	t.Progress("loading packages")
	layout, err := findLayout(ctx, t.workload)
	if err != nil {
		return err
	}
	graph, err := load.List(ctx, layout.editable)
	if err != nil {
		return err
	}
	analyses, err := cache.Open(graph.Env.GOCACHEPROG)
	if err != nil {
		analyses = cache.Off // it would only have saved time
	}
	defer func() { _ = analyses.Close() }()
	w, err := workspace.Load(ctx, workspace.Options{Config: layout.editable, Graph: graph, Driver: checks.Driver(settings.Default(), analyses), API: t.API})
	if err != nil {
		return err
	}
	if err := t.search(ctx, w, layout.entries); ctx.Err() != nil {
		return fmt.Errorf("no file was changed: %w", context.Cause(ctx))
	} else if err != nil || !t.Write {
		return err
	}
	return w.Commit(ctx)
}

// search fills in the result, and leaves w with the changes to keep.
func (t *tuner) search(ctx context.Context, w *workspace.Workspace, entries []string) error {
	changes, j := t.result.changes, &judge{original: new(version)}
	e := newEditor(w, j.original)
	t.Progress("rewriting")
	if _, refused := e.rewrite(ctx, changes); len(refused) == len(changes) {
		for c, err := range refused {
			c.left = err
		}
		return nil
	}
	r, err := newRunner(ctx, t.workload, entries, t.Input.freeze())
	if err != nil {
		return err
	}
	defer r.close()
	j.run = func(ctx context.Context, files []patch.File, limit time.Duration) (outcome, error) {
		t.result.runs++
		t.Progress(fmt.Sprintf("measuring: run %d", t.result.runs))
		return r.run(ctx, files, limit)
	}
	if err := j.calibrate(ctx); err != nil {
		return fmt.Errorf("no file was changed: run again as it stands, %w", err)
	}
	best := (&search{j, e.rewrite}).choose(ctx, changes)
	for _, c := range changes {
		e.explain(ctx, c)
	}
	e.rewrite(ctx, slices.DeleteFunc(slices.Clone(changes), func(c *change) bool { return c.left != nil }))
	t.result.Files, t.result.unsteady = best.files, j.unsteady
	t.result.before, t.result.after = j.original.reading, best.reading
	return nil
}
