package slots

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// KeepsOrder refuses if adding or removing a Force or a Ready around s could change its value.
//
// Go orders the calls and receives of a statement from left to right, but leaves open when
// its variables are read; in practice, that is after the calls. So in f(x, change()), putting
// a call around x, or taking one away, can alter the value that f gets.
//
// With no safety, any call may assign anything but a local variable that it cannot reach.
func (g *Graph) KeepsOrder(s edit.Cursor, safety edit.Safety) error {
	return g.KeepsOrderAt(s, s, safety)
}

// KeepsOrderAt is like KeepsOrder, for an expression s that is to stand in the place of another.
func (g *Graph) KeepsOrderAt(place, s edit.Cursor, safety edit.Safety) error {
	later := laterCalls(place)
	if len(later) == 0 {
		return nil
	}
	ordered := edit.CallsIn(s.Info, s.Node())
	for part := range s.Preorder() {
		inCall := slices.ContainsFunc(ordered, func(call ast.Expr) bool {
			return edit.Contains(call, part.Pos()) && part.Node().End() <= call.End()
		})
		if inCall || !part.IsValue() || !part.EvaluatedBy(s.Node()) || !callMayChange(part) {
			continue
		}
		for _, call := range later {
			if safety == nil || part.LocalVar() != nil || safety.MayCross(part.Node(), call).Err() != nil {
				text, where := s.Text(part.Node()), g.Prog.Where(call.Pos())
				return edit.EvaluationOrder.Because("%s may be changed by a call beside it (%s)", text, where)
			}
		}
	}
	return nil
}

// callMayChange reports whether s denotes a variable that some call could assign.
func callMayChange(s edit.Cursor) bool {
	if v := s.LocalVar(); v != nil {
		return s.ChangesIndirectly(v)
	}
	var name *ast.Ident
	switch n := s.Node().(type) {
	case *ast.StarExpr, *ast.IndexExpr:
		return true
	case *ast.SelectorExpr:
		name = n.Sel
	case *ast.Ident:
		name = n
	}
	_, isVar := s.Info.Uses[name].(*types.Var)
	return isVar
}

// laterCalls returns the calls to the right of s that Go does not order with reading s,
// were there no Force or Ready around it.
func laterCalls(s edit.Cursor) []ast.Expr {
	top := unordered(s)
	return slices.DeleteFunc(edit.CallsIn(s.Info, top.Node()), func(call ast.Expr) bool {
		at := top.Find(call)
		assignsNothing := at.IsReady() || at.Prim() == thunkapi.Delay
		return assignsNothing || call.Pos() < s.Node().End()
	})
}

// unordered returns the largest expression or statement around s at any point of which s may be read.
func unordered(s edit.Cursor) edit.Cursor {
	for {
		parent := s.Parent()
		switch n := parent.Node().(type) {
		case *ast.BinaryExpr:
			if n.Op == token.LAND || n.Op == token.LOR {
				return s
			}
		case *ast.CallExpr:
			if slices.Contains(edit.CallsIn(s.Info, n), ast.Expr(n)) && parent.ForcedThunk() == nil && !parent.IsReady() {
				return parent
			}
		case ast.Expr, *ast.AssignStmt, *ast.ReturnStmt, *ast.SendStmt, *ast.ValueSpec:
		default:
			return s
		}
		s = parent
	}
}
