package hoist

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// Call computes a call in a thunk that is made ahead of out, a loop or function
// literal around it, and forces that thunk in the call's place. The caller has
// shown that the call gives the same result each time, and has no effect.
func Call(p *edit.Program, call *ast.CallExpr, out ast.Node) (*edit.Change, error) {
	at, around, anchor, err := locateWithin(p, call, out)
	if err != nil {
		return nil, err
	}
	part, err := newSharedPart(at, around.Node())
	if err != nil {
		return nil, err
	}
	if err := part.mayStandAt(anchor); err != nil {
		return nil, err
	}
	ed := p.NewEditor()
	name := freshAt(ed, anchor, at, thunkNames(at, anchor.global))
	thunk, force := part.thunk(ed, anchor.insertPos(), name)
	declareAt(ed, anchor, "", name, thunk)
	ed.Replace(call, force)
	for _, def := range part.unused {
		ed.Remove(def.WithComments())
	}
	part.claim(ed)
	return ed.Finish("Compute it once, in the thunk " + name)
}

// Thunk makes a thunk once, ahead of out, where a loop or function literal makes it each time.
func Thunk(p *edit.Program, call *ast.CallExpr, out ast.Node) (*edit.Change, error) {
	at, _, anchor, err := locateWithin(p, call, out)
	if err != nil {
		return nil, err
	}
	part := &sharedPart{call: at}
	if err := part.mayStandAt(anchor); err != nil {
		return nil, err
	}
	if body := call.Args[0]; at.IsStatement() || !at.IsInert(body) && !isPlainMethod(at.File, body) {
		return nil, notAheadOfTime(at, body)
	}
	ed := p.NewEditor()
	part.claim(ed)
	if stmt, v := soleDefinition(at); v != nil && !anchor.global && mayWiden(at, v, anchor) {
		moved := stmt.WithComments()
		ed.Insert(anchor.insertPos(), ed.Quote(moved)+"\n")
		ed.Remove(moved)
		ed.Claim(v.Pos())
		ed.Declares(at.TopDecl().Pos(), v.Name())
		return ed.Finish("Make the thunk " + v.Name() + " once")
	}
	name := freshAt(ed, anchor, at, thunkNames(at, anchor.global))
	declareAt(ed, anchor, "", name, at.Text(call))
	ed.Replace(call, name)
	return ed.Finish("Make the thunk once, as " + name)
}

func notAheadOfTime(at edit.Cursor, body ast.Expr) error {
	return edit.EvaluationOrder.Because("%s cannot be evaluated ahead of time", at.Brief(body))
}

// isPlainMethod reports whether e is a method value that only binds a variable, and follows no pointer.
func isPlainMethod(f *edit.File, e ast.Expr) bool {
	sel, ok := ast.Unparen(e).(*ast.SelectorExpr)
	if !ok || f.Info.Selections[sel] == nil {
		return false
	}
	method, ok := f.Info.Selections[sel].Obj().(*types.Func)
	if !ok || len(f.Info.Selections[sel].Index()) > 1 || !f.IsInert(sel.X) {
		return false
	}
	operand := f.Info.TypeOf(sel.X)
	return edit.IsPointer(method.Signature().Recv().Type()) || !edit.IsPointer(operand) && !types.IsInterface(operand)
}

// soleDefinition returns the statement v := s and its variable, if nothing else assigns v.
func soleDefinition(s edit.Cursor) (edit.Cursor, *types.Var) {
	stmt := s.OutsideParens().Parent()
	assign, ok := stmt.Node().(*ast.AssignStmt)
	if !ok || !stmt.IsListed() || len(assign.Lhs) != 1 || assign.Tok != token.DEFINE {
		return stmt, nil
	}
	v, _ := s.Info.Defs[assign.Lhs[0].(*ast.Ident)].(*types.Var)
	if v == nil || s.TopDecl().MayModify(v) {
		return stmt, nil
	}
	return stmt, v
}

// mayWiden reports whether v can be declared at an anchor, and hide or clash with nothing.
func mayWiden(s edit.Cursor, v *types.Var, a anchor) bool {
	return !hasOther(s.TopDecl(), v) && s.Lookup(v.Name(), a.scopePos()) == nil
}

// Force forces a thunk ahead of a loop, and uses that value in the place of each
// force like this one within. The caller has shown that the thunk is evaluated by then.
func Force(p *edit.Program, force *ast.CallExpr, loop ast.Node) (*edit.Change, error) {
	at, around, anchor, err := locateWithin(p, force, loop)
	if err != nil {
		return nil, err
	}
	thunk := at.ForcedThunk()
	if thunk == nil {
		thunk = force.Fun
	}
	v := at.Find(thunk).LocalVar()
	if _, several := at.Type().(*types.Tuple); v == nil || several {
		return nil, edit.StatementShape.Because("the thunk is not one value in a local variable")
	}
	if err := (&sharedPart{call: at}).mayStandAt(anchor); err != nil {
		return nil, err
	}
	if err := at.CheckUnmeasured(); err != nil {
		return nil, err
	}
	ed := p.NewEditor()
	ed.Claim(v.Pos())
	name := ed.Fresh(at, v.Name()+"Value")
	declareAt(ed, anchor, "", name, at.Text(force))
	for _, use := range around.UsesOf(v) {
		other, ok := use.ForcedBy()
		if use.Edge() == edge.CallExpr_Fun {
			other, ok = use.Parent(), !use.Parent().IsDeferred()
		}
		if ok && other.IsStatement() {
			ed.KeepOnly(other, edit.Span{}, "_ = "+name)
		} else if ok && other.CheckUnmeasured() == nil {
			ed.KeepOnly(other, edit.Span{}, name)
		}
	}
	return ed.Finish("Force it once, ahead of the loop")
}
