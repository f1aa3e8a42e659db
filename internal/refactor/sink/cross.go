package sink

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// crossStmt refuses unless c gives the same values after the statement s as before it.
// What s does on a path that leaves does not matter, as c is then never run.
func (k *sinker) crossStmt(c Cargo, s edit.Cursor) error { return k.cross(c, runsThrough(s, s)...) }

// cross refuses unless c gives the same values after the parts have run as before.
func (k *sinker) cross(c Cargo, parts ...edit.Cursor) error {
	if k.takesSnapshots {
		return nil
	}
	for _, over := range parts {
		for _, value := range c.Values() {
			if err := k.crossValue(c, value, over); err != nil {
				return err
			}
		}
	}
	return nil
}

// MayCross refuses unless an expression gives the same value after over has run as before.
// Unlike the method of [edit.Safety], it minds local variables too.
func MayCross(value, over edit.Cursor, safety edit.Safety) error {
	return (&sinker{safety: safety}).crossValue(nil, value, over)
}

func (k *sinker) crossValue(c Cargo, value, over edit.Cursor) error {
	if err := k.keepsLocals(c, value, over); err != nil {
		return err
	}
	if over.Edge() == edge.CommClause_Comm {
		over = over.Parent().Parent().Parent() // the channel operation of a clause is done by the select
	}
	if stmt, ok := value.Node().(ast.Stmt); ok {
		return k.safety.MayCross(ir.Run{stmt}, over.Node()).Err()
	}
	return k.safety.MayCross(value.Node(), over.Node()).Err()
}

// keepsLocals refuses if over may change a local variable that value reads.
func (k *sinker) keepsLocals(c Cargo, value, over edit.Cursor) error {
	changes := func(v *types.Var) error {
		return edit.VariableChanges.Because("%s may change at %s", v.Name(), over.Where())
	}
	for _, v := range value.FreeLocals() {
		if c.declares(v) {
			continue
		}
		// The function that declares v may run beside a closure, as a goroutine or a coroutine.
		shared := value.ChangesIndirectly(v) || value.Captures(v) && value.TopDecl().MayModify(v)
		if over.Assigns(v) || shared && !k.writesNothingShared(over) {
			return changes(v)
		}
	}
	for _, v := range over.FreeLocals() {
		if over.Assigns(v) && mayReadUnnamed(value, v) {
			return changes(v)
		}
	}
	return nil
}

// mayReadUnnamed reports whether the expression at s might reach v through a pointer or a closure.
func mayReadUnnamed(s edit.Cursor, v *types.Var) bool {
	return slices.ContainsFunc(s.AllUses(v), func(use edit.Cursor) bool {
		if use.Pos() > s.Node().End() && !s.MayRepeatWithin(v) {
			return false // it has not been given away yet
		}
		how, _ := use.Access()
		return how == edit.Addresses || use.Captures(v) && !onlyDeferred(use)
	})
}

// onlyDeferred reports whether s lies in `defer func() { ... }()`, which nothing else can call.
func onlyDeferred(s edit.Cursor) bool {
	fn, _ := s.EnclosingFunc()
	return fn.Edge() == edge.CallExpr_Fun && fn.Parent().Edge() == edge.DeferStmt_Call
}

// writesNothingShared reports whether the code at s changes no variable that it does not name,
// and lets no other goroutine do so.
func (k *sinker) writesNothingShared(s edit.Cursor) bool {
	for cur := range s.Preorder() {
		switch n := cur.Node().(type) {
		case *ast.CallExpr:
			if !s.Info.Types[n.Fun].IsType() && k.safety.MayDrop(n).Err() != nil {
				return false
			}
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				return false
			}
		case *ast.RangeStmt:
			switch s.Info.TypeOf(n.X).Underlying().(type) {
			case *types.Chan, *types.Signature, *types.Interface:
				return false
			}
		case *ast.SendStmt, *ast.GoStmt:
			return false
		}
		switch cur.Edge() {
		case edge.AssignStmt_Lhs, edge.IncDecStmt_X, edge.RangeStmt_Key, edge.RangeStmt_Value:
			if _, ok := cur.Node().(*ast.Ident); !ok {
				return false
			}
		}
	}
	return true
}
