package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
)

// isLocal reports whether obj is a variable, parameter or result of some function.
func isLocal(obj types.Object) bool {
	v, ok := obj.(*types.Var)
	return ok && !v.IsField() && v.Pkg() != nil && v.Parent() != v.Pkg().Scope()
}

// freeLocals returns the local variables that s mentions and does not declare, each once.
func (s site) freeLocals() []*types.Var {
	var list []*types.Var
	for _, id := range s.freeIdents() {
		if v, ok := s.info.Uses[id].(*types.Var); ok && isLocal(v) && !slices.Contains(list, v) {
			list = append(list, v)
		}
	}
	return list
}

// usesOf returns the identifiers at or below s that use obj, in order.
func (s site) usesOf(obj types.Object) []site {
	var list []site
	for cur, id := range s.Idents() {
		if s.info.Uses[id] == obj {
			list = append(list, cur)
		}
	}
	return list
}

// allUses returns the identifiers that use the local v, which is in scope at s.
func (s site) allUses(v *types.Var) []site { return s.topDecl().usesOf(v) }

// An access is what an expression's context does to the variable that it denotes.
type access int

// The kinds of access.
const (
	reads     access = iota
	writes           // assigns the variable, or a field or array element of it
	addresses        // takes the address of it or of a part, with & or by slicing or calling a method
)

// accessIs returns a test for one kind of access.
func accessIs(want access) func(use site) bool {
	return func(use site) bool {
		how, _ := use.access()
		return how == want
	}
}

// isRead reports whether the context of s neither assigns it nor takes its address.
func (s site) isRead() bool { return accessIs(reads)(s) }

// access classifies the use of the variable at s, and returns the node that makes it so.
func (s site) access() (access, site) {
	for {
		parent := s.parent()
		switch s.Edge() {
		case edge.ParenExpr_X:
		case edge.AssignStmt_Lhs, edge.IncDecStmt_X, edge.RangeStmt_Key, edge.RangeStmt_Value:
			return writes, parent
		case edge.UnaryExpr_X:
			if parent.node().(*ast.UnaryExpr).Op == token.AND {
				return addresses, parent
			}
			return reads, s
		case edge.SliceExpr_X:
			if mayBeArray(s.typ()) {
				return addresses, parent
			}
			return reads, s
		case edge.IndexExpr_X:
			if !mayBeArray(s.typ()) {
				return reads, s
			}
		case edge.SelectorExpr_X:
			sel := s.info.Selections[parent.node().(*ast.SelectorExpr)]
			if sel == nil || throughPointer(sel) {
				return reads, s
			}
			if sel.Kind() == types.MethodVal {
				if recv := sel.Obj().(*types.Func).Signature().Recv(); recv != nil && isPointer(recv.Type()) {
					return addresses, parent
				}
				return reads, s
			}
		default:
			return reads, s
		}
		s = parent
	}
}

// typ returns the type of the expression at s.
func (s site) typ() types.Type { return s.info.TypeOf(s.node().(ast.Expr)) }

// isPointer reports whether t is a pointer, by any name.
func isPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}

func mayBeArray(t types.Type) bool {
	if t == nil {
		return false
	}
	_, isArray := t.Underlying().(*types.Array)
	return isArray || isTypeParam(t)
}

// throughPointer reports whether a selection leaves its operand by way of a pointer.
// Selection.Indirect is not exact for methods.
func throughPointer(sel *types.Selection) bool {
	t := sel.Recv()
	for _, i := range sel.Index()[:len(sel.Index())-1] {
		st, ok := t.Underlying().(*types.Struct)
		if !ok {
			return true
		}
		t = st.Field(i).Type()
	}
	return isPointer(t)
}

// addressTaken reports whether the local v, which is in scope at s, ever has its address taken.
func (s site) addressTaken(v *types.Var) bool {
	return slices.ContainsFunc(s.allUses(v), accessIs(addresses))
}

// mayModify reports whether the code at s itself assigns v or takes its address.
func (s site) mayModify(v *types.Var) bool { return !every(s.usesOf(v), site.isRead) }

// assigns reports whether the code at s assigns v, or a part of it, by name.
func (s site) assigns(v *types.Var) bool { return slices.ContainsFunc(s.usesOf(v), accessIs(writes)) }

// changesUnseen reports whether the local v may change in code that does not mention it:
// through a pointer, or in a call of a closure.
func (s site) changesUnseen(v *types.Var) bool {
	return slices.ContainsFunc(s.allUses(v), func(use site) bool {
		how, _ := use.access()
		return how == addresses || how == writes && use.captures(v)
	})
}

// captures reports whether s lies in a function literal that v is declared outside of.
func (s site) captures(v *types.Var) bool {
	fn, ok := s.enclosingFunc()
	return ok && !fn.Holds(v.Pos())
}

// mayChangeAfter reports whether the local v may change once s has begun to be evaluated.
func (s site) mayChangeAfter(v *types.Var) bool {
	if v.Kind() == types.ResultVar || s.changesUnseen(v) || s.sharedLoopVar(v) {
		return true
	}
	// Every write in a loop comes after s, unless each turn has a variable of its own.
	from := s.Pos()
	for loop := range s.Loops() {
		if loop.Pos() > v.Pos() {
			from = loop.Pos()
		} else if l, ok := loop.node().(*ast.ForStmt); ok && contains(l, v.Pos()) && !contains(l.Body, from) {
			from = l.Pos()
		}
	}
	if s.declHasGoto() {
		from = v.Pos()
	}
	return slices.ContainsFunc(s.allUses(v), func(use site) bool {
		how, by := use.access()
		return how == writes && by.node().End() > from && !by.startsNextTurn(v, s) && !by.bindsClosure(s)
	})
}

// bindsClosure reports whether s is f = func() { ... }, whose body, where inner lies, can only run afterwards.
func (s site) bindsClosure(inner site) bool {
	assign, ok := s.node().(*ast.AssignStmt)
	if !ok || len(assign.Rhs) != 1 {
		return false
	}
	lit, ok := assign.Rhs[0].(*ast.FuncLit)
	return ok && contains(lit.Body, inner.Pos()) && !s.inLoop()
}

func (s site) inLoop() bool {
	for range s.Loops() {
		return true
	}
	return false
}

// startsNextTurn reports whether s is the post statement of the loop that declares v,
// and so writes the next turn's copy of v rather than the one that the body, at from, sees.
func (s site) startsNextTurn(v *types.Var, from site) bool {
	if s.Edge() != edge.ForStmt_Post {
		return false
	}
	loop := s.parent().node().(*ast.ForStmt)
	return loop.Init != nil && contains(loop.Init, v.Pos()) && contains(loop.Body, from.Pos())
}

// sharedLoopVar reports whether v is a loop's variable that all turns share, as before Go 1.22.
func (s site) sharedLoopVar(v *types.Var) bool {
	if s.goAtLeast("go1.22") {
		return false
	}
	for cur := range s.Loops() {
		if s.info.Scopes[cur.node()] == v.Parent() {
			return true
		}
	}
	return false
}

// declHasGoto reports whether the package-level declaration around s has a goto,
// which can run any code again, and may not jump over a new variable.
func (s site) declHasGoto() bool {
	for branch := range s.topDecl().Preorder((*ast.BranchStmt)(nil)) {
		if branch.node().(*ast.BranchStmt).Tok == token.GOTO {
			return true
		}
	}
	return false
}
