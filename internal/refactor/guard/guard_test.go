package guard_test

import (
	"go/ast"
	"slices"
	"testing"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/testkit/edittest"
)

// The test of each call is the package variable cond.
func TestStatement(t *testing.T) {
	edittest.Run(t, "statement.txtar", func(p *edit.Program, _ *edittest.Case, marked []ast.Expr) (*edit.Change, error) {
		if marked[0].End() > marked[1].End() {
			slices.Reverse(marked) // the work lies within the call
		}
		call := guard.Call{Expr: marked[1].(*ast.CallExpr), Work: marked[:1]}
		for _, arg := range call.Expr.Args {
			call.Operands = append(call.Operands, guard.Operand{Expr: arg, Name: "id"})
		}
		test := guard.Test{Cond: guard.Member(p.Views[0].Types, "cond", nil)}
		return guard.Statement(p, guard.Guarded{Call: call, Test: test}, nil, edittest.Safety{})
	})
}
