package demand

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
)

// This file describes the logger that a method such as With returns, so that
// the guard of log.With(x).Debug(y) can be asked of log itself.

// Makes returns the loggers that a function such as With may return, in terms
// of its parameters, or nil if they are not known.
func (s *Solver) Makes(callee callgraph.Callee) []cond.Expr {
	if callee.Func != nil {
		obj, ok := callee.Func.Object().(*types.Func)
		if !ok || !names.DerivesLogger(obj.Name()) || !returnsLogger(obj) {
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
				} else if !is[*ssa.UnOp](access) {
					record = record.WithField(ir.Field(use).Name(), cond.Expr{})
				}
			}
		case *ssa.Store:
			if _, own := ptr.(*ssa.Alloc); !own || use.Addr != ptr {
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
