package edit

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
)

// LocalVar returns the local variable that s is, or nil.
func (s Cursor) LocalVar() *types.Var {
	if id, ok := s.Node().(*ast.Ident); ok && IsLocal(s.Info.ObjectOf(id)) {
		return s.Info.ObjectOf(id).(*types.Var)
	}
	return nil
}

// IsLocal reports whether obj is a variable, parameter or result of some function.
func IsLocal(obj types.Object) bool {
	v, ok := obj.(*types.Var)
	return ok && !v.IsField() && v.Pkg() != nil && v.Parent() != v.Pkg().Scope()
}

// FreeLocals returns the local variables that s mentions and does not declare, each once.
func (s Cursor) FreeLocals() []*types.Var {
	var list []*types.Var
	for _, id := range s.FreeIdents() {
		if v, ok := s.Info.Uses[id].(*types.Var); ok && IsLocal(v) && !slices.Contains(list, v) {
			list = append(list, v)
		}
	}
	return list
}

// UsesOf returns the identifiers at or below s that use obj, in order.
func (s Cursor) UsesOf(obj types.Object) []Cursor {
	var list []Cursor
	for cur, id := range s.Idents() {
		if s.Info.Uses[id] == obj {
			list = append(list, cur)
		}
	}
	return list
}

// AllUses returns the identifiers that use the local v, which is in scope at s.
func (s Cursor) AllUses(v *types.Var) []Cursor { return s.TopDecl().UsesOf(v) }

// An Access is what an expression's context does to the variable that it denotes.
type Access int

// The kinds of access.
const (
	Reads     Access = iota
	Writes           // assigns the variable, or a field or array element of it
	Addresses        // takes the address of it or of a part, with & or by slicing or calling a method
)

// AccessIs returns a test for one kind of access.
func AccessIs(want Access) func(use Cursor) bool {
	return func(use Cursor) bool {
		how, _ := use.Access()
		return how == want
	}
}

// IsRead reports whether the context of s neither assigns it nor takes its address.
func (s Cursor) IsRead() bool { return AccessIs(Reads)(s) }

// Access classifies the use of the variable at s, and returns the node that makes it so.
func (s Cursor) Access() (Access, Cursor) {
	for {
		parent := s.Parent()
		switch s.Edge() {
		case edge.ParenExpr_X:
		case edge.AssignStmt_Lhs, edge.IncDecStmt_X, edge.RangeStmt_Key, edge.RangeStmt_Value:
			return Writes, parent
		case edge.UnaryExpr_X:
			if parent.Node().(*ast.UnaryExpr).Op == token.AND {
				return Addresses, parent
			}
			return Reads, s
		case edge.SliceExpr_X:
			if mayBeArray(s.Type()) {
				return Addresses, parent
			}
			return Reads, s
		case edge.IndexExpr_X:
			if !mayBeArray(s.Type()) {
				return Reads, s
			}
		case edge.SelectorExpr_X:
			sel := s.Info.Selections[parent.Node().(*ast.SelectorExpr)]
			if sel == nil || throughPointer(sel) {
				return Reads, s
			}
			if sel.Kind() == types.MethodVal {
				if recv := sel.Obj().(*types.Func).Signature().Recv(); recv != nil && IsPointer(recv.Type()) {
					return Addresses, parent
				}
				return Reads, s
			}
		default:
			return Reads, s
		}
		s = parent
	}
}

func mayBeArray(t types.Type) bool {
	if t == nil {
		return false
	}
	_, isArray := t.Underlying().(*types.Array)
	return isArray || IsTypeParam(t)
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
	return IsPointer(t)
}

// MayModify reports whether the code at s itself assigns v or takes its address.
func (s Cursor) MayModify(v *types.Var) bool { return !Every(s.UsesOf(v), Cursor.IsRead) }

// Assigns reports whether the code at s assigns v, or a part of it, by name.
func (s Cursor) Assigns(v *types.Var) bool { return slices.ContainsFunc(s.UsesOf(v), AccessIs(Writes)) }

