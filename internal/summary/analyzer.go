package summary

import (
	"cmp"
	"fmt"
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/ordinary"
)

// Analyzer exports the summaries of a package. It is all that a dependency needs.
var Analyzer = &analysis.Analyzer{
	Name:       "lazysummary",
	Doc:        "summarize the cost, effects and demand of functions",
	Run:        run,
	Requires:   []*analysis.Analyzer{settings.Analyzer},
	FactTypes:  []analysis.Fact{new(Summary), new(LoggerDoubts)},
	ResultType: reflect.TypeFor[*Result](),
}

// A Result gives access to the summaries of a package.
type Result struct {
	pass       *analysis.Pass
	importFact func(types.Object) *Summary // nil if obj has none
	inherited  loggers.Doubts              // those of the imports
	pkg        *Package
	notices    []ir.Notice
}

// A Package has the solvers for one package. They work on demand, and are not
// safe for concurrent use.
type Package struct {
	IR        *ir.Package
	CallGraph *callgraph.Graph
	Paths     *ordinary.Solver
	Effects   *effect.Solver
	Costs     *cost.Solver
	Demand    *demand.Solver

	// Doubts are those about the guards of logging libraries, in the package and all that it imports.
	Doubts loggers.Doubts

	importFact func(types.Object) *Summary
}

func run(pass *analysis.Pass) (any, error) {
	result := &Result{pass: pass, importFact: importOnDemand(pass)}
	if !settings.Of(pass).FactsOnly {
		result.importFact = importAll(pass)
	}
	if !hasFacts(pass.Pkg) {
		return result, nil
	}
	result.inherited = importDoubts(pass)
	doubts := result.inherited
	switch isMain := pass.Pkg.Name() == "main"; {
	case isMain: // nothing imports it, but its loggers reach what it imports
		doubts = result.Package().Doubts
	case isTooLarge(pass):
		result.notices = []ir.Notice{{Pos: pass.Files[0].Package, Message: fmt.Sprintf(
			"package %s has more than %d MiB of source, so its importers take its functions to be unknown", pass.Pkg.Name(), limits.PackageSource>>20)}}
	default:
		result.Package().export(pass)
		doubts = result.Package().Doubts
	}
	if len(doubts) > 0 {
		pass.ExportPackageFact(&LoggerDoubts{doubts})
	}
	return result, nil
}

// importDoubts needs only the direct imports, since each passes on those of its own.
func importDoubts(pass *analysis.Pass) (doubts loggers.Doubts) {
	byPath := func(a, b *types.Package) int { return cmp.Compare(a.Path(), b.Path()) }
	for _, imported := range slices.SortedFunc(slices.Values(pass.Pkg.Imports()), byPath) {
		if fact := new(LoggerDoubts); hasFacts(imported) && pass.ImportPackageFact(imported, fact) {
			doubts = doubts.With(fact.List...)
		}
	}
	return doubts
}

// importAll imports the facts now, since checks and fixes ask for summaries
// after the pass has ended, and a pass may not be used then.
func importAll(pass *analysis.Pass) func(types.Object) *Summary {
	facts := map[types.Object]*Summary{}
	for _, f := range pass.AllObjectFacts() {
		facts[f.Object] = f.Fact.(*Summary)
	}
	return func(obj types.Object) *Summary { return facts[obj] }
}

// importOnDemand spares a mere dependency the decoding of facts that it never looks at.
func importOnDemand(pass *analysis.Pass) func(types.Object) *Summary {
	facts := map[types.Object]*Summary{}
	return func(obj types.Object) *Summary {
		s, known := facts[obj]
		if !known {
			if s = new(Summary); !pass.ImportObjectFact(obj, s) {
				s = nil
			}
			facts[obj] = s
		}
		return s
	}
}

// hasFacts reports whether a package is known by its facts, and not by a table.
func hasFacts(pkg *types.Package) bool {
	return pkg != nil && !stdlib.IsStd(pkg.Path()) && pkg.Path() != thunkapi.LazyPath
}

// Package returns the solvers. Where no fact was needed, as in the standard
// library, the SSA form is built only now.
func (r *Result) Package() *Package {
	if r.pkg != nil {
		return r.pkg
	}
	p := &Package{IR: ir.Build(r.pass), importFact: r.importFact}
	p.CallGraph = callgraph.New(p.IR)
	p.Paths = ordinary.NewSolver(p.CallGraph, func(c callgraph.Callee) ordinary.Outcome { return p.lookup(c).Outcome })
	p.Effects = effect.NewSolver(p.CallGraph, p.importedEffects)
	p.Effects.Exits = p.Paths.Exits
	p.Costs = cost.NewSolver(p.CallGraph, p.Paths, func(c callgraph.Callee) cost.Cost { return p.lookup(c).Cost })
	p.Demand = demand.NewSolver(demand.Inputs{
		Pkg: p.IR, CallGraph: p.CallGraph, Paths: p.Paths, Effects: p.Effects, Costs: p.Costs, Loggers: settings.Of(r.pass).Loggers,
		Imported: func(c callgraph.Callee) *demand.Demand { return p.lookup(c).Demand },
	})
	p.Costs.TestsDebug = p.Demand.TestsDebug
	if p.Doubts = r.inherited; hasFacts(r.pass.Pkg) {
		p.Doubts = p.Demand.Doubts().With(r.inherited...)
	}
	r.pkg = p
	return p
}

// Notices tells which functions could not be analyzed, so far.
func (r *Result) Notices() []ir.Notice {
	if r.pkg == nil {
		return r.notices
	}
	return slices.Concat(r.notices, r.pkg.IR.Notices)
}

func (p *Package) importedEffects(callee callgraph.Callee) *effect.Effects {
	if fn, ok := callee.Object.(*types.Func); ok && callee.Result == 0 && p.Demand.HasRole(fn, loggers.Field) {
		return effect.Wrapping(fn)
	}
	e := p.lookup(callee).Effects
	if e == nil || names.LikelyModule(callee.Object.Pkg().Path()) == names.LikelyModule(p.IR.Types.Path()) {
		return e
	}
	return e.InOtherModule()
}

var unknown = &Summary{Cost: cost.Unknown}

// lookup returns the summary of a callee with no body in this package.
func (p *Package) lookup(callee callgraph.Callee) *Summary {
	obj := callee.Object
	if obj == nil || obj.Pkg() == p.IR.Types || !hasFacts(obj.Pkg()) {
		return unknown
	}
	s := cmp.Or(p.importFact(obj), unknown)
	if callee.Result == 0 {
		return s
	}
	for i := range s.Returned {
		if s.Returned[i].Index == callee.Result-1 {
			return &s.Returned[i].Summary
		}
	}
	return unknown
}
