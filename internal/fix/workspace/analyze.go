package workspace

import (
	"context"
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/driver/unit"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// A Unit is a package with what the driver's analyzers made of it.
type Unit struct {
	*load.Checked
	*unit.Outcome
}

type analyzed struct {
	inputs [sha256.Size]byte // its text, and the facts below it
	facts  *unit.Facts
	quiet  bool  // the analyzers had nothing to report
	unit   *Unit // or nil; it holds much memory
}

// Result returns what the checks made of the package.
func (u *Unit) Result() *refactor.Result { return refactor.ResultIn(u.Results) }

// A depth says how much is wanted of an analysis.
type depth int

const (
	factsOnly depth = iota
	unlessQuiet
	whole
)

// Analyze returns the named packages about which the analyzers have something to report.
// It analyzes again only those whose findings may have changed since the last call.
func (w *Workspace) Analyze(ctx context.Context) ([]*Unit, error) {
	var units []*Unit
	for i, n := range w.host.roots {
		if err := context.Cause(ctx); err != nil {
			return nil, err
		}
		a, err := w.analyze(n, unlessQuiet)
		if err != nil {
			return nil, err
		}
		if !a.quiet {
			units = append(units, a.unit)
		}
		if progress := w.opts.Driver.Progress; progress != nil {
			progress(i+1, len(w.host.roots), n.ID)
		}
	}
	return units, nil
}

// UnitOf analyzes the named package that has the file.
func (w *Workspace) UnitOf(filename string) (*Unit, error) {
	for _, n := range w.host.roots {
		if slices.Contains(n.Files, filename) {
			a, err := w.analyze(n, whole)
			if err != nil {
				return nil, err
			}
			return a.unit, nil
		}
	}
	return nil, fmt.Errorf("%s is not among the packages named", filename)
}

// A Variant is a package as another build has it.
type Variant struct {
	*Unit
	Build string // such as "windows/amd64"
}

// Variants analyzes the package that has the file in each other build that gives
// it, or a named package below it, other files. The same call may do other things there.
func (w *Workspace) Variants(filename string) ([]Variant, error) {
	var variants []Variant
	for _, b := range w.others {
		for _, n := range b.roots {
			if !slices.Contains(n.Files, filename) || !slices.ContainsFunc(closure(n), w.hasOtherFiles) || !w.buildsAtFirst(n) {
				continue
			}
			a, err := w.analyze(n, whole)
			if err != nil {
				return nil, err
			}
			variants = append(variants, Variant{a.unit, b.name})
		}
	}
	return variants, nil
}

func (w *Workspace) hasOtherFiles(n *node) bool {
	twin := w.host.byID[n.ID]
	return n.held && (twin == nil || !slices.Equal(twin.Files, n.Files))
}

// Packages returns the named packages and their importers, with their tests.
// Each file is in it once, as the first build that has it sees it.
func (w *Workspace) Packages() []ir.Member {
	var pkgs []ir.Member
	seen := map[string]bool{}
	isSeen := func(file *ast.File) bool { return seen[w.Fset.File(file.FileStart).Name()] }
	for _, b := range w.builds() {
		for _, n := range b.roots {
			if !slices.ContainsFunc(n.Files, func(name string) bool { return !seen[name] }) {
				continue
			}
			if pkg, err := w.check(w.now, n); err == nil {
				pkgs = append(pkgs, ir.Member{Files: slices.DeleteFunc(slices.Clone(pkg.Syntax), isSeen), Types: pkg.Types, Info: pkg.Info})
				for _, name := range n.Files {
					seen[name] = true
				}
			}
		}
	}
	return pkgs
}

func (w *Workspace) analyze(n *node, want depth) (*analyzed, error) {
	pkg, err := w.check(w.now, n)
	if err != nil {
		return nil, err
	}
	c := w.now.checked[n]
	if c.analyzed != nil && c.analyzed.serves(want, pkg) {
		return c.analyzed, nil
	}
	facts, inputs, err := w.inputs(n, pkg)
	if err != nil {
		return nil, err
	}
	last := w.analyzed[n]
	if last == nil || last.inputs != inputs || !last.serves(want, pkg) {
		if last, err = w.analyzeAnew(n, pkg, want, facts); err != nil {
			return nil, err
		}
		last.inputs = inputs
	}
	c.analyzed, w.analyzed[n] = last, last
	return last, nil
}

// serves reports whether a, whose inputs are up to date, will do.
// Findings refer to syntax and types, so they do not outlive a type check. Facts do.
func (a *analyzed) serves(want depth, pkg *load.Checked) bool {
	isCurrent := a.unit != nil && a.unit.Checked == pkg
	return isCurrent || want == factsOnly || want == unlessQuiet && a.quiet
}

func (w *Workspace) analyzeAnew(n *node, pkg *load.Checked, want depth, facts map[string]*unit.Facts) (*analyzed, error) {
	analyzers := []*analysis.Analyzer{w.opts.Driver.Facts}
	reports := want != factsOnly || slices.Contains(w.host.roots, n) // its own turn is coming
	if reports {
		analyzers = append(analyzers, w.opts.Driver.Analyzers...)
	}
	s := w.opts.Driver.Settings
	s.Reach, s.FactsOnly = settings.InProgram, !reports
	outcome, err := unit.Analyze(pkg, analyzers, s, func(dep *types.Package) *unit.Facts { return facts[dep.Path()] })
	if err != nil {
		return nil, err
	}
	if result := refactor.ResultIn(outcome.Results); result != nil && w.host.byID[n.ID] == n {
		result.Safety.Wider = w.wholeProgram
	}
	a := &analyzed{facts: outcome.Facts, quiet: reports && len(outcome.Diagnostics) == 0}
	if want == whole || reports && !a.quiet {
		a.unit = &Unit{pkg, outcome}
	}
	return a, nil
}

// inputs returns the facts of the packages below n, by path, and a digest of all that its analysis depends on.
func (w *Workspace) inputs(n *node, pkg *load.Checked) (map[string]*unit.Facts, [sha256.Size]byte, error) {
	facts := map[string]*unit.Facts{}
	var digests []byte
	note := func(data []byte) {
		sum := sha256.Sum256(data)
		digests = append(digests, sum[:]...)
	}
	for _, name := range n.Files {
		note(pkg.Sources[name])
	}
	for _, dep := range closure(w.now.checked[n].deps...) {
		if plain := dep.build.byID[dep.Path]; plain != nil && dep.isRecompiled() {
			dep = plain
		}
		if !dep.held {
			// Other builds make do with the host's facts about what lies outside.
			if twin := w.host.byID[dep.Path]; twin != nil && twin.prepared {
				facts[dep.Path] = w.deps.Facts(twin.Package)
			}
			continue
		}
		a, err := w.analyze(dep, factsOnly)
		if err != nil {
			return nil, [sha256.Size]byte{}, err
		}
		facts[dep.Path] = a.facts
		note(a.facts.Bytes())
	}
	return facts, sha256.Sum256(digests), nil
}
