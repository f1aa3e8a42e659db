package plan

import (
	"cmp"
	"go/types"
	"maps"
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// This file finds the function that computes an expression which a caller
// cannot, or should not, write out. Its name plays no part.

// A sibling is a small function with no effect.
type sibling struct {
	fn      *types.Func
	results []cond.Expr // in normal form
}

// siblingsIn lists the functions and methods of a package whose results are known, the simplest first.
func (p *Planner) siblingsIn(pkg *types.Package) []sibling {
	list, ok := p.siblings[pkg]
	if ok || stdlib.IsStd(pkg.Path()) && pkg != p.IR.Types {
		return list
	}
	for _, fn := range functionsOf(pkg) {
		if !p.mayName(fn) || fn.Signature().Variadic() || fn.Signature().TypeParams().Len() > 0 {
			continue
		}
		s := sibling{fn: fn}
		for _, result := range p.Demand.Results(p.CallGraph.Declared(fn)) {
			s.results = append(s.results, result.Normal())
		}
		if s.results != nil && s.results[0].Op != cond.Arg && s.results[0].Op != cond.Const {
			list = append(list, s)
		}
	}
	rank := func(s sibling) int {
		rank := len(ir.ParamTypes(s.fn.Signature()))
		if !ir.IsBasic(s.fn.Signature().Results().At(0).Type(), types.IsBoolean) {
			rank += 100
		}
		return rank
	}
	slices.SortStableFunc(list, func(a, b sibling) int { return cmp.Compare(rank(a), rank(b)) })
	p.siblings[pkg] = list
	return list
}

func functionsOf(pkg *types.Package) []*types.Func {
	var list []*types.Func
	for _, name := range pkg.Scope().Names() {
		switch obj := pkg.Scope().Lookup(name).(type) {
		case *types.Func:
			list = append(list, obj)
		case *types.TypeName:
			if named, ok := obj.Type().(*types.Named); ok && !obj.IsAlias() {
				list = slices.AppendSeq(list, named.Methods())
			}
		}
	}
	return list
}

// mayName reports whether code in any build of this package can refer to obj.
func (p *Planner) mayName(obj types.Object) bool {
	return obj.Pkg() == p.IR.Types && !p.IR.InTest(obj.Pos()) || obj.Pkg() != p.IR.Types && obj.Exported()
}

// candidates lists the siblings in the packages that target and the callee belong to.
func (w *writer) candidates(target cond.Expr) []sibling {
	paths := map[string]bool{}
	if obj := ir.CalledObject(w.own.call.Common()); obj != nil && obj.Pkg() != nil {
		paths[obj.Pkg().Path()] = true
	}
	target.Contains(func(e cond.Expr) bool { paths[e.Pkg] = true; return false })
	var list []sibling
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		if pkg := ir.Dependency(w.IR.Types, path); pkg != nil {
			list = append(list, w.siblingsIn(pkg)...)
		}
	}
	return list
}

// bySibling writes a normal expression as a call.
func (w *writer) bySibling(target cond.Expr) (term, bool) {
	null := cond.Expr{Op: cond.Const, Value: "nil"}
	for _, s := range w.candidates(target) {
		if len(s.results) > 1 {
			continue
		}
		if call, _, ok := w.ask(s, s.results[0], target); ok {
			return call, true
		}
		if ir.IsBasic(s.fn.Signature().Results().At(0).Type(), types.IsBoolean) {
			if call, _, ok := w.ask(s, s.results[0].Negated().Normal(), target); ok {
				return term{Code: call.Not()}, true
			}
		} else if s.results[0].Op == cond.Cond { // it returns nil for no
			notNil := cond.Expr{Op: cond.Binary, Name: "!=", Args: []cond.Expr{s.results[0], null}}
			if call, _, ok := w.ask(s, notNil.Normal(), target); ok {
				return term{Code: isNotNil(call.Code)}, true
			}
		}
	}
	return term{}, false
}

// siblingPair writes a probe whose second result is hit.
func (w *writer) siblingPair(hit cond.Expr) (guard.Test, bool) {
	for _, s := range w.candidates(hit) {
		if len(s.results) != 2 {
			continue
		}
		if call, args, ok := w.ask(s, s.results[1], hit); ok {
			test, err := w.pair(call, substitute(s.results, args))
			return test, err == nil
		}
	}
	return guard.Test{}, false
}

// ask writes the call of s for which pattern, which is over its parameters, is target.
func (w *writer) ask(s sibling, pattern, target cond.Expr) (call term, args []cond.Expr, ok bool) {
	bound := map[int]cond.Expr{}
	if pattern.Op == cond.Arg || s.fn == w.own.call.Parent().Object() || !cond.Match(pattern, target, bound) {
		return term{}, nil, false
	}
	// A callee that takes no lock may be one for callers that hold it.
	if slices.ContainsFunc(s.results, cond.Expr.TakesLock) && !target.TakesLock() {
		return term{}, nil, false
	}
	for i, t := range ir.ParamTypes(s.fn.Signature()) {
		arg, ok := bound[i]
		if !ok {
			arg, ok = w.spare(s.fn, i, t)
		}
		if !ok {
			return term{}, nil, false
		}
		args = append(args, arg)
	}
	query, _ := w.Demand.Query(s.fn, 0)
	query.Args, query.Body = args, nil
	call, err := w.direct(query, nil)
	return call, args, err == nil && call.callee != nil && call.callee.Origin() == s.fn
}

// spare returns an argument for a parameter that does not decide what a sibling says.
func (w *writer) spare(fn *types.Func, i int, t types.Type) (cond.Expr, bool) {
	if arg, ok := demand.UnusedArgument(t); ok {
		return arg, true
	}
	// The callee's own receiver or message will do, but for one that is costly.
	callee := ir.CalledObject(w.own.call.Common())
	if callee == nil || len(w.links) > 1 {
		return cond.Expr{}, false
	}
	for j, own := range ir.ParamTypes(callee.Signature()) {
		isReceiver := i == 0 && j == 0 && fn.Signature().Recv() != nil
		if j < len(w.own.args) && types.Identical(own, t) && (isReceiver || w.own.args[j].Op == cond.Const) {
			return w.own.args[j], true
		}
	}
	return cond.Expr{}, false
}
