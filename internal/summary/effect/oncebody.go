package effect

import (
	"cmp"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
)

// This file tells whether it matters who calls Do first. It does here:
//
//	func (r *Report) Wide() { r.once.Do(func() { r.width = 80 }) }
//	func (r *Report) Fit(n int) { r.once.Do(func() { r.width = n }) }

// hasOneBody reports whether a call of Do has the same outcome whoever comes first.
func (s *Solver) hasOneBody(do ssa.Instruction) bool { return s.findConstants().plainOnces[do] }

// findPlainOnces finds the calls of Do whose Once is only ever given one body,
// and that body nothing of the caller's.
func (s *Solver) findPlainOnces(onces []*ssa.Call) map[ssa.Instruction]bool {
	calls := map[slot][]*ssa.Call{}
	for _, do := range onces {
		once := s.slotOf(do.Call.Args[0])
		calls[once] = append(calls[once], do)
	}
	delete(calls, slot{})
	plain := map[ssa.Instruction]bool{}
	for once, list := range calls {
		body, _ := s.callGraph.Literal(ir.Body(list[0].Common()))
		isPlain := func(do *ssa.Call) bool {
			its, _ := s.callGraph.Literal(ir.Body(do.Common()))
			return its == body && s.takesOnlyOwner(do, once)
		}
		if ir.All(list, isPlain) && (body != callgraph.Callee{} || len(list) == 1) && !s.isLent(once, list) {
			for _, do := range list {
				plain[do] = true
			}
		}
	}
	return plain
}

// takesOnlyOwner reports whether all that the body of a Do is given belongs to
// the owner of the Once: the struct that has it, or the function that declares it.
func (s *Solver) takesOnlyOwner(do *ssa.Call, once slot) bool {
	isOwners := func(v ssa.Value) bool {
		if once.field != nil {
			return s.pkg.OriginOf(v) == s.pkg.OriginOf(ir.Holder(do.Call.Args[0]))
		}
		cell := s.pkg.CellOf(v)
		return cell != nil && s.outlives(cell.Allocs[0], once.variable) || isGlobal(ir.Base(cmp.Or(ir.Loaded(v), v)))
	}
	switch body := ir.Body(do.Common()).(type) {
	case *ssa.Function:
		return true
	case *ssa.MakeClosure:
		return ir.All(body.Bindings, isOwners)
	default: // a function that the owner has kept
		kept := ir.Loaded(body)
		return kept != nil && (isOwners(kept) || ir.Field(kept) != nil && isOwners(ir.Holder(kept)))
	}
}

// outlives reports whether there is only one of a local variable for each Once that is made.
func (s *Solver) outlives(variable *ssa.Alloc, once ssa.Value) bool {
	made, isLocal := once.(*ssa.Alloc)
	if !isLocal {
		return false
	}
	for fn := made.Parent().Parent(); fn != nil; fn = fn.Parent() {
		if variable.Parent() == fn {
			return true
		}
	}
	if variable.Parent() != made.Parent() {
		return false
	}
	loop := s.pkg.Graph(made.Parent()).Loop(variable.Block())
	return loop == nil || loop.Contains(made.Block())
}

// isLent reports whether a pointer to a Once goes anywhere but to the given calls of Do.
func (s *Solver) isLent(once slot, calls []*ssa.Call) bool {
	var addrs []ssa.Value
	switch cell := s.pkg.CellOf(once.variable); {
	case once.field != nil:
		addrs = s.pkg.Selections(once.field)
	case cell != nil:
		addrs = cell.Addrs
	default:
		addrs = []ssa.Value{once.variable}
	}
	return slices.ContainsFunc(addrs, func(addr ssa.Value) bool {
		return !ir.All(s.pkg.Users(addr), func(user ssa.Instruction) bool {
			switch user := user.(type) {
			case *ssa.Call:
				return slices.Contains(calls, user)
			case *ssa.Store:
				return user.Val != addr
			case *ssa.MakeClosure:
				return user.Fn.(*ssa.Function).Parent() != nil
			}
			return ir.Loaded(valueOf(user)) != nil
		})
	})
}

func valueOf(instr ssa.Instruction) ssa.Value {
	v, _ := instr.(ssa.Value)
	return v
}

func isGlobal(v ssa.Value) bool {
	_, ok := v.(*ssa.Global)
	return ok
}
