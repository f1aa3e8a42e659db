package effect

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// This file finds hand-made caches: a private field or variable that one function fills after
// a miss, with a value that it returns, and that nothing else looks at.
//
//	if re, ok := patterns[text]; ok { return re }
//	re := compile(text)
//	patterns[text] = re
//	return re

// fillsCache reports whether an instruction stores in such a cache.
func (s *Solver) fillsCache(instr ssa.Instruction) bool {
	addr, value := storeOf(instr)
	if addr == nil || instr.Parent().Signature.Results().Len() == 0 {
		return false
	}
	fills, known := s.fills[instr]
	if !known {
		at := s.slotOf(addr)
		isOwn := at.field != nil || isGlobal(at.variable)
		fills = isOwn && s.followsMiss(instr, at) && isComputed(value) && !s.derives(value, at, map[ssa.Value]bool{}) &&
			s.returns(instr.Parent(), at, value) && s.isOnlyUsedBy(instr.Parent(), at)
		s.fills[instr] = fills
	}
	return fills
}

// storeOf returns the variable or field in which an instruction stores a value, itself or as an entry.
func storeOf(instr ssa.Instruction) (addr, value ssa.Value) {
	switch v := instr.(type) {
	case *ssa.Store:
		return v.Addr, v.Val
	case *ssa.MapUpdate:
		return ir.Loaded(v.Map), v.Value
	case *ssa.Call:
		if stdlib.Has(ir.StaticObject(v.Common()), stdlib.Stores) {
			return v.Call.Args[0], ir.Unboxed(v.Call.Args[len(v.Call.Args)-1])
		}
	}
	return nil, nil
}

// isComputed tells a result from a mark, such as true, and from what the caller has given.
func isComputed(v ssa.Value) bool {
	switch v.(type) {
	case *ssa.Const, *ssa.Parameter, *ssa.UnOp:
		return false
	}
	return true
}

func (s *Solver) followsMiss(instr ssa.Instruction, at slot) bool {
	return slices.ContainsFunc(ir.Branches(instr.Block()), func(branch ir.Branch) bool {
		return s.derives(branch.If.Cond, at, map[ssa.Value]bool{})
	})
}

// returns reports whether fn returns what it finds in a slot, as more than a truth value.
func (s *Solver) returns(fn *ssa.Function, at slot, stored ssa.Value) bool {
	for instr := range ir.Instructions(fn) {
		if ret, ok := instr.(*ssa.Return); ok && slices.ContainsFunc(ir.Results(ret), func(result ssa.Value) bool {
			return types.Identical(result.Type(), stored.Type()) && s.derives(result, at, map[ssa.Value]bool{})
		}) {
			return true
		}
	}
	return false
}

// derives reports whether v is computed from what a slot holds.
func (s *Solver) derives(v ssa.Value, at slot, seen map[ssa.Value]bool) bool {
	if s.slotOf(v) == at {
		return true
	}
	instr, ok := v.(ssa.Instruction)
	if !ok || seen[v] {
		return false
	}
	seen[v] = true
	inputs, _ := ir.Elements(v)
	for _, operand := range instr.Operands(nil) {
		if *operand != nil {
			inputs = append(inputs, *operand)
		}
	}
	return slices.ContainsFunc(inputs, func(input ssa.Value) bool { return s.derives(input, at, seen) })
}

// isOnlyUsedBy reports whether other functions only give a slot a new, empty value.
func (s *Solver) isOnlyUsedBy(fn *ssa.Function, at slot) bool {
	addrs := []ssa.Value{at.variable}
	if at.field != nil {
		addrs = s.pkg.Selections(at.field)
	}
	empties := func(user ssa.Instruction) bool {
		store, ok := user.(*ssa.Store)
		if !ok {
			return false
		}
		_, made := store.Val.(*ssa.MakeMap)
		return made || ir.IsZero(store.Val)
	}
	return ir.All(addrs, func(addr ssa.Value) bool {
		return ir.All(s.pkg.Users(addr), func(user ssa.Instruction) bool { return user.Parent() == fn || empties(user) })
	})
}
