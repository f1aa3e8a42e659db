package rewrite

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/build/constraint"
	"go/format"
	"go/token"
	"go/types"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/settings"
)

// A Staging says how to split a function in two.
type Staging struct {
	// Fixed are the parameters of the first stage, numbered from the receiver if there is one.
	Fixed []int
	// Offsets are the distances from the function's name to the opening parentheses
	// of the calls in its body that depend on those parameters alone. With none, the
	// function is only curried, which lets the next round stage a callee of it.
	Offsets []int
}

// Stage curries the function that call calls. Given
//
//	func shifted(y, x int) int { return sqrt(x) + y }
//
// it writes a function that takes x, delays sqrt(x), and returns a function of y. That is
// applied to the fixed arguments ahead of out, a function literal around the call.
// The original stays if anything else may use it.
func (p *Program) Stage(call *ast.CallExpr, out ast.Node, staging Staging) (*Change, error) {
	at, _, anchor, err := locateWithin(p, call, out)
	if err != nil {
		return nil, err
	}
	if len(staging.Offsets) == 0 && p.reach != settings.InProgram {
		return nil, beyondReach("the work lies more than one call deep")
	}
	s := &stager{ed: p.newEditor(), call: at, Staging: staging}
	if err := s.findCallee(); err != nil {
		return nil, err
	}
	if err := s.checkArguments(anchor); err != nil {
		return nil, err
	}
	name := s.declare()
	s.apply(anchor, name)
	return s.ed.finish(fmt.Sprintf("Stage %s, so that the work on its fixed arguments is done once", s.fn.Name()))
}

type stager struct {
	Staging
	ed     *editor
	call   site
	fn     *types.Func // as the file of decl sees it
	decl   site
	params []*types.Var // the receiver first
	args   []ast.Expr   // likewise
	parts  []*sharedPart
}

func (s *stager) syntax() *ast.FuncDecl { return s.decl.node().(*ast.FuncDecl) }

func (s *stager) findCallee() error {
	p, call := s.ed.prog, s.call.node().(*ast.CallExpr)
	callee := typeutil.StaticCallee(s.call.info, call)
	if callee == nil {
		return statementShape.Because("its callee is not a declared function")
	}
	if !p.inView(callee) {
		return beyondReach("%s is declared outside the packages in view", callee.Name())
	}
	name := p.siteAt(p.canon(callee.Pos()))
	s.decl, s.fn = name.parent(), name.info.Defs[name.node().(*ast.Ident)].(*types.Func)
	if err := s.decl.editable(); err != nil {
		return err
	}
	if s.decl.Name() != s.call.Name() && s.decl.isConstrained() {
		return unseenFile.Because("%s may be declared otherwise in another build", callee.Name())
	}
	s.params, s.args = slices.Collect(s.fn.Signature().Params().Variables()), call.Args
	if recv := s.fn.Signature().Recv(); recv != nil {
		sel, _ := ast.Unparen(call.Fun).(*ast.SelectorExpr)
		selection := s.call.info.Selections[sel]
		if selection == nil || selection.Kind() != types.MethodVal || len(selection.Index()) > 1 {
			return statementShape.Because("the method is not called directly on its receiver")
		}
		s.params, s.args = append([]*types.Var{recv}, s.params...), append([]ast.Expr{sel.X}, s.args...)
		if !slices.Contains(s.Fixed, 0) {
			s.Fixed = append([]int{0}, s.Fixed...)
		}
	}
	slices.Sort(s.Fixed)
	return s.findParts(name.Pos())
}

func (s *stager) findParts(name token.Pos) error {
	body := s.decl.find(s.syntax().Body)
	for at := range body.Preorder((*ast.CallExpr)(nil)) {
		nested := slices.ContainsFunc(s.parts, func(outer *sharedPart) bool { return outer.call.Holds(at.Pos()) })
		if nested || !slices.Contains(s.Offsets, int(at.node().(*ast.CallExpr).Lparen-name)) {
			continue
		}
		part, err := newSharedPart(at, body.node())
		if err != nil {
			return err
		}
		// Two parts that share a definition would each compute it.
		s.parts = slices.DeleteFunc(s.parts, func(earlier *sharedPart) bool {
			return slices.ContainsFunc(part.unused, func(def site) bool { return def.Holds(earlier.call.Pos()) })
		})
		s.parts = append(s.parts, part)
	}
	if len(s.parts) == 0 && len(s.Offsets) > 0 {
		return unreadableSource.Because("%s has changed since it was analyzed", s.fn.Name())
	}
	for _, part := range s.parts {
		for _, id := range part.outerIdents() {
			obj := s.decl.info.Uses[id]
			v, _ := obj.(*types.Var)
			isFixed := slices.Contains(s.Fixed, slices.Index(s.params, v))
			if body.Holds(obj.Pos()) || isLocal(obj) && !isFixed {
				return variableChanges.Because("the work uses %s, which is not fixed", id.Name)
			}
		}
	}
	return nil
}

