package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
)

// Hoist computes a call in a thunk that is made ahead of out, a loop or function
// literal around it, and forces that thunk in the call's place. The caller has
// shown that the call gives the same result each time, and has no effect.
func (p *Program) Hoist(call *ast.CallExpr, out ast.Node) (*Change, error) {
	at, around, anchor, err := locateWithin(p, call, out)
	if err != nil {
		return nil, err
	}
	part, err := newSharedPart(at, around.node())
	if err != nil {
		return nil, err
	}
	if err := part.mayStandAt(anchor); err != nil {
		return nil, err
	}
	ed := p.newEditor()
	name := ed.freshAt(anchor, at, part.baseName())
	thunk, force := part.thunk(ed, anchor.pos(), name)
	ed.declareAt(anchor, name, thunk)
	ed.replace(call, force)
	for _, def := range part.unused {
		ed.remove(def.node())
	}
	part.claim(ed)
	return ed.finish("Compute it once, in the thunk " + name)
}

// HoistThunk makes a thunk once, ahead of out, where a loop or function literal makes it each time.
func (p *Program) HoistThunk(call *ast.CallExpr, out ast.Node) (*Change, error) {
	at, _, anchor, err := locateWithin(p, call, out)
	if err != nil {
		return nil, err
	}
	part := &sharedPart{call: at}
	if err := part.mayStandAt(anchor); err != nil {
		return nil, err
	}
	if body := call.Args[0]; at.isStatement() || !at.isInert(body) && !at.isPlainMethod(body) {
		return nil, notAheadOfTime(at, body)
	}
	ed := p.newEditor()
	part.claim(ed)
	if stmt, v := at.soleDefinition(); v != nil && !anchor.global && at.mayWiden(v, anchor) {
		moved := span{stmt.Pos(), stmt.endOfLine(stmt.node().End())}
		ed.insert(anchor.pos(), ed.quote(moved)+"\n")
		ed.remove(moved)
		ed.claim(v.Pos())
		ed.declares(at.topDecl().Pos(), v.Name())
		return ed.finish("Make the thunk " + v.Name() + " once")
	}
	name := ed.freshAt(anchor, at, part.baseName())
	ed.declareAt(anchor, name, at.text(call))
	ed.replace(call, name)
	return ed.finish("Make the thunk once, as " + name)
}

func notAheadOfTime(at site, body ast.Expr) error {
	return evaluationOrder.Because("%s cannot be evaluated ahead of time", at.brief(body))
}

// isPlainMethod reports whether e is a method value that only binds a variable, and follows no pointer.
func (f *file) isPlainMethod(e ast.Expr) bool {
	sel, ok := ast.Unparen(e).(*ast.SelectorExpr)
	if !ok || f.info.Selections[sel] == nil {
		return false
	}
	method, ok := f.info.Selections[sel].Obj().(*types.Func)
	if !ok || len(f.info.Selections[sel].Index()) > 1 || !f.isInert(sel.X) {
		return false
	}
	operand := f.info.TypeOf(sel.X)
	return isPointer(method.Signature().Recv().Type()) || !isPointer(operand) && !types.IsInterface(operand)
}

// An anchor is a statement or a package-level declaration, ahead of which a variable can be declared.
type anchor struct {
	site
	global bool
}

// pos returns where new text goes: ahead of the comment that introduces the anchor.
func (a anchor) pos() token.Pos {
	pos := a.Pos()
	for _, group := range a.syntax.Comments {
		ownLines := a.wholeLines(group) != span{group.Pos(), group.End()}
		justAbove := group.End() < pos && a.line(group.End()) == a.line(pos)-1 && a.onlySpace(group.End(), pos)
		if justAbove && ownLines && a.line(group.Pos()) > a.line(a.syntax.Name.Pos()) {
			return group.Pos()
		}
	}
	return pos
}

// scopePos returns a position at which names mean what they would in the new declaration.
func (a anchor) scopePos() token.Pos {
	if a.global {
		return a.syntax.Package
	}
	// The scope of a loop or an if begins where its statement does.
	return a.Pos() - 1
}

// locateWithin finds a call, the node out that lies around it, and the anchor ahead of that.
func locateWithin(p *Program, call, out ast.Node) (at, around site, ahead anchor, err error) {
	if at, err = p.locate(call); err != nil {
		return at, around, ahead, err
	}
	around = at.topDecl().find(out)
	stmt, ok := around.statement()
	if !ok {
		return at, around, anchor{at.topDecl(), true}, nil
	}
	if at.declHasGoto() {
		err = statementShape.Because("its function has a goto, which may not jump over a new variable")
	}
	return at, around, anchor{site: stmt}, err
}

func (ed *editor) freshAt(a anchor, use site, base string) string {
	if a.global {
		return ed.freshGlobal(use, base)
	}
	return ed.fresh(use, base)
}

func (ed *editor) declareAt(a anchor, name, value string) {
	if a.global {
		ed.insert(a.pos(), "var "+name+" = "+value+"\n\n")
	} else {
		ed.insert(a.pos(), name+" := "+value+"\n")
	}
}

// soleDefinition returns the statement v := s and its variable, if nothing else assigns v.
func (s site) soleDefinition() (site, *types.Var) {
	stmt := s.outsideParens().parent()
	assign, ok := stmt.node().(*ast.AssignStmt)
	if !ok || !stmt.isListed() || len(assign.Lhs) != 1 || assign.Tok != token.DEFINE {
		return stmt, nil
	}
	v, _ := s.info.Defs[assign.Lhs[0].(*ast.Ident)].(*types.Var)
	if v == nil || s.topDecl().mayModify(v) {
		return stmt, nil
	}
	return stmt, v
}

// mayWiden reports whether v can be declared at an anchor, and hide or clash with nothing.
func (s site) mayWiden(v *types.Var, a anchor) bool {
	return !s.topDecl().hasOther(v) && s.lookup(v.Name(), a.scopePos()) == nil
}
