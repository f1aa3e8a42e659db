package guard

import (
	"fmt"
	"go/ast"
	"go/types"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// This file mends an argument that the callee only hands to fmt.

// PassThunk passes a thunk for an argument. It prints as its value does, by any verb but %T and %p.
func PassThunk(p *edit.Program, call Call, arg ast.Expr, s edit.Safety) (*edit.Change, error) {
	r, err := putOff(p, p.NewEditor(), call, arg, s)
	if err != nil {
		return nil, err
	}
	r.wrapInFunc(r.ed.LazyName(r.at.File, r.at.Pos(), "Delay"), arg, r.at.Info.TypeOf(arg))
	return r.ed.Finish(fmt.Sprintf("Pass a thunk for %s, which is forced only if it is printed", r.at.Brief(arg)))
}

const (
	textAdapter     = "lazyText"
	textAdapterCode = "type lazyText func() string\n\nfunc (f lazyText) String() string { return f() }"
)

// PassLazyText passes a fmt.Stringer for a string. Its type is declared once in a package.
func PassLazyText(p *edit.Program, call Call, arg ast.Expr, s edit.Safety) (*edit.Change, error) {
	r, err := putOff(p, p.NewEditor(), call, arg, s)
	if err != nil {
		return nil, err
	}
	switch adapter := r.at.Lookup(textAdapter, r.at.Pos()); {
	case adapter != nil && isTextAdapter(p, adapter):
		r.member(r.at.View.Types, textAdapter)
	case p.Reach < settings.InProgram:
		return nil, edit.BeyondReach("a lazy argument needs a new type in the package")
	case adapter != nil || r.ed.FreshGlobal(r.at, textAdapter) != textAdapter:
		return nil, edit.NameClash.Because("a lazy argument needs a type, and the name %s is taken", textAdapter)
	default:
		r.ed.Insert(r.at.Syntax.FileEnd, "\n// lazyText is text that is made only if it is printed.\n"+textAdapterCode+"\n")
	}
	r.wrapInFunc(textAdapter, arg, types.Typ[types.String])
	return r.ed.Finish(fmt.Sprintf("Compute %s only if it is printed", r.at.Brief(arg)))
}

// isTextAdapter reports whether obj is the type that [PassLazyText] declares, with no further method.
func isTextAdapter(p *edit.Program, obj types.Object) bool {
	named, ok := obj.Type().(*types.Named)
	if !ok || named.Obj() != obj || named.NumMethods() != 1 || p.FileAt(obj.Pos()) == nil {
		return false
	}
	decl := p.CursorAt(obj.Pos()).TopDecl()
	method, ok := decl.Next()
	return ok && decl.Text(decl.Node())+"\n\n"+method.Text(method.Node()) == textAdapterCode
}

// wrapInFunc turns arg into wrapper(func() T { return arg }).
func (r *rearrangement) wrapInFunc(wrapper string, arg ast.Expr, t types.Type) {
	r.ed.Wrap(arg, wrapper+"(func() "+r.spell(t)+" { return ", " })")
}
