package edit

import (
	"go/ast"
	"go/token"
	"go/types"
	"strconv"

	"golang.org/x/tools/go/ast/edge"
)

// scopeAt returns the innermost scope that holds pos.
func (f *File) scopeAt(pos token.Pos) *types.Scope {
	scope := f.Info.Scopes[f.Syntax]
	if inner := scope.Innermost(pos); inner != nil {
		return inner
	}
	return scope
}

// Lookup returns what name means at pos, or nil.
func (f *File) Lookup(name string, pos token.Pos) types.Object {
	_, obj := f.scopeAt(pos).LookupParent(name, pos)
	return obj
}

// ScopeAround returns the scope of the block or clause that holds the statement at s.
func (s Cursor) ScopeAround() *types.Scope {
	for cur := range s.Parent().Enclosing() {
		switch n := cur.Node().(type) {
		case *ast.FuncDecl:
			return s.Info.Scopes[n.Type]
		case *ast.FuncLit:
			return s.Info.Scopes[n.Type]
		}
		if scope := s.Info.Scopes[cur.Node()]; scope != nil {
			return scope
		}
	}
	return nil
}

// A newName is a name that a change declares within the function or file at a position.
type newName struct {
	within token.Pos
	name   string
}

// Fresh returns a name like base for a new local at s. It hides nothing that the
// enclosing declaration mentions, and nothing there hides it.
func (ed *Editor) Fresh(s Cursor, base string) string {
	decl := s.TopDecl()
	mentioned := map[string]bool{}
	for at, id := range decl.Idents() {
		v, isVar := s.Info.Uses[id].(*types.Var)
		if isMember := at.Edge() == edge.SelectorExpr_Sel || isVar && v.IsField(); !isMember {
			mentioned[id.Name] = true
		}
	}
	return ed.Reserve(decl.Pos(), base, func(name string) bool {
		return mentioned[name] || name == "lazy" || name == "sync" || s.Lookup(name, s.Pos()) != nil
	})
}

// FreshGlobal returns a name like base for a new package-level declaration, to be used at s.
func (ed *Editor) FreshGlobal(s Cursor, base string) string {
	return ed.Reserve(s.View.Files[0].FileStart, base, func(name string) bool {
		if s.Lookup(name, s.Pos()) != nil || ed.Prog.declaredInPackage(s.File, name) {
			return true
		}
		for _, f := range ed.Prog.Files() {
			if f.PkgPath() == s.PkgPath() && f.Info.Scopes[f.Syntax].Lookup(name) != nil {
				return true
			}
		}
		return ed.Prog.UnseenMention(s.View, name) != ""
	})
}

// Declares notes that the change adds a name to the function or package that starts
// at a position, and so conflicts with any other that adds the same.
func (ed *Editor) Declares(within token.Pos, name string) {
	ed.names[newName{ed.Prog.Canonical(within), name}] = true
}

// Reserve declares and returns the first of base, base2 and so on that is not taken.
func (ed *Editor) Reserve(within token.Pos, base string, taken func(string) bool) string {
	for i := 1; ; i++ {
		key := newName{ed.Prog.Canonical(within), Numbered(base, i)}
		if !ed.names[key] && !token.IsKeyword(key.name) && !taken(key.name) {
			ed.names[key] = true
			return key.name
		}
	}
}

// Numbered returns base, base2, base3 and so on.
func Numbered(base string, i int) string {
	if i == 1 {
		return base
	}
	return base + strconv.Itoa(i)
}

// declaredInPackage reports whether any file of f's package declares name.
func (p *Program) declaredInPackage(f *File, name string) bool {
	for _, view := range p.Views {
		if view.Types.Path() == f.PkgPath() && view.Types.Scope().Lookup(name) != nil {
			return true
		}
	}
	return p.declaredUnseen(f.View, name)
}

// FreeIdents returns the identifiers in s that are looked up in scopes outside it.
func (s Cursor) FreeIdents() []*ast.Ident {
	var list []*ast.Ident
	for cur, id := range s.Idents() {
		obj := s.Info.Uses[id]
		if obj == nil || obj.Parent() == nil || cur.Edge() == edge.SelectorExpr_Sel {
			continue // a definition, field, method or qualified name
		}
		if _, isLabel := obj.(*types.Label); !isLabel && !s.Holds(obj.Pos()) {
			list = append(list, id)
		}
	}
	return list
}
