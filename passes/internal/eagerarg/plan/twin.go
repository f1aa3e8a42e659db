package plan

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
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