// ChangesIndirectly reports whether the local v may change in code that does not mention it:
// through a pointer, or in a call of a closure.
func (s Cursor) ChangesIndirectly(v *types.Var) bool {
	return slices.ContainsFunc(s.AllUses(v), func(use Cursor) bool {
		how, _ := use.Access()
		return how == Addresses || how == Writes && use.Captures(v)
	})
}

// Captures reports whether s lies in a function literal that v is declared outside of.
func (s Cursor) Captures(v *types.Var) bool {
	fn, ok := s.EnclosingFunc()
	return ok && !fn.Holds(v.Pos())
}

// MayChangeAfter reports whether the local v may change once s has begun to be evaluated.
func (s Cursor) MayChangeAfter(v *types.Var) bool {
	if v.Kind() == types.ResultVar || s.ChangesIndirectly(v) || s.sharedLoopVar(v) {
		return true
	}
	// Every write in a loop comes after s, unless each turn has a variable of its own.
	from := s.Pos()
	for loop := range s.Loops() {
		if loop.Pos() > v.Pos() {
			from = loop.Pos()
		} else if l, ok := loop.Node().(*ast.ForStmt); ok && Contains(l, v.Pos()) && !Contains(l.Body, from) {
			from = l.Pos()
		}
	}
	if s.DeclHasGoto() {
		from = v.Pos()
	}
	return slices.ContainsFunc(s.AllUses(v), func(use Cursor) bool {
		how, by := use.Access()
		return how == Writes && by.Node().End() > from && !by.startsNextTurn(v, s) && !by.bindsClosure(s)
	})
}

// bindsClosure reports whether s is f = func() { ... }, whose body, where inner lies, can only run afterwards.
func (s Cursor) bindsClosure(inner Cursor) bool {
	assign, ok := s.Node().(*ast.AssignStmt)
	if !ok || len(assign.Rhs) != 1 {
		return false
	}
	lit, ok := assign.Rhs[0].(*ast.FuncLit)
	return ok && Contains(lit.Body, inner.Pos()) && !s.inLoop()
}

func (s Cursor) inLoop() bool {
	for range s.Loops() {
		return true
	}
	return false
}

// startsNextTurn reports whether s is the post statement of the loop that declares v,
// and so writes the next turn's copy of v rather than the one that the body, at from, sees.
func (s Cursor) startsNextTurn(v *types.Var, from Cursor) bool {
	if s.Edge() != edge.ForStmt_Post {
		return false
	}
	loop := s.Parent().Node().(*ast.ForStmt)
	return loop.Init != nil && Contains(loop.Init, v.Pos()) && Contains(loop.Body, from.Pos())
}

// sharedLoopVar reports whether v is a loop's variable that all turns share, as before Go 1.22.
func (s Cursor) sharedLoopVar(v *types.Var) bool {
	if s.GoAtLeast("go1.22") {
		return false
	}
	for cur := range s.Loops() {
		if s.Info.Scopes[cur.Node()] == v.Parent() {
			return true
		}
	}
	return false
}

// MayRepeatWithin reports whether code before s may run again after it, with the same v.
func (s Cursor) MayRepeatWithin(v *types.Var) bool {
	for loop := range s.Loops() {
		if body, _ := loop.cur.LastChild(); !Contains(body.Node(), v.Pos()) {
			return true
		}
	}
	return s.DeclHasGoto()
}

// IsSettledLocal reports whether s is a local variable that no call can change.
func (s Cursor) IsSettledLocal() bool {
	v := s.LocalVar()
	return v != nil && !s.ChangesIndirectly(v)
}

// CheckWritesNoLocal refuses if evaluating s may assign a local variable, from a function literal.
func (s Cursor) CheckWritesNoLocal() error {
	for _, v := range s.FreeLocals() {
		if s.Assigns(v) {
			return VariableChanges.Because("it may change %s", v.Name())
		}
	}
	return nil
}
