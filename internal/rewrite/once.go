package rewrite

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// Globalize moves a call of sync.OnceValue to a package variable. The caller has
// shown that its body has no effect, and always gives the same result.
func (p *Program) Globalize(call *ast.CallExpr) (*Change, error) {
	at, err := p.locate(call)
	if err != nil {
		return nil, err
	}
	part := &sharedPart{call: at}
	a, err := part.toPackage()
	if err != nil {
		return nil, err
	}
	if !at.isInert(call.Args[0]) || at.info.Types[call.Args[0]].Addressable() {
		return nil, notAheadOfTime(at, call.Args[0])
	}
	ed := p.newEditor()
	part.claim(ed)
	name := ed.freshGlobal(at, part.baseName())
	ed.declareAt(a, name, at.text(call))
	nameIsFree := func(use site) bool { return use.lookup(name, use.Pos()) == nil }
	if stmt, v := at.soleDefinition(); v != nil && every(at.allUses(v), nameIsFree) {
		ed.claim(v.Pos())
		ed.remove(stmt.node())
		for _, use := range at.allUses(v) {
			ed.replace(use.node(), name)
		}
	} else {
		ed.replace(call, name)
	}
	return ed.finish("Keep it in the package variable " + name)
}

// GlobalizeDo turns once.Do(func() { x = value }), where once is a local variable with no
// other use, into an assignment from a thunk in a package variable. The caller has
// shown that value has no effect, and always gives the same result.
func (p *Program) GlobalizeDo(do, value *ast.CallExpr) (*Change, error) {
	at, err := p.locate(do)
	if err != nil {
		return nil, err
	}
	var once *types.Var
	if sel, ok := do.Fun.(*ast.SelectorExpr); ok && len(do.Args) == 1 {
		once = at.find(sel.X).localVar()
	}
	if stmt, _ := at.statement(); once == nil || stmt != at.parent() || !at.isStatement() || len(at.allUses(once)) > 1 {
		return nil, statementShape.Because("the Once is not a variable that serves this call alone")
	}
	call := at.find(value)
	part, err := newSharedPart(call, value)
	if err != nil {
		return nil, err
	}
	a, err := part.toPackage()
	if err != nil {
		return nil, err
	}
	ed, declaration, assignment := p.newEditor(), p.siteAt(once.Pos()).parent(), call.parent().node()
	removed := false
	if spec, ok := declaration.node().(*ast.ValueSpec); ok && len(spec.Values) == 0 {
		_, removed = ed.removeStatement(declaration)
	}
	if !removed {
		return nil, statementShape.Because("%s is not declared by a var statement of its own", once.Name())
	}
	ed.claim(once.Pos())
	part.claim(ed)
	name := ed.freshGlobal(call, part.baseName())
	thunk, force := part.thunk(ed, a.scopePos(), name)
	ed.declareAt(a, name, thunk)
	ed.keepOnly(at, assignment, ed.quote(span{assignment.Pos(), value.Pos()})+force)
	return ed.finish("Keep the value in the package variable " + name)
}

// toPackage returns where the part can go as a package variable, or why it cannot.
func (p *sharedPart) toPackage() (anchor, error) {
	a := anchor{p.call.topDecl(), true}
	if locals := p.call.freeLocals(); len(locals) > 0 {
		return a, variableChanges.Because("its body uses %s, which belongs to the call", locals[0].Name())
	}
	if err := p.mayStandAt(a); err != nil {
		return a, err
	}
	return a, p.call.mayInitialize()
}

// mayInitialize refuses if s, as the initializer of a new package variable that
// its declaration then uses, would make a cycle, or could run too late.
func (s site) mayInitialize() error {
	home := s.topDecl()
	if s.leadsTo(home, map[site]bool{}) {
		return evaluationOrder.Because("its body refers back to its function, which would make an initialization cycle")
	}
	// Go does not order initializers by the methods that they call through interfaces.
	if decl, ok := home.node().(*ast.FuncDecl); ok && decl.Recv != nil {
		for _, init := range s.info.InitOrder {
			f := s.prog.fileAt(init.Rhs.Pos())
			if f != nil && hasCalls(s.info, init.Rhs) && f.root().find(init.Rhs).leadsTo(home, map[site]bool{}) {
				return evaluationOrder.Because("the initializer of %s may call it first", init.Lhs[0].Name())
			}
		}
	}
	return nil
}

// leadsTo reports whether the code at s refers to a declaration, by way of
// others in the package. A type refers to its methods.
func (s site) leadsTo(decl site, seen map[site]bool) bool {
	for _, id := range s.Idents() {
		obj := s.info.Uses[id]
		if obj == nil || obj.Pkg() != s.view.Types || s.Holds(obj.Pos()) {
			continue
		}
		objs := []types.Object{obj}
		if named, ok := obj.Type().(*types.Named); ok && named.Obj() == obj {
			for method := range named.Methods() {
				objs = append(objs, method)
			}
		}
		for _, obj := range objs {
			if !s.prog.inView(obj) {
				continue
			}
			next := s.prog.siteAt(obj.Pos()).topDecl()
			if next.Pos() == decl.Pos() {
				return true
			}
			if !seen[next] {
				if seen[next] = true; next.leadsTo(decl, seen) {
					return true
				}
			}
		}
	}
	return false
}

