// Package checkkit has what the checks share: the package under analysis, the
// calls, costly work and thunks that they start from, and the parts of a finding.
//
// A check takes one candidate, and returns a finding, or else an error that
// names the [finding.Rule] by which it drops the candidate.
package checkkit

import (
	"go/ast"

	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary"
	"github.com/lazyvet/lazyvet/internal/worth"
)

// A Package is what every check reads.
type Package struct {
	*summary.Package
	Safety   *safety.Checker
	Worth    *worth.Judge
	Settings settings.Settings
}

// NewPackage prepares a package for the checks.
func NewPackage(pkg *summary.Package, s settings.Settings) *Package {
	return &Package{pkg, safety.NewChecker(pkg.CallGraph, pkg.Effects), worth.NewJudge(pkg, s), s}
}

// Explains reports whether the user has asked why the checks are silent about n.
func (p *Package) Explains(n ast.Node) bool {
	return p.Settings.Explain != nil && p.Settings.Explain(p.IR.Fset, n)
}

// A Call is a call that stands in the source, and can run.
type Call struct {
	*ssa.Call
	Expr   *ast.CallExpr
	Cursor inspector.Cursor
}

// Finding returns a finding at the call.
func (c Call) Finding(check, message string) *refactor.Proposal {
	return FindingAt(c.Expr, check, message)
}

// FindingAt returns a finding at any node.
func FindingAt(at ast.Node, check, message string) *refactor.Proposal {
	return &refactor.Proposal{Finding: finding.Finding{Check: check, Pos: at.Pos(), End: at.End(), Message: message}}
}

// Calls lists the calls of fn.
func (p *Package) Calls(fn *ssa.Function) []Call {
	var calls []Call
	for call := range ir.Calls(fn) {
		if written, ok := p.CallOf(call); ok && p.Paths.Paths(fn).Live(call.Block()) {
			calls = append(calls, written)
		}
	}
	return calls
}

// CallOf finds the syntax of a call. It reports false for nil, for
// other instructions, and for a call that the compiler added.
func (p *Package) CallOf(instr ssa.Instruction) (Call, bool) {
	if call, _ := instr.(*ssa.Call); call != nil {
		if cur, ok := p.IR.CallSyntax(call.Common()); ok {
			return Call{call, cur.Node().(*ast.CallExpr), cur}, true
		}
	}
	return Call{}, false
}

// CallsImported reports whether a call names a function of another package.
func (p *Package) CallsImported(call *ssa.Call) bool {
	callee := ir.StaticObject(call.Common())
	return callee != nil && callee.Pkg() != p.IR.Types
}
