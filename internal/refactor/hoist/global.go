package hoist

import (
	"go/ast"
	"go/types"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// Once moves a call of sync.OnceValue to a package variable. The caller has
// shown that its body has no effect, and always gives the same result.
func Once(p *edit.Program, call *ast.CallExpr) (*edit.Change, error) {
	at, err := p.Locate(call)
	if err != nil {
		return nil, err
	}
	part := &sharedPart{call: at}
	a, err := part.toPackage()
	if err != nil {
		return nil, err
	}
	if !at.IsInert(call.Args[0]) || at.Info.Types[call.Args[0]].Addressable() {
		return nil, notAheadOfTime(at, call.Args[0])
	}
	ed := p.NewEditor()
	part.claim(ed)
	name, comments := freshAt(ed, a, at, thunkNames(at, true)), ""
	nameIsFree := func(use edit.Cursor) bool { return use.Lookup(name, use.Pos()) == nil }
	if stmt, v := soleDefinition(at); v != nil && edit.Every(at.AllUses(v), nameIsFree) {
		ed.Claim(v.Pos())
		comments = takeOut(ed, stmt, call)
		for _, use := range at.AllUses(v) {
			ed.Replace(use.Node(), name)
		}
	} else {
		ed.Replace(call, name)
	}
	declareAt(ed, a, comments, name, at.Text(call))
	return ed.Finish("Keep it in the package variable " + name)
}

// toPackage returns where the part can go as a package variable, or why it cannot.
func (p *sharedPart) toPackage() (anchor, error) {
	a := anchor{p.call.TopDecl(), true}
	if locals := p.call.FreeLocals(); len(locals) > 0 {
		return a, edit.VariableChanges.Because("its body uses %s, which belongs to the call", locals[0].Name())
	}
	if err := p.mayStandAt(a); err != nil {
		return a, err
	}
	return a, mayInitialize(p.call)
}

// mayInitialize refuses if s, as the initializer of a new package variable that
// its declaration then uses, would make a cycle, or could run too late.
func mayInitialize(s edit.Cursor) error {
	home := s.TopDecl()
	if leadsTo(s, home, map[edit.Cursor]bool{}) {
		return edit.EvaluationOrder.Because("its body refers back to its function, which would make an initialization cycle")
	}
	// An initializer that leads there would wait for the new variable, and so change places with
	// others. If it leads there through an interface, it would not wait, and find the variable nil.
	for _, init := range s.Info.InitOrder {
		f := s.Prog.FileAt(init.Rhs.Pos())
		if f != nil && edit.HasCalls(s.Info, init.Rhs) && leadsTo(f.Root().Find(init.Rhs), home, map[edit.Cursor]bool{}) {
			return edit.EvaluationOrder.Because("the initializer of %s may call it first", init.Lhs[0].Name())
		}
	}
	return nil
}

// leadsTo reports whether the code at s refers to a declaration, by way of
// others in the package. A type refers to its methods.
func leadsTo(s edit.Cursor, decl edit.Cursor, seen map[edit.Cursor]bool) bool {
	for _, id := range s.Idents() {
		obj := s.Info.Uses[id]
		if obj == nil || obj.Pkg() != s.View.Types || s.Holds(obj.Pos()) {
			continue
		}
		objs := []types.Object{obj}
		if named, ok := obj.Type().(*types.Named); ok && named.Obj() == obj {
			for method := range named.Methods() {
				objs = append(objs, method)
			}
		}
		for _, obj := range objs {
			if !s.Prog.InView(obj) {
				continue
			}
			next := s.Prog.CursorAt(obj.Pos()).TopDecl()
			if next.Pos() == decl.Pos() {
				return true
			}
			if !seen[next] {
				if seen[next] = true; leadsTo(next, decl, seen) {
					return true
				}
			}
		}
	}
	return false
}
