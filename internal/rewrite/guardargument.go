package rewrite

import (
	"errors"
	"fmt"
	"go/ast"
	"go/types"
)

// This file mends one argument of a call that has to be made in any case.

// Withhold computes an argument under a test, into a variable that is zero if the test fails.
func (p *Program) Withhold(call Call, arg ast.Expr, test Test, s Safety) (*Change, error) {
	change, err := p.withhold(call, arg, test, s)
	return p.orSink(change, err, call.Work[0], s)
}

func (p *Program) withhold(call Call, arg ast.Expr, test Test, s Safety) (*Change, error) {
	r, err := p.rearrange(p.newEditor(), call, s)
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
	for _, use := range carried.usesIn(stmt) {
		if !contains(arg, use.Pos()) {
			return nil, neededAt(use)
		}
	}
	text := ""
	if len(ahead) > 0 {
		text = r.bind(ahead, r.outerName) + "\n"
	}
	name := r.outerName(own.name)
	text += fmt.Sprintf("var %s %s\n", name, r.spell(own.typ()))
	text += fmt.Sprintf("if %s {\n%s%s = %s\n}\n", r.condition(test), carried.Unload(r.ed), name, r.ed.quoteInner(arg))
	r.ed.insert(stmt.Pos(), text)
	r.ed.replace(arg, name)
	return r.ed.finish(fmt.Sprintf("Compute the argument of %s only if it is needed", r.at.calleeName()))
}

// PassFunc calls twin, a function or method beside the callee, with a func() T for an argument.
func (p *Program) PassFunc(call Call, arg ast.Expr, twin string, t types.Type, s Safety) (*Change, error) {
	r, err := p.putOff(call, arg, s)
	if err != nil {
		return nil, err
	}
	var name *ast.Ident
	switch fun := ast.Unparen(call.Expr.Fun).(type) {
	case *ast.SelectorExpr:
		name = fun.Sel
	case *ast.Ident:
		name = fun
		r.member(r.at.view.Types, twin)
	default:
		return nil, statementShape.Because("the callee has type arguments")
	}
	r.ed.replace(name, twin)
	r.ed.wrap(arg, "func() "+r.spell(t)+" { return ", " }")
	return r.ed.finish(fmt.Sprintf("Call %s, which computes the argument only if it is needed", twin))
}

// PassStringer passes x for the argument x.String().
func (p *Program) PassStringer(call Call, arg *ast.CallExpr, s Safety) (*Change, error) {
	r, err := p.putOff(call, arg, s)
	if err != nil {
		return nil, err
	}
	x := ast.Unparen(arg.Fun).(*ast.SelectorExpr).X
	r.ed.keepOnly(r.at.find(arg), x, r.ed.quote(x))
	return r.ed.finish(fmt.Sprintf("Pass %s itself, which is formatted only if it is printed", r.at.brief(x)))
}

// putOff refuses unless an argument may be evaluated after all the others, or not at all.
func (p *Program) putOff(call Call, arg ast.Expr, s Safety) (*rearrangement, error) {
	r, err := p.rearrange(p.newEditor(), call, s)
	if err != nil {
		return nil, err
	}
	own := r.wholeOf(Source(arg, nil))
	switch {
	case !r.holdsWork(own):
		return nil, statementShape.Because("it is bound to a local")
	case own.needed != nil:
		return nil, own.needed
	}
	for _, o := range r.operands {
		o.early = o != own
	}
	return r, errors.Join(r.keepsOrder(), own.writesNoLocal())
}
