package demand

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file says what small functions return.

// Results returns what a small function with no effect returns, in terms of its parameters, or nil.
func (s *Solver) Results(callee callgraph.Callee) []cond.Expr {
	fn := callee.Func
	if fn == nil {
		return s.imported(callee).Results
	}
	results, ok := s.results[fn]
	if !ok {
		s.results[fn] = nil // for recursion
		s.Pkg.Try(fn, func() { results = s.inferResults(fn) })
		s.results[fn] = results
	}
	return results
}

func (s *Solver) inferResults(fn *ssa.Function) []cond.Expr {
	count := fn.Signature.Results().Len()
	small := len(fn.Blocks) <= limits.SmallFuncBlocks && count <= limits.SmallFuncResults
	if !small || count == 0 || len(fn.FreeVars) > 0 {
		return nil
	}
	for instr := range ir.Instructions(fn) {
		if s.matters(instr) {
			return nil
		}
	}
	results := reader{Solver: s, fn: fn}.returned()
	// That a function returns some new struct is not worth a fact.
	if len(results) == 0 || results[0].Op == cond.Record || s.variesByBuild(fn) {
		return nil
	}
	return results
}

// returned returns the results of the function, over all the paths that are
// possible under what is given, or nil if they are not expressible.
func (r reader) returned() []cond.Expr {
	steps := limits.ResultSteps
	r.came = map[*ssa.BasicBlock]*ssa.BasicBlock{}
	results := r.returnedFrom(r.fn.Blocks[0], nil, &steps)
	if !ir.All(results, cond.Expr.Expressible) {
		return nil
	}
	return results
}

func (r reader) returnedFrom(b, from *ssa.BasicBlock, steps *int) []cond.Expr {
	if *steps--; *steps < 0 || r.Pkg.Graph(r.fn).Loop(b) != nil {
		return nil
	}
	r.came[b] = from
	defer delete(r.came, b)
	if ret, ok := ir.Last(b).(*ssa.Return); ok {
		var results []cond.Expr
		for _, v := range ir.Results(ret) {
			results = append(results, r.read(v))
		}
		return results
	}
	next := r.successors(b)
	if len(next) == 0 {
		return nil
	}
	results := r.returnedFrom(next[0], b, steps)
	if len(next) == 1 || results == nil {
		return results
	}
	others := r.returnedFrom(next[1], b, steps)
	if others == nil {
		return nil
	}
	c := r.test(ir.Last(b).(*ssa.If))
	for i := range results {
		results[i] = cond.Choose(c, results[i], others[i])
	}
	return results
}

// successors returns the blocks that can follow b under what is given.
func (r reader) successors(b *ssa.BasicBlock) []*ssa.BasicBlock {
	if test, ok := ir.Last(b).(*ssa.If); ok && r.given != nil {
		switch c := r.test(test); {
		case r.given.Implies(c):
			return b.Succs[:1]
		case r.given.Refutes(c):
			return b.Succs[1:]
		}
	}
	return b.Succs
}

// matters reports whether an instruction has an effect that a guard must not skip or overtake.
// A lock that the function takes and releases is none.
func (s *Solver) matters(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Store:
		_, local := ir.Base(instr.Addr).(*ssa.Alloc)
		return !local
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	case *ssa.MapUpdate:
		_, local := instr.Map.(*ssa.MakeMap)
		return !local
	case *ssa.Send, *ssa.Select, *ssa.Panic, *ssa.Go:
		return true
	case ssa.CallInstruction:
		if s.lockEffect(instr) != 0 {
			const both = effect.Locks | effect.Unlocks
			return s.Effects.Of(callgraph.Callee{Func: instr.Parent()}).Flags&both != both
		}
		call, plain := instr.(*ssa.Call)
		return !plain || !s.isQuery(call)
	}
	return false
}

// isQuery reports whether a call may be made once more, or once less, with no
// harm. It may take a lock or read an atomic. Where that is not proved, the call has a [Trust].
func (s *Solver) isQuery(call *ssa.Call) bool {
	if isHarmless(s.Effects.Call(call)) {
		return true
	}
	obj := ir.CalledObject(call.Common())
	if obj == nil || obj.Pkg() == nil || obj.Signature().Results().Len() == 0 {
		return false
	}
	if !call.Call.IsInvoke() && s.Results(s.CallGraph.Declared(obj)) != nil {
		return true
	}
	if !IsLevelQuery(obj) {
		return false
	}
	if loggers.Asks(obj.Pkg().Path(), obj.Name(), s.Loggers) {
		return true
	}
	// What stands behind an interface's Enabled is taken to only answer, unless it can be seen to do more.
	doesMore := func(c callgraph.Callee) bool { return s.Effects.Of(c).Visible() }
	return call.Call.IsInvoke() && !slices.ContainsFunc(s.CallGraph.Targets(call.Common()).Callees, doesMore)
}

// isQueryFunc is like isQuery, for any call of a function.
func (s *Solver) isQueryFunc(callee callgraph.Callee) bool {
	return isHarmless(s.Effects.Of(callee)) || s.Results(callee) != nil
}

// IsLevelQuery recognizes a function such as Enabled, IsDebug or Level, by its name and result.
func IsLevelQuery(fn *types.Func) bool {
	results := fn.Signature().Results()
	if results.Len() != 1 {
		return false
	}
	if ir.IsBasic(results.At(0).Type(), types.IsInteger) {
		return names.IsThreshold(fn.Name()) && fn.Signature().Params().Len() == 0
	}
	return ir.IsBasic(results.At(0).Type(), types.IsBoolean) && names.AsksIfEnabled(fn.Name())
}

// variesByBuild reports whether other build tags may give fn another body.
func (s *Solver) variesByBuild(fn *ssa.Function) bool { return s.Pkg.VariesAt(fn.Pos()) }
