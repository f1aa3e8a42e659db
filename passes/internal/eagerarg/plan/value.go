package plan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// This file mends the calls whose results are used.

// choose gets the results without the call when its guard is false.
func (p *Planner) choose(program *edit.Program, s *callSite) (*edit.Change, error) {
	chains := p.chains(s)
	if len(chains) == 0 {
		return nil, errNotMine
	}
	c := chains[len(chains)-1]
	if c.otherwise == nil || !isUsed(c.last().call) {
		return nil, errNotMine
	}
	choice, err := p.choiceOf(program, c)
	if err != nil {
		return nil, err
	}
	if arg := p.argument(s); s.need.Yields && len(c.links) == 1 && arg != nil && !s.isVariadic() {
		direct := choice
		direct.Value = guard.Source(arg, p.IR.Info.TypeOf(arg))
		if change, err := guard.Choose(program, direct, p.Safety); err == nil {
			return change, nil
		}
	}
	return guard.Choose(program, choice, p.Safety)
}

func (p *Planner) choiceOf(program *edit.Program, c *chain) (guard.Choice, error) {
	w := p.newWriter(c)
	w.givesValue = true
	test, err := w.exactTest(program)
	if err != nil {
		return guard.Choice{}, err
	}
	choice := guard.Choice{Call: p.callOf(c), Test: test, Value: guard.Source(c.last().expr, nil)}
	if len(c.links) == 1 { // work for the other outcome is that one's own business
		choice.Work = slices.DeleteFunc(choice.Work, func(e ast.Expr) bool { return !p.goesTo(e, c.own) })
	}
	results := c.last().call.Call.Signature().Results()
	for i, e := range c.otherwise {
		code, err := w.result(e, results.At(i).Type(), test)
		if err != nil {
			return guard.Choice{}, err
		}
		choice.Otherwise = append(choice.Otherwise, code)
	}
	return choice, nil
}

// goesTo reports whether some work goes to the same parameter of the same call as the waste of s.
func (p *Planner) goesTo(work ast.Expr, s *callSite) bool {
	return slices.Contains(p.wastes[s.call.Parent()], Waste{work, s.call, s.waste.Param})
}

// result writes what the call returns when its test fails.
func (w *writer) result(e cond.Expr, t types.Type, test guard.Test) (guard.Code, error) {
	if e = e.Given(cond.All(w.guard).Negated()); e.Op == cond.Const && e.Index == 0 && e.Name == "" {
		switch {
		case e.Value == "true" && test.Cond.Not().IsProbed(1):
			return test.Cond.Not(), nil
		case slices.Contains([]string{"nil", "false", "0", `""`, cond.Zero}, e.Value):
			return guard.Zero(t), nil
		}
	}
	code, err := w.assignable(e, t)
	return code.Code, err
}

// firstOf turns cmp.Or and its like into a series of tests for zero.
func (p *Planner) firstOf(program *edit.Program, s *callSite) (*edit.Change, error) {
	if !s.need.FirstOf || s.expr.Ellipsis.IsValid() {
		return nil, errNotMine
	}
	call, t := p.callOf(s.alone()), s.call.Type()
	var groups [][]ast.Expr
	for i, arg := range s.expr.Args {
		if i == 0 || slices.ContainsFunc(call.Work, func(work ast.Expr) bool { return ir.Within(work.Pos(), arg) }) {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], arg)
	}
	if len(groups) < 2 {
		return nil, refactor.NoRewrite.Because("it is bound to a local")
	}
	var values []guard.Code
	for _, group := range groups {
		values = append(values, p.firstAmong(s, group)...)
	}
	// The result is the zero value if nothing is set, and -0 is not that.
	if last := groups[len(groups)-1]; hasSeveralZeros(t) && !p.takesTogether(s, last) {
		return nil, refactor.NoRewrite.Because("%s turns a negative zero into a plain one, which a test would not", s.name())
	}
	first := guard.Probed(0, t)
	isZero := first.Binary(token.EQL, guard.Zero(t), types.Typ[types.Bool])
	if ir.IsBasic(t, types.IsBoolean) {
		isZero = first.Not()
	}
	return guard.Choose(program, guard.Choice{
		Call: call, Test: guard.Test{Probe: &values[0], ProbeNames: []string{"v"}, Cond: isZero},
		Value: values[1], More: values[2:], Otherwise: []guard.Code{first},
	}, p.Safety)
}

// firstAmong returns the values to try for some arguments: one call for all, unless that would get another type.
func (p *Planner) firstAmong(s *callSite, args []ast.Expr) []guard.Code {
	var values []guard.Code
	for _, arg := range args {
		values = append(values, guard.Source(arg, p.IR.Info.TypeOf(arg)))
	}
	t := s.call.Type()
	if p.takesTogether(s, args) {
		return []guard.Code{guard.Source(s.expr.Fun, nil).Call(t, values...)}
	}
	if len(args) == 1 && types.IsInterface(t) && !types.Identical(values[0].Type, t) {
		values[0] = values[0].Convert(t)
	}
	return values
}

// takesTogether reports whether a call with just some of the arguments has a choice, and the same type.
func (p *Planner) takesTogether(s *callSite, args []ast.Expr) bool {
	return len(args) > 1 && slices.ContainsFunc(args, func(arg ast.Expr) bool {
		return p.IR.Info.Types[arg].Value == nil && edit.HasOwnType(p.IR.Info, arg, s.call.Type())
	})
}

func hasSeveralZeros(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return hasSeveralZeros(f.Type()) })
	case *types.Array:
		return hasSeveralZeros(t.Elem())
	}
	return edit.IsTypeParam(t) || ir.IsBasic(t, types.IsFloat|types.IsComplex)
}

// withhold leaves the call as it is, and gives it a zero in the place of an argument that it will not look at.
func (p *Planner) withhold(program *edit.Program, s *callSite) (*edit.Change, error) {
	arg := p.argument(s)
	if !s.need.Blind || arg == nil || !s.need.Skipped {
		return nil, errNotMine
	}
	c := s.alone()
	if s.need.Reason == demand.Cached || cond.All(c.guard).Normal().Contains(mayChangeMeanwhile) {
		return nil, inexactGuard.Because("%s tests again, and could then find otherwise", s.name())
	}
	test, err := p.newWriter(c).exactTest(program)
	if err != nil {
		return nil, err
	}
	return guard.Withhold(program, p.callOf(c), arg, test, p.Safety)
}

// mayChangeMeanwhile reports whether e reads what another goroutine may rightly change.
func mayChangeMeanwhile(e cond.Expr) bool {
	return e.Locked || e.Op == cond.Method || e.Op == cond.Func
}
