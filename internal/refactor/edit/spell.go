package edit

import (
	"go/token"
	"go/types"
	"strings"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// Spell returns how t is written at pos in f, and imports what that needs.
// An untyped type is taken at its default. If t cannot be named there, the change fails.
func (ed *Editor) Spell(f *File, pos token.Pos, t types.Type) string {
	t = types.Default(t)
	if !f.nameable(pos, t) {
		t = types.Unalias(t)
	}
	if !f.nameable(pos, t) {
		name := types.TypeString(t, (*types.Package).Name)
		ed.Fail(UnnameableType.Because("the type %s cannot be named at %s", name, f.Prog.Where(pos)))
	}
	WalkType(t, func(t types.Type) {
		if st, ok := t.(*types.Struct); ok {
			for field := range st.Fields() {
				pos := ed.Prog.Canonical(field.Pos())
				ed.spelledFields[pos], ed.relies[pos] = true, true
			}
		}
	})
	return types.TypeString(t, func(pkg *types.Package) string {
		return strings.TrimSuffix(ed.Qualifier(f, pos, pkg.Name(), pkg.Path()), ".")
	})
}

// SpellsField reports whether new text writes out the struct type that has the field at pos.
func (ed *Editor) SpellsField(pos token.Pos) bool { return ed.spelledFields[pos] }

// nameable reports whether t can be written at pos.
func (f *File) nameable(pos token.Pos, t types.Type) bool {
	ok := true
	visible := func(obj types.Object) {
		ok = ok && (obj.Exported() || obj.Pkg() == nil || obj.Pkg().Path() == f.PkgPath())
	}
	WalkType(t, func(t types.Type) {
		switch t := t.(type) {
		case *types.Basic:
			found := f.Lookup(t.Name(), pos)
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

func (f *File) canName(pos token.Pos, obj *types.TypeName) bool {
	if obj.Pkg() == nil || obj.Pkg().Path() == f.PkgPath() {
		found := f.Lookup(obj.Name(), pos)
		return found != nil && found.Pos() == obj.Pos() && f.Prog.BuiltWith(f, obj.Pos())
	}
	return obj.Exported() && obj.Pkg().Scope().Lookup(obj.Name()) == obj && f.MayImport(obj.Pkg())
}

// BuiltWith reports whether the declaration at pos is there whenever f is:
// not only in tests, nor only in some builds, unless f needs it already.
func (p *Program) BuiltWith(f *File, pos token.Pos) bool {
	home := p.FileAt(pos)
	if home == nil || p.builtWhenever(f, home) {
		return true
	}
	for _, id := range f.Root().Idents() {
		if obj := f.Info.Uses[id]; obj != nil && obj.Pos() == pos {
			return true
		}
	}
	return false
}

func (p *Program) builtWhenever(f, other *File) bool {
	return (!other.IsTest() || f.IsTest()) && ir.BuiltWhenever(p.fset, f.Syntax, other.Syntax)
}

// MayImport reports whether f may import pkg, on which its package already depends.
func (f *File) MayImport(pkg *types.Package) bool {
	if f.Imports(pkg.Path()) {
		return true
	}
	path, self := "/"+pkg.Path()+"/", "/"+strings.TrimSuffix(f.PkgPath(), "_test")+"/"
	if i := strings.LastIndex(path, "/internal/"); i >= 0 {
		return i > 0 && strings.HasPrefix(self, path[:i+1])
	}
	return pkg.Name() != "main" && !strings.Contains(path, "/vendor/")
}
