package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
)

// crossStmt refuses unless c gives the same values after the statement s as before it.
// What s does on a path that leaves does not matter, as c is then never run.
func (k *sinker) crossStmt(c cargo, s site) error { return k.cross(c, s.runsThrough(s)...) }

// cross refuses unless c gives the same values after the parts have run as before.
func (k *sinker) cross(c cargo, parts ...site) error {
	if k.frozen {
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
func MayCross(value, over site, safety Safety) error {
	return (&sinker{safety: safety}).crossValue(nil, value, over)
}

func (k *sinker) crossValue(c cargo, value, over site) error {
	if err := k.keepsLocals(c, value, over); err != nil {
		return err
	}
	if over.Edge() == edge.CommClause_Comm {
		over = over.parent().parent().parent() // the channel operation of a clause is done by the select
	}
	return k.safety.MayCross(value.node(), over.node()).Err()
}

// keepsLocals refuses if over may change a local variable that value reads.
func (k *sinker) keepsLocals(c cargo, value, over site) error {
	changes := func(v *types.Var) error {
		return variableChanges.Because("%s may change at %s", v.Name(), over.Where())
	}
	for _, v := range value.freeLocals() {
		if c.declares(v) {
			continue
		}
		// The function that declares v may run beside a closure, as a goroutine or a coroutine.
		shared := value.changesUnseen(v) || value.captures(v) && value.topDecl().mayModify(v)
		if over.assigns(v) || shared && !k.writesNothingShared(over) {
			return changes(v)
		}
	}
	for _, v := range over.freeLocals() {
		if over.assigns(v) && value.mayReadUnnamed(v) {
			return changes(v)
		}
	}
	return nil
}

// writesNoLocal refuses if evaluating s may assign a local variable, from a function literal.
func (s site) writesNoLocal() error {
	for _, v := range s.freeLocals() {
		if s.assigns(v) {
			return variableChanges.Because("it may change %s", v.Name())
		}
	}
	return nil
}

// mayReadUnnamed reports whether the expression at s might reach v through a pointer or a closure.
func (s site) mayReadUnnamed(v *types.Var) bool {
	return slices.ContainsFunc(s.allUses(v), func(use site) bool {
		if use.Pos() > s.node().End() && !s.mayRepeatWithin(v) {
			return false // it has not been given away yet
		}
		how, _ := use.access()
		return how == addresses || use.captures(v) && !use.onlyDeferred()
	})
}

// onlyDeferred reports whether s lies in `defer func() { ... }()`, which nothing else can call.
func (s site) onlyDeferred() bool {
	fn, _ := s.enclosingFunc()
	return fn.Edge() == edge.CallExpr_Fun && fn.parent().Edge() == edge.DeferStmt_Call
}

// writesNothingShared reports whether the code at s changes no variable that it does not name,
// and lets no other goroutine do so.
func (k *sinker) writesNothingShared(s site) bool {
	for cur := range s.Preorder() {
		switch n := cur.node().(type) {
		case *ast.CallExpr:
			if !s.info.Types[n.Fun].IsType() && k.safety.MayDrop(n).Err() != nil {
				return false
			}
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				return false
			}
		case *ast.RangeStmt:
			switch s.info.TypeOf(n.X).Underlying().(type) {
			case *types.Chan, *types.Signature, *types.Interface:
				return false
			}
		case *ast.SendStmt, *ast.GoStmt:
			return false
		}
		switch cur.Edge() {
		case edge.AssignStmt_Lhs, edge.IncDecStmt_X, edge.RangeStmt_Key, edge.RangeStmt_Value:
			if _, ok := cur.node().(*ast.Ident); !ok {
				return false
			}
		}
	}
	return true
}
