package delay

import (
	"fmt"
	"go/ast"
	"go/types"
	"strings"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/slots"
)

// change writes the plan out. Edits of one expression are made from the inside out:
// its snapshot, then its force, then the thunk that it goes into.
func (p *planner) change() (*edit.Change, error) {
	ed := p.Prog.NewEditor()
	if p.forcesInPlace(ed) {
		return ed.Finish("Force " + p.seeds[0].Brief(p.seeds[0].ForcedThunk()) + " where its value is needed")
	}
	copies := make([]string, len(p.seeds))
	for i, sd := range p.seeds {
		copies[i] = ed.TakeSnapshots(sd.snapshots)
	}
	for _, sd := range p.seeds {
		if sd.kind == bundle {
			p.editBundleUses(ed, sd)
		}
	}
	for _, s := range p.thunks.List {
		for _, u := range s.Reads {
			p.editRead(ed, u)
		}
	}
	for _, s := range p.thunks.List {
		for _, u := range s.Stores {
			p.editStore(ed, u)
		}
		for _, update := range s.Updates {
			editUpdate(ed, update)
		}
	}
	for i, sd := range p.seeds {
		p.editSeed(ed, sd, copies[i])
	}
	p.Retype(ed, &p.thunks, func(f *edit.File, s *slots.Slot) string {
		return ed.LazyName(f, s.TypeExpr.Pos(), "Thunk") + "[" + ed.QuoteInner(s.TypeExpr) + "]"
	})
	return ed.Finish(p.message())
}

// forcesInPlace writes the plan without its variable, if that would only be a second name for a thunk:
//
//	v := t.Force()
//	return ok && v != ""
//
// becomes return ok && t.Force() != "". It reports whether the plan is of that form.
func (p *planner) forcesInPlace(ed *edit.Editor) bool {
	sd := p.seeds[0]
	if len(p.seeds) > 1 || len(p.thunks.List) != 1 || sd.kind != stored || !p.passesOn(sd) {
		return false
	}
	alias, stmt := sd.to, sd.OutsideParens().Parent()
	assign, ok := stmt.Node().(*ast.AssignStmt)
	setOnce := alias.IsLoneLocal() && len(alias.Stores) == 1 && len(alias.Updates) == 0 && stmt.Holds(alias.Pos)
	if !ok || len(assign.Lhs) > 1 || !setOnce || !stmt.IsListed() || len(stmt.Comments(stmt.WithComments())) > 0 {
		return false
	}
	t := sd.Find(sd.ForcedThunk()).LocalVar()
	if t == nil || sd.MayChangeAfter(t) {
		return false
	}
	forcesThere := func(u *slots.Use) bool {
		_, rewraps := p.rewrapped(u)
		there := u.Lookup(t.Name(), u.Pos())
		return !rewraps && !u.Dropped && there != nil && p.Prog.Canonical(there.Pos()) == p.Prog.Canonical(t.Pos())
	}
	if !edit.Every(alias.Reads, forcesThere) {
		return false
	}
	ed.Claim(alias.Pos)
	ed.Remove(assign)
	for _, u := range alias.Reads {
		ed.Replace(u.Node(), t.Name()+p.force())
	}
	return true
}

func (p *planner) message() string {
	first := p.seeds[0]
	text := "Delay " + first.Brief(first.Node().(ast.Expr))
	if p.passesOn(first) {
		text = "Pass on " + first.Brief(first.ForcedThunk()) + " unforced"
	}
	if len(p.thunks.List) > 0 {
		text += fmt.Sprintf(", and make %s lazy", &p.thunks)
	}
	return text
}

// force returns the suffix that forces a thunk.
func (p *planner) force() string {
	if p.noLazy != nil {
		return "()"
	}
	return ".Force()"
}

// passesThunk reports whether u copies a thunk from one slot of the plan to another.
func (p *planner) passesThunk(u *slots.Use) bool {
	return p.thunks.Has(u.From) && p.thunks.Has(u.To) && u.Copies() && p.seedAt(u.Cursor) == nil
}

func (p *planner) editRead(ed *edit.Editor, u *slots.Use) {
	e := u.Node().(ast.Expr)
	switch wrapper, rewraps := p.rewrapped(u); {
	case u.Dropped || p.passesThunk(u):
	case rewraps:
		ed.KeepOnly(wrapper, e, ed.Quote(e))
	case edit.IsPrimary(e):
		ed.Wrap(e, "", p.force())
	default:
		ed.Wrap(e, "(", ")"+p.force())
	}
}

