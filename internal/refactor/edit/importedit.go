package edit

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"iter"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// mendImports returns the edits that add the wanted imports which f uses once edited,
// and remove those that it no longer uses, or make them blank.
func (c *Change) mendImports(f *File, edits []analysis.TextEdit, wanted []importSpec) ([]analysis.TextEdit, error) {
	was, is, err := f.importUsesAround(edits)
	if err != nil {
		return nil, err
	}
	key := func(name string) newName { return newName{f.Syntax.FileStart, name} }
	var added []importSpec
	for _, spec := range wanted {
		if is[spec.name] > 0 {
			c.needs[key(spec.name)] = true
			if f.Info.Scopes[f.Syntax].Lookup(spec.name) == nil {
				added = append(added, spec)
			}
		}
	}
	if f.importUses == nil {
		f.importUses = map[string]int{}
		f.countImportUses(f.importUses, f.Syntax)
	}
	unused := map[ast.Spec]bool{}
	for _, spec := range f.Syntax.Imports {
		name := f.importName(spec)
		if is[name] >= was[name] {
			continue
		}
		c.thins[key(name)] = true
		needed, reorders := f.needsImport(spec), f.checkOrder(importPath(spec))
		if needed || reorders != nil || isDotImport(spec) {
			// Two changes could take the last use between them, and a driver would then do the wrong thing.
			c.names[newName{name: f.PkgPath() + " imports " + importPath(spec)}] = true
		}
		if is[name] > 0 || was[name] < f.importUses[name] {
			continue
		}
		c.removes[key(name)], unused[spec] = true, true
		switch {
		case needed && !f.isImportedElsewhere(spec):
			added = append(added, importSpec{"_", importPath(spec)})
		case reorders != nil && !f.otherImportsLeadTo(spec, importPath(spec)):
			return nil, reorders
		}
	}
	out := f.importEdits(added, unused)
	for _, e := range out {
		c.importEdits[Span{e.Pos, e.End}] = true
	}
	return out, nil
}

// importName returns the name under which the uses of an import are counted, or "" if it is blank.
func (f *File) importName(spec *ast.ImportSpec) string {
	switch obj := f.Info.PkgNameOf(spec); {
	case obj == nil || obj.Name() == "_":
		return ""
	case isDotImport(spec):
		return "." + obj.Imported().Path()
	default:
		return obj.Name()
	}
}

func isDotImport(spec *ast.ImportSpec) bool { return spec.Name != nil && spec.Name.Name == "." }

// importUsesAround counts the uses of each import in the declarations that the sorted edits touch,
// before and after them. It refuses edits whose result does not parse.
func (f *File) importUsesAround(edits []analysis.TextEdit) (was, is map[string]int, err error) {
	was, is = map[string]int{}, map[string]int{}
	decls := f.Syntax.Decls
	for len(edits) > 0 {
		// Take decls[first:next], the gaps on either side, and all the edits that start in them.
		first := f.firstDeclAfter(edits[0].Pos)
		if first > 0 && edits[0].Pos <= decls[first-1].End() {
			first--
		}
		next, n := first, 0
		for ; n < len(edits) && (next == len(decls) || n == 0 || edits[n].Pos < decls[next].Pos()); n++ {
			next = f.firstDeclAfter(edits[n].End)
		}
		text := Span{f.Syntax.Name.End(), f.Syntax.FileEnd}
		if first > 0 {
			text.From = decls[first-1].End()
		}
		if next < len(decls) {
			text.To = decls[next].Pos()
		}
		after, err := f.parseEdited(token.NewFileSet(), "package p", text, edits[:n])
		if err != nil {
			return nil, nil, err
		}
		for _, decl := range decls[first:next] {
			f.countImportUses(was, decl)
		}
		f.countQualifiers(is, after)
		edits = edits[n:]
	}
	return was, is, nil
}

func (f *File) countImportUses(count map[string]int, root ast.Node) {
	for id := range unselected(root) {
		obj := f.Info.Uses[id]
		if _, isPackage := obj.(*types.PkgName); isPackage {
			count[id.Name]++
		} else if obj != nil && obj == f.dotImported(id.Name) {
			count["."+obj.Pkg().Path()]++
		}
	}
}

// dotImported returns what a dot import of f gives the name to, or nil.
func (f *File) dotImported(name string) types.Object {
	if obj := f.Info.Scopes[f.Syntax].Lookup(name); obj != nil && obj.Pkg() != f.View.Types {
		return obj
	}
	return nil
}

// unselected yields the identifiers within root that do not follow a dot.
func unselected(root ast.Node) iter.Seq[*ast.Ident] {
	return func(yield func(*ast.Ident) bool) {
		selected := map[*ast.Ident]bool{}
		for n := range ast.Preorder(root) {
			switch n := n.(type) {
			case *ast.SelectorExpr:
				selected[n.Sel] = true
			case *ast.Ident:
				if !selected[n] && !yield(n) {
					return
				}
			}
		}
	}
}

