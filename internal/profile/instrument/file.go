package instrument

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/token"
	"go/types"
	"go/version"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// oldestVersion is the language that the added code needs. It keeps the old meaning of loop variables.
const oldestVersion = "go1.21"

// An edit replaces a range of the source.
type edit struct {
	pos, end token.Pos
	text     string
}

// A fileEmitter instruments one file.
type fileEmitter struct {
	*File
	program   *Program
	result    *Result
	generated bool            // so it has no sites
	relocated bool            // it has line directives of its own
	trailer   strings.Builder // declarations to add
}

func (p *Program) instrumentFile(f *File, result *Result) []byte {
	em := &fileEmitter{File: f, program: p, result: result, generated: ast.IsGenerated(f.Syntax)}
	em.relocated = bytes.Contains(f.Text, []byte("//line ")) || bytes.Contains(f.Text, []byte("/*line "))
	var head string
	var edits []edit
	if v := f.Info.FileVersions[f.Syntax]; v != "" && version.Compare(v, oldestVersion) < 0 {
		head, edits = "//go:build "+oldestVersion+"\n\n", em.dropConstraints()
	}
	edits = append(edits, em.importHook())
	for _, decl := range f.Syntax.Decls {
		if p.left[decl] == "" {
			more := em.declaration(decl)
			edits, p.instrumented[decl] = append(edits, more...), len(more) > 0
		}
	}
	p.instrumented[f.Syntax] = true
	body := strings.TrimPrefix(em.splice(f.Syntax.FileStart, f.Syntax.FileEnd, edits), "\ufeff")
	return fmt.Appendf(nil, "%s//line %s:1:1\n%s\n%s", head, f.Name, body, &em.trailer)
}

// importHook adds the last import and the first variable, which makes the package known before its initializers run.
func (em *fileEmitter) importHook() edit {
	end := em.Syntax.Name.End()
	for _, decl := range em.Syntax.Decls {
		if gen, ok := decl.(*ast.GenDecl); ok && gen.Tok == token.IMPORT {
			end = gen.End()
		}
	}
	const text = "; import %s %q; var _ = %[1]s.Instrumented(struct{ own %[1]s.Label }{})%[3]s"
	return edit{end, end, fmt.Sprintf(text, hookName, HookPath, em.directive(end))}
}

// dropConstraints removes the file's build constraints, which the go command has already found to hold.
func (em *fileEmitter) dropConstraints() (edits []edit) {
	for _, group := range em.Syntax.Comments {
		for _, c := range group.List {
			if c.Pos() < em.Syntax.Package && (constraint.IsGoBuild(c.Text) || constraint.IsPlusBuild(c.Text)) {
				edits = append(edits, edit{c.Pos(), c.End(), "//"})
			}
		}
	}
	return edits
}

// declaration returns the edits to a declaration. If that fails, the declaration is left for the next pass.
func (em *fileEmitter) declaration(decl ast.Decl) (edits []edit) {
	defer func() {
		if fault := recover(); fault != nil {
			em.program.left[decl], edits = fmt.Sprint(fault), nil
		}
	}()
	if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil {
		sig := em.Info.Defs[fn.Name].(*types.Func).Signature()
		body := em.newEmitter(decl, em.declName(decl)).function(sig, fn.Name.Name, fn.Body)
		return []edit{{fn.Body.Pos(), fn.Body.End(), body}}
	}
	for init := range initializers(decl) {
		code := em.newEmitter(init.value, em.Pkg.Name()+"."+init.names[0].Name).initializer(init)
		edits = append(edits, edit{init.value.Pos(), init.value.End(), code + em.directive(init.value.End())})
	}
	return edits
}

// splice returns a range of the source with edits, which lie within it and apart.
func (f *File) splice(pos, end token.Pos, edits []edit) string {
	slices.SortStableFunc(edits, func(a, b edit) int { return int(a.pos - b.pos) })
	var out strings.Builder
	for _, e := range edits {
		out.Write(f.between(pos, e.pos))
		out.WriteString(e.text)
		pos = e.end
	}
	out.Write(f.between(pos, end))
	return out.String()
}

func (f *File) between(pos, end token.Pos) []byte {
	return f.Text[pos-f.Syntax.FileStart : end-f.Syntax.FileStart]
}

// source returns the text of a node.
func (f *File) source(n ast.Node) string { return string(f.between(n.Pos(), n.End())) }

// directive returns a comment that gives what follows it the position pos.
func (em *fileEmitter) directive(pos token.Pos) string {
	at := em.Fset.Position(pos)
	switch {
	case !em.relocated:
		return fmt.Sprintf("/*line :%d:%d*/", at.Line, at.Column)
	case at.Column == 0:
		return fmt.Sprintf("/*line %s:%d*/", at.Filename, at.Line)
	}
	return fmt.Sprintf("/*line %s:%d:%d*/", at.Filename, at.Line, at.Column)
}

// declName returns a name such as "main.(*tree).grow".
func (f *File) declName(decl ast.Decl) string {
	fn, ok := decl.(*ast.FuncDecl)
	if !ok {
		return "the declaration"
	}
	if fn.Recv == nil || len(fn.Recv.List) == 0 {
		return f.Pkg.Name() + "." + fn.Name.Name
	}
	recv, _, _ := strings.Cut(types.ExprString(fn.Recv.List[0].Type), "[")
	if strings.HasPrefix(recv, "*") {
		recv = "(" + recv + ")"
	}
	return f.Pkg.Name() + "." + recv + "." + fn.Name.Name
}

// Key returns the file's name in a saved profile.
func (f *File) Key() string {
	path := f.Pkg.Path()
	if f.isTest() && strings.HasSuffix(f.Pkg.Name(), "_test") {
		path = strings.TrimSuffix(path, "_test")
	}
	return path + "/" + filepath.Base(f.Name)
}

func (f *File) isTest() bool { return strings.HasSuffix(f.Name, "_test.go") }

func (f *File) describe(call *ast.CallExpr, function string) saved.Site {
	const longest = 100
	start, end := f.Fset.PositionFor(call.Pos(), false), f.Fset.PositionFor(call.End(), false)
	expr := f.source(call)
	if strings.Contains(expr, "\n") {
		expr = strings.Join(strings.Fields(types.ExprString(call)), " ")
	}
	if runes := []rune(expr); len(runes) > longest {
		expr = string(runes[:longest-1]) + "…"
	}
	return saved.Site{
		Posn: fmt.Sprintf("%s:%d:%d", f.Display, start.Line, start.Column), Expr: expr, File: f.Key(),
		Line: start.Line, Col: start.Column, EndLine: end.Line, EndCol: end.Column, Func: function,
	}
}