// checkArguments refuses if the fixed arguments cannot be evaluated once, at an anchor.
func (s *stager) checkArguments(a anchor) error {
	for _, i := range s.Fixed {
		arg := s.call.find(s.args[i])
		part := &sharedPart{call: arg}
		_, isLiteral := ast.Unparen(s.args[i]).(*ast.FuncLit)
		isReceiver := i == 0 && s.fn.Signature().Recv() != nil
		derefs := isReceiver && isPointer(arg.typ()) && !isPointer(s.params[0].Type())
		if part.mayPanic(s.args[i]) || isLiteral || derefs {
			return evaluationOrder.Because("%s would be evaluated ahead of time, and that may panic", arg.brief(s.args[i]))
		}
		if err := part.mayStandAt(a); err != nil {
			return err
		}
		for _, id := range arg.freeIdents() {
			if v, ok := arg.info.Uses[id].(*types.Var); ok && !isLocal(v) && a.global {
				return evaluationOrder.Because("%s may not be set yet", id.Name)
			}
		}
		if s.decl.mayModify(s.params[i]) {
			return variableChanges.Because("%s assigns its parameter %s", s.fn.Name(), s.params[i].Name())
		}
	}
	return nil
}

// declare adds the staged function, or puts it in the place of the original, and returns its name.
func (s *stager) declare() string {
	ed, decl := s.ed, s.syntax()
	ed.quote(decl) // the copy relies on all that the original mentions
	ed.claim(s.fn.Pos())
	for _, param := range s.params {
		ed.claim(param.Pos())
	}
	rest := s.staged()
	if s.isSoleUse() {
		ed.replace(span{decl.Name.End(), decl.End()}, rest)
		return s.fn.Name()
	}
	base := s.fn.Name() + "For"
	if s.call.PkgPath() == s.fn.Pkg().Path() {
		base = withFirst(unicode.ToLower, base)
	}
	for i := 1; ; i++ {
		name := numbered(base, i)
		text := s.decl.text(span{decl.Pos(), decl.Name.Pos()}) + name + rest
		if twin := s.lookup(name); twin != nil && s.isDeclaredAs(twin, text) {
			return name
		} else if twin != nil || ed.prog.unseenMention(s.decl.view, name) != "" {
			continue
		}
		s.checkAddition(name)
		ed.declares(s.decl.view.Files[0].FileStart, name)
		doc := "// " + name + " is " + s.fn.Name() + " in two stages. What depends only on the first is computed once.\n"
		ed.insert(s.decl.endOfLine(decl.End()), "\n\n"+doc+text)
		return name
	}
}

// checkAddition refuses to add to what other modules can import.
func (s *stager) checkAddition(name string) {
	path := s.fn.Pkg().Path()
	if token.IsExported(name) && !s.ed.prog.mayChangeAPI(path) {
		s.ed.fail(exportedAPI.Because("%s would be new API of %s; -api allows the change", name, path))
	}
}

// isConstrained reports whether some builds leave the file out.
func (f *file) isConstrained() bool {
	nowhere := build.Context{GOOS: "none", GOARCH: "none", OpenFile: func(string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader("package p")), nil
	}}
	everywhere, _ := nowhere.MatchFile("", filepath.Base(f.Name())) // by its name; the text above has no error
	header := f.comments(span{f.syntax.FileStart, f.syntax.Package})
	return !everywhere || slices.ContainsFunc(header, func(c *ast.Comment) bool { return constraint.IsGoBuild(c.Text) })
}

// lookup returns what a name means in the callee's package, or on its receiver, in any view.
func (s *stager) lookup(name string) types.Object {
	if recv := s.fn.Signature().Recv(); recv != nil {
		obj, _, _ := types.LookupFieldOrMethod(recv.Type(), true, s.fn.Pkg(), name)
		return obj
	}
	for _, f := range s.ed.prog.allFiles() {
		if f.PkgPath() == s.fn.Pkg().Path() {
			if _, obj := f.info.Scopes[f.syntax].LookupParent(name, token.NoPos); obj != nil {
				return obj
			}
		}
	}
	if s.call.view == s.decl.view {
		return s.call.lookup(name, s.call.Pos())
	}
	return nil
}

// isDeclaredAs reports whether an earlier change has added the same function.
func (s *stager) isDeclaredAs(obj types.Object, text string) bool {
	if _, ok := obj.(*types.Func); !ok || s.ed.prog.fileAt(s.ed.prog.canon(obj.Pos())) != s.decl.file {
		return false
	}
	want, err := format.Source([]byte(text))
	have := s.decl.text(s.ed.prog.siteAt(obj.Pos()).parent().node())
	return err == nil && slices.Equal(strings.Fields(have), strings.Fields(string(want)))
}

// isSoleUse reports whether nothing but the one call can refer to the function.
func (s *stager) isSoleUse() bool {
	p := s.ed.prog
	private := !s.fn.Exported() && s.fn.Signature().Recv() == nil
	if !private || p.unseenMention(s.decl.view, s.fn.Name()) != "" || hasDirectives(s.syntax().Doc) {
		return false
	}
	fun := p.extent(s.call.node().(*ast.CallExpr).Fun)
	for _, view := range p.views {
		if view.Types.Path() != s.fn.Pkg().Path() {
			continue
		}
		for id, obj := range view.Info.Uses {
			if id.Name == s.fn.Name() && p.canon(obj.Pos()) == p.canon(s.fn.Pos()) && !contains(fun, p.canon(id.Pos())) {
				return false
			}
		}
	}
	return !contains(p.extent(s.syntax()), fun.pos)
}

