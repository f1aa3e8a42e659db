package guard

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// An Argument is one of a call's.
type Argument struct {
	Call
	Expr ast.Expr
}

// TakeFunc turns a parameter of an unexported function into a func() T, which it calls where it read
// the parameter. args are what all its callers pass. The function may then compute one more than once.
func TakeFunc(p *edit.Program, callee *types.Func, param *types.Var, args []Argument, s edit.Safety) (*edit.Change, error) {
	if p.Reach < settings.InProgram {
		return nil, edit.BeyondReach("%s would have to take a function", callee.Name())
	}
	at := p.CursorAt(param.Pos())
	if err := onlyCalledBy(at.File, callee, args); err != nil {
		return nil, err
	}
	ed := p.NewEditor()
	ed.Claim(callee.Pos())
	ed.Claim(param.Pos())
	for _, use := range at.AllUses(param) {
		if fn, _ := use.EnclosingFunc(); fn != at.TopDecl() || !use.IsRead() {
			return nil, edit.VariableChanges.Because("%s assigns or captures %s", callee.Name(), param.Name())
		}
		ed.Wrap(use.Node(), "", "()")
	}
	field := at.Parent().Node().(*ast.Field)
	if len(at.Comments(field)) > 0 {
		return nil, edit.HardToRead.Because("a comment would be lost")
	}
	ed.Replace(field, withFuncType(at.File, field, at.Index()))
	for _, arg := range args {
		r, err := putOff(p, ed, arg.Call, arg.Expr, s)
		if err != nil {
			return nil, err
		}
		ed.Wrap(arg.Expr, "func() "+r.spell(param.Type())+" { return ", " }")
	}
	return ed.Finish(fmt.Sprintf("Let %s compute %s only if it needs it", callee.Name(), param.Name()))
}

// withFuncType returns the text of a group of parameters in which the i'th is a function.
func withFuncType(f *edit.File, field *ast.Field, i int) string {
	var params []string
	for j, name := range field.Names {
		switch {
		case j == i:
			params = append(params, name.Name+" func() "+f.Text(field.Type))
		case j == i-1 || j == len(field.Names)-1:
			params = append(params, name.Name+" "+f.Text(field.Type))
		default:
			params = append(params, name.Name)
		}
	}
	return strings.Join(params, ", ")
}

// onlyCalledBy refuses if anything but the given calls depends on the signature of callee.
func onlyCalledBy(home *edit.File, callee *types.Func, args []Argument) error {
	p := home.Prog
	if file := p.UnseenMention(home.View, callee.Name()); file != "" {
		return edit.UnseenFile.Because("%s, which is not part of this build, mentions %s", file, callee.Name())
	}
	for _, f := range p.Files() {
		if isLinked(f, callee.Name()) {
			return edit.UnseenFile.Because("//go:linkname refers to %s", callee.Name())
		}
		if f.PkgPath() != home.PkgPath() {
			continue
		}
		for at, id := range f.Root().Idents() {
			fn, _ := f.Info.ObjectOf(id).(*types.Func)
			if fn == nil || fn.Name() != callee.Name() || p.Canonical(id.Pos()) == p.Canonical(callee.Pos()) {
				continue
			}
			isCalled := slices.ContainsFunc(args, func(arg Argument) bool { return p.Extent(arg.Call.Expr.Fun).To == p.Extent(id).To })
			// Another function of that name matters if it is an interface's, or another build's.
			inInterface, sameOwner := at.Edge() == edge.Field_Names, fn.Origin().FullName() == callee.FullName()
			if inInterface || sameOwner && !isCalled {
				return edit.StillNeeded.Because("%s needs %s to keep its type", at.Where(), callee.Name())
			}
		}
	}
	return nil
}
