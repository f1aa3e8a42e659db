package hoist

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/build/constraint"
	"go/token"
	"go/types"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// A Staging says how to split a function in two.
type Staging struct {
	// Fixed are the parameters of the first stage, numbered from the receiver if there is one.
	// A receiver must be among them.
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
func Stage(p *edit.Program, call *ast.CallExpr, out ast.Node, staging Staging) (*edit.Change, error) {
	at, _, anchor, err := locateWithin(p, call, out)
	if err != nil {
		return nil, err
	}
	if len(staging.Offsets) == 0 && p.Reach != settings.InProgram {
		return nil, edit.BeyondReach("the work lies more than one call deep")
	}
	s := &stager{ed: p.NewEditor(), call: at, Staging: staging}
	if err := s.findCallee(); err != nil {
		return nil, err
	}
	if err := s.checkArguments(anchor); err != nil {
		return nil, err
	}
	name := s.declare()
	s.apply(anchor, name)
	return s.ed.Finish(fmt.Sprintf("Stage %s, so that the work on its fixed arguments is done once", s.fn.Name()))
}

// A stager splits one function in two, for one call of it.
type stager struct {
	Staging
	ed     *edit.Editor
	call   edit.Cursor
	fn     *types.Func // as the file of decl sees it
	decl   edit.Cursor
	params []*types.Var // the receiver first
	args   []ast.Expr   // likewise
	parts  []*sharedPart
}

func (s *stager) syntax() *ast.FuncDecl { return s.decl.Node().(*ast.FuncDecl) }

func (s *stager) findCallee() error {
	p, call := s.ed.Prog, s.call.Node().(*ast.CallExpr)
	callee := typeutil.StaticCallee(s.call.Info, call)
	if callee == nil {
		return edit.StatementShape.Because("its callee is not a declared function")
	}
	if !p.InView(callee) {
		return edit.BeyondReach("%s is declared outside the packages in view", callee.Name())
	}
	name := p.CursorAt(p.Canonical(callee.Pos()))
	s.decl, s.fn = name.Parent(), name.Info.Defs[name.Node().(*ast.Ident)].(*types.Func)
	if err := s.decl.CheckEditable(); err != nil {
		return err
	}
	if s.decl.Name() != s.call.Name() && isConstrained(s.decl.File) {
		return edit.UnseenFile.Because("%s may be declared otherwise in another build", callee.Name())
	}
	if body := s.syntax().Body; body != nil && s.decl.Find(body).LeadsTo(s.decl) {
		return edit.VariableChanges.Because("%s may call itself with other arguments", callee.Name())
	}
	s.params, s.args = slices.Collect(s.fn.Signature().Params().Variables()), call.Args
	if recv := s.fn.Signature().Recv(); recv != nil {
		sel, _ := ast.Unparen(call.Fun).(*ast.SelectorExpr)
		selection := s.call.Info.Selections[sel]
		if selection == nil || selection.Kind() != types.MethodVal || len(selection.Index()) > 1 {
			return edit.StatementShape.Because("the method is not called directly on its receiver")
		}
		s.params, s.args = append([]*types.Var{recv}, s.params...), append([]ast.Expr{sel.X}, s.args...)
		if !slices.Contains(s.Fixed, 0) {
			return edit.VariableChanges.Because("its receiver %s is not fixed", s.call.Brief(sel.X))
		}
	}
	slices.Sort(s.Fixed)
	return s.findParts(name.Pos())
}

func (s *stager) findParts(name token.Pos) error {
	body := s.decl.Find(s.syntax().Body)
	for at := range body.Preorder((*ast.CallExpr)(nil)) {
		nested := slices.ContainsFunc(s.parts, func(outer *sharedPart) bool { return outer.call.Holds(at.Pos()) })
		if nested || !slices.Contains(s.Offsets, int(at.Node().(*ast.CallExpr).Lparen-name)) {
			continue
		}
		part, err := newSharedPart(at, body.Node())
		if err != nil {
			return err
		}
		// Two parts that share a definition would each compute it.
		s.parts = slices.DeleteFunc(s.parts, func(earlier *sharedPart) bool {
			return slices.ContainsFunc(part.unused, func(def edit.Cursor) bool { return def.Holds(earlier.call.Pos()) })
		})
		s.parts = append(s.parts, part)
	}
	if len(s.parts) == 0 && len(s.Offsets) > 0 {
		return edit.UnreadableSource.Because("%s has changed since it was analyzed", s.fn.Name())
	}
	for _, part := range s.parts {
		for _, id := range part.outerIdents() {
			obj := s.decl.Info.Uses[id]
			v, _ := obj.(*types.Var)
			isFixed := slices.Contains(s.Fixed, slices.Index(s.params, v))
			if body.Holds(obj.Pos()) || edit.IsLocal(obj) && !isFixed {
				return edit.VariableChanges.Because("the work uses %s, which is not fixed", id.Name)
			}
		}
	}
	return nil
}

// checkArguments refuses if the fixed arguments cannot be evaluated once, at an anchor.
func (s *stager) checkArguments(a anchor) error {
	for _, i := range s.Fixed {
		arg := s.call.Find(s.args[i])
		part := &sharedPart{call: arg}
		_, isLiteral := ast.Unparen(s.args[i]).(*ast.FuncLit)
		isReceiver := i == 0 && s.fn.Signature().Recv() != nil
		derefs := isReceiver && edit.IsPointer(arg.Type()) && !edit.IsPointer(s.params[0].Type())
		if part.mayPanic(s.args[i]) || isLiteral || derefs {
			return edit.EvaluationOrder.Because("%s would be evaluated ahead of time, and that may panic", arg.Brief(s.args[i]))
		}
		if err := part.mayStandAt(a); err != nil {
			return err
		}
		for _, id := range arg.FreeIdents() {
			if v, ok := arg.Info.Uses[id].(*types.Var); ok && !edit.IsLocal(v) && a.global {
				return edit.EvaluationOrder.Because("%s may not be set yet", id.Name)
			}
		}
		if s.decl.MayModify(s.params[i]) {
			return edit.VariableChanges.Because("%s assigns its parameter %s", s.fn.Name(), s.params[i].Name())
		}
	}
	return nil
}

// isConstrained reports whether some builds leave the file out.
func isConstrained(f *edit.File) bool {
	nowhere := build.Context{GOOS: "none", GOARCH: "none", OpenFile: func(string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader("package p")), nil
	}}
	everywhere, _ := nowhere.MatchFile("", filepath.Base(f.Name())) // by its name; the text above has no error
	header := f.Comments(edit.Between(f.Syntax.FileStart, f.Syntax.Package))
	return !everywhere || slices.ContainsFunc(header, func(c *ast.Comment) bool { return constraint.IsGoBuild(c.Text) })
}
