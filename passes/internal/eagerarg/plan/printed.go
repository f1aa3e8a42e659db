package plan

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// This file mends an argument that the callee only hands to fmt, and only when it needs it.

// passStringer passes x for x.String(), where fmt will print it the same.
func (p *Planner) passStringer(program *edit.Program, s *callSite) (*edit.Change, error) {
	arg, _ := p.argument(s).(*ast.CallExpr)
	if arg == nil || !p.printsItself(arg) {
		return nil, errNotMine
	}
	verb, verdict := p.verbOf(program, arg, s)
	if !callsString(verb) {
		return nil, errNotMine
	}
	if err := cmp.Or(p.mayPrintInside(arg, s, verdict), p.mayRepeat(arg)); err != nil {
		return nil, err
	}
	return guard.PassStringer(program, p.callOf(s.alone()), arg, p.Safety)
}

// valueVerbs print a value, and not its type or its address.
const valueVerbs = "vtbcdoOqxXUeEfFgGs"

// passLazily passes a value that computes the argument when it is printed.
func (p *Planner) passLazily(program *edit.Program, s *callSite) (*edit.Change, error) {
	arg := p.argument(s)
	if arg == nil {
		return nil, errNotMine
	}
	verb, verdict := p.verbOf(program, arg, s)
	if !strings.ContainsAny(verb, valueVerbs) {
		return nil, errNotMine
	}
	at, err := program.Locate(arg)
	if err != nil {
		return nil, err
	}
	pass := guard.PassThunk
	if callsString(verb) && at.Type() == types.Typ[types.String] && at.CheckLazy() != nil {
		if err := p.mayRepeat(arg); err != nil { // unlike a thunk, it computes each time that it is printed
			return nil, err
		}
		pass = guard.PassLazyText
	}
	if err := p.mayPrintInside(arg, s, verdict); err != nil {
		return nil, err
	}
	return pass(program, p.callOf(s.alone()), arg, p.Safety)
}

func (p *Planner) mayPrintInside(arg ast.Expr, s *callSite, printed finding.Verdict) error {
	if err := p.mayRunInside(arg, s); err != nil {
		return err
	}
	return p.Safety.Grant(printed).Err()
}

// verbOf returns the verb by which fmt prints an argument, or "" if the callee may do more with it.
func (p *Planner) verbOf(program *edit.Program, arg ast.Expr, s *callSite) (string, finding.Verdict) {
	printing, verdict := p.printingOf(program, s)
	syntax := p.IR.ArgExprs(s.call.Common())
	isSpread := s.expr.Ellipsis.IsValid() && arg == syntax[len(syntax)-1]
	formatParam, hasFormat := printing.Format.Index()
	switch {
	case s.bound != nil || isSpread:
		return "", verdict
	case !hasFormat:
		return printing.Verb, verdict
	}
	format := p.IR.Info.Types[syntax[formatParam]].Value
	if format == nil {
		return "", verdict
	}
	return stdlib.Verb(constant.StringVal(format), slices.Index(syntax, arg)-s.waste.Param), verdict
}

// printingOf returns how the callee prints the waste. Behind an interface, all the implementations in sight must agree.
func (p *Planner) printingOf(program *edit.Program, s *callSite) (all demand.Printing, verdict finding.Verdict) {
	if !s.call.Call.IsInvoke() {
		return s.need.Printing, verdict
	}
	implementers, closed := p.implementers(s)
	if !closed && p.implementersAround(program, s) != nil { // their summaries are not at hand
		return all, verdict
	}
	for _, t := range implementers {
		method := ir.Method(t, s.call.Call.Method.Pkg(), s.call.Call.Method.Name())
		need := p.Demand.NeedOf(p.CallGraph.Declared(method), s.waste.Param)
		if ir.IsAbstract(method) || need.Never {
			continue
		}
		if none := (demand.Printing{}); need.Printing == none || all != none && all != need.Printing {
			return none, verdict
		}
		all = need.Printing
	}
	if !closed {
		verdict = safety.UnseenLogger.Assumed("an implementation of %s may do more than print its arguments", s.name())
	}
	return all, verdict
}

// printsItself reports whether call is x.String(), and that is the method by which fmt prints x.
func (p *Planner) printsItself(call *ast.CallExpr) bool {
	sel, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr)
	if !ok || sel.Sel.Name != "String" || len(call.Args) > 0 || p.IR.Info.Selections[sel] == nil {
		return false
	}
	t := p.IR.Info.TypeOf(sel.X)
	if types.IsInterface(t) || stdlib.TypeHas(t, stdlib.PrintsContents) {
		return false
	}
	isPreferred := ir.Method(t, nil, "Error") == nil && ir.Method(t, nil, "Format") == nil
	return isPreferred && ir.Method(t, nil, "String") != nil && types.Identical(p.IR.Info.TypeOf(call), types.Typ[types.String])
}

// callsString reports whether a verb prints a Stringer as it would the text.
func callsString(verb string) bool {
	return !strings.Contains(verb, "#") && strings.ContainsAny(verb, "svqxX")
}
