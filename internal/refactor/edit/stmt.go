package edit

import (
	"go/ast"
	"go/token"
	"strings"

	"golang.org/x/tools/go/ast/edge"
)

// Statement returns the statement in a block or clause that holds s, within the same function.
func (s Cursor) Statement() (Cursor, bool) {
	for ; s != s.Root(); s = s.Parent() {
		switch s.Node().(type) {
		case *ast.CaseClause, *ast.CommClause:
		default:
			if s.IsListed() {
				return s, true
			}
		}
	}
	return Cursor{}, false
}

// IsListed reports whether s is one of the statements of a block or a clause.
func (s Cursor) IsListed() bool {
	kind := s.Edge()
	return kind == edge.BlockStmt_List || kind == edge.CaseClause_Body || kind == edge.CommClause_Body
}

// IsStatement reports whether the call at s is made for its own sake.
func (s Cursor) IsStatement() bool {
	_, ok := s.OutsideParens().Parent().Node().(*ast.ExprStmt)
	return ok || s.IsDeferred()
}

// IsDeferred reports whether s is the call of a go or defer statement.
func (s Cursor) IsDeferred() bool {
	kind := s.Edge()
	return kind == edge.GoStmt_Call || kind == edge.DeferStmt_Call
}

// IsPanic reports whether s is a statement that calls panic.
func (s Cursor) IsPanic() bool {
	if stmt, ok := s.Node().(*ast.ExprStmt); ok {
		call, ok := ast.Unparen(stmt.X).(*ast.CallExpr)
		return ok && BuiltinName(s.Info, call) == "panic"
	}
	return false
}

// DeclHasGoto reports whether the package-level declaration around s has a goto,
// which can run any code again, and may not jump over a new variable.
func (s Cursor) DeclHasGoto() bool {
	for branch := range s.TopDecl().Preorder((*ast.BranchStmt)(nil)) {
		if branch.Node().(*ast.BranchStmt).Tok == token.GOTO {
			return true
		}
	}
	return false
}

// SoleSpec returns the spec of a declaration that has just one, and otherwise n.
func SoleSpec(n ast.Node) ast.Node {
	if stmt, ok := n.(*ast.DeclStmt); ok && len(stmt.Decl.(*ast.GenDecl).Specs) == 1 {
		return stmt.Decl.(*ast.GenDecl).Specs[0]
	}
	return n
}

// UpdateOf takes apart x op= y, and x++, whose operand is nil. The target is nil for other nodes.
func UpdateOf(n ast.Node) (target ast.Expr, op string, operand ast.Expr) {
	switch n := n.(type) {
	case *ast.IncDecStmt:
		return n.X, n.Tok.String()[:1], nil
	case *ast.AssignStmt:
		if n.Tok != token.ASSIGN && n.Tok != token.DEFINE {
			return n.Lhs[0], strings.TrimSuffix(n.Tok.String(), "="), n.Rhs[0]
		}
	}
	return nil, "", nil
}
