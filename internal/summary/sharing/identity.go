package sharing

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// mayCompare reports whether a callee whose body is out of view could tell by identity
// that what its i'th argument holds is the same as something else that it is given.
// What it has kept from an earlier call was let go then.
func mayCompare(call *ssa.CallCommon, callee callgraph.Callee, i int) bool {
	args := ir.Args(call)
	if !leadsToIdentity(args[i].Type(), map[types.Type]bool{}) {
		return false
	}
	if fn, ok := callee.Object.(*types.Func); ok && callee.Library() != nil {
		return ComparesOperands(fn)
	}
	isOnePointer := ir.Deref(args[i].Type()) != args[i].Type()
	others := slices.Delete(slices.Clone(args), i, i+1)
	return !isOnePointer || slices.ContainsFunc(others, func(other ssa.Value) bool {
		return leadsToIdentity(other.Type(), map[types.Type]bool{})
	})
}

// ComparesOperands reports whether a function of the standard library may apply == to the
// caller's values. It can do so only to those that it takes as comparable, or as any.
func ComparesOperands(fn *types.Func) bool {
	sig := fn.Origin().Signature()
	for param := range sig.TypeParams().TypeParams() {
		if constraint := param.Underlying().(*types.Interface); constraint.IsComparable() {
			return true
		}
	}
	// Those that look up a key, such as sync.Map.Load and Context.Value, are methods.
	if sig.Recv() == nil || stdlib.Has(fn, stdlib.PrintsOperands) {
		return false
	}
	return slices.ContainsFunc(slices.Collect(sig.Params().Variables()), func(param *types.Var) bool {
		iface, ok := types.Unalias(param.Type()).(*types.Interface)
		return ok && iface.Empty()
	})
}

// leadsToIdentity reports whether a value of type t may hold or yield something that == tells from an equal copy.
func leadsToIdentity(t types.Type, seen map[types.Type]bool) bool {
	if seen[t] {
		return false
	}
	seen[t] = true
	switch u := t.Underlying().(type) {
	case *types.Basic:
		return u.Kind() == types.UnsafePointer
	case *types.Slice, *types.Array:
		return leadsToIdentity(u.(interface{ Elem() types.Type }).Elem(), seen)
	case *types.Map:
		return leadsToIdentity(u.Key(), seen) || leadsToIdentity(u.Elem(), seen)
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(u.Fields()), func(field *types.Var) bool { return leadsToIdentity(field.Type(), seen) })
	}
	return true
}
