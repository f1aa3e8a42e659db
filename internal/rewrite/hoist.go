package rewrite

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/ast/edge"
)

// Hoist computes a call in a thunk that is made ahead of out, a loop or function
// literal around it, and forces that thunk in the call's place. The caller has
// shown that the call gives the same result each time, and has no effect.
func (p *Program) Hoist(call *ast.CallExpr, out ast.Node) (*Change, error) {
	at, err := p.locate(call)
	if err != nil {
		return nil, err
	}
	around, anchor, err := at.exit(out)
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
	at, err := p.locate(call)
	if err != nil {
		return nil, err
	}
	_, anchor, err := at.exit(out)
	if err != nil {
		return nil, err
	}
	part := &sharedPart{call: at}
	if err := part.mayStandAt(anchor); err != nil {
		return nil, err
	}
	if at.isStatement() || at.isDeferred() || !at.isInert(call.Args[0]) && !at.isPlainMethod(call.Args[0]) {
		return nil, fmt.Errorf("%s cannot be evaluated ahead of time", at.brief(call.Args[0]))
	}
	ed := p.newEditor()
	part.claim(ed)
	if stmt, v := at.soleDefinition(); v != nil && !anchor.global && at.mayWiden(v, anchor) {
		moved := span{stmt.node().Pos(), stmt.endOfLine(stmt.node().End())}
		ed.insert(anchor.pos(), ed.quote(moved)+"\n")
		ed.remove(moved)
		ed.claim(v)
		ed.names[newName{p.canon(at.topDecl().node().Pos()), v.Name()}] = true
		return ed.finish("Make the thunk " + v.Name() + " once")
	}
	name := ed.freshAt(anchor, at, part.baseName())
	ed.declareAt(anchor, name, at.text(call))
	ed.replace(call, name)
	return ed.finish("Make the thunk once, as " + name)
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
	pos := a.node().Pos()
	for _, group := range a.syntax.Comments {
		ownLines := a.wholeLines(group) != span{group.Pos(), group.End()}
		if group.End() < pos && a.line(group.End()) == a.line(pos)-1 && ownLines && a.line(group.Pos()) > a.line(a.syntax.Name.Pos()) {
			if before := a.text(span{group.End(), pos}); strings.TrimSpace(before) == "" {
				return group.Pos()
			}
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
	return a.node().Pos() - 1
}

// exit finds out, a node around s, and the place ahead of it.
func (s site) exit(out ast.Node) (around site, ahead anchor, err error) {
	around = s.topDecl().find(out)
	stmt, ok := around.statement()
	if !ok {
		return around, anchor{s.topDecl(), true}, nil
	}
	if hasGoto(s.topDecl().cur) {
		err = errors.New("its function has a goto, which may not jump over a new variable")
	}
	return around, anchor{site: stmt}, err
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
	if inBlock, _ := stmt.statement(); !ok || inBlock != stmt || len(assign.Lhs) != 1 || assign.Tok != token.DEFINE {
		return stmt, nil
	}
	v, _ := s.info.Defs[assign.Lhs[0].(*ast.Ident)].(*types.Var)
	if v == nil || s.topDecl().assigns(v) {
		return stmt, nil
	}
	return stmt, v
}

// mayWiden reports whether v can be declared at an anchor, and hide or clash with nothing.
func (s site) mayWiden(v *types.Var, a anchor) bool {
	for cur := range s.topDecl().cur.Preorder((*ast.Ident)(nil)) {
		id := cur.Node().(*ast.Ident)
		if id.Name == v.Name() && s.info.ObjectOf(id) != v && cur.ParentEdgeKind() != edge.SelectorExpr_Sel {
			return false
		}
	}
	return s.lookup(v.Name(), a.scopePos()) == nil
}
