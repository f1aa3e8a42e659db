package hoist

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// declare adds the staged function, or puts it in the place of the original, and returns its name.
func (s *stager) declare() string {
	ed, decl := s.ed, s.syntax()
	ed.Quote(decl) // the copy relies on all that the original mentions
	ed.Claim(s.fn.Pos())
	for _, param := range s.params {
		ed.Claim(param.Pos())
	}
	rest := s.staged()
	name := s.fn.Name() + "For"
	if s.call.PkgPath() == s.fn.Pkg().Path() {
		name = edit.CamelCase(name)
	}
	text := edit.WithoutProse(s.decl.Text(edit.Between(decl.Pos(), decl.Name.Pos())) + name + rest)
	twin := s.lookup(name)
	hasTwin := twin != nil && s.isDeclaredAs(twin, text)
	// One staged form of a function is as many as anyone wants to keep up.
	if twin != nil && !hasTwin || ed.Prog.UnseenMention(s.decl.View, name) != "" {
		ed.Fail(edit.NameClash.Because("%s is taken, and %s is not staged in a second way", name, s.fn.Name()))
	}
	if s.isSoleUse() {
		ed.Replace(edit.Between(decl.Name.End(), decl.End()), rest)
		if hasTwin {
			s.retire(twin)
		}
		return s.fn.Name()
	}
	if hasTwin {
		ed.RelyOn(twin.Pos())
		return name
	}
	s.checkAddition(name)
	ed.Declares(s.decl.View.Files[0].FileStart, name)
	ed.Insert(s.decl.EndOfLine(decl.End()), "\n\n// "+s.twinDoc(name)+text)
	return name
}

func (s *stager) twinDoc(name string) string {
	return name + " is " + s.fn.Name() + " in two stages. What depends only on the first is computed once.\n"
}

// retire removes the copy that an earlier change has added, now that the
// original is staged in the same way, and gives its callers to the original.
func (s *stager) retire(twin types.Object) {
	ed, p := s.ed, s.ed.Prog
	decl := p.CursorAt(p.Canonical(twin.Pos())).Parent()
	if isAsAdded := decl.Node().(*ast.FuncDecl).Doc.Text() == s.twinDoc(twin.Name()); !isAsAdded {
		return
	}
	ed.Claim(twin.Pos())
	ed.Remove(decl.WithComments())
	for _, view := range p.Views {
		if view.Types.Path() != s.fn.Pkg().Path() {
			continue
		}
		for id, obj := range view.Info.Uses {
			if id.Name != twin.Name() || p.Canonical(obj.Pos()) != p.Canonical(twin.Pos()) {
				continue
			}
			if at := p.CursorAt(p.Canonical(id.Pos())); at.Lookup(s.fn.Name(), at.Pos()) != at.View.Types.Scope().Lookup(s.fn.Name()) {
				ed.Fail(edit.NameClash.Because("%s is hidden where %s is used", s.fn.Name(), twin.Name()))
			}
			ed.Replace(id, s.fn.Name())
		}
	}
}

// checkAddition refuses to add to what other modules can import.
func (s *stager) checkAddition(name string) {
	path := s.fn.Pkg().Path()
	if token.IsExported(name) && !s.ed.Prog.MayChangeAPI(path) {
		s.ed.Fail(edit.ExportedAPI.Because("%s would be new API of %s; -api allows the change", name, path))
	}
}

// lookup returns what a name means in the callee's package, or on its receiver, in any view.
func (s *stager) lookup(name string) types.Object {
	if recv := s.fn.Signature().Recv(); recv != nil {
		obj, _, _ := types.LookupFieldOrMethod(recv.Type(), true, s.fn.Pkg(), name)
		return obj
	}
	for _, f := range s.ed.Prog.Files() {
		if f.PkgPath() == s.fn.Pkg().Path() {
			if _, obj := f.Info.Scopes[f.Syntax].LookupParent(name, token.NoPos); obj != nil {
				return obj
			}
		}
	}
	if s.call.View == s.decl.View {
		return s.call.Lookup(name, s.call.Pos())
	}
	return nil
}

// isDeclaredAs reports whether an earlier change has added the same function.
func (s *stager) isDeclaredAs(obj types.Object, text string) bool {
	if _, ok := obj.(*types.Func); !ok || s.ed.Prog.FileAt(s.ed.Prog.Canonical(obj.Pos())) != s.decl.File {
		return false
	}
	want, err := format.Source([]byte(text))
	have := s.decl.Text(s.ed.Prog.CursorAt(obj.Pos()).Parent().Node())
	return err == nil && slices.Equal(strings.Fields(have), strings.Fields(string(want)))
}

// isSoleUse reports whether nothing but the one call can refer to the function.
func (s *stager) isSoleUse() bool {
	p := s.ed.Prog
	private := !s.fn.Exported() && s.fn.Signature().Recv() == nil
	if !private || p.UnseenMention(s.decl.View, s.fn.Name()) != "" || hasDirectives(s.syntax().Doc) {
		return false
	}
	fun := p.Extent(s.call.Node().(*ast.CallExpr).Fun)
	for _, view := range p.Views {
		if view.Types.Path() != s.fn.Pkg().Path() {
			continue
		}
		for id, obj := range view.Info.Uses {
			refers := id.Name == s.fn.Name() && p.Canonical(obj.Pos()) == p.Canonical(s.fn.Pos())
			if refers && !edit.Contains(fun, p.Canonical(id.Pos())) {
				return false
			}
		}
	}
	return !edit.Contains(p.Extent(s.syntax()), fun.From)
}

