package ir

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// Copies returns v, and the values of its function that may be v.
func (p *Package) Copies(v ssa.Value) []ssa.Value {
	list := []ssa.Value{v}
	add := func(v ssa.Value) {
		if !slices.Contains(list, v) {
			list = append(list, v)
		}
	}
	for i := 0; i < len(list); i++ {
		for _, user := range Users(list[i]) {
			switch user := user.(type) {
			case *ssa.Phi, *ssa.ChangeType:
				add(user.(ssa.Value))
			case *ssa.Store:
				if p.CellOf(user.Addr).Value() != list[i] {
					continue
				}
				for _, reader := range Users(user.Addr) {
					if load, ok := reader.(*ssa.UnOp); ok {
						add(load)
					}
				}
			}
		}
	}
	return list
}

// Counter returns the variable of the loop that an index counts the turns of, or nil.
func Counter(index ssa.Value) ssa.Instruction {
	if step, ok := index.(*ssa.BinOp); ok && step.Op == token.ADD {
		index = step.X
	}
	if phi, ok := index.(*ssa.Phi); ok {
		return phi
	}
	return nil
}

// IsRenewed reports whether the function of a call has always put another value in a place by then.
func (p *Package) IsRenewed(call ssa.Instruction, place Ref) bool {
	for instr := range Instructions(call.Parent()) {
		if assigned, value := p.Assignment(instr); value != nil && place.Within(assigned) && p.Graph(call.Parent()).Dominates(instr, call) {
			if store, ok := instr.(*ssa.Store); !ok || p.CellOf(store.Addr).Value() == nil {
				return true
			}
		}
	}
	return false
}

// IsElement reports whether addr is that of an element of a slice or an array.
func IsElement(addr ssa.Value) bool {
	_, ok := addr.(*ssa.IndexAddr)
	return ok
}

// DecidesOn reports whether a result of call is tested on the way to b.
func DecidesOn(call *ssa.Call, b *ssa.BasicBlock) bool {
	return slices.ContainsFunc(Branches(b), func(branch Branch) bool { return branch.If.Block() == call.Block() })
}

// IsReturn reports whether instr is a return.
func IsReturn(instr ssa.Instruction) bool {
	_, ok := instr.(*ssa.Return)
	return ok
}

// All reports whether each element of a list passes a test.
func All[E any](list []E, test func(E) bool) bool {
	return !slices.ContainsFunc(list, func(e E) bool { return !test(e) })
}

// IsSentinel reports whether an error is nil, or a package variable.
func IsSentinel(err ssa.Value) bool {
	_, global := Loaded(err).(*ssa.Global)
	return global || IsZero(err)
}

// IsRangeCounter reports whether a variable starts at -1 and is only ever increased by one, as that of a range over a slice.
func IsRangeCounter(counter *ssa.Phi) bool {
	isInt := func(v ssa.Value, n int64) bool {
		c, ok := v.(*ssa.Const)
		return ok && c.Value != nil && IsBasic(c.Type(), types.IsInteger) && c.Int64() == n
	}
	return All(counter.Edges, func(edge ssa.Value) bool {
		step, ok := edge.(*ssa.BinOp)
		return isInt(edge, -1) || ok && step.Op == token.ADD && step.X == counter && isInt(step.Y, 1)
	})
}
