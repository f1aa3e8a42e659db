package rewrite

import (
	"fmt"
	"go/ast"
	"go/types"
	"strings"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// change writes the plan out. Edits of one expression are made from the inside out:
// its snapshot, then its force, then the thunk that it goes into.
func (p *delayPlan) change() (*Change, error) {
	ed := p.prog.newEditor()
	copies := make([]string, len(p.seeds))
	for i, sd := range p.seeds {
		copies[i] = ed.takeSnapshots(sd.snapshots)
	}
	for _, sd := range p.seeds {
		if sd.kind == bundle {
			p.editBundleUses(ed, sd)
		}
	}
	for _, s := range p.thunks.list {
		for _, u := range s.reads {
			p.editRead(ed, u)
		}
	}
	for _, s := range p.thunks.list {
		for _, u := range s.stores {
			p.editStore(ed, u)
		}
		for _, update := range s.updates {
			editUpdate(ed, update)
		}
	}
	for i, sd := range p.seeds {
		p.editSeed(ed, sd, copies[i])
	}
	p.retype(ed, &p.thunks, func(f *file, s *slot) string {
		return ed.lazy(f, s.typeExpr.Pos(), "Thunk") + "[" + ed.quoteInner(s.typeExpr) + "]"
	})
	return ed.finish(p.message())
}

func (p *delayPlan) message() string {
	first := p.seeds[0]
	text := "Delay " + first.brief(first.node().(ast.Expr))
	if p.passesOn(first) {
		text = "Pass on " + first.brief(first.forcedThunk()) + " unforced"
	}
	if len(p.thunks.list) > 0 {
		text += fmt.Sprintf(", and make %s lazy", &p.thunks)
	}
	return text
}

// brief returns e in a form that fits in a message.
func (f *file) brief(e ast.Expr) string {
	const most = limits.QuotedExpressionLength
	text := f.text(e)
	if strings.Contains(text, "\n") {
		text = types.ExprString(e)
	}
	if call, ok := e.(*ast.CallExpr); ok && len(text) > most {
		text = types.ExprString(call.Fun) + "(...)"
	}
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "..."
	}
	return text
}

// force returns the suffix that forces a thunk.
func (p *delayPlan) force() string {
	if p.noLazy != nil {
		return "()"
	}
	return ".Force()"
}

// passesThunk reports whether u copies a thunk from one slot of the plan to another.
func (p *delayPlan) passesThunk(u *use) bool {
	return p.thunks.has[u.from] && p.thunks.has[u.to] && u.copies() && p.seedAt(u.site) == nil
}

func (p *delayPlan) editRead(ed *editor, u *use) {
	e := u.node().(ast.Expr)
	switch wrapper, rewraps := p.rewrapped(u); {
	case u.dropped || p.passesThunk(u):
	case rewraps:
		ed.keepOnly(wrapper, e, ed.quote(e))
	case isPrimary(e):
		ed.wrap(e, "", p.force())
	default:
		ed.wrap(e, "(", ")"+p.force())
	}
}

// rewrapped returns the call Ready(x) or Delay(func() T { return x }) that u is the x of,
// if x will be as good a thunk as that.
func (p *delayPlan) rewrapped(u *use) (site, bool) {
	if !u.copies() || p.seedAt(u.site) != nil {
		return site{}, false
	}
	if ready, ok := u.argumentOf(thunkapi.Ready); ok {
		return ready, !ready.isStatement()
	}
	v := u.localVar()
	fn, ok := u.enclosingFunc()
	if v == nil || !ok || !fn.isThunkBody() || soleResult(fn.node().(*ast.FuncLit)) != u.node() {
		return site{}, false
	}
	delay, ok := fn.argumentOf(thunkapi.Delay)
	return delay, ok && !delay.isStatement() && !delay.mayChangeAfter(v)
}

// isStatement reports whether the call at s is made for its own sake.
func (s site) isStatement() bool {
	_, ok := s.outsideParens().parent().node().(*ast.ExprStmt)
	return ok || s.isDeferred()
}

func (p *delayPlan) editStore(ed *editor, u *use) {
	if p.passesThunk(u) || p.seedAt(u.site) != nil {
		return
	}
	if t := u.forcedThunk(); t != nil && u.copies() && p.mayPassOn(u.site) == nil {
		ed.keepOnly(u.site, t, ed.quote(t))
	} else {
		ed.ready(u.site, u.want)
	}
}

