package demand

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// UsesAfter lists the uses, in the view [Locally], of all that some code computes or fills.
func (s *Solver) UsesAfter(code ir.Code) []Use {
	t := &tracer{Solver: s, view: Locally, seen: map[ssa.Value]bool{}}
	inside := map[ssa.Instruction]bool{}
	for _, instr := range code.Instrs {
		inside[instr] = true
	}
	entry := code.Entry()
	// A variable that the code sets on some paths is followed past the join, but not into the next turn of a loop.
	var follow func(v ssa.Value)
	follow = func(v ssa.Value) {
		t.seen[v] = true
		for _, user := range ir.Users(v) {
			phi, joins := user.(*ssa.Phi)
			switch {
			case inside[user]:
			case !joins || phi.Block().Dominates(entry):
				t.visit(v, user)
			case !t.seen[phi]:
				follow(phi)
			}
		}
	}
	for _, instr := range code.Instrs {
		if v, ok := instr.(ssa.Value); ok && !ir.IsLoopState(v) && !ir.IsLoopState(ir.Loaded(v)) {
			follow(v)
		}
	}
	return slices.DeleteFunc(t.list, func(use Use) bool { return inside[use.Instr] })
}
