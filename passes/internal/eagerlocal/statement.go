package eagerlocal

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A statement is one of a block, with the locals that outlive it.
type statement struct {
	ast.Stmt
	declares, assigns, mentions []*types.Var
	leaves                      bool // it has a return, a defer, or a jump to outside it
}

func readStatement(info *types.Info, stmt ast.Stmt) *statement {
	s := &statement{Stmt: stmt}
	ast.PreorderStack(stmt, nil, func(n ast.Node, stack []ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			s.addName(info, n, stack)
		case *ast.ReturnStmt, *ast.DeferStmt:
			s.leaves = s.leaves || !slices.ContainsFunc(stack, is[*ast.FuncLit])
		case *ast.BranchStmt:
			s.leaves = s.leaves || jumpsOut(info, n, stmt, stack)
		}
		return true
	})
	return s
}

func (s *statement) addName(info *types.Info, id *ast.Ident, stack []ast.Node) {
	v, _ := info.ObjectOf(id).(*types.Var)
	switch {
	case v == nil || !edit.IsLocal(v) || id.Name == "_":
	case info.Defs[id] != nil:
		if v.Parent() != nil && v.Parent().Pos() < s.Pos() {
			s.declares = append(s.declares, v)
		}
	case !ir.Within(v.Pos(), s):
		s.mentions = append(s.mentions, v)
		if isTarget(id, stack[len(stack)-1]) {
			s.assigns = append(s.assigns, v)
		}
	}
}

func isTarget(id ast.Expr, parent ast.Node) bool {
	assign, ok := parent.(*ast.AssignStmt)
	return ok && slices.Contains(assign.Lhs, id) || is[*ast.IncDecStmt](parent)
}

// jumpsOut reports whether a jump, below the nodes of stack, leaves stmt.
func jumpsOut(info *types.Info, jump *ast.BranchStmt, stmt ast.Stmt, stack []ast.Node) bool {
	if jump.Label != nil {
		return !ir.Within(info.Uses[jump.Label].Pos(), stmt)
	}
	return !slices.ContainsFunc(stack, func(outer ast.Node) bool {
		return isLoop(outer) || jump.Tok != token.CONTINUE && (is[*ast.CaseClause](outer) || is[*ast.CommClause](outer))
	})
}

func (s *statement) mentionsAny(vars []*types.Var) bool { return overlap(s.mentions, vars) }

// mayFill reports whether s can add to a local. An assignment that only replaces one is a candidate by its call.
func (s *statement) mayFill() bool {
	if assign, ok := s.Stmt.(*ast.AssignStmt); ok && assign.Tok == token.ASSIGN && len(s.assigns) == len(assign.Lhs) {
		return overlap(s.assigns, s.mentions[len(s.assigns):])
	}
	return !s.leaves && len(s.declares) == 0 && len(s.mentions) > 0
}

// mayDecide reports whether s can lead to more than one path.
func mayDecide(s ast.Stmt) bool {
	return !is[*ast.AssignStmt](s) && !is[*ast.ExprStmt](s) && !is[*ast.DeclStmt](s) && !is[*ast.ReturnStmt](s)
}

func isLoop(n ast.Node) bool { return is[*ast.ForStmt](n) || is[*ast.RangeStmt](n) }

func is[T ast.Node](n ast.Node) bool {
	_, ok := n.(T)
	return ok
}

func overlap(a, b []*types.Var) bool {
	return slices.ContainsFunc(a, func(v *types.Var) bool { return slices.Contains(b, v) })
}
