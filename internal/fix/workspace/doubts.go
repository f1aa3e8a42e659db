package workspace

import (
	"context"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/driver/unit"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/summary"
)

// loggerDoubts returns the doubts about the guards of logging libraries, in the named
// packages, their importers, and all that those import. Any of them can give a logger to the others.
func (w *Workspace) loggerDoubts(ctx context.Context) (doubts loggers.Doubts, err error) {
	var all []*unit.Facts
	for _, n := range w.host.roots {
		a, err := w.analyze(n, factsOnly)
		if err != nil {
			return nil, err
		}
		all = append(all, a.facts)
	}
	var importers []*load.Package
	for _, n := range w.importers {
		if w.buildsAtFirst(n) {
			importers = append(importers, n.Package)
		}
	}
	if len(importers) > 0 {
		deps, err := w.opts.Driver.Dependencies(ctx, importers)
		if err != nil {
			return nil, err
		}
		for _, p := range importers {
			all = append(all, deps.Facts(p))
		}
	}
	for _, facts := range all {
		fact, err := unit.PackageFact[*summary.LoggerDoubts](facts)
		if err != nil {
			return nil, err
		}
		if fact != nil {
			doubts = doubts.With(fact.List...)
		}
	}
	return doubts, nil
}
