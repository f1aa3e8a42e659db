package sink

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A binding is a statement, or a line of a var group, that gives values to local variables.
type binding struct {
	edit.Cursor
	names  []*ast.Ident
	values []ast.Expr
	vars   []*types.Var // all that it sets
	reused []*types.Var // those that it does not declare

	// fills is set for a statement of a run. It has the variables that the run has declared so far, which it may all change.
	fills []*types.Var
	leads bool // only statements of its run come before it in its block

	snapshots []edit.Snapshot // what it needs in order to run at any later time
}

// bindingAround returns the binding that evaluates the expression at s.
func bindingAround(s edit.Cursor) (*binding, error) {
	for ; s != s.Root(); s = s.Parent() {
		switch s.Node().(type) {
		case *ast.ValueSpec:
			if decl := s.Parent(); decl.Edge() != edge.DeclStmt_Decl {
				return nil, errUnbound
			} else if len(decl.Node().(*ast.GenDecl).Specs) == 1 {
				return bindingAt(decl.Parent())
			}
			return bindingAt(s)
		case ast.Stmt:
			return bindingAt(s)
		}
	}
	return nil, errUnbound
}

func bindingAt(s edit.Cursor) (*binding, error) {
	b := &binding{Cursor: s}
	switch n := edit.SoleSpec(s.Node()).(type) {
	case *ast.ValueSpec:
		b.names, b.values = n.Names, n.Values
	case *ast.AssignStmt:
		if n.Tok != token.DEFINE && n.Tok != token.ASSIGN {
			return nil, errUnbound
		}
		for _, lhs := range n.Lhs {
			id, ok := lhs.(*ast.Ident)
			if !ok {
				return nil, errUnbound
			}
			b.names = append(b.names, id)
		}
		b.values = n.Rhs
	}
	for _, id := range b.names {
		if id.Name == "_" {
			continue
		}
		obj := s.Info.ObjectOf(id)
		if !edit.IsLocal(obj) {
			return nil, errUnbound
		}
		b.vars = append(b.vars, obj.(*types.Var))
		if s.Info.Defs[id] == nil {
			b.reused = append(b.reused, obj.(*types.Var))
		}
	}
	if len(b.vars) == 0 || len(b.values) == 0 {
		return nil, errUnbound
	}
	return b, nil
}

// followers returns the code that runs after b and within the scope of what it declares.
func (b *binding) followers() (stretch, error) {
	switch b.Edge() {
	case edge.BlockStmt_List, edge.CaseClause_Body, edge.CommClause_Body:
		return b.LaterSiblings(), nil
	case edge.GenDecl_Specs:
		if stmt := b.Parent().Parent(); stmt.Edge() != edge.LabeledStmt_Stmt {
			return append(b.LaterSiblings(), stmt.LaterSiblings()...), nil
		}
	case edge.IfStmt_Init, edge.SwitchStmt_Init, edge.TypeSwitchStmt_Init:
		return stretch{b.Parent()}, nil
	}
	return nil, ErrNotInList
}

// checkReused refuses if an older variable that b assigns could be read elsewhere than in rest,
// where it would keep its former value.
func (b *binding) checkReused(rest stretch) error {
	for _, v := range b.reused {
		readOutside := slices.ContainsFunc(b.AllUses(v), func(use edit.Cursor) bool {
			pos := use.Pos()
			isAfter := rest.holds(pos) && !b.Holds(pos) // the if of an init statement holds both
			return !isOverwritten(use) && !isAfter && (pos >= b.Node().End() || b.MayRepeatWithin(v))
		})
		if readOutside || v.Kind() == types.ResultVar && b.mayReturnUnset(v, rest) || addressTaken(b.Cursor, v) || b.capturedAnywhere(v) {
			return edit.StillNeeded.Because("%s is declared earlier, and may be read elsewhere", v.Name())
		}
	}
	return nil
}

// mayReturnUnset reports whether the result v can be returned without its name, other than by a return in rest.
// After a recover, it is returned as it stands.
func (b *binding) mayReturnUnset(v *types.Var, rest stretch) bool {
	fn, _ := b.EnclosingFunc()
	for cur := range fn.Preorder((*ast.DeferStmt)(nil), (*ast.ReturnStmt)(nil)) {
		if _, defers := cur.Node().(*ast.DeferStmt); defers || returnsUnnamed(cur, v) && !rest.holds(cur.Pos()) {
			return true
		}
	}
	return false
}

// returnsUnnamed reports whether s is a bare return of the function whose result is v.
func returnsUnnamed(s edit.Cursor, v *types.Var) bool {
	ret, ok := s.Node().(*ast.ReturnStmt)
	return ok && len(ret.Results) == 0 && v.Kind() == types.ResultVar && !s.Captures(v)
}

func (b *binding) capturedAnywhere(v *types.Var) bool {
	return slices.ContainsFunc(b.AllUses(v), func(use edit.Cursor) bool { return use.Captures(v) })
}

// isOverwritten reports whether the identifier at s is only given a new value,
// which to the compiler is no use of it.
func isOverwritten(s edit.Cursor) bool {
	switch s = s.OutsideParens(); s.Edge() {
	case edge.AssignStmt_Lhs:
		tok := s.Parent().Node().(*ast.AssignStmt).Tok
		return tok == token.ASSIGN || tok == token.DEFINE
	case edge.RangeStmt_Key, edge.RangeStmt_Value:
		return true
	}
	return false
}

func (b *binding) String() string {
	var names []string
	for _, v := range b.vars {
		names = append(names, v.Name())
	}
	return strings.Join(names, ", ")
}

func (b *binding) isInit() bool {
	kind := b.Edge()
	return kind == edge.IfStmt_Init || kind == edge.SwitchStmt_Init || kind == edge.TypeSwitchStmt_Init
}

// addressTaken reports whether the local v, which is in scope at s, ever has its address taken.
func addressTaken(s edit.Cursor, v *types.Var) bool {
	return slices.ContainsFunc(s.AllUses(v), edit.AccessIs(edit.Addresses))
}
