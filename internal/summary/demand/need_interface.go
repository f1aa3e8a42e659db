package demand

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
)

// This file finds the method of an interface that guards another.

// Implementers returns the types that the receiver of a call through an interface may have, or nil if some are out of sight.
func (s *Solver) Implementers(call *ssa.CallCommon) []types.Type {
	sources := s.CallGraph.Sources(call.Value)
	var list []types.Type
	for _, source := range sources.List {
		if sources.Unknown || source.Type == nil {
			return nil
		}
		// One that embeds an interface stands for all that implement that.
		if method := ir.Method(source.Type, call.Method.Pkg(), call.Method.Name()); method == nil || ir.IsAbstract(method) {
			return nil
		}
		list = append(list, source.Type)
	}
	return list
}

// throughInterface gives the need of a method of iface a guard, if another of
// its methods is false only when each of the callees does nothing. Unless concrete lists
// all the implementations, that serves only to recognize a guard: another may act without it.
func (s *Solver) throughInterface(
	need Need, iface types.Type, concrete []types.Type, callees []callgraph.Callee, i int,
) Need {
	need = need.unguarded()
	methods, _ := iface.Underlying().(*types.Interface)
	if methods == nil || !need.Reason.IsLevelOrSwitch() {
		return need
	}
	for method := range methods.Methods() {
		results := method.Signature().Results()
		if results.Len() != 1 || !ir.IsBasic(results.At(0).Type(), types.IsBoolean) || method.Signature().Variadic() {
			continue
		}
		for _, callee := range callees {
			guard, ok := s.askingFor(method, callee, i)
			if ok && ir.All(callees, func(c callgraph.Callee) bool {
				return s.isGuardOf(guard, method, c, i) && !overrides(concrete, method, c)
			}) {
				need.When, need.Guard = []cond.Expr{guard}, []cond.Expr{guard}
				need.Inert = concrete != nil && ir.All(callees, func(c callgraph.Callee) bool { return s.locksAlike(method, c, i) })
				for _, t := range concrete {
					need.Trust = need.Trust.And(s.trustOf(s.CallGraph.Declared(ir.Method(t, method.Pkg(), method.Name()))))
				}
				for _, c := range callees {
					need.Trust = need.Trust.And(s.NeedOf(c, i).Trust)
				}
				return need
			}
		}
	}
	return need
}

// askingFor returns the call of an interface's method that tests the guard of one implementation.
func (s *Solver) askingFor(method *types.Func, callee callgraph.Callee, i int) (cond.Expr, bool) {
	answer, ok := s.answerOf(method, callee)
	if !ok {
		return cond.Expr{}, false
	}
	guard, parts := cond.Conjuncts(s.NeedOf(callee, i).Guard), answer.Conjuncts()
	bound := map[int]cond.Expr{}
	matches := func(pattern, target cond.Expr) bool { return cond.Match(pattern, target, bound) }
	if len(parts) > len(guard) || !slices.EqualFunc(parts, guard[:len(parts)], matches) {
		return cond.Expr{}, false
	}
	call := cond.Expr{Op: cond.Method, Pkg: method.Pkg().Path(), Name: method.Name(), Args: []cond.Expr{cond.Param(0)}}
	for n := range method.Signature().Params().Len() {
		arg, ok := bound[n+1]
		if !ok {
			arg, ok = UnusedArgument(method.Signature().Params().At(n).Type())
		}
		if !ok || arg.Mentions(0) {
			return cond.Expr{}, false
		}
		call.Args = append(call.Args, arg)
	}
	return call, true
}

// UnusedArgument returns an argument for a parameter that a query does not look at.
func UnusedArgument(t types.Type) (cond.Expr, bool) {
	return cond.Expr{Op: cond.Func, Pkg: "context", Name: "Background"}, stdlib.IsContext(t)
}

// answerOf returns what a method of an interface returns on the receiver of callee.
func (s *Solver) answerOf(method *types.Func, callee callgraph.Callee) (cond.Expr, bool) {
	fn := funcOf(callee)
	if fn == nil || fn.Signature().Recv() == nil {
		return cond.Expr{}, false
	}
	recv := fn.Signature().Recv().Type()
	found, index, _ := types.LookupFieldOrMethod(recv, true, method.Pkg(), method.Name())
	sibling, ok := found.(*types.Func)
	if !ok {
		return cond.Expr{}, false
	}
	self := cond.Param(0)
	for _, i := range index[:len(index)-1] { // it is promoted
		field := ir.Underlying(ir.Deref(recv)).(*types.Struct).Field(i)
		self, recv = selectExpr(self, field), field.Type()
	}
	call, ok := s.Query(sibling, 0)
	return call.Substitute(append([]cond.Expr{self}, call.Args[1:]...)).Normal(), ok
}

// isGuardOf reports whether callee does nothing whenever guard, a call of method, is false.
func (s *Solver) isGuardOf(guard cond.Expr, method *types.Func, callee callgraph.Callee, i int) bool {
	answer, ok := s.answerOf(method, callee)
	if !ok {
		return false
	}
	need := s.NeedOf(callee, i)
	if answer.IsConst("true") || need.Never && !s.Effects.Of(callee).Needed() {
		return true
	}
	// The fact of another package's interface has such a guard, or none.
	return (need.Inert || ir.IsAbstract(funcOf(callee))) && cond.Facts(cond.Conjuncts(need.Guard)).Implies(answer.Substitute(guard.Args))
}

// locksAlike reports whether method takes a lock just if the test of callee does.
func (s *Solver) locksAlike(method *types.Func, callee callgraph.Callee, i int) bool {
	answer, _ := s.answerOf(method, callee)
	return answer.TakesLock() == slices.ContainsFunc(s.NeedOf(callee, i).Guard, cond.Expr.TakesLock)
}

// overrides reports whether one of the types has callee from an embedded field, and method from elsewhere.
func overrides(concrete []types.Type, method *types.Func, callee callgraph.Callee) bool {
	fn := funcOf(callee)
	return slices.ContainsFunc(concrete, func(t types.Type) bool {
		if ir.Method(t, fn.Pkg(), fn.Name()) != fn || ir.IsAbstract(fn) {
			return false
		}
		embedded := types.NewPointer(ir.Deref(fn.Signature().Recv().Type()))
		return ir.Method(t, method.Pkg(), method.Name()) != ir.Method(embedded, method.Pkg(), method.Name())
	})
}

func funcOf(callee callgraph.Callee) *types.Func {
	obj := callee.Object
	if callee.Func != nil {
		obj = callee.Func.Object()
	}
	fn, _ := obj.(*types.Func)
	return fn
}

// Query returns one result of a call of fn, over its own parameters, and
// reports whether making that call is harmless.
func (s *Solver) Query(fn *types.Func, result int) (cond.Expr, bool) {
	call := cond.Expr{Op: cond.Func, Index: result, Pkg: fn.Pkg().Path(), Name: fn.Name()}
	if fn.Signature().Recv() != nil {
		call.Op = cond.Method
	}
	for i := range ir.ParamTypes(fn.Signature()) {
		call.Args = append(call.Args, cond.Param(i))
	}
	callee := s.CallGraph.Declared(fn)
	if results := s.Results(callee); result < len(results) {
		call.Body = &results[result]
		return call, true
	}
	return call, isHarmless(s.Effects.Of(callee)) || ir.IsAbstract(fn) && IsLevelQuery(fn)
}
