// Package unit runs analyzers on one type-checked package.
package unit

import (
	"fmt"
	"go/types"
	"runtime/debug"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// An Outcome is what the analyzers, and those that they require, made of a package.
type Outcome struct {
	Results     map[*analysis.Analyzer]any
	Diagnostics map[*analysis.Analyzer][]analysis.Diagnostic
	Facts       *Facts // for the packages that import this one
}

// Analyze runs the analyzers on pkg. The function imported returns the facts
// of a package that pkg imports, directly or not, and nil if it has none.
// A panic in an analyzer becomes an error.
func Analyze(
	pkg *load.Checked, analyzers []*analysis.Analyzer, s settings.Settings, imported func(*types.Package) *Facts,
) (_ *Outcome, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%s: internal error: %v\n%s", pkg.ID, fault, debug.Stack())
		}
	}()
	r := &runner{pkg: pkg, facts: newFactSet(pkg.Types, analyzers, imported), Outcome: Outcome{
		Results:     map[*analysis.Analyzer]any{settings.Analyzer: s},
		Diagnostics: make(map[*analysis.Analyzer][]analysis.Diagnostic),
	}}
	for _, a := range analyzers {
		if err := r.run(a); err != nil {
			return nil, fmt.Errorf("%s: %w", pkg.ID, err)
		}
	}
	if r.Facts, err = r.facts.encode(); err != nil {
		return nil, fmt.Errorf("%s: %w", pkg.ID, err)
	}
	return &r.Outcome, nil
}

type runner struct {
	Outcome
	pkg   *load.Checked
	facts *factSet
}

func (r *runner) run(a *analysis.Analyzer) error {
	if _, done := r.Results[a]; done {
		return nil
	}
	inputs := make(map[*analysis.Analyzer]any, len(a.Requires))
	for _, required := range a.Requires {
		if err := r.run(required); err != nil {
			return err
		}
		inputs[required] = r.Results[required]
	}
	running := true
	defer func() { running = false }()
	// go/analysis allows a driver to forget the facts once a pass has ended.
	facts := func() *factSet {
		if !running {
			panic(a.Name + " used a fact after its pass had ended")
		}
		return r.facts
	}
	result, err := a.Run(&analysis.Pass{
		Analyzer:          a,
		Fset:              r.pkg.Fset,
		Files:             r.pkg.Syntax,
		OtherFiles:        r.pkg.OtherFiles,
		IgnoredFiles:      r.pkg.IgnoredFiles,
		Pkg:               r.pkg.Types,
		TypesInfo:         r.pkg.Info,
		TypesSizes:        r.pkg.Sizes(),
		Module:            r.pkg.AnalysisModule(),
		ResultOf:          inputs,
		ReadFile:          r.pkg.Sources.ReadFile,
		Report:            func(d analysis.Diagnostic) { r.Diagnostics[a] = append(r.Diagnostics[a], d) },
		ImportObjectFact:  func(obj types.Object, f analysis.Fact) bool { return facts().get(obj.Pkg(), obj, f) },
		ExportObjectFact:  func(obj types.Object, f analysis.Fact) { facts().exportObject(obj, f) },
		ImportPackageFact: func(pkg *types.Package, f analysis.Fact) bool { return facts().get(pkg, nil, f) },
		ExportPackageFact: func(f analysis.Fact) { facts().put(nil, f) },
		AllObjectFacts:    func() []analysis.ObjectFact { return facts().allObjects(a) },
		AllPackageFacts:   func() []analysis.PackageFact { return facts().allPackages(a) },
	})
	if err != nil {
		return fmt.Errorf("%s: %w", a.Name, err)
	}
	r.Results[a] = result
	return nil
}