// countQualifiers counts the selectors x.y of a freshly parsed file whose x it does not declare,
// and the names that it has from dot imports.
func (f *File) countQualifiers(count map[string]int, syntax *ast.File) {
	for _, id := range syntax.Unresolved {
		if obj := f.dotImported(id.Name); obj != nil {
			count["."+obj.Pkg().Path()]++
		}
	}
	for n := range ast.Preorder(syntax) {
		if sel, ok := n.(*ast.SelectorExpr); ok {
			// The parser's own resolution is enough to tell a local from a package, and needs no types.
			if id, ok := sel.X.(*ast.Ident); ok && id.Obj == nil {
				count[id.Name]++
			}
		}
	}
}

// parseEdited parses head, followed by a range of f with the edits made.
func (f *File) parseEdited(fset *token.FileSet, head string, text Span, edits []analysis.TextEdit) (*ast.File, error) {
	data, err := f.splice([]byte(head), text, edits)
	if err != nil {
		return nil, err
	}
	syntax, err := parser.ParseFile(fset, "", data, parser.ParseComments)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		return nil, BrokenEdit.Because("the result would not parse (%s)", list[0].Msg)
	}
	return syntax, err
}

// importEdits returns the edits that add and remove imports.
func (f *File) importEdits(added []importSpec, unused map[ast.Spec]bool) []analysis.TextEdit {
	var decls []*ast.GenDecl
	for _, decl := range f.Syntax.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.IMPORT {
			decls = append(decls, decl)
		}
	}
	if len(decls) == 0 && len(added) > 0 {
		text := "\n\n" + f.importDecl(nil, added) + "\n"
		return []analysis.TextEdit{insertion(f.EndOfLine(f.Syntax.Name.End()), text)}
	}
	var out []analysis.TextEdit
	for i, decl := range decls {
		if i < len(decls)-1 {
			out = append(out, f.editImportDecl(decl, nil, unused)...)
		} else {
			out = append(out, f.editImportDecl(decl, added, unused)...)
		}
	}
	return out
}

func insertion(pos token.Pos, text string) analysis.TextEdit {
	return analysis.TextEdit{Pos: pos, End: pos, NewText: []byte(text)}
}

// editImportDecl edits a group of imports line by line, so that the edits of several changes merge.
// Any other declaration is written anew.
func (f *File) editImportDecl(decl *ast.GenDecl, added []importSpec, unused map[ast.Spec]bool) []analysis.TextEdit {
	kept := slices.DeleteFunc(slices.Clone(decl.Specs), func(spec ast.Spec) bool { return unused[spec] })
	if len(added) == 0 && len(kept) == len(decl.Specs) {
		return nil
	}
	if len(kept) == 0 || !decl.Lparen.IsValid() || f.Line(decl.Lparen) == f.Line(decl.Specs[0].Pos()) {
		text := []byte(f.importDecl(kept, added))
		return []analysis.TextEdit{{Pos: decl.Pos(), End: f.EndOfLine(decl.End()), NewText: text}}
	}
	var out []analysis.TextEdit
	for _, spec := range decl.Specs {
		if unused[spec] {
			lines := f.WholeLines(Span{spec.Pos(), f.EndOfLine(spec.End())})
			out = append(out, analysis.TextEdit{Pos: lines.From, End: lines.To})
		}
	}
	first, last := kept[0].(*ast.ImportSpec), kept[len(kept)-1].(*ast.ImportSpec)
	for _, spec := range added {
		switch {
		case isStandard(spec.path) && isStandard(importPath(first)):
			out = append(out, insertion(f.EndOfLine(decl.Lparen+1), "\n\t"+spec.String()))
		case isStandard(spec.path):
			out = append(out, insertion(f.EndOfLine(decl.Lparen+1), "\n\t"+spec.String()+"\n"))
		case isStandard(importPath(last)) || f.Line(last.End()) == f.Line(decl.Rparen):
			out = append(out, insertion(decl.Rparen, "\n\t"+spec.String()+"\n"))
		default:
			out = append(out, insertion(decl.Rparen, "\t"+spec.String()+"\n"))
		}
	}
	return out
}

// importDecl returns a declaration of the imports, with the standard library's in a group of their own.
func (f *File) importDecl(kept []ast.Spec, added []importSpec) string {
	groups := map[bool][]string{}
	for _, spec := range kept {
		standard := isStandard(importPath(spec.(*ast.ImportSpec)))
		groups[standard] = append(groups[standard], f.Text(Span{spec.Pos(), f.EndOfLine(spec.End())}))
	}
	for _, spec := range added {
		groups[isStandard(spec.path)] = append(groups[isStandard(spec.path)], spec.String())
	}
	lines := strings.TrimSpace(strings.Join(groups[true], "\n") + "\n\n" + strings.Join(groups[false], "\n"))
	switch len(kept) + len(added) {
	case 0:
		return ""
	case 1:
		return "import " + lines
	}
	return "import (\n" + lines + "\n)"
}

func (spec importSpec) String() string {
	if spec.name == path.Base(spec.path) {
		return strconv.Quote(spec.path)
	}
	return spec.name + " " + strconv.Quote(spec.path)
}

func isStandard(path string) bool {
	first, _, _ := strings.Cut(path, "/")
	return !strings.Contains(first, ".")
}
