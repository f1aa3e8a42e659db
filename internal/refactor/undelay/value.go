package undelay

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/slots"
)

// unready replaces a ready thunk by its value.
func (p *evaluator) unready(u *slots.Use) {
	t := thunkapi.Elem(u.Type())
	call, ok := u.Node().(*ast.CallExpr)
	if !ok {
		p.ed.Replace(u.Node(), p.zero(u, t))
		return
	}
	v := call.Args[0]
	text := p.ed.Quote(v)
	if !edit.HasOwnType(u.Info, v, t) && !fixesType(u) {
		text = edit.Conversion(p.ed.Spell(u.File, v.Pos(), t), text)
	} else if inHeader(u.Cursor) && edit.HasBareLiteral(v) {
		text = "(" + text + ")"
	}
	p.ed.KeepOnly(u.Cursor, v, text)
}

// zero returns the text for the zero value of t, in the place of u.
func (p *evaluator) zero(u *slots.Use, t types.Type) string {
	typ, text := p.ed.Spell(u.File, u.Pos(), t), edit.ZeroLiteral(t)
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array:
		if inHeader(u.Cursor) {
			return "(" + typ + "{})"
		}
		return typ + "{}"
	}
	switch {
	case edit.IsTypeParam(t):
		return "*new(" + typ + ")"
	case fixesType(u):
		return text
	}
	return edit.Conversion(typ, text)
}

// fixesType reports whether the type of the slot that u goes to is settled whatever the value's own.
func fixesType(u *slots.Use) bool {
	if u == nil || u.To == nil {
		return false
	}
	if u.Declares() && u.To.TypeExpr == nil {
		return false
	}
	return !edit.IsGeneric(u.To.Type) || u.OutsideParens().Edge() != edge.CallExpr_Args
}

// unforce replaces the force of the thunk that u reads by the plain value.
func (p *evaluator) unforce(force edit.Cursor, u *slots.Use) {
	e := u.OutsideParens().Node()
	stmt, inBlock := force.Statement()
	staysUsed := u.LocalVar() != nil && (u.From.Kind != slots.Local || slices.ContainsFunc(u.From.Reads, needsValue))
	switch {
	case !force.IsStatement():
		p.ed.KeepOnly(force, e, p.ed.Quote(e))
	case inBlock && stmt == force.Parent() && staysUsed:
		p.ed.Remove(stmt.Node())
	default:
		p.ed.KeepOnly(force.OutsideParens(), e, "_ = "+p.ed.Quote(e))
	}
}

// needsValue reports whether u does more than force a thunk in a statement.
func needsValue(u *slots.Use) bool {
	for _, s := range u.EnclosingValues() {
		if _, isCall := s.Node().(*ast.CallExpr); isCall {
			return !s.IsStatement() || len(s.Node().(*ast.CallExpr).Args) > 0
		}
	}
	return true
}
