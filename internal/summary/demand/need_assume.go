package demand

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// An assumption gives an outcome to each flag that a function tests more than once.
type assumption map[ssa.Value]bool

// assumptions lists those under which control can get to b.
func assumptions(graph *ir.Graph, b *ssa.BasicBlock) []assumption {
	tests := map[ssa.Value]int{}
	var flags []ssa.Value
	for _, block := range b.Parent().Blocks {
		test, ok := ir.Last(block).(*ssa.If)
		if !ok {
			continue
		}
		if def, computed := test.Cond.(ssa.Instruction); computed && graph.Loop(def.Block()) != nil {
			continue // it may change from turn to turn
		}
		if tests[test.Cond]++; tests[test.Cond] == 2 && len(flags) < limits.AssumedFlags {
			flags = append(flags, test.Cond)
		}
	}
	var list []assumption
	for outcomes := range 1 << len(flags) {
		a := assumption{}
		for i, flag := range flags {
			a[flag] = outcomes&(1<<i) != 0
		}
		if a.leads(b.Parent().Blocks[0], b, map[*ssa.BasicBlock]bool{}) {
			list = append(list, a)
		}
	}
	return list
}

func (a assumption) allows(b, succ *ssa.BasicBlock) bool {
	branch, ok := ir.BranchTo(b, succ)
	if !ok {
		return true
	}
	outcome, assumed := a[branch.If.Cond]
	return !assumed || outcome == branch.Taken
}

func (a assumption) leads(from, to *ssa.BasicBlock, seen map[*ssa.BasicBlock]bool) bool {
	seen[from] = true
	return from == to || slices.ContainsFunc(from.Succs, func(succ *ssa.BasicBlock) bool {
		return !seen[succ] && a.allows(from, succ) && a.leads(succ, to, seen)
	})
}
