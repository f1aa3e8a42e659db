package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ast/edge"
)

// A newName is a name that a change declares within the function or file at a position.
type newName struct {
	within token.Pos
	name   string
}

// fresh returns a name like base for a new local at s. It hides nothing that the
// enclosing declaration mentions, and nothing there hides it.
func (ed *editor) fresh(s site, base string) string {
	decl := s.topDecl()
	mentioned := map[string]bool{}
	for at, id := range decl.Idents() {
		v, isVar := s.info.Uses[id].(*types.Var)
		if isMember := at.Edge() == edge.SelectorExpr_Sel || isVar && v.IsField(); !isMember {
			mentioned[id.Name] = true
		}
	}
	return ed.reserve(decl.Pos(), base, func(name string) bool {
		return mentioned[name] || name == "lazy" || name == "sync" || s.lookup(name, s.Pos()) != nil
	})
}

// freshGlobal returns a name like base for a new package-level declaration, to be used at s.
func (ed *editor) freshGlobal(s site, base string) string {
	return ed.reserve(s.view.Files[0].FileStart, base, func(name string) bool {
		if s.lookup(name, s.Pos()) != nil || ed.prog.declaredInPackage(s.file, name) {
			return true
		}
		for _, f := range ed.prog.allFiles() {
			if f.PkgPath() == s.PkgPath() && f.info.Scopes[f.syntax].Lookup(name) != nil {
				return true
			}
		}
		return ed.prog.unseenMention(s.view, name) != ""
	})
}

// declares notes that the change adds a name to the function or package that starts
// at a position, and so conflicts with any other that adds the same.
func (ed *editor) declares(within token.Pos, name string) {
	ed.names[newName{ed.prog.canon(within), name}] = true
}

// reserve declares and returns the first of base, base2 and so on that is not taken.
func (ed *editor) reserve(within token.Pos, base string, taken func(string) bool) string {
	for i := 1; ; i++ {
		key := newName{ed.prog.canon(within), numbered(base, i)}
		if !ed.names[key] && !token.IsKeyword(key.name) && !taken(key.name) {
			ed.names[key] = true
			return key.name
		}
	}
}

// numbered returns base, base2, base3 and so on.
func numbered(base string, i int) string {
	if i == 1 {
		return base
	}
	return base + strconv.Itoa(i)
}

// declaredInPackage reports whether any view of f's package declares name.
func (p *Program) declaredInPackage(f *file, name string) bool {
	for _, view := range p.views {
		if view.Types.Path() == f.PkgPath() && view.Types.Scope().Lookup(name) != nil {
			return true
		}
	}
	return false
}

// freeIdents returns the identifiers in s that are looked up in scopes outside it.
func (s site) freeIdents() []*ast.Ident {
	var list []*ast.Ident
	for cur, id := range s.Idents() {
		obj := s.info.Uses[id]
		if obj == nil || obj.Parent() == nil || cur.Edge() == edge.SelectorExpr_Sel {
			continue // a definition, field, method or qualified name
		}
		if _, isLabel := obj.(*types.Label); !isLabel && !s.Holds(obj.Pos()) {
			list = append(list, id)
		}
	}
	return list
}

// sameMeaningAt refuses if a name in s would mean something else at pos, in the same file.
func (s site) sameMeaningAt(pos token.Pos) error {
	for _, id := range s.freeIdents() {
		if s.lookup(id.Name, pos) != s.info.Uses[id] {
			return s.prog.clash(id.Name, pos)
		}
	}
	return nil
}

// clash returns the refusal for a name that would mean something else at pos.
func (p *Program) clash(name string, pos token.Pos) error {
	return nameClash.Because("%s does not mean the same at %s", name, p.where(pos))
}

// spellsField reports whether new text writes out the struct type that has the field at pos.
func (ed *editor) spellsField(pos token.Pos) bool { return ed.spelledFields[pos] }

