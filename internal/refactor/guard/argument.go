package guard

import (
	"errors"
	"fmt"
	"go/ast"
	"go/types"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
)

// Withhold computes an argument under a test, into a variable that is zero if the test fails.
func Withhold(p *edit.Program, call Call, arg ast.Expr, test Test, s edit.Safety) (*edit.Change, error) {
	change, err := withholdHere(p, call, arg, test, s)
	return orSink(p, change, err, call, s)
}

func withholdHere(p *edit.Program, call Call, arg ast.Expr, test Test, s edit.Safety) (*edit.Change, error) {
	r, err := rearrange(p, p.NewEditor(), call, s)
	if err != nil {
		return nil, err
	}
	stmt, err := r.aheadOf()
	if err != nil {
		return nil, err
	}
	r.count(test, Source(call.Expr, nil))
	ahead, err := r.order()
	if err != nil {
		return nil, err
	}
	own := r.wholeOf(Source(arg, nil))
	if own.needed != nil {
		return nil, own.needed
	}
	r.work = r.work[:1]
	carried, err := carry(stmt, r)
	if err != nil {
		return nil, err
	}
	for _, use := range carried.UsesIn(stmt) {
		if !edit.Contains(arg, use.Pos()) {
			return nil, sink.NeededAt(use)
		}
	}
	text := ""
	if len(ahead) > 0 {
		text = r.bind(ahead, false) + "\n"
	}
	name := r.outerName(r.namesFor(own.name, arg, own.Type()))
	text += fmt.Sprintf("var %s %s\n", name, r.spell(own.Type()))
	text += fmt.Sprintf("if %s {\n%s%s = %s\n}\n", r.condition(test), carried.Unload(r.ed), name, r.ed.QuoteInner(arg))
	r.ed.Insert(stmt.Pos(), text)
	r.ed.Replace(arg, name)
	return r.ed.Finish(fmt.Sprintf("Compute the argument of %s only if it is needed", calleeName(r.at)))
}

// PassFunc calls twin, a function or method beside the callee, with a func() T for an argument.
func PassFunc(
	p *edit.Program, call Call, arg ast.Expr, twin string, t types.Type, s edit.Safety,
) (*edit.Change, error) {
	r, err := putOff(p, p.NewEditor(), call, arg, s)
	if err != nil {
		return nil, err
	}
	var name *ast.Ident
	switch fun := ast.Unparen(call.Expr.Fun).(type) {
	case *ast.SelectorExpr:
		name = fun.Sel
	case *ast.Ident:
		name = fun
		r.member(r.at.View.Types, twin)
	default:
		return nil, edit.StatementShape.Because("the callee has type arguments")
	}
	r.ed.Replace(name, twin)
	r.ed.Wrap(arg, "func() "+r.spell(t)+" { return ", " }")
	return r.ed.Finish(fmt.Sprintf("Call %s, which computes the argument only if it is needed", twin))
}

// PassStringer passes x for the argument x.String().
func PassStringer(p *edit.Program, call Call, arg *ast.CallExpr, s edit.Safety) (*edit.Change, error) {
	r, err := putOff(p, p.NewEditor(), call, arg, s)
	if err != nil {
		return nil, err
	}
	x := ast.Unparen(arg.Fun).(*ast.SelectorExpr).X
	r.ed.KeepOnly(r.at.Find(arg), x, r.ed.Quote(x))
	return r.ed.Finish(fmt.Sprintf("Pass %s itself, which is formatted only if it is printed", r.at.Brief(x)))
}

// putOff refuses unless an argument may be evaluated after all the others, or not at all.
func putOff(p *edit.Program, ed *edit.Editor, call Call, arg ast.Expr, s edit.Safety) (*rearrangement, error) {
	r, err := rearrange(p, ed, call, s)
	if err != nil {
		return nil, err
	}
	own := r.wholeOf(Source(arg, nil))
	switch {
	case !r.holdsWork(own):
		return nil, edit.StatementShape.Because("it is bound to a local")
	case own.needed != nil:
		return nil, own.needed
	}
	for _, o := range r.operands {
		o.early = o != own
	}
	return r, errors.Join(r.keepsOrder(), own.CheckWritesNoLocal())
}
