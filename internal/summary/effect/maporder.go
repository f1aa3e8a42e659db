package effect

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// This file tells the loops over a map whose outcome is the same in any order:
//
//	for key, n := range counts {
//		total += n               // integers are added up
//		copied[key] = n          // each turn has an entry of its own
//		keys = append(keys, key) // and a list is sorted before it is read
//	}
//	slices.Sort(keys)

// orderMayShow reports whether a range loop may have another outcome each time.
func (s *Solver) orderMayShow(iterator *ssa.Range) bool {
	users := ir.Users(iterator)
	if ir.IsBasic(iterator.X.Type(), types.IsString) || len(users) == 0 {
		return false
	}
	next, graph := users[0], s.pkg.Graph(iterator.Parent())
	loop := graph.Loop(next.Block())
	if loop == nil || loop.Header != next.Block() {
		return true
	}
	m := mapLoop{s, loop, next}
	for _, b := range iterator.Parent().Blocks {
		if !loop.Contains(b) {
			continue
		}
		leavesEarly := b != loop.Header && !ir.All(b.Succs, loop.Contains)
		if leavesEarly || !ir.All(b.Instrs, m.commutes) {
			return true
		}
	}
	return false
}

type mapLoop struct {
	*Solver
	*ir.Loop
	next ssa.Instruction
}

// commutes reports whether an instruction of the loop hands nothing to later turns that tells their order.
func (m mapLoop) commutes(instr ssa.Instruction) bool {
	switch v := instr.(type) {
	case *ssa.Phi:
		return v.Block() != m.Header || m.gathers(v)
	case *ssa.MapUpdate:
		key, ok := v.Key.(*ssa.Extract)
		return ok && key.Tuple == m.next.(ssa.Value) && key.Index == 1 && m.isOnlyUseOf(v.Map, v)
	case *ssa.Store:
		made, ok := ir.Base(v.Addr).(*ssa.Alloc)
		return ok && m.Contains(made.Block())
	case *ssa.Call:
		switch ir.Builtin(v.Common()) {
		case "len", "min", "max":
			return true
		case "append":
			_, gathered := v.Call.Args[0].(*ssa.Phi)
			return gathered
		}
		lib := ir.Described(v.Common())
		return lib != nil && changesNothing(lib) && !lib.CallsBack() && !slices.ContainsFunc(v.Call.Args, m.isPointing)
	case *ssa.Go, *ssa.Defer, *ssa.Send, *ssa.Select:
		return false
	}
	return true
}

// isOnlyUseOf reports whether a map that was made here is used in the loop by one instruction alone.
func (m mapLoop) isOnlyUseOf(made ssa.Value, use ssa.Instruction) bool {
	_, isMade := made.(*ssa.MakeMap)
	return isMade && ir.All(ir.Users(made), func(user ssa.Instruction) bool {
		return user == use || !m.Contains(user.Block()) && m.Header.Dominates(user.Block())
	})
}

// gathers reports whether a variable of the loop is a sum, or a list that is sorted afterwards.
func (m mapLoop) gathers(variable *ssa.Phi) bool {
	// The versions of the variable within a turn. Each may be used only to make the next.
	versions := []ssa.Value{variable}
	var after []ssa.Instruction
	for i := 0; i < len(versions); i++ {
		for _, user := range ir.Users(versions[i]) {
			switch next, _ := user.(ssa.Value); {
			case !m.Contains(user.Block()):
				after = append(after, user)
			case !addsTo(user, versions[i]):
				return false
			case !slices.Contains(versions, next):
				versions = append(versions, next)
			}
		}
	}
	for _, version := range versions {
		if phi, ok := version.(*ssa.Phi); ok && !m.joinsOnly(phi, versions) {
			return false
		}
	}
	if ir.IsBasic(variable.Type(), types.IsInteger) {
		return true
	}
	sort := slices.IndexFunc(after, sortsFully)
	return sort >= 0 && ir.All(after, func(user ssa.Instruction) bool {
		return user == after[sort] || m.pkg.Graph(user.Parent()).Dominates(after[sort], user)
	})
}

// joinsOnly reports whether all that reaches phi from within the loop is among the values.
func (m mapLoop) joinsOnly(phi *ssa.Phi, values []ssa.Value) bool {
	for i, edge := range phi.Edges {
		if m.Contains(phi.Block().Preds[i]) && !slices.Contains(values, edge) {
			return false
		}
	}
	return true
}

// addsTo reports whether instr passes v on, with something added to it or not.
func addsTo(instr ssa.Instruction, v ssa.Value) bool {
	switch instr := instr.(type) {
	case *ssa.Phi:
		return true
	case *ssa.BinOp:
		return instr.Op == token.ADD && instr.X == v && instr.Y != v && ir.IsBasic(v.Type(), types.IsInteger)
	case *ssa.Call:
		return ir.Builtin(instr.Common()) == "append" && instr.Call.Args[0] == v && instr.Call.Args[1] != v
	}
	return false
}

func sortsFully(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	return ok && stdlib.Has(ir.StaticObject(call.Common()), stdlib.SortsFully)
}

// isSortedAtOnce recognizes the inner call of slices.Sorted(maps.Keys(m)).
func isSortedAtOnce(call *ssa.Call) bool { return call != nil && ir.All(ir.Users(call), sortsFully) }
