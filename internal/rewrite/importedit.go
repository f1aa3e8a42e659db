package rewrite

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/astutil"
)

// mendImports returns the edits that add the wanted imports which f uses once edited,
// and remove those that it no longer uses.
func (c *Change) mendImports(f *file, edits []analysis.TextEdit, wanted []importSpec) ([]analysis.TextEdit, error) {
	after, err := f.parseEdited(token.NewFileSet(), edits)
	if err != nil {
		return nil, err
	}
	key := func(name string) newName { return newName{f.syntax.FileStart, name} }
	var added []importSpec
	for _, spec := range wanted {
		if usesImport(after, spec.name) {
			c.needs[key(spec.name)] = true
			if f.info.Scopes[f.syntax].Lookup(spec.name) == nil {
				added = append(added, spec)
			}
		}
	}
	unused := map[ast.Spec]bool{}
	was, is := countQualifiers(f.syntax), countQualifiers(after)
	for _, spec := range f.syntax.Imports {
		name := f.importName(spec)
		if name == "" || is[name] == was[name] && !c.mentions[f.prog.canon(f.info.PkgNameOf(spec).Pos())] {
			continue
		}
		if is[name] < was[name] {
			c.thins[key(name)] = true
		}
		if !usesImport(after, name) {
			c.removes[key(name)], unused[spec] = true, true
		}
	}
	out := f.importEdits(added, unused)
	for _, e := range out {
		c.importEdits[span{e.Pos, e.End}] = true
	}
	return out, nil
}

// importName returns the name that qualifies the members of an import, or "" if there is none.
func (f *file) importName(spec *ast.ImportSpec) string {
	if obj := f.info.PkgNameOf(spec); obj != nil && obj.Name() != "_" && obj.Name() != "." {
		return obj.Name()
	}
	return ""
}

func (f *file) parseEdited(fset *token.FileSet, edits []analysis.TextEdit) (*ast.File, error) {
	data, err := f.splice(edits)
	if err != nil {
		return nil, err
	}
	syntax, err := parser.ParseFile(fset, filepath.Base(f.tok.Name()), data, parser.ParseComments)
	if err != nil {
		return nil, fmt.Errorf("the result would not parse (%w)", err)
	}
	return syntax, nil
}

// edited returns the text of f with the edits of several changes, formatted,
// and without the imports that none of them alone has left unused.
func (f *file) edited(edits []analysis.TextEdit) ([]byte, error) {
	fset := token.NewFileSet()
	after, err := f.parseEdited(fset, edits)
	if err != nil {
		return nil, err
	}
	for _, spec := range f.syntax.Imports {
		if name := f.importName(spec); name != "" && !usesImport(after, name) {
			if spec.Name == nil {
				name = ""
			}
			astutil.DeleteNamedImport(fset, after, name, importPath(spec))
		}
	}
	var out bytes.Buffer
	if err := format.Node(&out, fset, after); err != nil {
		return nil, err
	}
	// One pass is not always enough for code that was written on one line and does not fit.
	return format.Source(out.Bytes())
}

// usesImport reports whether a freshly parsed file uses name as a package.
func usesImport(syntax *ast.File, name string) bool {
	probe := *syntax
	probe.Imports = []*ast.ImportSpec{{Name: ast.NewIdent(name), Path: &ast.BasicLit{Value: `"p"`}}}
	return astutil.UsesImport(&probe, "p")
}

// countQualifiers counts, for each x, the selectors x.y in a file.
func countQualifiers(syntax *ast.File) map[string]int {
	count := map[string]int{}
	for n := range ast.Preorder(syntax) {
		if sel, ok := n.(*ast.SelectorExpr); ok {
			if id, ok := sel.X.(*ast.Ident); ok {
				count[id.Name]++
			}
		}
	}
	return count
}

// importEdits returns the edits that add and remove imports.
func (f *file) importEdits(added []importSpec, unused map[ast.Spec]bool) []analysis.TextEdit {
	var decls []*ast.GenDecl
	for _, decl := range f.syntax.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.IMPORT {
			decls = append(decls, decl)
		}
	}
	if len(decls) == 0 && len(added) > 0 {
		return []analysis.TextEdit{insertion(f.endOfLine(f.syntax.Name.End()), "\n\n"+f.importDecl(nil, added)+"\n")}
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
func (f *file) editImportDecl(decl *ast.GenDecl, added []importSpec, unused map[ast.Spec]bool) []analysis.TextEdit {
	kept := slices.DeleteFunc(slices.Clone(decl.Specs), func(spec ast.Spec) bool { return unused[spec] })
	if len(added) == 0 && len(kept) == len(decl.Specs) {
		return nil
	}
	if len(kept) == 0 || !decl.Lparen.IsValid() || f.line(decl.Lparen) == f.line(decl.Specs[0].Pos()) {
		return []analysis.TextEdit{{Pos: decl.Pos(), End: f.endOfLine(decl.End()), NewText: []byte(f.importDecl(kept, added))}}
	}
	var out []analysis.TextEdit
	for _, spec := range decl.Specs {
		if unused[spec] {
			lines := f.wholeLines(span{spec.Pos(), f.endOfLine(spec.End())})
			out = append(out, analysis.TextEdit{Pos: lines.pos, End: lines.end})
		}
	}
	first, last := kept[0].(*ast.ImportSpec), kept[len(kept)-1].(*ast.ImportSpec)
	for _, spec := range added {
		switch {
		case isStandard(spec.path) && isStandard(importPath(first)):
			out = append(out, insertion(f.endOfLine(decl.Lparen+1), "\n\t"+spec.String()))
		case isStandard(spec.path):
			out = append(out, insertion(f.endOfLine(decl.Lparen+1), "\n\t"+spec.String()+"\n"))
		case isStandard(importPath(last)) || f.line(last.End()) == f.line(decl.Rparen):
			out = append(out, insertion(decl.Rparen, "\n\t"+spec.String()+"\n"))
		default:
			out = append(out, insertion(decl.Rparen, "\t"+spec.String()+"\n"))
		}
	}
	return out
}

// importDecl returns a declaration of the imports, with the standard library's in a group of their own.
func (f *file) importDecl(kept []ast.Spec, added []importSpec) string {
	groups := map[bool][]string{}
	for _, spec := range kept {
		standard := isStandard(importPath(spec.(*ast.ImportSpec)))
		groups[standard] = append(groups[standard], f.text(span{spec.Pos(), f.endOfLine(spec.End())}))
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
