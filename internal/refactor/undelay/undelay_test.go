package undelay_test

import (
	"go/ast"
	"testing"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/undelay"
	"github.com/lazyvet/lazyvet/internal/testkit/edittest"
)

func discardMarked(p *edit.Program, _ *edittest.Case, exprs []ast.Expr) (*edit.Change, error) {
	return undelay.Discard(p, exprs[0].(*ast.CallExpr))
}

func TestUndelay(t *testing.T) { edittest.Run(t, "undelay.txtar", edittest.Undelay) }

func TestWatchedThunks(t *testing.T) {
	edittest.Run(t, "watched.txtar", func(p *edit.Program, c *edittest.Case, exprs []ast.Expr) (*edit.Change, error) {
		if err := undelay.Unobserved(p, exprs[0].(*ast.CallExpr)); err != nil {
			return nil, err
		}
		return edittest.Undelay(p, c, exprs)
	})
}

func TestDiscard(t *testing.T) { edittest.Run(t, "discard.txtar", discardMarked) }

func TestUnwrap(t *testing.T) {
	edittest.Run(t, "unwrap.txtar", func(p *edit.Program, _ *edittest.Case, exprs []ast.Expr) (*edit.Change, error) {
		return undelay.Unwrap(p, exprs[0].(*ast.CallExpr))
	})
}
