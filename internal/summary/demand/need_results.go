package demand

import (
	"go/ast"
	"go/build/constraint"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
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
	if count := fn.Signature.Results().Len(); len(fn.Blocks) > limits.SmallFuncBlocks || count == 0 || count > limits.SmallFuncResults || len(fn.FreeVars) > 0 {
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
	if slices.ContainsFunc(results, func(e cond.Expr) bool { return !e.Expressible() }) {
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
// harm. It may take a lock or read an atomic.
func (s *Solver) isQuery(call *ssa.Call) bool {
	if e := s.Effects.Call(call); !e.Needed() && e.Flags&effect.Raises == 0 {
		return true
	}
	obj := ir.CalledObject(call.Common())
	if obj == nil || obj.Pkg() == nil || obj.Signature().Results().Len() == 0 {
		return false
	}
	if !call.Call.IsInvoke() && s.Results(s.CallGraph.Declared(obj)) != nil {
		return true
	}
	if !isLevelQuery(obj) {
		return false
	}
	if loggers.Asks(obj.Pkg().Path(), obj.Name(), s.Loggers) {
		return true
	}
	// What stands behind an interface's Enabled is taken to only answer, unless it can be seen to do more.
	return call.Call.IsInvoke() && !slices.ContainsFunc(s.CallGraph.Targets(call.Common()).Callees, func(c callgraph.Callee) bool {
		return s.Effects.Of(c).Visible()
	})
}

// isLevelQuery recognizes a function such as Enabled, IsDebug or Level, by its name and result.
func isLevelQuery(fn *types.Func) bool {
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
func (s *Solver) variesByBuild(fn *ssa.Function) bool {
	i := slices.IndexFunc(s.Pkg.Files, func(f *ast.File) bool { return f.FileStart <= fn.Pos() && fn.Pos() < f.FileEnd })
	if i < 0 {
		return false
	}
	for _, group := range s.Pkg.Files[i].Comments {
		if group.Pos() > s.Pkg.Files[i].Package {
			break
		}
		if slices.ContainsFunc(group.List, func(c *ast.Comment) bool { return constraint.IsGoBuild(c.Text) }) {
			return true
		}
	}
	return false
}

// Makes returns the loggers that a function such as With may return, in terms
// of its parameters, or nil if they are not known.
func (s *Solver) Makes(callee callgraph.Callee) []cond.Expr {
	if callee.Func != nil {
		if obj, ok := callee.Func.Object().(*types.Func); !ok || !names.DerivesLogger(obj.Name()) || !returnsLogger(obj) {
			return nil
		}
	}
	return s.makes(callee, 0)
}

// returnsLogger reports whether the result of fn has a method that is named for a level.
func returnsLogger(fn *types.Func) bool {
	if fn.Signature().Results().Len() != 1 {
		return false
	}
	named, _ := types.Unalias(ir.Deref(fn.Signature().Results().At(0).Type())).(*types.Named)
	return named != nil && slices.ContainsFunc(slices.Collect(named.Methods()), func(method *types.Func) bool {
		return names.IsLogMethod(method.Name())
	})
}

func (s *Solver) makes(callee callgraph.Callee, depth int) []cond.Expr {
	fn := callee.Func
	if fn == nil {
		return s.imported(callee).Makes
	}
	if depth > limits.DerivedLoggerDepth || fn.Signature.Results().Len() != 1 || s.variesByBuild(fn) {
		return nil
	}
	var all []cond.Expr
	for _, b := range fn.Blocks {
		if ret, ok := ir.Last(b).(*ssa.Return); ok && b != fn.Recover {
			all = append(all, reader{Solver: s, fn: fn, depth: 1}.made(ir.Results(ret)[0], ret, depth)...)
		}
	}
	return all
}

// made returns the structs that v may be, or point to, when it is used by user.
func (r reader) made(v ssa.Value, user ssa.Instruction, depth int) []cond.Expr {
	if alloc, ok := ir.Loaded(v).(*ssa.Alloc); ok && r.Pkg.CellOf(alloc).Value() == nil {
		v = alloc
	}
	var alternatives []cond.Expr
	switch v := v.(type) {
	case *ssa.Alloc:
		record := cond.Expr{Op: cond.Record}
		for _, use := range ir.Users(v) {
			if store, ok := use.(*ssa.Store); ok && store.Addr == v {
				record = record.WithField("", r.storedBy(store, user))
			}
		}
		alternatives = []cond.Expr{record}
	case *ssa.Call:
		obj := ir.StaticObject(v.Common())
		if obj == nil || stdlib.Lookup(obj) != nil {
			return []cond.Expr{{}}
		}
		args := r.arguments(v)
		if len(args) > 0 {
			if inner := r.made(v.Call.Args[0], v, depth+1); len(inner) == 1 && inner[0].Op == cond.Record {
				args[0] = inner[0]
			}
		}
		for _, made := range r.makes(r.CallGraph.Declared(obj), depth+1) {
			alternatives = append(alternatives, made.Substitute(args))
		}
	}
	if alternatives == nil {
		return []cond.Expr{r.read(v)}
	}
	for i := range alternatives {
		alternatives[i] = r.withStores(alternatives[i], v, user)
	}
	return alternatives
}

// withStores returns a record with the fields that the function sets through ptr ahead of user.
func (r reader) withStores(record cond.Expr, ptr ssa.Value, user ssa.Instruction) cond.Expr {
	for _, use := range ir.Users(ptr) {
		switch use := use.(type) {
		case *ssa.FieldAddr:
			for _, access := range ir.Users(use) {
				if store, ok := access.(*ssa.Store); ok && store.Addr == use {
					record = record.WithField(ir.Field(use).Name(), r.storedBy(store, user))
				} else if _, loads := access.(*ssa.UnOp); !loads {
					record = record.WithField(ir.Field(use).Name(), cond.Expr{})
				}
			}
		case *ssa.Store:
			if use.Addr != ptr {
				return cond.Expr{}
			} else if _, own := ptr.(*ssa.Alloc); !own {
				return cond.Expr{}
			}
		case *ssa.UnOp, *ssa.Return:
		default:
			if use != user {
				return cond.Expr{}
			}
		}
	}
	return record
}

// storedBy returns the value of a store, if it is sure to be the last of its function ahead of user.
func (r reader) storedBy(store *ssa.Store, user ssa.Instruction) cond.Expr {
	if store.Block() != user.Block() && !r.Pkg.Graph(r.fn).Dominates(store, user) {
		return cond.Expr{}
	}
	if value := r.read(store.Val); value.Expressible() {
		return value
	}
	return cond.Expr{}
}
