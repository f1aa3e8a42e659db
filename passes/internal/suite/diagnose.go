package suite

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/delay"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/recovers"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// An offer is a fix that goes out with a diagnostic.
type offer struct {
	diagnostic int
	change     *edit.Change
	delays     []ast.Expr
}

// diagnose words the findings, and offers the fixes that can all be applied together.
func diagnose(pass *analysis.Pass, pkg *checkkit.Package, findings []refactor.Proposal) []analysis.Diagnostic {
	program := edit.ForPass(pass, pkg.Settings.Reach)
	program.ThisBuildOnly = program.ThisBuildOnly || pkg.Settings.ThisBuildOnly
	var diagnostics []analysis.Diagnostic
	var offers []offer
	var batch edit.Batch
	for i, f := range findings {
		var change *edit.Change
		var err error
		if f.Fix != nil && pkg.Settings.Reach != settings.InProgram { // lazyvet -fix asks for itself
			change, err = refactor.Proved(refactor.Attempt(pkg.Safety, func() (*edit.Change, error) { return changeOf(pass.Fset, program, pkg.Safety, f) }))
		}
		diagnostics = append(diagnostics, f.Diagnostic(err))
		if change == nil {
			continue
		}
		switch rivals := batch.Rivals(change); {
		case len(rivals) == 0:
			batch.Put(len(offers), change)
			offers = append(offers, offer{i, change, []ast.Expr{f.Delays}})
		case len(rivals) == 1 && f.Delays != nil && offers[rivals[0]].delays[0] != nil:
			joinDelays(program, pkg, &batch, offers, rivals[0], f.Delays)
		}
	}
	for _, o := range offers {
		diagnostics[o.diagnostic].SuggestedFixes = []analysis.SuggestedFix{{Message: o.change.Message, TextEdits: o.change.Edits}}
	}
	return diagnostics
}

func changeOf(fset *token.FileSet, program *edit.Program, checker *safety.Checker, f refactor.Proposal) (*edit.Change, error) {
	change, err := f.Fix.Try(program)
	if err == nil && f.MayLosePanic(fset, change, checker) {
		err = unrecovered(fset, program, checker, f)
	}
	if err != nil {
		return nil, err
	}
	return change, nil
}

// unrecovered refuses if the package, in any build, may recover from a panic of the code of a finding.
func unrecovered(fset *token.FileSet, program *edit.Program, checker *safety.Checker, f refactor.Proposal) error {
	view := program.Views[0]
	guarded := edit.Cached(program, func(*edit.Program) *recovers.Guarded {
		return recovers.Find([]ir.Member{{Files: view.Files, Types: view.Types, Info: view.Info}})
	})
	if by, caught := guarded.Above(f.Pos); caught {
		return checker.Grant(by.Verdict(fset.Position(by.Defer), checker.PanicFlags(f.Extent()))).Err()
	}
	type fileName string
	unseen := edit.Cached(program, func(*edit.Program) fileName { return fileName(program.UnseenMention(view, "recover")) })
	if unseen != "" {
		return edit.BeyondReach("it may panic, and %s, which is not part of this build, has a recover", unseen)
	}
	return nil
}

// joinDelays makes the i'th offer delay e too, since go vet has only one round.
func joinDelays(program *edit.Program, pkg *checkkit.Package, batch *edit.Batch, offers []offer, i int, e ast.Expr) {
	delays := append(slices.Clone(offers[i].delays), e)
	if len(delays) > limits.JoinedDelays {
		return
	}
	joined, err := refactor.Fix(func(p *edit.Program) (*edit.Change, error) {
		return delay.Values(p, delays, pkg.Safety, delay.Options{MustGain: true})
	}).Try(program)
	if err == nil && slices.Equal(batch.Rivals(joined), []int{i}) {
		batch.Put(i, joined)
		offers[i].change, offers[i].delays = joined, delays
	}
}
