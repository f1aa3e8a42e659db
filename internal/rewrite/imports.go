package rewrite

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/astutil"
)

const (
	lazyModule = "github.com/lazyvet/lazyvet"
	lazyPath   = lazyModule + "/lazy"
)

var errNoLazy = errors.New("it needs a thunk, and the module does not require package lazy (go get " + lazyPath + ")")

// An importSpec is an import that new text relies on.
type importSpec struct{ name, path string }

// qualifier returns the prefix, such as "lazy.", that names a package at pos in f,
// and imports the package if it must. name is the package's own name.
func (ed *editor) qualifier(f *file, pos token.Pos, name, path string) string {
	if path == f.view.Types.Path() {
		return ""
	}
	home := ed.prog.fileAt(ed.prog.canon(pos))
	use := func(name string) string {
		if spec := (importSpec{name, path}); !slices.Contains(ed.imports[home], spec) {
			ed.imports[home] = append(ed.imports[home], spec)
		}
		return name + "."
	}
	for _, spec := range f.syntax.Imports {
		if obj := f.info.PkgNameOf(spec); obj != nil && importPath(spec) == path && f.lookup(obj.Name(), pos) == obj {
			return use(obj.Name())
		}
	}
	for i := 0; ; i++ {
		candidate := name
		if i > 0 {
			candidate = numbered(name+"pkg", i)
		}
		taken := slices.ContainsFunc(ed.imports[home], func(s importSpec) bool { return s.name == candidate && s.path != path })
		if !taken && f.lookup(candidate, pos) == nil && !ed.prog.declaredInPackage(f, candidate) {
			return use(candidate)
		}
	}
}

// lazy returns the name by which a member of package lazy goes at pos in f.
func (ed *editor) lazy(f *file, pos token.Pos, member string) string {
	ed.fail(f.mayImportLazy())
	return ed.qualifier(f, pos, "lazy", lazyPath) + member
}

// mayImportLazy refuses if using package lazy in f would take a new requirement.
func (f *file) mayImportLazy() error {
	if !f.goAtLeast("go1.18") {
		return errors.New("it needs a thunk, which takes Go 1.18 or later")
	}
	p := f.prog
	ok, known := p.lazyOK[f.view]
	if !known {
		switch {
		case f.view.Types.Path() == lazyPath:
		case slices.ContainsFunc(f.view.Types.Imports(), func(pkg *types.Package) bool { return pkg.Path() == lazyPath }):
			ok = true
		case p.opts.MayImportLazy != nil:
			ok = p.opts.MayImportLazy(f.view)
		default:
			ok = moduleHasLazy(filepath.Dir(f.tok.Name()))
		}
		p.lazyOK[f.view] = ok
	}
	if !ok {
		return errNoLazy
	}
	return nil
}

// moduleHasLazy reports whether the module that holds dir provides package lazy.
func moduleHasLazy(dir string) bool {
	name := filepath.Join(dir, "go.mod")
	data, err := os.ReadFile(name)
	if err != nil {
		return filepath.Dir(dir) != dir && moduleHasLazy(filepath.Dir(dir))
	}
	mod, err := modfile.ParseLax(name, data, nil)
	if err != nil || mod.Module == nil {
		return false
	}
	if mod.Module.Mod.Path == lazyModule {
		return true
	}
	if _, err := os.Stat(filepath.Join(dir, "vendor", "modules.txt")); err == nil {
		_, err := os.Stat(filepath.Join(dir, "vendor", filepath.FromSlash(lazyPath)))
		return err == nil
	}
	return slices.ContainsFunc(mod.Require, func(r *modfile.Require) bool { return r.Mod.Path == lazyModule })
}

func importPath(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value)
	return path
}

// mendImports returns the edits that add the wanted imports which f uses once edited,
// and remove those that it no longer uses.
func (c *Change) mendImports(f *file, edits []analysis.TextEdit, wanted []importSpec) ([]analysis.TextEdit, error) {
	_, after, err := f.parseEdited(token.NewFileSet(), edits)
	if err != nil {
		return nil, err
	}
	key := func(name string) newName { return newName{f.syntax.FileStart, name} }
	var out []analysis.TextEdit
	for _, spec := range wanted {
		if !usesImport(after, spec.name) {
			continue
		}
		c.needs[key(spec.name)] = true
		if f.info.Scopes[f.syntax].Lookup(spec.name) == nil {
			out = append(out, f.addImport(spec))
		}
	}
	for _, spec := range f.syntax.Imports {
		obj := f.info.PkgNameOf(spec)
		if obj == nil || obj.Name() == "_" || obj.Name() == "." {
			continue
		}
		if countSelectors(after, obj.Name()) < countSelectors(f.syntax, obj.Name()) {
			c.thins[key(obj.Name())] = true
		}
		if !usesImport(after, obj.Name()) {
			c.removes[key(obj.Name())] = true
			out = append(out, f.removeImport(spec))
		}
	}
	for _, e := range out {
		c.importEdits[span{e.Pos, e.End}] = true
	}
	return out, nil
}

