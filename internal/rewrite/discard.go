package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// Discard removes a call of lazy.Delay, sync.OnceValue or its siblings whose thunk, as the caller
// has shown, nothing forces. The variables, parameters and fields that only carried it go too.
// Where one must stay, it gets the zero thunk.
func (p *Program) Discard(call *ast.CallExpr) (*Change, error) {
	g, at, err := p.locateThunk(call)
	if err != nil {
		return nil, err
	}
	if !at.isInert(call) {
		return nil, stillNeeded.Because("%s must still be evaluated", at.brief(call.Args[0]))
	}
	if d := newDiscarder(g); d.removeCarriers(at) {
		if change, err := d.finish(); err == nil {
			return change, nil
		}
	}
	d := newDiscarder(g)
	d.removeOrZero(at)
	return d.finish()
}

type discarder struct {
	*graph
	ed   *editor
	dead slotSet
	gone []site // code that is removed
}

func newDiscarder(g *graph) *discarder { return &discarder{graph: g, ed: g.prog.newEditor()} }

// isInert reports whether evaluating e, an expression of the file, can neither have an effect nor panic.
func (f *file) isInert(e ast.Expr) bool {
	if f.info.Types[e].Value != nil {
		return true
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident, *ast.FuncLit:
		return true
	case *ast.SelectorExpr:
		sel := f.info.Selections[e]
		return sel == nil || sel.Kind() == types.FieldVal && !throughPointer(sel) && f.isInert(e.X)
	case *ast.CompositeLit:
		return len(e.Elts) == 0
	case *ast.CallExpr:
		s := f.prog.siteAt(e.Lparen)
		return (s.prim() == thunkapi.Delay || s.isReady() || s.isOnce()) && f.isInert(e.Args[0])
	}
	return false
}

func (d *discarder) removeOrZero(at site) {
	if d.removeStatementOf(at) {
		return
	}
	pos := at.Pos()
	if at.prim() != thunkapi.Delay {
		d.ed.fail(stillNeeded.Because("the function that it returns is kept"))
	}
	if at.isStatement() {
		d.ed.fail(statementShape.Because("its statement cannot be removed"))
	}
	text := d.ed.spell(at.file, pos, at.typ()) + "{}"
	if at.inHeader() {
		text = "(" + text + ")"
	}
	d.ed.replace(at.node(), text)
	d.gone = append(d.gone, at)
}

// removeStatementOf removes the statement that does nothing but throw away the value at s, if there is one.
func (d *discarder) removeStatementOf(s site) bool {
	stmt := s.outsideParens().parent()
	assign, isAssign := stmt.node().(*ast.AssignStmt)
	return (s.isStatement() || isAssign && isBlank(assign.Lhs[0])) && d.removeStatement(stmt)
}

// removeStatement removes a simple statement or declaration, if it stands in a block and has one target.
func (d *discarder) removeStatement(s site) bool {
	removed, ok := d.ed.removeStatement(s)
	if ok {
		d.noteGone(removed)
	}
	return ok
}

// remove deletes the code from s to end, and a comment that trails it.
func (d *discarder) noteGone(s site) {
	if !slices.Contains(d.gone, s) {
		d.gone = append(d.gone, s)
	}
}

// removeItem deletes an item of a list, and the comma after it.
func (d *discarder) removeItem(s site) {
	end := s.node().End()
	rest := s.text(span{end, s.parent().node().End()})
	if trimmed := strings.TrimLeft(rest, " \t"); strings.HasPrefix(trimmed, ",") {
		end += token.Pos(len(rest) - len(trimmed) + 1)
	}
	d.ed.removeThrough(s, end)
	d.noteGone(s)
}

// removeCarriers removes the slots that the value at s goes to, if none has another purpose.
func (d *discarder) removeCarriers(s site) bool {
	first := d.useAt(s)
	if first == nil || first.to == nil {
		return false
	}
	d.dead.add(first.to.class()...)
	for i := 0; i < len(d.dead.list); i++ {
		for _, u := range d.dead.list[i].reads {
			if u.copies() {
				d.dead.add(u.to.class()...)
			} else if !u.dropped || !d.removeStatementOf(u.site) {
				return false
			}
		}
	}
	for _, dead := range d.dead.list {
		if !d.removeSlot(dead) {
			return false
		}
		for _, u := range dead.stores {
			if !u.isInert(u.node().(ast.Expr)) || !d.removeStore(u) {
				return false
			}
		}
	}
	return true
}

