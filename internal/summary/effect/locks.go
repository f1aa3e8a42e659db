package effect

import (
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// outweighed returns Unlocks if the function can return with more locks than it
// had, and Locks if with fewer. The other flag then stands alone.
func (f *Frame) outweighed() Flags {
	held := map[*ssa.BasicBlock]int{f.fn.Blocks[0]: 0}
	for _, b := range f.solver.pkg.Graph(f.fn).Order() {
		n, reached := held[b]
		for _, instr := range b.Instrs {
			if call, ok := instr.(ssa.CallInstruction); ok {
				n += f.locksTakenBy(call)
			}
		}
		switch returns := reached && ir.IsReturn(ir.Last(b)); {
		case returns && n > 0:
			return Unlocks
		case returns && n < 0:
			return Locks
		}
		for _, succ := range b.Succs {
			if _, known := held[succ]; reached && !known {
				held[succ] = n
			}
		}
	}
	return 0
}

func (f *Frame) locksTakenBy(instr ssa.CallInstruction) int {
	var flags Flags
	for _, callee := range f.Callees(instr) {
		flags |= f.solver.Of(callee).Flags
	}
	switch flags & (Locks | Unlocks) {
	case Locks:
		return 1
	case Unlocks:
		return -1
	}
	return 0
}
