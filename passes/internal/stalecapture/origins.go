package stalecapture

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// A refSet is a small set of names. Its methods leave the receiver as it is.
type refSet []ir.Ref

func (s refSet) with(refs ...ir.Ref) refSet {
	for _, ref := range refs {
		if !slices.Contains(s, ref) {
			s = append(slices.Clip(s), ref)
		}
	}
	return s
}

func (s refSet) without(gone func(ir.Ref) bool) refSet {
	if !slices.ContainsFunc(s, gone) {
		return s
	}
	return slices.DeleteFunc(slices.Clone(s), gone)
}

// covers reports whether ref is in the set, or is reached from a member.
func (s refSet) covers(ref ir.Ref) bool { return slices.ContainsFunc(s, ref.Within) }

// under returns the set's members that are ref, or are reached from it.
func (s refSet) under(ref ir.Ref) refSet {
	return s.without(func(member ir.Ref) bool { return !member.Within(ref) })
}

func (s refSet) meets(refs []ir.Ref) bool {
	return slices.ContainsFunc(refs, func(ref ir.Ref) bool { return slices.Contains(s, ref) })
}

// origins returns the name of v, and those of all that v is a view of: the array
// under a slice, the parent of a context, the file under a reader. Variables are read at the given point.
func (c *Checker) origins(v ssa.Value, at ssa.Instruction) refSet {
	return c.originsOf(c.IR.RefOf(v), at, func(*ssa.Slice) bool { return true })
}

// wholeOrigins is like origins, but stops at a part of a slice that moves.
func (c *Checker) wholeOrigins(v ssa.Value, at ssa.Instruction) refSet {
	return c.originsOf(c.IR.RefOf(v), at, func(s *ssa.Slice) bool {
		return isFixed(s.Low) && (isFixed(s.High) || ir.Counter(c.IR.Resolve(s.High)) == nil)
	})
}

// targets is like origins, but stops at a part of a slice whose start moves, as in an arena.
func (c *Checker) targets(v ssa.Value, at ssa.Instruction) refSet {
	return c.originsOf(c.IR.RefOf(v), at, func(s *ssa.Slice) bool { return isFixed(s.Low) })
}

func isFixed(bound ssa.Value) bool {
	_, constant := bound.(*ssa.Const)
	return bound == nil || constant
}

func (c *Checker) originsOf(ref ir.Ref, at ssa.Instruction, through func(*ssa.Slice) bool) refSet {
	set := refSet{ref}
	for i := 0; i < len(set); i++ {
		if set[i].Path != "" {
			continue
		}
		if slice, ok := set[i].Root.(*ssa.Slice); ok && !through(slice) {
			continue
		}
		for _, v := range c.viewed(set[i].Root, at) {
			set = set.with(c.IR.RefOf(v))
		}
	}
	return set
}

// viewed returns what v is directly a view of.
func (c *Checker) viewed(v ssa.Value, at ssa.Instruction) []ssa.Value {
	switch v := v.(type) {
	case *ssa.Slice:
		return []ssa.Value{v.X}
	case *ssa.TypeAssert:
		return []ssa.Value{v.X}
	case *ssa.Extract:
		if _, isCall := v.Tuple.(*ssa.Call); v.Index == 0 && isCall {
			return []ssa.Value{v.Tuple}
		}
	case *ssa.Call:
		if isView(v.Common()) {
			return v.Call.Args[:1]
		}
	case *ssa.UnOp: // a value that was read before its place was overwritten
		if cell := c.IR.CellOf(v.X); cell != nil {
			return c.valuesAt(cell, v)
		}
	case *ssa.Alloc:
		return c.valuesAt(c.IR.CellOf(v), at)
	}
	return nil
}

// valuesAt returns the values that a variable may have at an instruction.
func (c *Checker) valuesAt(cell *ir.Cell, at ssa.Instruction) []ssa.Value {
	var stores []ssa.Instruction
	for _, store := range cell.Stores {
		if store.Parent() == at.Parent() {
			stores = append(stores, store)
		}
	}
	var values []ssa.Value
	for _, store := range stores {
		if value := store.(*ssa.Store).Val; !ir.IsZero(value) && c.IR.Graph(at.Parent()).ReachesAvoiding(store, at, stores...) {
			values = append(values, value)
		}
	}
	return values
}

// isView reports whether the result of a call is a view of its first argument.
func isView(call *ssa.CallCommon) bool {
	if obj := ir.StaticObject(call); obj != nil && len(call.Args) > 0 {
		return stdlib.ReturnsView(obj, call.Args[0].Type())
	}
	return ir.Builtin(call) == "append"
}