// spell returns how t is written at pos in f, and imports what that needs.
// An untyped type is taken at its default. If t cannot be named there, the change fails.
func (ed *editor) spell(f *file, pos token.Pos, t types.Type) string {
	t = types.Default(t)
	if !f.nameable(pos, t) {
		t = types.Unalias(t)
	}
	if !f.nameable(pos, t) {
		name := types.TypeString(t, (*types.Package).Name)
		ed.fail(unnameableType.Because("the type %s cannot be named at %s", name, f.prog.where(pos)))
	}
	walkType(t, func(t types.Type) {
		if st, ok := t.(*types.Struct); ok {
			for field := range st.Fields() {
				pos := ed.prog.canon(field.Pos())
				ed.spelledFields[pos], ed.relies[pos] = true, true
			}
		}
	})
	return types.TypeString(t, func(pkg *types.Package) string {
		return strings.TrimSuffix(ed.qualifier(f, pos, pkg.Name(), pkg.Path()), ".")
	})
}

// nameable reports whether t can be written at pos.
func (f *file) nameable(pos token.Pos, t types.Type) bool {
	ok := true
	visible := func(obj types.Object) {
		ok = ok && (obj.Exported() || obj.Pkg() == nil || obj.Pkg().Path() == f.PkgPath())
	}
	walkType(t, func(t types.Type) {
		switch t := t.(type) {
		case *types.Basic:
			found := f.lookup(t.Name(), pos)
			predeclared := found != nil && found.Parent() == types.Universe && t.Kind() != types.UntypedNil
			ok = ok && (predeclared || t.Kind() == types.UnsafePointer)
		case *types.Struct:
			for field := range t.Fields() {
				visible(field)
			}
		case *types.Interface:
			for method := range t.ExplicitMethods() {
				visible(method)
			}
		case interface{ Obj() *types.TypeName }:
			ok = ok && f.canName(pos, t.Obj())
		}
	})
	_, isTuple := t.(*types.Tuple)
	return ok && !isTuple
}

func (f *file) canName(pos token.Pos, obj *types.TypeName) bool {
	if obj.Pkg() == nil || obj.Pkg().Path() == f.PkgPath() {
		found := f.lookup(obj.Name(), pos)
		return found != nil && found.Pos() == obj.Pos() && f.prog.builtWith(f, obj.Pos())
	}
	return obj.Exported() && obj.Pkg().Scope().Lookup(obj.Name()) == obj && f.mayImport(obj.Pkg())
}

// builtWith reports whether the declaration at pos is there whenever f is: not only in tests.
func (p *Program) builtWith(f *file, pos token.Pos) bool {
	home := p.fileAt(pos)
	return home == nil || !home.isTest() || f.isTest()
}

// isTest reports whether only go test builds the file.
func (f *file) isTest() bool { return strings.HasSuffix(f.Name(), "_test.go") }

// mayImport reports whether f may import pkg, on which its package already depends.
func (f *file) mayImport(pkg *types.Package) bool {
	if f.imports(pkg.Path()) {
		return true
	}
	path, self := "/"+pkg.Path()+"/", "/"+strings.TrimSuffix(f.PkgPath(), "_test")+"/"
	if i := strings.LastIndex(path, "/internal/"); i >= 0 {
		return i > 0 && strings.HasPrefix(self, path[:i+1])
	}
	return pkg.Name() != "main" && !strings.Contains(path, "/vendor/")
}

// walkType visits t and the types that are written out when t is: not what names stand for.
func walkType(t types.Type, visit func(types.Type)) {
	visit(t)
	switch t := t.(type) {
	case *types.Map:
		walkType(t.Key(), visit)
		walkType(t.Elem(), visit)
	case interface{ Elem() types.Type }:
		walkType(t.Elem(), visit)
	case interface{ TypeArgs() *types.TypeList }:
		for arg := range t.TypeArgs().Types() {
			walkType(arg, visit)
		}
	case *types.Struct:
		for field := range t.Fields() {
			walkType(field.Type(), visit)
		}
	case *types.Tuple:
		for v := range t.Variables() {
			walkType(v.Type(), visit)
		}
	case *types.Signature:
		walkType(t.Params(), visit)
		walkType(t.Results(), visit)
	case *types.Interface:
		for method := range t.ExplicitMethods() {
			walkType(method.Type(), visit)
		}
		for embedded := range t.EmbeddedTypes() {
			walkType(embedded, visit)
		}
	}
}