// Unwrap replaces a thunk, or a sync.OnceValue, by its body as a plain function.
// The caller has shown that it is forced at most once.
func (p *Program) Unwrap(call *ast.CallExpr) (*Change, error) {
	at, err := p.locate(call)
	if err != nil {
		return nil, err
	}
	ed, body := p.newEditor(), call.Args[0]
	text := ed.quote(body)
	if want := at.info.TypeOf(call.Fun).(*types.Signature).Params().At(0).Type(); !hasOwnType(at.info, body, want) {
		return nil, unnameableType.Because("%s has a type of its own", at.brief(body))
	}
	if !isPrimary(body) {
		text = "(" + text + ")"
	}
	if !at.isOnce() {
		if err := ed.callInsteadOfForce(at); err != nil {
			return nil, err
		}
	}
	ed.keepOnly(at, body, text)
	return ed.finish("Use a plain function")
}

// callInsteadOfForce turns the slots that hold only the thunk made at s into functions.
func (ed *editor) callInsteadOfForce(s site) error {
	dropForce := func(force, thunk site) {
		ed.replace(span{thunk.outsideParens().node().End(), force.node().End()}, "()")
	}
	if force, ok := s.forcedBy(); ok {
		dropForce(force, s)
		return nil
	}
	g, err := graphOf(ed.prog)
	if err != nil {
		return err
	}
	first := g.useAt(s)
	if first == nil || !first.copies() {
		return fixedType.Because("it goes to a place whose type cannot change")
	}
	var set slotSet
	set.add(first.to.class()...)
	for i := 0; i < len(set.list); i++ {
		for _, u := range set.list[i].reads {
			if u.copies() && set.list[i].pin == nil {
				set.add(u.to.class()...)
			}
		}
	}
	if err := g.pinned(set.list); err != nil {
		return err
	}
	for _, holder := range set.list {
		isOurs := func(u *use) bool { return u == first || set.has[u.from] }
		startsAsZero := holder.kind == localSlot && holder.typeExpr != nil // the zero thunk works, and a nil func does not
		if !thunkapi.IsThunk(holder.typ) || startsAsZero || !every(holder.stores, isOurs) {
			return stillNeeded.Because("%s holds other thunks too", holder)
		}
		for _, u := range holder.reads {
			if force, ok := u.forcedBy(); ok {
				dropForce(force, u.site)
			} else if !u.dropped && !set.has[u.to] {
				return stillNeeded.Because("%s is needed as a thunk at %s", holder, u.Where())
			}
		}
	}
	g.retype(ed, &set, func(f *file, s *slot) string {
		return "func() " + ed.spell(f, s.typeExpr.Pos(), thunkapi.Elem(f.info.TypeOf(s.typeExpr)))
	})
	return nil
}

// Reuse forces a thunk ahead of a loop, and uses that value in the place of each
// force like this one within. The caller has shown that the thunk is evaluated by then.
func (p *Program) Reuse(force *ast.CallExpr, loop ast.Node) (*Change, error) {
	at, around, anchor, err := locateWithin(p, force, loop)
	if err != nil {
		return nil, err
	}
	thunk := at.forcedThunk()
	if thunk == nil {
		thunk = force.Fun
	}
	v := at.find(thunk).localVar()
	if _, several := at.typ().(*types.Tuple); v == nil || several {
		return nil, statementShape.Because("the thunk is not one value in a local variable")
	}
	if err := (&sharedPart{call: at}).mayStandAt(anchor); err != nil {
		return nil, err
	}
	ed := p.newEditor()
	ed.claim(v.Pos())
	name := ed.fresh(at, v.Name()+"Value")
	ed.declareAt(anchor, name, at.text(force))
	for _, use := range around.usesOf(v) {
		other, ok := use.forcedBy()
		if use.Edge() == edge.CallExpr_Fun {
			other, ok = use.parent(), !use.parent().isDeferred()
		}
		if ok && other.isStatement() {
			ed.keepOnly(other, span{}, "_ = "+name)
		} else if ok {
			ed.keepOnly(other, span{}, name)
		}
	}
	return ed.finish("Force it once, ahead of the loop")
}

// Unobserved refuses if code in view could tell, by Peek, when the thunk that a call makes gets its value.
func (p *Program) Unobserved(call *ast.CallExpr) error {
	at, err := p.locate(call)
	if err != nil || !thunkapi.IsThunk(at.typ()) {
		return err
	}
	if _, forced := at.forcedBy(); forced {
		return nil
	}
	for _, f := range p.allFiles() {
		if !mayBeLinked(f.view.Types, at.view.Types) {
			continue
		}
		for cur := range f.root().Preorder((*ast.SelectorExpr)(nil)) {
			sel := cur.node().(*ast.SelectorExpr)
			method, _ := f.info.Uses[sel.Sel].(*types.Func)
			if thunkapi.Of(method) != thunkapi.Peek {
				continue
			}
			recv := f.info.Selections[sel].Obj().(*types.Func).Signature().Recv().Type()
			if isGeneric(recv) || isGeneric(at.typ()) || recv.String() == at.typ().String() {
				return evaluationOrder.Because("the Peek at %s could tell the difference", p.where(sel.Pos()))
			}
		}
	}
	return nil
}

// mayBeLinked reports whether two packages can be in one program. Two commands cannot.
func mayBeLinked(a, b *types.Package) bool {
	return a.Path() == b.Path() || a.Name() != "main" || b.Name() != "main"
}
