package plan

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file lets the callee do the work, when it needs it.

// passFunc calls a twin of the callee that takes a func() T.
func (p *Planner) passFunc(program *edit.Program, s *callSite) (*edit.Change, error) {
	callee, arg := ir.StaticObject(s.call.Common()), p.argument(s)
	if s.need.Shape == 0 || callee == nil || arg == nil {
		return nil, errNotMine
	}
	twins := functionsOf(callee.Pkg())
	i := slices.IndexFunc(twins, func(twin *types.Func) bool { return p.isTwin(twin, callee, s) })
	if i < 0 {
		return nil, errNotMine
	}
	// A twin has done nothing by the time that it calls the function, but it may have taken a lock.
	if err := p.mayRunUnderLock(arg, s); err != nil {
		return nil, err
	}
	t := ir.Args(s.call.Common())[s.waste.Param].Type()
	return guard.PassFunc(program, p.callOf(s.alone()), arg, twins[i].Name(), t, p.Safety)
}

func (p *Planner) isTwin(twin, callee *types.Func, s *callSite) bool {
	own, other := ir.ParamTypes(callee.Signature()), ir.ParamTypes(twin.Signature())
	at := s.waste.Param
	if !p.mayName(twin) || len(own) != len(other) || (twin.Signature().Recv() == nil) != (callee.Signature().Recv() == nil) ||
		!demand.IsSupplier(other[at]) || twin == s.call.Parent().Object() {
		return false
	}
	other[at] = other[at].Underlying().(*types.Signature).Results().At(0).Type()
	// The type parameters of two functions are distinct, though they are written alike.
	if !slices.EqualFunc(own, other, func(a, b types.Type) bool { return a.String() == b.String() }) {
		return false
	}
	if twin.Signature().Recv() != nil && ir.Method(types.NewPointer(ir.Deref(s.values[0].Type)), twin.Pkg(), twin.Name()) != twin {
		return false
	}
	return p.Demand.NeedOf(p.CallGraph.Declared(twin), at).Shape == s.need.Shape
}

// mayRunInside refuses work that could give another result, or block, at some point within the callee.
func (p *Planner) mayRunInside(arg ast.Expr, s *callSite) error {
	callAlone := &ast.BadExpr{From: s.expr.Lparen, To: s.expr.Lparen + 1}
	return cmp.Or(p.mayRunUnderLock(arg, s), p.Safety.MayCross(arg, callAlone).Err())
}

// mayRunUnderLock refuses work that takes a lock, if the callee may hold one when it does the work.
func (p *Planner) mayRunUnderLock(arg ast.Expr, s *callSite) error {
	instrs, err := p.Safety.Instructions(arg)
	mayHoldLock := p.Effects.Call(s.call).Flags&(effect.Locks|effect.Unknown) != 0
	if err == nil && mayHoldLock && slices.ContainsFunc(instrs, func(instr ssa.Instruction) bool {
		return p.Safety.Of(instr).Flags&(effect.Syncs|effect.Observes) != 0
	}) {
		return runsInside.Because("%s may take a lock, or tell where it is called from, and would run inside %s", ir.Describe(arg), s.name())
	}
	return err
}

// passStringer passes x for x.String(), where fmt will print it the same.
func (p *Planner) passStringer(program *edit.Program, s *callSite) (*edit.Change, error) {
	arg, _ := p.argument(s).(*ast.CallExpr)
	formatParam, formats := s.need.Format.Index()
	isOperand := formats && arg != nil && s.isVariadic()
	if !isOperand || s.bound != nil || !p.printsItself(arg) {
		return nil, errNotMine
	}
	syntax := p.IR.ArgExprs(s.call.Common())
	format := p.IR.Info.Types[syntax[formatParam]].Value
	if format == nil || !callsString(constant.StringVal(format), slices.Index(syntax, ast.Expr(arg))-s.waste.Param) {
		return nil, errNotMine
	}
	if err := p.mayRunInside(arg, s); err != nil {
		return nil, err
	}
	return guard.PassStringer(program, p.callOf(s.alone()), arg, p.Safety)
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

var verb = regexp.MustCompile(`(?s)%[-+# 0]*\d*(\.\d*)?.?`)

// callsString reports whether a format prints its n'th operand by its String method.
func callsString(format string, n int) bool {
	verbs := slices.DeleteFunc(verb.FindAllString(format, -1), func(v string) bool { return strings.HasSuffix(v, "%") })
	if n >= len(verbs) || strings.ContainsAny(strings.Join(verbs, ""), "*[") {
		return false
	}
	return !strings.Contains(verbs[n], "#") && strings.ContainsAny(verbs[n][len(verbs[n])-1:], "svq")
}