func (f *file) parseEdited(fset *token.FileSet, edits []analysis.TextEdit) ([]byte, *ast.File, error) {
	data, err := f.splice(edits)
	if err != nil {
		return nil, nil, err
	}
	syntax, err := parser.ParseFile(fset, filepath.Base(f.tok.Name()), data, parser.ParseComments)
	if err != nil {
		return nil, nil, fmt.Errorf("the result would not parse (%w)", err)
	}
	return data, syntax, nil
}

// spliceAndPrune makes the edits of several changes, and removes the imports
// that none of them alone has left unused.
func (f *file) spliceAndPrune(edits []analysis.TextEdit) ([]byte, error) {
	_, after, err := f.parseEdited(token.NewFileSet(), edits)
	if err != nil {
		return nil, err
	}
	for _, spec := range f.syntax.Imports {
		if obj := f.info.PkgNameOf(spec); obj != nil && obj.Name() != "_" && obj.Name() != "." && !usesImport(after, obj.Name()) {
			edits = append(edits, f.removeImport(spec))
		}
	}
	return f.splice(edits)
}

// usesImport reports whether a freshly parsed file uses name as a package.
func usesImport(syntax *ast.File, name string) bool {
	probe := *syntax
	probe.Imports = []*ast.ImportSpec{{Name: ast.NewIdent(name), Path: &ast.BasicLit{Value: `"p"`}}}
	return astutil.UsesImport(&probe, "p")
}

func countSelectors(syntax *ast.File, name string) int {
	count := 0
	for n := range ast.Preorder(syntax) {
		if sel, ok := n.(*ast.SelectorExpr); ok {
			if id, ok := sel.X.(*ast.Ident); ok && id.Name == name {
				count++
			}
		}
	}
	return count
}

// addImport puts an import in the group of its kind, the standard library's or the rest.
// It only inserts, so that the same import from several changes merges.
func (f *file) addImport(spec importSpec) analysis.TextEdit {
	text := strconv.Quote(spec.path)
	if spec.name != path.Base(spec.path) {
		text = spec.name + " " + text
	}
	insert := func(pos token.Pos, text string) analysis.TextEdit {
		return analysis.TextEdit{Pos: pos, End: pos, NewText: []byte(text)}
	}
	var last *ast.GenDecl
	for _, decl := range f.syntax.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.IMPORT {
			last = decl
		}
	}
	switch {
	case last == nil:
		return insert(f.endOfLine(f.syntax.Name.End()), "\n\nimport "+text+"\n")
	case len(last.Specs) == 0 || !last.Lparen.IsValid() || f.line(last.Lparen) == f.line(last.Specs[0].Pos()):
		return insert(f.endOfLine(last.End()), "\nimport "+text+"\n")
	case isStandard(spec.path):
		if !isStandard(importPath(last.Specs[0].(*ast.ImportSpec))) {
			text += "\n"
		}
		return insert(f.endOfLine(last.Lparen+1), "\n\t"+text)
	}
	final := last.Specs[len(last.Specs)-1].(*ast.ImportSpec)
	if f.line(final.End()) == f.line(last.Rparen) {
		return insert(last.Rparen, "\n\t"+text+"\n")
	}
	if isStandard(importPath(final)) {
		return insert(last.Rparen, "\n\t"+text+"\n")
	}
	return insert(last.Rparen, "\t"+text+"\n")
}

// endOfLine moves pos past the comments that follow it on its line.
func (f *file) endOfLine(pos token.Pos) token.Pos {
	for _, group := range f.syntax.Comments {
		for _, c := range group.List {
			if c.Pos() >= pos && f.line(c.Pos()) == f.line(pos) && strings.TrimSpace(f.text(span{pos, c.Pos()})) == "" {
				pos = c.End()
			}
		}
	}
	return pos
}

func isStandard(path string) bool {
	first, _, _ := strings.Cut(path, "/")
	return !strings.Contains(first, ".")
}

func (f *file) removeImport(spec *ast.ImportSpec) analysis.TextEdit {
	s := span{spec.Pos(), f.endOfLine(spec.End())}
	for _, decl := range f.syntax.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && contains(decl, spec.Pos()) && !decl.Lparen.IsValid() {
			return analysis.TextEdit{Pos: decl.Pos(), End: s.end}
		}
	}
	s = f.wholeLines(s)
	return analysis.TextEdit{Pos: s.pos, End: s.end}
}