// rewrapped returns the call Ready(x) or Delay(func() T { return x }) that u is the x of,
// if x will be as good a thunk as that.
func (p *planner) rewrapped(u *slots.Use) (edit.Cursor, bool) {
	if !u.Copies() || p.seedAt(u.Cursor) != nil {
		return edit.Cursor{}, false
	}
	if ready, ok := u.ArgumentOf(thunkapi.Ready); ok {
		return ready, !ready.IsStatement()
	}
	v := u.LocalVar()
	fn, ok := u.EnclosingFunc()
	if v == nil || !ok || !isThunkBody(fn) || soleResult(fn.Node().(*ast.FuncLit)) != u.Node() {
		return edit.Cursor{}, false
	}
	delay, ok := fn.ArgumentOf(thunkapi.Delay)
	return delay, ok && !delay.IsStatement() && !delay.MayChangeAfter(v) && p.unobserved(delay) == nil
}

func (p *planner) editStore(ed *edit.Editor, u *slots.Use) {
	if p.passesThunk(u) || p.seedAt(u.Cursor) != nil {
		return
	}
	if t := u.ForcedThunk(); t != nil && u.Copies() && p.mayPassOn(u.Cursor) == nil {
		ed.KeepOnly(u.Cursor, t, ed.Quote(t))
	} else {
		wrapInReady(ed, u.Cursor, u.Want)
	}
}

// editUpdate turns x op= y into x = lazy.Ready(x.Force() op y).
func editUpdate(ed *edit.Editor, stmt edit.Cursor) {
	target, op, operand := edit.UpdateOf(stmt.Node())
	x, y := ed.Quote(target), "1"
	if operand != nil {
		y = ed.Quote(operand)
		if _, isBinary := operand.(*ast.BinaryExpr); isBinary {
			y = "(" + y + ")"
		}
	}
	text := fmt.Sprintf("%s = %s(%s.Force() %s %s)", x, ed.LazyName(stmt.File, target.Pos(), "Ready"), x, op, y)
	ed.KeepOnly(stmt, stmt.Node(), text)
}

// editSeed wraps a seed in its thunk. copies are the lines that take its snapshots.
func (p *planner) editSeed(ed *edit.Editor, sd *seed, copies string) {
	whole := sd.Cursor
	if sd.kind == readied {
		whole, _ = sd.ArgumentOf(thunkapi.Ready)
	}
	if p.isWholeBundle(sd) {
		ed.KeepOnly(whole, sd.Node(), sd.Text(sd.Node()))
		return
	}
	if p.passesOn(sd) {
		ed.KeepOnly(whole, sd.ForcedThunk(), ed.Quote(sd.ForcedThunk()))
		return
	}
	pos := sd.Pos()
	var typ, result, body string
	if sd.kind == bundle {
		typ, result, body = bundleBody(ed, sd)
	} else {
		typ, body = ed.Spell(sd.File, pos, sd.want), "return "+standalone(ed, sd.Cursor)
		result = typ
	}
	var maker, thunkType string
	switch {
	case p.noLazy != nil:
		maker, thunkType = ed.Qualifier(sd.File, pos, "sync", "sync")+"OnceValue", "func() "+typ
	case sd.kind == chained:
		maker, thunkType = ed.LazyName(sd.File, pos, "Chain"), typ
	default:
		maker, thunkType = ed.LazyName(sd.File, pos, "Delay"), ed.LazyName(sd.File, pos, "Thunk")+"["+typ+"]"
	}
	text := fmt.Sprintf("%s(func() %s { %s })", maker, result, body)
	if copies != "" {
		if stmt, ok := sd.hoistingPoint(); ok {
			ed.InsertBefore(stmt, copies)
		} else {
			text = fmt.Sprintf("func() %s {\n%sreturn %s\n}()", thunkType, copies, text)
		}
	}
	ed.KeepOnly(whole, sd.Node(), text)
}

// hoistingPoint returns the statement ahead of which the snapshots of sd come out the same as in place.
func (sd *seed) hoistingPoint() (edit.Cursor, bool) {
	stmt, ok := sd.Statement()
	if !ok || sd.DeclHasGoto() || !sd.EvaluatedBy(stmt.Node()) {
		return edit.Cursor{}, false
	}
	switch n := stmt.Node().(type) {
	case *ast.AssignStmt, *ast.ExprStmt, *ast.ReturnStmt, *ast.SendStmt, *ast.GoStmt, *ast.DeferStmt:
	case *ast.DeclStmt:
		if len(n.Decl.(*ast.GenDecl).Specs) > 1 {
			return edit.Cursor{}, false
		}
	default:
		return edit.Cursor{}, false
	}
	settled := edit.Every(sd.snapshots, func(s edit.Snapshot) bool { return s.Uses[0].IsSettledLocal() })
	comesFirst := edit.Every(edit.CallsIn(sd.Info, stmt.Node()), func(call ast.Expr) bool { return call.End() > sd.Pos() })
	return stmt, settled || comesFirst
}

