package safety

import (
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// unwatched says whether no code out of sight can tell when an instruction, which has the given flags, forces a thunk.
func (c *Checker) unwatched(instr ssa.Instruction, flags effect.Flags) finding.Verdict {
	if flags&effect.Forces != 0 && c.exposure().thunks && !c.forcesOwnThunk(instr) {
		return unknownEffect.Assumed("forces a thunk, which a Peek in another package could tell")
	}
	return finding.Verdict{}
}

// forcesOwnThunk reports whether instr forces one thunk, which its function makes and only forces.
func (c *Checker) forcesOwnThunk(instr ssa.Instruction) bool {
	force, ok := instr.(*ssa.Call)
	if !ok {
		return false
	}
	made, ok := c.callGraph.Forced(force.Common()).(*ssa.Call)
	return ok && ir.PrimOf(made.Common()).Delays() && len(c.forcesOf(made)) == len(ir.Users(made)) && len(c.pkg.Copies(made)) == 1 &&
		c.Body(made, ir.Body(made.Common())).Flags&effect.Forces == 0
}

// forcesOf returns the forces of a thunk in its own function.
func (c *Checker) forcesOf(thunk *ssa.Call) (forces []ssa.Instruction) {
	for _, v := range c.pkg.Copies(thunk) {
		for _, user := range ir.Users(v) {
			if call, ok := user.(*ssa.Call); ok && c.callGraph.Forced(call.Common()) == v {
				forces = append(forces, call)
			}
		}
	}
	return forces
}
