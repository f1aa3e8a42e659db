package suite

import (
	"errors"
	"fmt"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/rewrite"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/subject"
)

// An offer is a fix that goes out with a diagnostic.
type offer struct {
	diagnostic int
	change     *rewrite.Change
	delays     []ast.Expr
}

// diagnose words the findings, and offers the fixes that can all be applied together.
func diagnose(pass *analysis.Pass, pkg *subject.Package, findings []check.Finding) []analysis.Diagnostic {
	program := rewrite.ForPass(pass, pkg.Settings.Reach)
	var diagnostics []analysis.Diagnostic
	var offers []offer
	var batch rewrite.Batch
	for i, f := range findings {
		var change *rewrite.Change
		var err error
		if f.Fix != nil && pkg.Settings.Reach != settings.InProgram { // lazyvet -fix asks for itself
			change, err = TryFix(f, program)
		}
		diagnostics = append(diagnostics, Diagnostic(f, err))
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

// maxJoined bounds the expressions of one fix, which is computed anew for each.
const maxJoined = 16

// joinDelays makes the i'th offer delay e too, since go vet has only one round.
func joinDelays(program *rewrite.Program, pkg *subject.Package, batch *rewrite.Batch, offers []offer, i int, e ast.Expr) {
	delays := append(slices.Clone(offers[i].delays), e)
	if len(delays) > maxJoined {
		return
	}
	joined, err := TryFix(check.Finding{Fix: func(p *rewrite.Program) (*rewrite.Change, error) {
		return p.DelayAll(delays, pkg.Safety, rewrite.DelayOptions{MustGain: true})
	}}, program)
	if err == nil && slices.Equal(batch.Rivals(joined), []int{i}) {
		batch.Put(i, joined)
		offers[i].change, offers[i].delays = joined, delays
	}
}

// TryFix computes the fix of a finding. An internal fault is one more reason to have none.
func TryFix(f check.Finding, program *rewrite.Program) (change *rewrite.Change, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			change, err = nil, fmt.Errorf("internal fault: %v", cause)
		}
	}()
	return f.Fix(program)
}

// Diagnostic words a finding. refusal is the reason why it has no fix, or nil.
func Diagnostic(f check.Finding, refusal error) analysis.Diagnostic {
	message := f.Check + ": " + f.Message
	if errors.Is(refusal, rewrite.ErrReach) {
		message += " (lazyvet -fix may mend it: " + refusal.Error() + ")"
	} else if refusal != nil {
		message += " (no fix: " + refusal.Error() + ")"
	}
	flow := slices.DeleteFunc(slices.Clone(f.Flow), func(step analysis.RelatedInformation) bool { return !step.Pos.IsValid() })
	return analysis.Diagnostic{Pos: f.Pos, End: f.End, Category: f.Check, Message: message, Related: flow}
}