// editBundleUses puts one thunk in the place of the variables for all the results of a call:
//
//	results := lazy.Delay(func() (r struct { text string; n int }) { r.text, r.n = f(); return r })
//
// If only one result is used, its variable is the thunk.
func (p *planner) editBundleUses(ed *edit.Editor, sd *seed) {
	only := sd.soleVar()
	var name string
	if only != nil {
		name = only.Name()
	} else {
		name = ed.FirstFree(ed.Fresh, sd.Cursor, "results", sd.resultsName())
	}
	lhs := sd.OutsideParens().Parent().Node().(*ast.AssignStmt).Lhs
	ed.Replace(edit.Between(lhs[0].Pos(), lhs[len(lhs)-1].End()), name)
	for _, v := range sd.bundleVars() {
		if v != nil {
			ed.Claim(v.Pos())
			for _, use := range sd.AllUses(v) {
				if only == nil {
					ed.Replace(use.Node(), name+p.force()+"."+v.Name())
				} else if !p.isWholeBundle(p.seedAt(use)) {
					ed.Replace(use.Node(), name+p.force())
				}
			}
		}
	}
}

// isWholeBundle reports whether sd would only wrap the force of a bundle of one variable.
func (p *planner) isWholeBundle(sd *seed) bool {
	if sd == nil || sd.LocalVar() == nil || p.noLazy != nil || !types.Identical(sd.Type(), sd.want) {
		return false
	}
	from := p.bundled[p.SlotOf(sd.LocalVar())]
	return from != nil && from.soleVar() != nil
}

func bundleBody(ed *edit.Editor, sd *seed) (typ, result, body string) {
	if v := sd.soleVar(); v != nil {
		typ = ed.Spell(sd.File, sd.Pos(), v.Type())
		var targets []string
		for _, lhs := range sd.OutsideParens().Parent().Node().(*ast.AssignStmt).Lhs {
			targets = append(targets, sd.Text(lhs))
		}
		return typ, typ, fmt.Sprintf("\n%s := %s\nreturn %s\n", strings.Join(targets, ", "), ed.Quote(sd.Node()), v.Name())
	}
	r := ed.Fresh(sd.Cursor, "r")
	var fields, targets []string
	for _, v := range sd.bundleVars() {
		if v == nil {
			targets = append(targets, "_")
			continue
		}
		fields = append(fields, v.Name()+" "+ed.Spell(sd.File, sd.Pos(), v.Type()))
		targets = append(targets, r+"."+v.Name())
	}
	typ = "struct {\n" + strings.Join(fields, "\n") + "\n}"
	body = fmt.Sprintf("\n%s = %s\nreturn %s\n", strings.Join(targets, ", "), ed.Quote(sd.Node()), r)
	return typ, "(" + r + " " + typ + ")", body
}

// wrapInReady wraps the value at s, which is to have the type t, in lazy.Ready.
func wrapInReady(ed *edit.Editor, s edit.Cursor, t types.Type) {
	e := s.Node().(ast.Expr)
	fun := ed.LazyName(s.File, e.Pos(), "Ready")
	if !edit.HasOwnType(s.Info, e, t) {
		fun += "[" + ed.Spell(s.File, e.Pos(), t) + "]"
	}
	ed.Replace(e, fun+"("+standalone(ed, s)+")")
}

// standalone returns a quote of the expression at s that is valid away from its composite literal,
// where the type of an element may be left out.
func standalone(ed *edit.Editor, s edit.Cursor) string {
	lit, ok := s.Node().(*ast.CompositeLit)
	if !ok || lit.Type != nil {
		return ed.Quote(s.Node())
	}
	if ptr, ok := s.Type().Underlying().(*types.Pointer); ok {
		return "&" + ed.Spell(s.File, lit.Pos(), ptr.Elem()) + ed.Quote(lit)
	}
	return ed.Spell(s.File, lit.Pos(), s.Type()) + ed.Quote(lit)
}

// soleResult returns x if lit is func() T { return x }, or nil.
func soleResult(lit *ast.FuncLit) ast.Expr {
	if len(lit.Body.List) != 1 || lit.Type.Params.NumFields() > 0 {
		return nil
	}
	ret, ok := lit.Body.List[0].(*ast.ReturnStmt)
	if !ok || len(ret.Results) != 1 || len(lit.Type.Results.List[0].Names) > 0 {
		return nil
	}
	return ret.Results[0]
}
