package guard

import (
	"fmt"
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// aheadOf returns the statement before which the call at s can be evaluated
// instead. What that statement evaluates first must not mind.
func (r *rearrangement) aheadOf() (edit.Cursor, error) {
	stmt, ok := r.at.Statement()
	if !ok || !r.at.EvaluatedBy(stmt.Node()) || !startsStatement(r.at, stmt) || stmt.DeclHasGoto() {
		return edit.Cursor{}, edit.StatementShape.Because("there is no place for a test ahead of the call")
	}
	if isWholeThunk(stmt) { // perhaps by another fix
		return edit.Cursor{}, edit.HardToRead.Because("it is delayed already, in a thunk of one line that a test would break up")
	}
	needed := r.safety.MayDrop(r.at.Node()).Err()
	for _, earlier := range evaluatedEarlier(r.at, stmt) {
		if err := r.safety.MayDrop(earlier).Err(); err != nil && edit.HasCalls(r.at.Info, earlier) {
			return edit.Cursor{}, fmt.Errorf("a test would overtake %s: %w", r.at.Brief(earlier), err)
		}
		if err := r.safety.MayCross(earlier, r.at.Node()).Err(); err != nil && needed != nil {
			return edit.Cursor{}, err
		}
	}
	return stmt, nil
}

// isWholeThunk reports whether a statement is the return in lazy.Delay(func() T { return ... }).
func isWholeThunk(stmt edit.Cursor) bool {
	body := stmt.Parent()
	if _, returns := stmt.Node().(*ast.ReturnStmt); !returns || stmt.Index() != 0 || body.Edge() != edge.FuncLit_Body {
		return false
	}
	lit := body.Parent()
	return lit.Edge() == edge.CallExpr_Args && lit.Parent().Prim().MakesThunk()
}

// startsStatement reports whether s is evaluated exactly once, ahead of any statement within stmt.
func startsStatement(s edit.Cursor, stmt edit.Cursor) bool {
	for ; s != stmt; s = s.Parent() {
		first := s.Node() // of what the parent evaluates
		switch parent := s.Parent().Node().(type) {
		case *ast.IfStmt:
			first = firstOf(parent.Init, parent.Cond)
		case *ast.SwitchStmt:
			first = firstOf(parent.Init, parent.Tag)
		case *ast.TypeSwitchStmt:
			first = firstOf(parent.Init, parent.Assign)
		case *ast.ForStmt:
			first = parent.Init
		case *ast.RangeStmt:
			first = parent.X
		case *ast.GenDecl:
			if parent.Tok != token.VAR || len(parent.Specs) > 1 {
				return false
			}
		case *ast.LabeledStmt, *ast.CaseClause, *ast.CommClause:
			return false
		}
		if first != s.Node() {
			return false
		}
	}
	return true
}

func firstOf(init ast.Stmt, next ast.Node) ast.Node {
	if init != nil {
		return init
	}
	return next
}

// evaluatedEarlier returns the largest expressions to the left of s in stmt that are not constants or names.
func evaluatedEarlier(s edit.Cursor, stmt edit.Cursor) []ast.Expr {
	var list []ast.Expr
	ast.Inspect(stmt.Node(), func(n ast.Node) bool {
		if e, ok := n.(ast.Expr); ok && e.End() <= s.Pos() && s.Info.Types[e].IsValue() {
			if !s.IsInert(e) {
				list = append(list, e)
			}
			return false
		}
		return n != nil && n.Pos() < s.Pos()
	})
	return list
}
