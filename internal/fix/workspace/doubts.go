package workspace

import (
	"context"
	"slices"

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
			importers = append(importers, n.listed)
		}
	}
	if len(importers) > 0 {
		deps, err := w.opts.Driver.Dependencies(ctx, importers)
		if err != nil {
			return nil, err
		}
		for _, p := range importers {
			if _, err := deps.Export(p); err != nil {
				return nil, err
			}
			all = append(all, deps.Facts(p))
		}
	}
	doubts = w.doubtsOfBroken()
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

// doubtsOfBroken doubts each library that is used by an importer which does not build, since its loggers cannot be judged.
func (w *Workspace) doubtsOfBroken() (doubts loggers.Doubts) {
	isSound := func(n *node) bool { return w.named[n.Dir] }
	for _, n := range w.hostPackages() {
		onlyTests := !slices.ContainsFunc(n.Files, func(name string) bool { return !load.IsTest(name) })
		if onlyTests || w.buildsAtFirst(n) || !slices.ContainsFunc(closure(n), isSound) {
			continue
		}
		for _, dep := range n.deps {
			if library := loggers.LibraryOf(dep.Path); library != nil {
				why := n.Path + " does not build, and may make loggers of its own"
				doubts = doubts.With(loggers.Doubt{Library: library.Path, Why: why, Unseen: true})
			}
		}
	}
	return doubts
}
