package guard

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// This file has what the rewrites share that add a declaration to a package.

// declarationOf returns the name in the declaration of obj, which a fix wants to read or add to.
func declarationOf(p *edit.Program, obj types.Object) (edit.Cursor, error) {
	if p.Reach < settings.InProgram {
		return edit.Cursor{}, edit.BeyondReach("a guard needs a level test beside %s", obj.Name())
	}
	if !p.InView(obj) {
		return edit.Cursor{}, edit.PackageNotNamed.Because("a guard needs a level test in %s, which was not named", obj.Pkg().Path())
	}
	return p.CursorAt(p.Canonical(obj.Pos())), nil
}

// isAPI reports whether other modules can name what is declared at s.
func isAPI(name edit.Cursor) bool {
	isImportable := name.Node().(*ast.Ident).IsExported() && name.View.Types.Name() != "main" && !name.IsTest()
	return isImportable && !name.Prog.MayChangeAPI(name.PkgPath())
}

// nameBeside returns the first of the names that can be declared beside the given one.
func nameBeside(beside edit.Cursor, names []string, isMethod bool) (string, error) {
	if err := beside.CheckEditable(); err != nil {
		return "", err
	}
	i := slices.IndexFunc(names, func(name string) bool { return isFree(beside, name, isMethod) })
	switch {
	case i < 0:
		return "", edit.NameClash.Because("a guard needs a level test, and the name %s is taken", names[0])
	case isAPI(beside):
		return "", edit.ExportedAPI.Because("a guard needs a new %s.%s, which other modules could import; -api allows that",
			beside.View.Types.Name(), names[i])
	}
	return names[i], nil
}

// isFree reports whether a new name hides nothing, and is hidden by nothing.
// A new method must not make a type fit an interface either, which a type assertion could tell.
func isFree(beside edit.Cursor, name string, isMethod bool) bool {
	for _, f := range beside.Prog.Files() {
		if wordsOf(f)[name] && minds(f, beside.PkgPath(), name, isMethod) {
			return false
		}
	}
	return beside.Prog.UnseenMention(beside.View, name) == ""
}

// minds reports whether a file that has a name could be affected by a new one like it in the given package.
func minds(f *edit.File, path, name string, isMethod bool) bool {
	if !isMethod {
		return f.PkgPath() == path || importsWithDot(f, path)
	}
	for at, id := range f.Root().Idents() {
		if _, isFunc := f.Info.Defs[id].(*types.Func); isFunc && id.Name == name && at.Edge() == edge.Field_Names {
			return true
		}
	}
	return ir.Dependency(f.View.Types, path) != nil
}

func importsWithDot(f *edit.File, path string) bool {
	return slices.ContainsFunc(f.Syntax.Imports, func(spec *ast.ImportSpec) bool {
		return spec.Name != nil && spec.Name.Name == "." && spec.Path.Value[1:len(spec.Path.Value)-1] == path
	})
}

type fileWords map[*edit.File]map[string]bool

// wordsOf returns the identifiers in a file.
func wordsOf(f *edit.File) map[string]bool {
	cache := edit.Cached(f.Prog, func(*edit.Program) fileWords { return fileWords{} })
	if cache[f] == nil {
		cache[f] = map[string]bool{}
		for _, id := range f.Root().Idents() {
			cache[f][id.Name] = true
		}
	}
	return cache[f]
}

// declareAfter adds a declaration behind the one that holds s.
func declareAfter(ed *edit.Editor, s edit.Cursor, name, text string) {
	ed.Declares(s.View.Files[0].FileStart, name)
	ed.Declares(s.Prog.Views[0].Files[0].FileStart, name) // a method may hide one of another package
	ed.Insert(s.EndOfLine(s.TopDecl().Node().End()), "\n\n"+text)
}

// predicate is the type of a level test with the given parameters.
func predicate(params []*types.Var) types.Type {
	result := types.NewParam(token.NoPos, nil, "", types.Typ[types.Bool])
	return types.NewSignatureType(nil, nil, nil, types.NewTuple(params...), types.NewTuple(result), false)
}
