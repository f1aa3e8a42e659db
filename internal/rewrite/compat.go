// Package rewrite forwards the rewriter's former API to the packages under internal/refactor.
package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/refactor/delay"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/refactor/hoist"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
	"github.com/lazyvet/lazyvet/internal/refactor/undelay"
	"github.com/lazyvet/lazyvet/internal/settings"
)

type (
	Batch   = edit.Batch
	Change  = edit.Change
	Options = edit.Options
	Package = edit.Package
	Safety  = edit.Safety

	DelayOptions = delay.Options
	Staging      = hoist.Staging

	Call    = guard.Call
	Choice  = guard.Choice
	Code    = guard.Code
	Guarded = guard.Guarded
	Operand = guard.Operand
	Test    = guard.Test
)

var (
	ErrReach = edit.ErrReach
	Conflict = edit.Conflict

	Literal = guard.Literal
	Local   = guard.Local
	Member  = guard.Member
	Probed  = guard.Probed
	Source  = guard.Source
	Zero    = guard.Zero
)

// A Program has the rewrites as methods. Apply and Mentions are those of [edit.Program].
type Program struct{ *edit.Program }

func NewProgram(fset *token.FileSet, views []*Package, o Options) *Program {
	return &Program{edit.NewProgram(fset, views, o)}
}

func ForPass(pass *analysis.Pass, reach settings.Reach) *Program {
	return &Program{edit.ForPass(pass, reach)}
}

func (p *Program) Sink(e ast.Expr, s Safety) (*Change, error) {
	return sink.Move(p.Program, e, s)
}

func (p *Program) Delay(e ast.Expr, s Safety, o DelayOptions) (*Change, error) {
	return delay.Value(p.Program, e, s, o)
}

func (p *Program) DelayAll(exprs []ast.Expr, s Safety, o DelayOptions) (*Change, error) {
	return delay.Values(p.Program, exprs, s, o)
}

func (p *Program) NameResults(call *ast.CallExpr) (*Change, error) {
	return delay.NameResults(p.Program, call)
}

func (p *Program) Undelay(call *ast.CallExpr) (*Change, error) {
	return undelay.Evaluate(p.Program, call)
}

func (p *Program) Discard(call *ast.CallExpr) (*Change, error) {
	return undelay.Discard(p.Program, call)
}

func (p *Program) Unwrap(call *ast.CallExpr) (*Change, error) {
	return undelay.Unwrap(p.Program, call)
}

func (p *Program) Unobserved(call *ast.CallExpr) error {
	return undelay.Unobserved(p.Program, call)
}

func (p *Program) Hoist(call *ast.CallExpr, out ast.Node) (*Change, error) {
	return hoist.Call(p.Program, call, out)
}

func (p *Program) HoistThunk(call *ast.CallExpr, out ast.Node) (*Change, error) {
	return hoist.Thunk(p.Program, call, out)
}

func (p *Program) Reuse(force *ast.CallExpr, loop ast.Node) (*Change, error) {
	return hoist.Force(p.Program, force, loop)
}

func (p *Program) Globalize(call *ast.CallExpr) (*Change, error) {
	return hoist.Once(p.Program, call)
}

func (p *Program) GlobalizeDo(do, value *ast.CallExpr) (*Change, error) {
	return hoist.OnceDo(p.Program, do, value)
}

func (p *Program) Stage(call *ast.CallExpr, out ast.Node, staging Staging) (*Change, error) {
	return hoist.Stage(p.Program, call, out, staging)
}

func (p *Program) Guard(g Guarded, others []Guarded, s Safety) (*Change, error) {
	return guard.Statement(p.Program, g, others, s)
}

func (p *Program) Choose(c Choice, s Safety) (*Change, error) {
	return guard.Choose(p.Program, c, s)
}

func (p *Program) Withhold(call Call, arg ast.Expr, test Test, s Safety) (*Change, error) {
	return guard.Withhold(p.Program, call, arg, test, s)
}

func (p *Program) PassFunc(call Call, arg ast.Expr, twin string, t types.Type, s Safety) (*Change, error) {
	return guard.PassFunc(p.Program, call, arg, twin, t, s)
}

func (p *Program) PassStringer(call Call, arg *ast.CallExpr, s Safety) (*Change, error) {
	return guard.PassStringer(p.Program, call, arg, s)
}
