package undelay

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/slots"
)

// Discard removes a call of lazy.Delay, sync.OnceValue or its siblings whose thunk, as the caller
// has shown, nothing forces. The variables, parameters and fields that only carried it go too.
// Where one must stay, it gets the zero thunk.
func Discard(p *edit.Program, call *ast.CallExpr) (*edit.Change, error) {
	g, at, err := locateThunk(p, call)
	if err != nil {
		return nil, err
	}
	if !at.IsInert(call) {
		return nil, edit.StillNeeded.Because("%s must still be evaluated", at.Brief(call.Args[0]))
	}
	if err := keepsOrderOfInitializers(at); err != nil {
		return nil, err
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

// keepsOrderOfInitializers refuses if a package variable waits for another because of what the declaration round s mentions.
func keepsOrderOfInitializers(s edit.Cursor) error {
	isAwaited := func(init *types.Initializer) bool {
		return edit.HasCalls(s.Info, init.Rhs) && s.Prog.InView(init.Lhs[0]) && s.TopDecl().LeadsTo(s.Prog.CursorAt(init.Lhs[0].Pos()).TopDecl())
	}
	if !slices.ContainsFunc(s.Info.InitOrder, isAwaited) {
		return nil
	}
	return s.MayBeCalledFirst(func(edit.Cursor) bool { return true })
}

// A discarder removes a thunk, and then the code that this leaves with no purpose.
type discarder struct {
	*slots.Graph
	ed   *edit.Editor
	dead slots.Set
	gone []edit.Cursor // code that is removed
}

func newDiscarder(g *slots.Graph) *discarder { return &discarder{Graph: g, ed: g.Prog.NewEditor()} }

func (d *discarder) removeOrZero(at edit.Cursor) {
	if d.removeStatementOf(at) {
		return
	}
	pos := at.Pos()
	if at.Prim() != thunkapi.Delay {
		d.ed.Fail(edit.StillNeeded.Because("the function that it returns is kept"))
	}
	if at.IsStatement() {
		d.ed.Fail(edit.StatementShape.Because("its statement cannot be removed"))
	}
	text := d.ed.Spell(at.File, pos, at.Type()) + "{}"
	if inHeader(at) {
		text = "(" + text + ")"
	}
	d.ed.Replace(at.Node(), text)
	d.gone = append(d.gone, at)
}

// removeStatementOf removes the statement that does nothing but throw away the value at s, if there is one.
func (d *discarder) removeStatementOf(s edit.Cursor) bool {
	stmt := s.OutsideParens().Parent()
	assign, isAssign := stmt.Node().(*ast.AssignStmt)
	return (s.IsStatement() || isAssign && edit.IsBlank(assign.Lhs[0])) && d.removeStatement(stmt)
}

// removeStatement removes a simple statement or declaration, if it stands in a block and has one target.
func (d *discarder) removeStatement(s edit.Cursor) bool {
	removed, ok := d.ed.RemoveStatement(s)
	if ok {
		d.noteGone(removed)
	}
	return ok
}

// remove deletes the code from s to end, and a comment that trails it.
func (d *discarder) noteGone(s edit.Cursor) {
	if !slices.Contains(d.gone, s) {
		d.gone = append(d.gone, s)
	}
}

// removeItem deletes an item of a list, and the comma after it.
func (d *discarder) removeItem(s edit.Cursor) {
	end := s.Node().End()
	rest := s.Text(edit.Between(end, s.Parent().Node().End()))
	if trimmed := strings.TrimLeft(rest, " \t"); strings.HasPrefix(trimmed, ",") {
		end += token.Pos(len(rest) - len(trimmed) + 1)
	}
	d.ed.RemoveThrough(s, end)
	d.noteGone(s)
}

// removeCarriers removes the slots that the value at s goes to, if none has another purpose.
func (d *discarder) removeCarriers(s edit.Cursor) bool {
	first := d.UseAt(s)
	if first == nil || first.To == nil {
		return false
	}
	d.dead.Add(first.To.Class()...)
	for i := 0; i < len(d.dead.List); i++ {
		for _, u := range d.dead.List[i].Reads {
			if u.Copies() {
				d.dead.Add(u.To.Class()...)
			} else if !u.Dropped || !u.IsInert(u.Node().(ast.Expr)) || !d.removeStatementOf(u.Cursor) {
				return false
			}
		}
	}
	for _, dead := range d.dead.List {
		if !d.removeSlot(dead) {
			return false
		}
		for _, u := range dead.Stores {
			if !u.IsInert(u.Node().(ast.Expr)) || !d.removeStore(u) {
				return false
			}
		}
	}
	return true
}

func (d *discarder) removeSlot(s *slots.Slot) bool {
	bothParams := func(t *slots.Slot) bool { return t.Kind == slots.Param && s.Kind == slots.Param }
	if s.IsPinned() || !edit.Every(s.Ties, bothParams) {
		return false
	}
	d.ed.Claim(s.Pos)
	switch {
	case s.Kind == slots.Local:
		return s.Decl.File == nil || d.removeStatement(s.Decl)
	case s.Kind != slots.Param && s.Kind != slots.Field:
		return false
	case s.Kind == slots.Param && edit.IsGeneric(s.Type):
		return false // inference may need it
	}
	if s.Kind == slots.Field && !d.keepsSize(s.Decl.Parent()) || d.ShapesMethodSet(s) {
		return false
	}
	names := s.DeclaredNames()
	i := slices.IndexFunc(names, func(id *ast.Ident) bool { return id.Pos() == s.Pos })
	switch {
	case len(names) <= 1:
		if doc := s.Decl.Node().(*ast.Field).Doc; doc != nil {
			d.ed.Remove(doc)
		}
		d.removeItem(s.Decl)
	case i == len(names)-1:
		d.ed.Replace(edit.Between(names[i-1].End(), names[i].End()), "")
	default:
		d.ed.Replace(edit.Between(names[i].Pos(), names[i+1].Pos()), "")
	}
	return true
}

// keepsSize reports whether the struct with the given list of fields has a size without the dead ones.
func (d *discarder) keepsSize(list edit.Cursor) bool {
	sized, onlyThunks := false, true
	for field := range list.Parent().Type().Underlying().(*types.Struct).Fields() {
		if !d.dead.Has(d.SlotOf(field)) && !hasNoSize(field.Type()) && !edit.IsTypeParam(field.Type()) {
			sized, onlyThunks = true, onlyThunks && thunkapi.IsThunk(field.Type())
		}
	}
	if onlyThunks {
		d.ed.Claim(list.Pos()) // another change may remove the rest
	}
	return sized
}

// hasNoSize reports whether values of type t take no memory, so that pointers to two of them may be equal.
func hasNoSize(t types.Type) bool {
	switch u := t.Underlying().(type) {
	case *types.Array:
		return u.Len() == 0 || hasNoSize(u.Elem())
	case *types.Struct:
		return edit.Every(slices.Collect(u.Fields()), func(field *types.Var) bool { return hasNoSize(field.Type()) })
	}
	return false
}

func (d *discarder) removeStore(u *slots.Use) bool {
	ctx := u.OutsideParens()
	switch ctx.Edge() {
	case edge.CallExpr_Args, edge.CompositeLit_Elts:
		d.removeItem(ctx)
	case edge.KeyValueExpr_Value:
		d.removeItem(ctx.Parent())
	case edge.AssignStmt_Rhs:
		return !edit.HasCalls(u.Info, ctx.Parent().Node().(*ast.AssignStmt).Lhs[0]) && d.removeStatement(ctx.Parent())
	case edge.ValueSpec_Values:
		return d.removeStatement(ctx.Parent())
	default:
		return false
	}
	return true
}

func (d *discarder) isGone(s edit.Cursor) bool {
	pos := d.Prog.Canonical(s.Pos())
	return slices.ContainsFunc(d.gone, func(g edit.Cursor) bool { return edit.Contains(d.Prog.Extent(g.Node()), pos) })
}

// finish deals with the variables that only the removed code used.
func (d *discarder) finish() (*edit.Change, error) {
	done := map[*types.Var]bool{}
	for i := 0; i < len(d.gone); i++ {
		for _, v := range d.gone[i].FreeLocals() {
			d.ed.Claim(v.Pos()) // another change may take its other use
			if v.Kind() == types.LocalVar && !done[v] && !d.dead.Has(d.SlotOf(v)) && d.isOrphan(d.gone[i], v) {
				done[v] = true
				d.removeOrphan(d.gone[i], v)
			}
		}
	}
	for i := 0; i < len(d.gone); i++ {
		d.removeIfEmptied(d.gone[i].Parent())
	}
	message := "Remove the thunk"
	if len(d.dead.List) > 0 {
		message += fmt.Sprintf(", and %s", &d.dead)
	}
	return d.ed.Finish(message)
}

// isOrphan reports whether the compiler would find v, a variable in scope at s, unused.
func (d *discarder) isOrphan(s edit.Cursor, v *types.Var) bool {
	return edit.Every(s.AllUses(v), func(use edit.Cursor) bool {
		kind := use.OutsideParens().Edge()
		target, _, _ := edit.UpdateOf(use.Parent().Node())
		assigned := kind == edge.AssignStmt_Lhs && target == nil
		return assigned || kind == edge.RangeStmt_Key || kind == edge.RangeStmt_Value || d.isGone(use)
	})
}

func (d *discarder) removeOrphan(s edit.Cursor, v *types.Var) {
	name := d.Prog.CursorAt(v.Pos())
	if !edit.Every(s.AllUses(v), d.isGone) {
		d.ed.Fail(edit.UnusedVariable.Because("%s would be assigned and never used", v.Name()))
		return
	}
	var values []ast.Expr
	switch n := name.Parent().Node().(type) {
	case *ast.RangeStmt:
		d.unbindRange(n, name.Node())
		return
	case *ast.ValueSpec:
		values = n.Values
	case *ast.AssignStmt:
		values = n.Rhs
		if name.Parent().Edge() == edge.TypeSwitchStmt_Assign {
			d.ed.Fail(edit.UnusedVariable.Because("%s may be left unused", v.Name()))
		}
	}
	if edit.Every(values, name.IsInert) && d.removeStatement(name.Parent()) {
		return
	}
	d.gone = append(d.gone, name)
	if assign, ok := name.Parent().Node().(*ast.AssignStmt); ok && d.tidyHeader(name.Parent(), assign) {
		return
	}
	if assign, ok := name.Parent().Node().(*ast.AssignStmt); ok && isOptionalOK(assign, name.Node()) {
		d.ed.Replace(edit.Between(assign.Lhs[0].End(), name.Node().End()), "")
	} else {
		d.ed.Replace(name.Node(), "_")
	}
	declaresNothing := func(e ast.Expr) bool {
		return edit.IsBlank(e) || name.Info.Defs[e.(*ast.Ident)] == nil || d.isGone(name.Parent().Find(e))
	}
	if assign, ok := name.Parent().Node().(*ast.AssignStmt); ok && edit.Every(assign.Lhs, declaresNothing) {
		d.ed.Replace(edit.Between(assign.TokPos, assign.TokPos+2), "=")
	}
}

// isOptionalOK reports whether name is the ok of v, ok := m[k] or <-c, which mean the same without it.
func isOptionalOK(assign *ast.AssignStmt, name ast.Node) bool {
	switch ast.Unparen(assign.Rhs[0]).(type) {
	case *ast.IndexExpr, *ast.UnaryExpr:
		return len(assign.Rhs) == 1 && len(assign.Lhs) == 2 && assign.Lhs[1] == name
	}
	return false
}

// removeIfEmptied removes a bare block that has nothing left in it.
func (d *discarder) removeIfEmptied(at edit.Cursor) {
	block, ok := at.Node().(*ast.BlockStmt)
	if ok && at.IsListed() && !d.isGone(at) && len(at.Comments(block)) == 0 &&
		edit.Every(block.List, func(stmt ast.Stmt) bool { return slices.Contains(d.gone, at.Find(stmt)) }) {
		d.removeStatement(at)
	}
}

// tidyHeader takes an assignment to nothing but orphans out of a select case, or the header of an if.
func (d *discarder) tidyHeader(stmt edit.Cursor, assign *ast.AssignStmt) bool {
	isUnused := func(e ast.Expr) bool {
		v, _ := stmt.Info.Defs[e.(*ast.Ident)].(*types.Var)
		return edit.IsBlank(e) || v != nil && edit.Every(stmt.AllUses(v), d.isGone)
	}
	if !edit.Every(assign.Lhs, isUnused) {
		return false
	}
	var end token.Pos
	switch header := stmt.Parent().Node().(type) {
	case *ast.CommClause:
		if header.Comm == assign {
			end = assign.Rhs[0].Pos()
		}
	case *ast.IfStmt:
		if edit.Every(assign.Rhs, stmt.IsInert) {
			end = header.Cond.Pos()
			d.noteGone(stmt)
		}
	}
	if end.IsValid() {
		d.ed.Replace(edit.Between(assign.Pos(), end), "")
	}
	return end.IsValid()
}

// unbindRange takes a variable out of a range clause.
func (d *discarder) unbindRange(loop *ast.RangeStmt, name ast.Node) {
	d.gone = append(d.gone, d.Prog.CursorAt(name.Pos()))
	unused := func(e ast.Expr) bool { return e == nil || edit.IsBlank(e) || d.isGone(d.Prog.CursorAt(e.Pos())) }
	switch {
	case unused(loop.Key) && unused(loop.Value):
		d.ed.Replace(edit.Between(loop.Key.Pos(), loop.Range), "")
	case name == loop.Value:
		d.ed.Replace(edit.Between(loop.Key.End(), loop.Value.End()), "")
	default:
		d.ed.Replace(name, "_")
	}
}
