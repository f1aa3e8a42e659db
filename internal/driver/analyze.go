package driver

import (
	"context"
	"go/token"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/driver/unit"
	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/refactor"
)

// analyze computes the entry of t. It shares no syntax or types with any other
// task, so the result cannot depend on what was analyzed before.
func (r *run) analyze(ctx context.Context, t *task, sources load.Sources) (e entry, err error) {
	var size int64
	for _, name := range t.pkg.Files {
		size = min(size+int64(len(sources[name])), r.maxSource)
	}
	if err := r.source.Acquire(ctx, size); err != nil {
		return e, err
	}
	defer r.source.Release(size)

	fset := token.NewFileSet()
	importer := t.pkg.Importer(load.NewUniverse(fset, r.export).Import)
	if t.depth == typesOnly {
		api, err := t.pkg.CheckAPI(fset, sources, importer)
		if err != nil {
			return e, err
		}
		e.Export, err = load.Export(fset, api)
		return e, err
	}

	pkg, err := t.pkg.Check(fset, sources, importer)
	if err != nil {
		return e, err
	}
	analyzers := []*analysis.Analyzer{r.Facts}
	if t.depth == findings {
		analyzers = append(analyzers, r.Analyzers...)
	}
	s := r.Settings
	s.FactsOnly = t.depth != findings
	outcome, err := unit.Analyze(pkg, analyzers, s, t.importedFacts())
	if err != nil {
		return e, err
	}
	if r.hasFacts(t.pkg) {
		e.Facts = outcome.Facts
	}
	if t.depth == findings {
		e.Findings = r.resolve(pkg, outcome)
		if r.Notices != nil {
			e.Notices = r.Notices(fset, outcome.Results[r.Facts])
		}
	}
	e.Export, err = load.Export(fset, pkg.Types)
	return e, err
}

func (r *run) resolve(pkg *load.Checked, outcome *unit.Outcome) []output.Finding {
	source := output.Source{Fset: pkg.Fset, Files: pkg.Syntax, ReadFile: pkg.Sources.ReadFile}
	editsCgoOutput := func(fix output.Fix) bool {
		return slices.ContainsFunc(fix.Edits, func(e output.Edit) bool { return slices.Contains(pkg.CgoOutput, e.Pos.Filename) })
	}
	ranks := ranksIn(outcome)
	var resolved []output.Finding
	for _, a := range r.Analyzers {
		for _, d := range outcome.Diagnostics[a] {
			f := source.Resolve(a.Name, d)
			f.Rank = ranks[spot{d.Category, d.Pos, d.End}]
			f.Fixes = slices.DeleteFunc(f.Fixes, editsCgoOutput)
			resolved = append(resolved, f)
		}
	}
	return resolved
}

// A spot tells one finding of a package from the others.
type spot struct {
	check    string
	pos, end token.Pos
}

// ranksIn returns what a diagnostic has no field for.
func ranksIn(outcome *unit.Outcome) map[spot]finding.Rank {
	ranks := map[spot]finding.Rank{}
	if result := refactor.ResultIn(outcome.Results); result != nil {
		for _, f := range result.Proposals {
			ranks[spot{f.Check, f.Pos, f.End}] = f.Rank
		}
	}
	return ranks
}
