package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// hasCalls reports whether evaluating n calls a function or receives from a channel.
func hasCalls(info *types.Info, n ast.Node) bool { return len(callsIn(info, n)) > 0 }

// callsIn returns the calls and receives that evaluating n makes, which Go orders from left to right.
func callsIn(info *types.Info, n ast.Node) []ast.Expr {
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
			switch name := builtinName(info, n); {
			case info.Types[n.Fun].IsType():
			case name == "" || name == "copy" || name == "append" || name == "recover":
				list = append(list, n)
			}
		}
		return true
	})
	return list
}

// reordered refuses if adding or removing a Force or a Ready around s could change its value.
//
// Go orders the calls and receives of a statement from left to right, but leaves open when
// its variables are read; in practice, that is after the calls. So in f(x, change()), putting
// a call around x, or taking one away, can alter the value that f gets.
//
// With no safety, any call may assign any field or element that some statement assigns.
func (g *graph) reordered(s site, safety Safety) error {
	later := s.laterCalls()
	if len(later) == 0 {
		return nil
	}
	ordered := callsIn(s.info, s.node())
	for part := range s.Preorder() {
		inCall := slices.ContainsFunc(ordered, func(call ast.Expr) bool {
			return contains(call, part.Pos()) && part.node().End() <= call.End()
		})
		if inCall || !part.isValue() || !part.evaluatedBy(s.node()) || !g.callMayChange(part) {
			continue
		}
		for _, call := range later {
			if safety == nil || part.localVar() != nil || safety.MayCross(part.node(), call).Err() != nil {
				return evaluationOrder.Because("%s may be changed by a call beside it (%s)", s.text(part.node()), g.prog.where(call.Pos()))
			}
		}
	}
	return nil
}

// callMayChange reports whether s denotes a variable that some call could assign.
func (g *graph) callMayChange(s site) bool {
	if v := s.localVar(); v != nil {
		return s.changesUnseen(v)
	}
	if u := g.useAt(s); u != nil && u.from != nil {
		return slices.ContainsFunc(u.from.class(), (*slot).isAssigned)
	}
	_, isIndirect := s.node().(*ast.StarExpr)
	return isIndirect
}

// isAssigned reports whether a statement may overwrite the slot, as against a literal or call filling it.
func (s *slot) isAssigned() bool {
	return s.pin != nil || len(s.updates) > 0 || slices.ContainsFunc(s.stores, func(u *use) bool {
		return u.outsideParens().Edge() == edge.AssignStmt_Rhs
	})
}

// laterCalls returns the calls to the right of s that Go does not order with reading s,
// were there no Force or Ready around it.
func (s site) laterCalls() []ast.Expr {
	top := s.unordered()
	return slices.DeleteFunc(callsIn(s.info, top.node()), func(call ast.Expr) bool {
		at := top.find(call)
		assignsNothing := at.forcedThunk() != nil || at.isReady() || at.prim() == thunkapi.Delay
		return assignsNothing || call.Pos() < s.node().End()
	})
}

// unordered returns the largest expression or statement around s at any point of which s may be read.
func (s site) unordered() site {
	for {
		parent := s.parent()
		switch n := parent.node().(type) {
		case *ast.BinaryExpr:
			if n.Op == token.LAND || n.Op == token.LOR {
				return s
			}
		case *ast.CallExpr:
			if slices.Contains(callsIn(s.info, n), ast.Expr(n)) && parent.forcedThunk() == nil && !parent.isReady() {
				return parent
			}
		case ast.Expr, *ast.AssignStmt, *ast.ReturnStmt, *ast.SendStmt, *ast.ValueSpec:
		default:
			return s
		}
		s = parent
	}
}
