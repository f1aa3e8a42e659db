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
