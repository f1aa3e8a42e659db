package guard

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
)

// Guards reports whether the code at a cursor stands under the test already, in one
// of the forms that this package writes. So no fix is made twice, whatever the test means.
func (t Test) Guards(at inspector.Cursor) bool {
	for cur := range at.Enclosing() {
		switch cur.ParentEdgeKind() {
		case edge.IfStmt_Body:
			if t.isOf(cur.Parent(), t.Cond) {
				return true
			}
		case edge.IfStmt_Else:
			if t.isOf(cur.Parent(), t.Cond.Not()) {
				return true
			}
		}
		if _, returns := cur.Node().(*ast.ReturnStmt); returns {
			if prev, ok := cur.PrevSibling(); ok && onlyReturns(prev.Node()) && t.isOf(prev, t.Cond.Not()) {
				return true
			}
		}
	}
	return false
}

func onlyReturns(n ast.Node) bool {
	stmt, ok := n.(*ast.IfStmt)
	if ok = ok && len(stmt.Body.List) == 1; ok {
		_, ok = stmt.Body.List[0].(*ast.ReturnStmt)
	}
	return ok
}

// isOf reports whether an if statement has the given condition, and the probe in its header or just before it.
func (t Test) isOf(cur inspector.Cursor, cond Code) bool {
	stmt := cur.Node().(*ast.IfStmt)
	var before ast.Node = stmt.Init
	if prev, ok := cur.PrevSibling(); ok && stmt.Init == nil {
		before = prev.Node()
	}
	probe, assigns := before.(*ast.AssignStmt)
	return cond.is(stmt.Cond) && (t.Probe == nil || assigns && t.Probe.is(probe.Rhs[0]))
}

// is reports whether x would be written as e.
func (x Code) is(e ast.Expr) bool {
	has := func(kind codeKind, parts ...ast.Expr) bool {
		return x.kind == kind && slices.EqualFunc(x.parts, parts, Code.is)
	}
	switch e = ast.Unparen(e); x.kind {
	case sourceCode:
		return types.ExprString(ast.Unparen(x.source)) == types.ExprString(e)
	case literalCode, localCode:
		return x.name == types.ExprString(e)
	case zeroCode:
		return true
	}
	switch e := e.(type) {
	case *ast.Ident:
		return x.kind == probedCode || x.kind == memberCode && x.name == e.Name
	case *ast.SelectorExpr:
		return x.name == e.Sel.Name && (x.kind == memberCode || has(selectCode, e.X))
	case *ast.CallExpr:
		return has(callCode, append([]ast.Expr{e.Fun}, e.Args...)...) || has(convertCode, e.Args...)
	case *ast.TypeAssertExpr:
		return has(convertCode, e.X)
	case *ast.IndexExpr:
		return has(indexCode, e.X, e.Index)
	case *ast.StarExpr:
		return x.op == token.MUL && has(unaryCode, e.X)
	case *ast.UnaryExpr:
		return x.op == e.Op && has(unaryCode, e.X)
	case *ast.BinaryExpr:
		return x.op == e.Op && has(binaryCode, e.X, e.Y)
	}
	return false
}
