package demand

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// This file follows a callback or an interface value that an object keeps in a field, back to that same object:
//
//	s.onLoad = func() { s.ensure() }   // so x.onLoad() may force x.once
//	s.plugin = &cache{owner: s}        // so may x.plugin.Start(), if that calls owner.ensure
//
// The call graph cannot tell this, since it has one node for the field of all objects.

// A keeping is a value that is put in a field of holder, or in a slice there. Both are named as at the instruction.
type keeping struct {
	holder ir.Ref
	value  ssa.Value
	at     ssa.Instruction
}

// possibleOfKept returns what a call of something that is kept in a field may force in the object that has the field.
func (s *Solver) possibleOfKept(call *ssa.CallCommon) (list []PossibleForce) {
	selection := s.selectionOf(call.Value)
	if selection == nil {
		return nil
	}
	holder := s.Pkg.RefOf(ir.Holder(selection))
	for _, k := range s.keptIn(ir.Field(selection)) {
		rename := func(ref ir.Ref) (ir.Ref, bool) {
			ref = s.throughNewObject(ref, k.holder)
			if ref.Within(k.holder) && ref.Index == k.holder.Index {
				return holder.Then(ref.Path[len(k.holder.Path):]), true
			}
			return ref, isGlobal(ref) && isGlobal(holder) && holder == k.holder
		}
		for _, p := range s.possibleOfValue(call, k.value) {
			ref, ok := rename(p.Ref)
			if !ok || s.isForcedBefore(k.at, s.throughNewObject(p.Ref, k.holder)) {
				continue
			}
			renamed := PossibleForce{Ref: ref, Steps: s.step(k.at.Pos(), "the object is given what it calls", p.Steps...)}
			for _, t := range p.tests {
				ref, _ := rename(t.ref)
				renamed.tests = append(renamed.tests, flagTest{ref, t.set})
			}
			list = append(list, renamed)
		}
	}
	if len(list) == 0 {
		return nil
	}
	return s.via(call, "calls what is kept in "+ir.Field(selection).Name(), list)
}

func isGlobal(ref ir.Ref) bool { return ref.Root.Parent() == nil }

// possibleOfValue returns what a call may force, if its function or receiver is v.
func (s *Solver) possibleOfValue(call *ssa.CallCommon, v ssa.Value) []PossibleForce {
	if !call.IsInvoke() {
		return s.PossibleForcesOf(v)
	}
	concrete := ir.Unboxed(s.Pkg.Resolve(v))
	method := ir.Method(concrete.Type(), call.Method.Pkg(), call.Method.Name())
	if method == nil || ir.IsAbstract(method) {
		return nil
	}
	return s.bind(s.CallGraph.Declared(method), []ssa.Value{concrete})
}

// selectionOf returns x.f for the value x.f or x.f[i]. It leaves out maps and
// constant indexes, where the caller picks one element and the others are not called.
func (s *Solver) selectionOf(v ssa.Value) ssa.Value {
	addr := ir.Loaded(s.Pkg.Resolve(v))
	if element, ok := addr.(*ssa.IndexAddr); ok && ir.Counter(element.Index) != nil {
		addr = ir.Loaded(s.Pkg.Resolve(element.X))
	}
	if selection, ok := addr.(*ssa.FieldAddr); ok {
		return selection
	}
	return nil
}

// keptIn returns what the package puts in a field.
func (s *Solver) keptIn(field *types.Var) (list []keeping) {
	for _, selection := range s.Pkg.Selections(field) {
		for _, user := range ir.Users(selection) {
			if store, ok := user.(*ssa.Store); ok && store.Addr == selection {
				list = append(list, s.keepings(keeping{s.Pkg.RefOf(ir.Holder(selection)), store.Val, store}, 0)...)
			}
		}
	}
	return list
}

// keepings takes a slice apart, and follows a parameter of a setter or a constructor to its arguments.
func (s *Solver) keepings(k keeping, depth int) (list []keeping) {
	value, fn := s.Pkg.Resolve(k.value), k.at.Parent()
	if call, ok := value.(*ssa.Call); ok && ir.Builtin(call.Common()) == "append" {
		value = call.Call.Args[len(call.Call.Args)-1]
	}
	if elements, ok := ir.Elements(value); ok {
		for _, element := range elements {
			list = append(list, s.keepings(keeping{k.holder, element, k.at}, depth)...)
		}
		return list
	}
	param, _ := value.(*ssa.Parameter)
	i := slices.Index(fn.Params, param)
	if i < 0 || depth == limits.SettersOfKept {
		return []keeping{k}
	}
	for _, call := range s.CallGraph.Callers(fn) {
		if call.Common().StaticCallee() == nil || len(call.Common().Args) != len(fn.Params) {
			continue
		}
		holder, ok := s.Rebase(k.holder, fn, call.Common().Args)
		if !ok && call.Value() != nil && s.newResult(fn) == k.holder.Root {
			holder, ok = s.Pkg.RefOf(call.Value()).Then(k.holder.Path), true
		}
		if ok {
			list = append(list, s.keepings(keeping{holder, call.Common().Args[i], call}, depth+1)...)
		}
	}
	return list
}

// newResult returns the object that a constructor makes and returns as its only result, or nil.
func (s *Solver) newResult(fn *ssa.Function) ssa.Value {
	for instr := range ir.Instructions(fn) {
		if ret, ok := instr.(*ssa.Return); ok && len(ret.Results) == 1 {
			ref := s.Pkg.RefOf(ret.Results[0])
			if _, isNew := ref.Root.(*ssa.Alloc); isNew && ref.Path == "" {
				return ref.Root
			}
		}
	}
	return nil
}

// throughNewObject renames c.owner.once to s.once, where c is &cache{owner: s} or newCache(s), and is not the holder.
func (s *Solver) throughNewObject(ref, holder ir.Ref) ir.Ref {
	inner := ref
	call, isCall := ref.Root.(*ssa.Call)
	if isCall && call.Call.StaticCallee() != nil {
		inner.Root = s.newResult(ir.Origin(call.Call.StaticCallee()))
	}
	object, isNew := inner.Root.(*ssa.Alloc)
	if !isNew || ref.Root == holder.Root || ref.Index != nil {
		return ref
	}
	for instr := range ir.Instructions(object.Parent()) {
		place, value := s.Pkg.Assignment(instr)
		if value == nil || place.Path == "" || !inner.Within(place) || ir.Deref(value.Type()) == value.Type() {
			continue
		}
		renamed, ok := s.Pkg.RefOf(value).Then(inner.Path[len(place.Path):]), true
		if isCall {
			renamed, ok = s.Rebase(renamed, object.Parent(), call.Call.Args)
		}
		if ok {
			return renamed
		}
	}
	return ref
}

// isForcedBefore reports whether a callback comes too late for the body of what it forces.
func (s *Solver) isForcedBefore(at ssa.Instruction, ref ir.Ref) bool {
	for call := range ir.Calls(at.Parent()) {
		if call == at || !s.Pkg.Graph(at.Parent()).Dominates(call, at) {
			continue
		}
		var forces []PossibleForce
		if prim := ir.PrimOf(call.Common()); prim == thunkapi.Force || prim == thunkapi.OnceDo {
			forces = s.direct(call.Call.Args[0], call.Pos(), "")
		} else if callee := ir.StaticObject(call.Common()); callee != nil {
			forces = s.bind(s.CallGraph.Declared(callee), call.Call.Args)
		}
		if slices.ContainsFunc(forces, PossibleForce{Ref: ref}.sameRef) {
			return true
		}
	}
	return false
}
