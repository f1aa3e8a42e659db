package effect

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// This file finds the ways to a cache in a field that do not select it, and so do not call Do first.

// overwritesField reports whether a store replaces a whole struct, which is not new, and has the field.
func (s *Solver) overwritesField(store *ssa.Store, field *types.Var) bool {
	_, isNew := ir.Base(store.Addr).(*ssa.Alloc)
	return !isNew && slices.ContainsFunc(s.storedTypes(store), func(t types.Type) bool { return hasField(t, field) })
}

// copiedWhole returns the type of a value that an instruction reads as a whole, or points to by another type. It leaves out literals.
func copiedWhole(instr ssa.Instruction) types.Type {
	if change, ok := instr.(*ssa.ChangeType); ok && !types.IsInterface(change.Type()) {
		return ir.Deref(change.X.Type())
	}
	addr := ir.Loaded(valueOf(instr))
	if made, ok := addr.(*ssa.Alloc); addr == nil || ok && ir.KindOf(made) == ir.Literal && !made.Heap {
		return nil
	}
	return ir.Deref(addr.Type())
}

// hasField reports whether a field is a part of the values of a type.
func hasField(t types.Type, field *types.Var) bool {
	fields, ok := t.Underlying().(*types.Struct)
	return ok && slices.ContainsFunc(slices.Collect(fields.Fields()), func(f *types.Var) bool { return f.Origin() == field || hasField(f.Type(), field) })
}

// boxesTypeParams reports whether generic code puts a value of a type parameter in an interface.
func (s *Solver) boxesTypeParams() bool {
	return s.hasInstruction(func(instr ssa.Instruction) bool {
		change, ok := instr.(*ssa.ChangeType)
		return ok && isGeneric(change.X.Type()) && types.IsInterface(change.Type())
	}) || slices.ContainsFunc(s.pkg.BoxedTypes(), isGeneric)
}

func (s *Solver) hasInstruction(accept func(ssa.Instruction) bool) bool {
	for _, fn := range s.pkg.Funcs {
		for instr := range ir.Instructions(fn) {
			if accept(instr) {
				return true
			}
		}
	}
	return false
}

// isPrintedWhole reports whether fmt or reflection may get to read all the fields of a struct that ptr points to.
func (s *Solver) isPrintedWhole(ptr types.Type) bool {
	named, _ := types.Unalias(ir.Deref(ptr)).(*types.Named)
	isArgument := func(arg types.Type) bool { return leadsTo(arg, named.Obj(), map[types.Type]bool{}) }
	if named != nil && slices.ContainsFunc(s.pkg.TypeArgs(), isArgument) && s.boxesTypeParams() {
		return true
	}
	return named != nil && slices.ContainsFunc(s.pkg.Boxes(), func(box *ssa.MakeInterface) bool {
		isOperand := ir.All(ir.Users(box), func(user ssa.Instruction) bool { _, stored := user.(*ssa.Store); return stored }) ||
			!box.Type().Underlying().(*types.Interface).Empty()
		printsItself := slices.ContainsFunc(stdlib.TextMethods, func(name string) bool { return ir.Method(box.X.Type(), nil, name) != nil })
		return (!isOperand || !printsItself) && leadsTo(box.X.Type(), named.Obj(), map[types.Type]bool{}) && s.mayBecomeAny(box.Type())
	})
}

// mayBecomeAny reports whether an interface is empty, or its values are converted to one that is.
func (s *Solver) mayBecomeAny(iface types.Type) bool {
	isEmpty := func(t types.Type) bool { return t.Underlying().(*types.Interface).Empty() }
	return isEmpty(iface) || s.hasInstruction(func(instr ssa.Instruction) bool {
		change, ok := instr.(*ssa.ChangeInterface)
		return ok && isEmpty(change.Type()) && types.Identical(change.X.Type(), iface)
	})
}

// leadsTo reports whether a value of type t may hold, or point to, one of a declared type.
func leadsTo(t types.Type, declared *types.TypeName, seen map[types.Type]bool) bool {
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj() == declared {
		return true
	}
	if seen[t] {
		return false
	}
	seen[t] = true
	if fields, ok := t.Underlying().(*types.Struct); ok {
		return slices.ContainsFunc(slices.Collect(fields.Fields()), func(field *types.Var) bool { return leadsTo(field.Type(), declared, seen) })
	}
	return ir.Elem(t) != nil && leadsTo(ir.Elem(t), declared, seen)
}

// storedTypes returns the types that a store may be of: in generic code, any type argument.
func (s *Solver) storedTypes(store *ssa.Store) []types.Type {
	if t := store.Val.Type(); !isGeneric(t) {
		return []types.Type{t}
	}
	return append([]types.Type{store.Val.Type()}, s.pkg.TypeArgs()...)
}
