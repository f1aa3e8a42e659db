// Package refactor joins findings to their fixes. The packages below it make those:
// safety says what may be moved, edit changes text, and each of the others is one kind of rewrite.
package refactor

import (
	"errors"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
)

// A Fix computes a change, or the reason why there is none.
type Fix func(*edit.Program) (*edit.Change, error)

// The rules for a finding that gets no change from its fix.
const (
	// NoRewrite is for code that no rewrite is made for.
	NoRewrite     finding.Rule = "no-rewrite"
	internalFault finding.Rule = "internal-fault"
)

// Try computes the change. An internal fault is one more reason to have none.
func (f Fix) Try(program *edit.Program) (change *edit.Change, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			change, err = nil, internalFault.Because("internal fault: %v", cause)
		}
	}()
	return f(program)
}

// A Proposal is a finding with its fix.
type Proposal struct {
	finding.Finding
	// Fix is nil if the check has none.
	Fix Fix
	// Delays is the expression that the fix may turn into a thunk, if any. Such
	// fixes can be made as one where they would conflict.
	Delays ast.Expr
	// DropsPanic means that the fix may put off or drop a run-time panic, so
	// it is wrong under a recover in another package.
	DropsPanic bool
	// Hastens means that the fix takes laziness away. It waits for the fixes that
	// add some, since they may give the thunk a purpose.
	Hastens bool
}

// MayLosePanic reports whether the change that the fix has made may put off or drop a run-time panic.
func (p Proposal) MayLosePanic(fset *token.FileSet, change *edit.Change, checker *safety.Checker) bool {
	// Whole lines go when a statement moves, and with it those that derive from it.
	movesPanic := func(e analysis.TextEdit) bool {
		file := fset.File(e.Pos)
		return e.Pos < e.End && file == fset.File(p.Pos) && file.PositionFor(e.Pos, false).Column == 1 &&
			file.PositionFor(e.End, false).Column == 1 && checker.MayPanic(&ast.BadStmt{From: e.Pos, To: e.End})
	}
	return p.DropsPanic || slices.ContainsFunc(change.Edits, movesPanic)
}

// Diagnostic words the finding. refusal is the reason why it has no fix, or nil.
func (p Proposal) Diagnostic(refusal error) analysis.Diagnostic {
	message := p.Check + ": " + p.Message
	if NeedsAssumptions.Is(refusal) {
		message += finding.UnsafeNote + refusal.Error() + ")"
	} else if errors.Is(refusal, edit.ErrReach) {
		message += " (lazyvet -fix may mend it: " + refusal.Error() + ")"
	} else if refusal != nil {
		message += " (no fix: " + refusal.Error() + ")"
	}
	flow := slices.DeleteFunc(slices.Clone(p.Flow), func(step analysis.RelatedInformation) bool { return !step.Pos.IsValid() })
	return analysis.Diagnostic{Pos: p.Pos, End: p.End, Category: p.Check, Message: message, Related: flow}
}

// A Result is what the checks make of one package.
type Result struct {
	// Proposals are in order of position, and Diagnostics has one for each.
	Proposals   []Proposal
	Diagnostics []analysis.Diagnostic
	Safety      *safety.Checker
	// Silences are those of the lines that the settings ask to explain.
	Silences []finding.Silence
	Account  func(*ast.CallExpr) finding.Account
}

// ResultIn returns the Result among those of some analyzers, or nil.
func ResultIn(results map[*analysis.Analyzer]any) *Result {
	for _, result := range results {
		if found, ok := result.(*Result); ok {
			return found
		}
	}
	return nil
}

// Extent returns the code of the finding as a node.
func (p Proposal) Extent() ast.Node { return &ast.BadExpr{From: p.Pos, To: p.End} }
