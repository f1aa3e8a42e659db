package unshared

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/sharing"
)

// This file tells what an expression depends on.

var errMemoryVaries = varies.Because("memory that it reads is seen to change between one time and the next")

// invariant passes the expression at cur if it is the same throughout a
// repetition, as far as can be seen, and returns what it rests on.
func (c *Checker) invariant(cur inspector.Cursor, r repeater) (effect.Basis, error) {
	var none effect.Basis
	expr := cur.Node().(ast.Expr)
	var definitions []inspector.Cursor
	for use := range cur.Preorder((*ast.Ident)(nil)) {
		v, isVar := c.IR.Info.Uses[use.Node().(*ast.Ident)].(*types.Var)
		if !isVar || v.IsField() || ir.Within(v.Pos(), expr) {
			continue
		}
		if c.isAssigned(v, r.syntax) {
			return none, varies.Because("it reads %s, which is assigned between one time and the next", v.Name())
		}
		if !ir.Within(v.Pos(), r.syntax) {
			continue
		}
		definition, defined := c.definition(v)
		if !defined || definition.Node().End() > expr.Pos() {
			return none, varies.Because("it depends on %s, which may be another each time", v.Name())
		}
		definitions = append(definitions, definition)
	}
	basis, pure := c.Safety.PureBasis(expr)
	if !pure.Safe() {
		return none, pure.Err()
	}
	for _, definition := range definitions {
		more, err := c.invariant(definition, r)
		if err != nil {
			return none, err
		}
		basis = basis.And(more)
	}
	if c.Safety.Varies(r.Repetition, basis) {
		return none, errMemoryVaries
	}
	return basis, nil
}

// inputs returns the names of the variables that an invariant expression rests on.
func (c *Checker) inputs(cur inspector.Cursor, r repeater) map[string]bool {
	names, seen := map[string]bool{}, map[*types.Var]bool{}
	for pending := []inspector.Cursor{cur}; len(pending) > 0; pending = pending[1:] {
		for use := range pending[0].Preorder((*ast.Ident)(nil)) {
			v, isVar := c.IR.Info.Uses[use.Node().(*ast.Ident)].(*types.Var)
			if !isVar || v.IsField() || seen[v] {
				continue
			}
			names[v.Name()], seen[v] = true, true
			if ir.Within(v.Pos(), r.syntax) && !ir.Within(v.Pos(), pending[0].Node()) {
				if definition, ok := c.definition(v); ok {
					pending = append(pending, definition)
				}
			}
		}
	}
	return names
}

// definition returns x for a variable that is declared by v := x.
func (c *Checker) definition(v *types.Var) (inspector.Cursor, bool) {
	name, _ := c.IR.Find(v.Pos(), v.Pos()+token.Pos(len(v.Name())))
	stmt, ok := name.Parent().Node().(*ast.AssignStmt)
	if !ok || len(stmt.Lhs) != 1 || name.Parent().ParentEdgeKind() == edge.TypeSwitchStmt_Assign {
		return name, false
	}
	value := name.Parent().ChildAt(edge.AssignStmt_Rhs, 0)
	// New memory is another each time, and may be filled in.
	return value, !c.Effects.IsMutable(v.Type()) || c.isOnlyRead(value)
}

func (c *Checker) isAssigned(v *types.Var, scope ast.Node) bool {
	outer, _ := c.IR.Find(scope.Pos(), scope.End())
	for use := range outer.Preorder((*ast.Ident)(nil)) {
		if c.IR.Info.Uses[use.Node().(*ast.Ident)] == v && c.mayAssign(use, ir.Within(v.Pos(), scope)) {
			return true
		}
	}
	return false
}

func (c *Checker) isOnlyRead(value inspector.Cursor) bool {
	instrs, _ := c.Safety.Instructions(value.Node())
	return !slices.ContainsFunc(instrs, func(instr ssa.Instruction) bool {
		v, ok := instr.(ssa.Value)
		_, loads := instr.(*ssa.UnOp)
		return ok && !loads && ir.Base(v) == v && c.Demand.Sharing.Handling(v) > sharing.PassesError
	})
}

// mayAssign reports whether a use of a variable may change it, or a part of it.
// Unless deep is set, what it points to is left to the effects.
func (c *Checker) mayAssign(use inspector.Cursor, deep bool) bool {
	for ; ; use = use.Parent() {
		t := c.IR.Info.TypeOf(use.Node().(ast.Expr))
		followsPointer := use.ParentEdgeKind() == edge.SelectorExpr_X && t != nil && ir.Deref(t) != t
		if followsPointer && !deep {
			return false
		}
		switch use.ParentEdgeKind() {
		case edge.AssignStmt_Lhs, edge.IncDecStmt_X, edge.RangeStmt_Key, edge.RangeStmt_Value:
			return true
		case edge.UnaryExpr_X:
			return use.Parent().Node().(*ast.UnaryExpr).Op == token.AND
		case edge.SliceExpr_X:
			_, array := c.IR.Info.TypeOf(use.Node().(ast.Expr)).Underlying().(*types.Array)
			return array
		case edge.SelectorExpr_X:
			selection := c.IR.Info.Selections[use.Parent().Node().(*ast.SelectorExpr)]
			if selection == nil {
				return false
			}
			if method, ok := selection.Obj().(*types.Func); ok {
				recv := method.Signature().Recv().Type()
				return ir.Deref(recv) != recv && ir.Deref(selection.Recv()) == selection.Recv()
			}
		case edge.ParenExpr_X, edge.IndexExpr_X:
		default:
			return false
		}
	}
}