// hasDirectives reports whether a doc comment has more than prose, such as //go:linkname or //export.
func hasDirectives(doc *ast.CommentGroup) bool {
	isProse := func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, "// ") || c.Text == "//" }
	return doc != nil && !edit.Every(doc.List, isProse)
}

// staged returns the declaration of the staged function, from after its name.
func (s *stager) staged() string {
	decl, f := s.syntax(), s.decl.File
	var first, second []string
	i := len(s.params) - s.fn.Signature().Params().Len()
	for _, field := range decl.Type.Params.List {
		for n := range max(len(field.Names), 1) {
			name := "_"
			if len(field.Names) > 0 {
				name = field.Names[n].Name
			}
			if slices.Contains(s.Fixed, i) {
				first = append(first, name+" "+f.Text(field.Type))
			} else {
				second = append(second, name+" "+f.Text(field.Type))
			}
			i++
		}
	}
	inner := "func(" + strings.Join(second, ", ") + ")" + f.Text(edit.Between(decl.Type.Params.End(), decl.Type.End()))
	s.checkShadowing()
	thunks, body := s.split()
	thunks = f.CommentLines(decl.Type.Params, edit.Span{}) + thunks
	typeParams := f.Text(edit.Between(decl.Name.End(), decl.Type.Params.Pos()))
	return fmt.Sprintf("%s(%s) %s {\n%sreturn %s %s\n}", typeParams, strings.Join(first, ", "), inner, thunks, inner, body)
}

// checkShadowing refuses if a fixed parameter would hide a name in the types of the others.
func (s *stager) checkShadowing() {
	for _, i := range s.Fixed {
		if hasOther(s.decl.Find(s.syntax().Type), s.params[i]) {
			s.ed.Fail(edit.NameClash.Because("the parameter %s has the name of a type", s.params[i].Name()))
		}
	}
}

// split returns the statements that make the thunks, and the body that forces them.
func (s *stager) split() (thunks, body string) {
	type cut struct {
		edit.Span
		text string
	}
	var cuts []cut
	block := s.syntax().Body
	for _, part := range s.parts {
		name := s.ed.FirstFree(s.ed.Fresh, part.call, thunkNames(part.call, false)...)
		delay, force := part.thunk(s.ed, block.Lbrace+1, name)
		thunks += name + " := " + delay + "\n"
		cuts = append(cuts, cut{edit.Between(part.call.Pos(), part.call.Node().End()), force})
		for _, def := range part.unused {
			cuts = append(cuts, cut{def.WholeLines(def.WithComments()), ""})
		}
	}
	slices.SortFunc(cuts, func(a, b cut) int { return int(a.From - b.From) })
	done := block.Pos()
	for _, c := range cuts {
		if c.From < done {
			s.ed.Fail(edit.ErrOverlap)
			break
		}
		body += s.decl.Text(edit.Between(done, c.From)) + c.text
		done = c.To
	}
	return thunks, body + s.decl.Text(edit.Between(done, block.End()))
}

// apply calls the first stage at the anchor, and the second in the place of the original call.
func (s *stager) apply(a anchor, staged string) {
	ed, call := s.ed, s.call.Node().(*ast.CallExpr)
	var first, second []string
	receivers := len(s.args) - len(call.Args)
	for i, arg := range call.Args {
		text := ed.Quote(arg)
		if i == len(call.Args)-1 && call.Ellipsis.IsValid() {
			text += "..."
		}
		if slices.Contains(s.Fixed, i+receivers) {
			first = append(first, text)
		} else {
			second = append(second, text)
		}
	}
	var fixed []ast.Expr
	for _, i := range slices.Backward(s.Fixed) { // an argument tells more than the receiver
		fixed = append(fixed, s.args[i])
	}
	name := freshAt(ed, a, s.call, appliedNames(s.call, s.fn.Name(), fixed))
	declareAt(ed, a, "", name, s.firstStage(a, staged)+"("+strings.Join(first, ", ")+")")
	ed.KeepOnly(s.call, edit.Span{}, name+"("+strings.Join(second, ", ")+")")
}

// firstStage returns how the staged function is named at the anchor.
func (s *stager) firstStage(a anchor, staged string) string {
	fun := ast.Unparen(s.call.Node().(*ast.CallExpr).Fun)
	switch index := fun.(type) {
	case *ast.IndexExpr:
		fun = index.X
	case *ast.IndexListExpr:
		fun = index.X
	}
	s.ed.Fail((&sharedPart{call: s.call.Find(fun)}).mayStandAt(a))
	id, _ := fun.(*ast.Ident)
	if sel, ok := fun.(*ast.SelectorExpr); ok {
		id, staged = sel.Sel, s.ed.Quote(sel.X)+"."+staged
	}
	// The first stage alone may not tell all the type arguments.
	var typeArgs []string
	for t := range s.call.Info.Instances[id].TypeArgs.Types() {
		typeArgs = append(typeArgs, s.ed.Spell(a.File, a.scopePos(), t))
	}
	if len(typeArgs) > 0 {
		staged += "[" + strings.Join(typeArgs, ", ") + "]"
	}
	return staged
}
