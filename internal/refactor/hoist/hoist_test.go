package hoist_test

import (
	"go/ast"
	"testing"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/hoist"
	"github.com/lazyvet/lazyvet/internal/testkit/edittest"
)

func TestCall(t *testing.T) {
	edittest.Run(t, "call.txtar", func(p *edit.Program, _ *edittest.Case, marked []ast.Expr) (*edit.Change, error) {
		var outermost ast.Node
		for loop := range p.CursorAt(marked[0].Pos()).Loops() {
			outermost = loop.Node()
		}
		return hoist.Call(p, marked[0].(*ast.CallExpr), outermost)
	})
}

func TestOnceDo(t *testing.T) {
	edittest.Run(t, "oncedo.txtar", func(p *edit.Program, _ *edittest.Case, marked []ast.Expr) (*edit.Change, error) {
		return hoist.OnceDo(p, marked[0].(*ast.CallExpr), marked[1].(*ast.CallExpr))
	})
}

func TestStage(t *testing.T) {
	edittest.Run(t, "stage.txtar", func(p *edit.Program, _ *edittest.Case, marked []ast.Expr) (*edit.Change, error) {
		call := marked[1].(*ast.CallExpr)
		name := p.CursorAt(p.CursorAt(call.Pos()).Info.Uses[call.Fun.(*ast.Ident)].Pos())
		work := edit.CallsIn(name.Info, name.Parent().Node().(*ast.FuncDecl).Body)[0].(*ast.CallExpr)
		return hoist.Stage(p, call, marked[0], hoist.Staging{Fixed: []int{0}, Offsets: []int{int(work.Lparen - name.Pos())}})
	})
}
