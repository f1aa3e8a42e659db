package edit

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// IsValue reports whether s is an expression with a value, other than parentheses.
func (s Cursor) IsValue() bool {
	e, ok := s.Node().(ast.Expr)
	_, isParen := e.(*ast.ParenExpr)
	return ok && !isParen && s.Info.Types[e].IsValue()
}

// EnclosingValues returns s and the expressions around it in its statement, innermost first.
func (s Cursor) EnclosingValues() []Cursor {
	var list []Cursor
	for ; ; s = s.Parent() {
		if _, ok := s.Node().(ast.Expr); !ok {
			return list
		}
		if s.IsValue() {
			list = append(list, s)
		}
	}
}

// IsBlank reports whether e is _.
func IsBlank(e ast.Expr) bool {
	id, ok := ast.Unparen(e).(*ast.Ident)
	return ok && id.Name == "_"
}

// IsPrimary reports whether e can take a selector or be an operand with no parentheses.
func IsPrimary(e ast.Expr) bool {
	switch e.(type) {
	case *ast.BinaryExpr, *ast.UnaryExpr, *ast.StarExpr:
		return false
	}
	return true
}

// HasBareLiteral reports whether e has a composite literal outside the arguments of calls.
func HasBareLiteral(e ast.Expr) bool {
	found := false
	ast.Inspect(e, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.CompositeLit:
			found = true
		case *ast.CallExpr:
			found = found || HasBareLiteral(n.Fun)
			return false
		}
		return true
	})
	return found
}

// BuiltinName returns the name of the built-in function called, or "".
func BuiltinName(info *types.Info, call *ast.CallExpr) string {
	if b, ok := typeutil.Callee(info, call).(*types.Builtin); ok {
		return b.Name()
	}
	return ""
}

// HasCalls reports whether evaluating n calls a function or receives from a channel.
func HasCalls(info *types.Info, n ast.Node) bool { return len(CallsIn(info, n)) > 0 }

// CallsIn returns the calls and receives that evaluating n makes, which Go orders from left to right.
func CallsIn(info *types.Info, n ast.Node) []ast.Expr {
	var list []ast.Expr
	ast.Inspect(n, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				list = append(list, n)
			}
		case *ast.CallExpr:
			switch name := BuiltinName(info, n); {
			case info.Types[n.Fun].IsType():
			case name == "" || name == "copy" || name == "append" || name == "recover":
				list = append(list, n)
			}
		}
		return true
	})
	return list
}

// IsInert reports whether evaluating e, an expression of the file, can neither have an effect nor panic.
func (f *File) IsInert(e ast.Expr) bool {
	if f.Info.Types[e].Value != nil {
		return true
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident, *ast.FuncLit:
		return true
	case *ast.SelectorExpr:
		sel := f.Info.Selections[e]
		return sel == nil || sel.Kind() == types.FieldVal && !throughPointer(sel) && f.IsInert(e.X)
	case *ast.CompositeLit:
		return len(e.Elts) == 0
	case *ast.CallExpr:
		s := f.Prog.CursorAt(e.Lparen)
		return (s.Prim() == thunkapi.Delay || s.IsReady() || s.IsOnce()) && f.IsInert(e.Args[0])
	}
	return false
}

// EvaluatedBy reports whether s is evaluated whenever its ancestor outer is, and at that time.
func (s Cursor) EvaluatedBy(outer ast.Node) bool {
	for ; s.Node() != outer; s = s.Parent() {
		switch s.Edge() {
		case edge.FuncLit_Body, edge.Invalid:
			return false
		case edge.BinaryExpr_Y:
			if op := s.Parent().Node().(*ast.BinaryExpr).Op; op == token.LAND || op == token.LOR {
				return false
			}
		}
	}
	return true
}
