package safety

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/summary/sharing"
)

// This file finds the comparisons that could tell a shared error from an equal one.

// mayBeFreshError reports whether comparing v may compare an error other than a sentinel.
func mayBeFreshError(v ssa.Value) bool {
	if boxed, ok := v.(*ssa.MakeInterface); ok && !ir.IsError(v.Type()) {
		v = boxed.X
	}
	return !ir.IsSentinel(v) && mayHoldError(v.Type())
}

// mayHoldError reports whether == on values of type t may get to an error.
func mayHoldError(t types.Type) bool {
	switch u := t.Underlying().(type) {
	case *types.Interface: // or a type parameter
		return types.Satisfies(types.Universe.Lookup("error").Type(), u) || ir.Method(t, nil, "Error") != nil
	case *types.Array:
		return mayHoldError(u.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(u.Fields()), func(field *types.Var) bool { return mayHoldError(field.Type()) })
	}
	return false
}

// libraryMayCompareErrors reports whether a call is like slices.Contains(errs, err).
func libraryMayCompareErrors(call *ssa.CallCommon) bool {
	callee := ir.StaticObject(call)
	if callee == nil || stdlib.Lookup(callee) == nil || !sharing.ComparesOperands(callee) {
		return false
	}
	return slices.ContainsFunc(call.Args, func(arg ssa.Value) bool {
		elem := ir.Elem(arg.Type())
		return mayBeFreshError(arg) || elem != nil && mayHoldError(elem)
	})
}