// hasDirectives reports whether a doc comment has more than prose, such as //go:linkname or //export.
func hasDirectives(doc *ast.CommentGroup) bool {
	isProse := func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, "// ") || c.Text == "//" }
	return doc != nil && !every(doc.List, isProse)
}

// staged returns the declaration of the staged function, from after its name.
func (s *stager) staged() string {
	decl, f := s.syntax(), s.decl.file
	var first, second []string
	i := len(s.params) - s.fn.Signature().Params().Len()
	for _, field := range decl.Type.Params.List {
		for n := range max(len(field.Names), 1) {
			name := "_"
			if len(field.Names) > 0 {
				name = field.Names[n].Name
			}
			if slices.Contains(s.Fixed, i) {
				first = append(first, name+" "+f.text(field.Type))
			} else {
				second = append(second, name+" "+f.text(field.Type))
			}
			i++
		}
	}
	inner := "func(" + strings.Join(second, ", ") + ")" + f.text(span{decl.Type.Params.End(), decl.Type.End()})
	s.checkShadowing()
	thunks, body := s.split()
	typeParams := f.text(span{decl.Name.End(), decl.Type.Params.Pos()})
	return fmt.Sprintf("%s(%s) %s {\n%sreturn %s %s\n}", typeParams, strings.Join(first, ", "), inner, thunks, inner, body)
}

// checkShadowing refuses if a fixed parameter would hide a name in the types of the others.
func (s *stager) checkShadowing() {
	for _, i := range s.Fixed {
		if s.decl.find(s.syntax().Type).hasOther(s.params[i]) {
			s.ed.fail(nameClash.Because("the parameter %s has the name of a type", s.params[i].Name()))
		}
	}
}

// split returns the statements that make the thunks, and the body that forces them.
func (s *stager) split() (thunks, body string) {
	type cut struct {
		span
		text string
	}
	var cuts []cut
	block := s.syntax().Body
	for _, part := range s.parts {
		name := s.ed.fresh(part.call, part.baseName())
		delay, force := part.thunk(s.ed, block.Lbrace+1, name)
		thunks += name + " := " + delay + "\n"
		cuts = append(cuts, cut{span{part.call.Pos(), part.call.node().End()}, force})
		for _, def := range part.unused {
			cuts = append(cuts, cut{def.wholeLines(def.node()), ""})
		}
	}
	slices.SortFunc(cuts, func(a, b cut) int { return int(a.pos - b.pos) })
	done := block.Pos()
	for _, c := range cuts {
		if c.pos < done {
			s.ed.fail(errOverlap)
			break
		}
		body += s.decl.text(span{done, c.pos}) + c.text
		done = c.end
	}
	return thunks, body + s.decl.text(span{done, block.End()})
}

// apply calls the first stage at the anchor, and the second in the place of the original call.
func (s *stager) apply(a anchor, staged string) {
	ed, call := s.ed, s.call.node().(*ast.CallExpr)
	var first, second []string
	receivers := len(s.args) - len(call.Args)
	for i, arg := range call.Args {
		text := ed.quote(arg)
		if i == len(call.Args)-1 && call.Ellipsis.IsValid() {
			text += "..."
		}
		if slices.Contains(s.Fixed, i+receivers) {
			first = append(first, text)
		} else {
			second = append(second, text)
		}
	}
	name := ed.freshAt(a, s.call, "staged"+withFirst(unicode.ToUpper, s.fn.Name()))
	ed.declareAt(a, name, s.firstStage(a, staged)+"("+strings.Join(first, ", ")+")")
	ed.keepOnly(s.call, span{}, name+"("+strings.Join(second, ", ")+")")
}

// firstStage returns how the staged function is named at the anchor.
func (s *stager) firstStage(a anchor, staged string) string {
	fun := ast.Unparen(s.call.node().(*ast.CallExpr).Fun)
	switch index := fun.(type) {
	case *ast.IndexExpr:
		fun = index.X
	case *ast.IndexListExpr:
		fun = index.X
	}
	s.ed.fail((&sharedPart{call: s.call.find(fun)}).mayStandAt(a))
	id, _ := fun.(*ast.Ident)
	if sel, ok := fun.(*ast.SelectorExpr); ok {
		id, staged = sel.Sel, s.ed.quote(sel.X)+"."+staged
	}
	// The first stage alone may not tell all the type arguments.
	var typeArgs []string
	for t := range s.call.info.Instances[id].TypeArgs.Types() {
		typeArgs = append(typeArgs, s.ed.spell(a.file, a.scopePos(), t))
	}
	if len(typeArgs) > 0 {
		staged += "[" + strings.Join(typeArgs, ", ") + "]"
	}
	return staged
}