func (d *discarder) removeSlot(s *slot) bool {
	bothParams := func(t *slot) bool { return t.kind == paramSlot && s.kind == paramSlot }
	if s.pin != nil || !every(s.ties, bothParams) {
		return false
	}
	d.ed.claim(s.pos)
	switch {
	case s.kind == localSlot:
		return s.decl.file == nil || d.removeStatement(s.decl)
	case s.kind != paramSlot && s.kind != fieldSlot, s.kind == paramSlot && isGeneric(s.typ): // inference may need it
		return false
	}
	// Pointers to values of no size may be equal.
	if list := s.decl.parent().node().(*ast.FieldList); s.kind == fieldSlot && d.removesAll(list) {
		return false
	}
	names := s.declaredNames()
	i := slices.IndexFunc(names, func(id *ast.Ident) bool { return id.Pos() == s.pos })
	switch {
	case len(names) <= 1:
		if doc := s.decl.node().(*ast.Field).Doc; doc != nil {
			d.ed.remove(doc)
		}
		d.removeItem(s.decl)
	case i == len(names)-1:
		d.ed.replace(span{names[i-1].End(), names[i].End()}, "")
	default:
		d.ed.replace(span{names[i].Pos(), names[i+1].Pos()}, "")
	}
	return true
}

func (d *discarder) removesAll(fields *ast.FieldList) bool {
	dead := 0
	for _, s := range d.dead.list {
		if contains(fields, s.pos) {
			dead++
		}
	}
	return dead == fields.NumFields()
}

func (d *discarder) removeStore(u *use) bool {
	ctx := u.outsideParens()
	switch ctx.Edge() {
	case edge.CallExpr_Args, edge.CompositeLit_Elts:
		d.removeItem(ctx)
	case edge.KeyValueExpr_Value:
		d.removeItem(ctx.parent())
	case edge.AssignStmt_Rhs:
		return !hasCalls(u.info, ctx.parent().node().(*ast.AssignStmt).Lhs[0]) && d.removeStatement(ctx.parent())
	case edge.ValueSpec_Values:
		return d.removeStatement(ctx.parent())
	default:
		return false
	}
	return true
}

func (d *discarder) isGone(s site) bool {
	pos := d.prog.canon(s.Pos())
	return slices.ContainsFunc(d.gone, func(g site) bool { return contains(d.prog.extent(g.node()), pos) })
}

// finish deals with the variables that only the removed code used.
func (d *discarder) finish() (*Change, error) {
	done := map[*types.Var]bool{}
	for i := 0; i < len(d.gone); i++ {
		for _, v := range d.gone[i].freeLocals() {
			d.ed.claim(v.Pos()) // another change may take its other use
			if v.Kind() == types.LocalVar && !done[v] && !d.dead.has[d.varSlot(v)] && d.isOrphan(d.gone[i], v) {
				done[v] = true
				d.removeOrphan(d.gone[i], v)
			}
		}
	}
	message := "Remove the thunk"
	if len(d.dead.list) > 0 {
		message += fmt.Sprintf(", and %s", &d.dead)
	}
	return d.ed.finish(message)
}

// isOrphan reports whether the compiler would find v, a variable in scope at s, unused.
func (d *discarder) isOrphan(s site, v *types.Var) bool {
	return every(s.allUses(v), func(use site) bool {
		kind := use.outsideParens().Edge()
		target, _, _ := updateOf(use.parent().node())
		assigned := kind == edge.AssignStmt_Lhs && target == nil
		return assigned || kind == edge.RangeStmt_Key || kind == edge.RangeStmt_Value || d.isGone(use)
	})
}

func (d *discarder) removeOrphan(s site, v *types.Var) {
	name := d.prog.siteAt(v.Pos())
	if !every(s.allUses(v), d.isGone) {
		d.ed.fail(unusedVariable.Because("%s would be assigned and never used", v.Name()))
		return
	}
	var values []ast.Expr
	switch n := name.parent().node().(type) {
	case *ast.RangeStmt:
		d.unbindRange(n, name.node())
		return
	case *ast.ValueSpec:
		values = n.Values
	case *ast.AssignStmt:
		values = n.Rhs
		if name.parent().Edge() == edge.TypeSwitchStmt_Assign {
			d.ed.fail(unusedVariable.Because("%s may be left unused", v.Name()))
		}
	}
	if every(values, name.isInert) && d.removeStatement(name.parent()) {
		return
	}
	d.ed.replace(name.node(), "_")
	d.gone = append(d.gone, name)
	declaresNothing := func(e ast.Expr) bool {
		return isBlank(e) || name.info.Defs[e.(*ast.Ident)] == nil || d.isGone(name.parent().find(e))
	}
	if assign, ok := name.parent().node().(*ast.AssignStmt); ok && every(assign.Lhs, declaresNothing) {
		d.ed.replace(span{assign.TokPos, assign.TokPos + 2}, "=")
	}
}

// unbindRange takes a variable out of a range clause.
func (d *discarder) unbindRange(loop *ast.RangeStmt, name ast.Node) {
	d.gone = append(d.gone, d.prog.siteAt(name.Pos()))
	unused := func(e ast.Expr) bool { return e == nil || isBlank(e) || d.isGone(d.prog.siteAt(e.Pos())) }
	switch {
	case unused(loop.Key) && unused(loop.Value):
		d.ed.replace(span{loop.Key.Pos(), loop.Range}, "")
	case name == loop.Value:
		d.ed.replace(span{loop.Key.End(), loop.Value.End()}, "")
	default:
		d.ed.replace(name, "_")
	}
}
