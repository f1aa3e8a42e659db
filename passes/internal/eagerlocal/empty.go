package eagerlocal

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// skipsOnlyEmpty reports whether the path that ends at skip compares the size of what a run ranges over with zero.
func (c *Checker) skipsOnlyEmpty(run ir.Run, skip ssa.Instruction) bool {
	tests := ir.Branches(skip.Block())
	if last, ok := skip.(*ssa.If); ok {
		tests = append(tests, ir.Branch{If: last})
	}
	return slices.ContainsFunc(tests, func(branch ir.Branch) bool {
		test, ok := branch.If.Cond.(*ssa.BinOp)
		if !ok || !ir.IsZero(test.Y) || test.Pos() < run.End() || c.IR.BinaryExpr(test) == nil {
			return false
		}
		return slices.ContainsFunc(run, func(stmt ast.Stmt) bool {
			loop, ok := stmt.(*ast.RangeStmt)
			return ok && measures(c.IR.BinaryExpr(test).X, types.ExprString(loop.X))
		})
	})
}

// measures recognizes, for the collection l.items, the sizes l.items, len(l.items) and l.count().
func measures(size ast.Expr, collection string) bool {
	call, ok := size.(*ast.CallExpr)
	if !ok {
		return types.ExprString(size) == collection
	}
	if method, ok := call.Fun.(*ast.SelectorExpr); ok && len(call.Args) == 0 {
		return strings.HasPrefix(collection+".", types.ExprString(method.X)+".")
	}
	return types.ExprString(call) == "len("+collection+")"
}