// editUpdate turns x op= y into x = lazy.Ready(x.Force() op y).
func editUpdate(ed *editor, stmt site) {
	target, op, operand := updateOf(stmt.node())
	x, y := ed.quote(target), "1"
	if operand != nil {
		y = ed.quote(operand)
		if _, isBinary := operand.(*ast.BinaryExpr); isBinary {
			y = "(" + y + ")"
		}
	}
	text := fmt.Sprintf("%s = %s(%s.Force() %s %s)", x, ed.lazy(stmt.file, target.Pos(), "Ready"), x, op, y)
	ed.keepOnly(stmt, stmt.node(), text)
}

// editSeed wraps a seed in its thunk. copies are the lines that take its snapshots.
func (p *delayPlan) editSeed(ed *editor, sd *seed, copies string) {
	whole := sd.site
	if sd.kind == readied {
		whole, _ = sd.argumentOf(thunkapi.Ready)
	}
	if p.passesOn(sd) {
		ed.keepOnly(whole, sd.forcedThunk(), ed.quote(sd.forcedThunk()))
		return
	}
	pos := sd.Pos()
	var typ, result, body string
	if sd.kind == bundle {
		typ, result, body = bundleBody(ed, sd)
	} else {
		typ, body = ed.spell(sd.file, pos, sd.typ), "return "+ed.standalone(sd.site)
		result = typ
	}
	var maker, thunkType string
	switch {
	case p.noLazy != nil:
		maker, thunkType = ed.qualifier(sd.file, pos, "sync", "sync")+"OnceValue", "func() "+typ
	case sd.kind == chained:
		maker, thunkType = ed.lazy(sd.file, pos, "Chain"), typ
	default:
		maker, thunkType = ed.lazy(sd.file, pos, "Delay"), ed.lazy(sd.file, pos, "Thunk")+"["+typ+"]"
	}
	text := fmt.Sprintf("%s(func() %s { %s })", maker, result, body)
	if copies != "" {
		if stmt, ok := sd.hoistingPoint(); ok {
			ed.insertBefore(stmt, copies)
		} else {
			text = fmt.Sprintf("func() %s {\n%sreturn %s\n}()", thunkType, copies, text)
		}
	}
	ed.keepOnly(whole, sd.node(), text)
}

// hoistingPoint returns the statement ahead of which the snapshots of sd come out the same as in place.
func (sd *seed) hoistingPoint() (site, bool) {
	stmt, ok := sd.statement()
	if !ok || sd.declHasGoto() || !sd.evaluatedBy(stmt.node()) {
		return site{}, false
	}
	switch n := stmt.node().(type) {
	case *ast.AssignStmt, *ast.ExprStmt, *ast.ReturnStmt, *ast.SendStmt, *ast.GoStmt, *ast.DeferStmt:
	case *ast.DeclStmt:
		if len(n.Decl.(*ast.GenDecl).Specs) > 1 {
			return site{}, false
		}
	default:
		return site{}, false
	}
	settled := every(sd.snapshots, func(s snapshot) bool { return s.uses[0].isSettledLocal() })
	comesFirst := every(callsIn(sd.info, stmt.node()), func(call ast.Expr) bool { return call.End() > sd.Pos() })
	return stmt, settled || comesFirst
}

// editBundleUses puts one thunk in the place of the variables for all the results of a call:
//
//	results := lazy.Delay(func() (r struct { text string; n int }) { r.text, r.n = f(); return r })
func (p *delayPlan) editBundleUses(ed *editor, sd *seed) {
	name := ed.fresh(sd.site, "results")
	lhs := sd.outsideParens().parent().node().(*ast.AssignStmt).Lhs
	ed.replace(span{lhs[0].Pos(), lhs[len(lhs)-1].End()}, name)
	for _, v := range sd.bundleVars() {
		if v != nil {
			ed.claim(v.Pos())
			for _, use := range sd.allUses(v) {
				ed.replace(use.node(), name+p.force()+"."+v.Name())
			}
		}
	}
}

func bundleBody(ed *editor, sd *seed) (typ, result, body string) {
	r := ed.fresh(sd.site, "r")
	var fields, targets []string
	for _, v := range sd.bundleVars() {
		if v == nil {
			targets = append(targets, "_")
			continue
		}
		fields = append(fields, v.Name()+" "+ed.spell(sd.file, sd.Pos(), v.Type()))
		targets = append(targets, r+"."+v.Name())
	}
	typ = "struct {\n" + strings.Join(fields, "\n") + "\n}"
	body = fmt.Sprintf("\n%s = %s\nreturn %s\n", strings.Join(targets, ", "), ed.quote(sd.node()), r)
	return typ, "(" + r + " " + typ + ")", body
}
