package rewrite

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// isReady reports whether s is lazy.Ready(v), or the zero thunk.
func (s site) isReady() bool {
	_, isLit := s.node().(*ast.CompositeLit)
	return s.prim() == thunkapi.Ready || isLit && thunkapi.IsThunk(s.typ())
}

// unready replaces a ready thunk by its value.
func (p *undelayPlan) unready(u *use) {
	t := thunkapi.Elem(u.typ())
	call, ok := u.node().(*ast.CallExpr)
	if !ok {
		p.ed.replace(u.node(), p.zero(u, t))
		return
	}
	v := call.Args[0]
	text := p.ed.quote(v)
	if !hasOwnType(u.info, v, t) && !u.fixesType() {
		text = conversion(p.ed.spell(u.file, v.Pos(), t), text)
	} else if u.inHeader() && hasBareLiteral(v) {
		text = "(" + text + ")"
	}
	p.ed.keepOnly(u.site, v, text)
}

// zero returns the text for the zero value of t, in the place of u.
func (p *undelayPlan) zero(u *use, t types.Type) string {
	typ, text := p.ed.spell(u.file, u.Pos(), t), zeroLiteral(t)
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array:
		if u.inHeader() {
			return "(" + typ + "{})"
		}
		return typ + "{}"
	}
	switch {
	case isTypeParam(t):
		return "*new(" + typ + ")"
	case u.fixesType():
		return text
	}
	return conversion(typ, text)
}

// fixesType reports whether the type of the slot that u goes to is settled whatever the value's own.
func (u *use) fixesType() bool {
	if u == nil || u.to == nil {
		return false
	}
	if u.declares() && u.to.typeExpr == nil {
		return false
	}
	return !isGeneric(u.to.typ) || u.outsideParens().Edge() != edge.CallExpr_Args
}

// unforce replaces the force of the thunk that u reads by the plain value.
func (p *undelayPlan) unforce(force site, u *use) {
	e := u.outsideParens().node()
	stmt, inBlock := force.statement()
	staysUsed := u.localVar() != nil && (u.from.kind != localSlot || slices.ContainsFunc(u.from.reads, needsValue))
	switch {
	case !force.isStatement():
		p.ed.keepOnly(force, e, p.ed.quote(e))
	case inBlock && stmt == force.parent() && staysUsed:
		p.ed.remove(stmt.node())
	default:
		p.ed.keepOnly(force.outsideParens(), e, "_ = "+p.ed.quote(e))
	}
}

// needsValue reports whether u does more than force a thunk in a statement.
func needsValue(u *use) bool {
	for _, s := range u.enclosingValues() {
		if _, isCall := s.node().(*ast.CallExpr); isCall {
			return !s.isStatement() || len(s.node().(*ast.CallExpr).Args) > 0
		}
	}
	return true
}
