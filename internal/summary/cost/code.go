package cost

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// OfCode returns the cost of running some statements once. A loop that only
// counts or compares is left out, since it makes nothing that could be saved.
func (s *Solver) OfCode(code ir.Code) Cost {
	if len(code.Instrs) == 0 {
		return Cost{}
	}
	entry := code.Entry()
	fn := entry.Parent()
	profile := newProfile(s.pkg.Graph(fn), s.paths.Paths(fn), fn, nil)
	var total Cost
	add := func(c Cost, runs float64) {
		if once := profile.runs[entry.Index]; once > 0 {
			total = total.Plus(c.Share(runs / once))
		}
	}
	var working []*ssa.BasicBlock
	for _, instr := range code.Instrs {
		c := s.Instruction(instr)
		if body := loopBody(instr); body != nil && s.table.Get(body).Usual > 0 {
			c = Cost{Usual: scan + turns*s.table.Get(body).Usual, Most: Unbounded}
		}
		if add(c, profile.runs[instr.Block().Index]); c.Usual >= allocation/2 && profile.runs[instr.Block().Index] > 0 {
			working = append(working, instr.Block())
		}
	}
	for _, loop := range profile.loops {
		isOwn := func(own *ir.Loop) bool {
			return own.Header == loop.header && slices.ContainsFunc(working, own.Contains)
		}
		if slices.ContainsFunc(code.Loops, isOwn) {
			add(Cost{Usual: operation, Most: Unbounded}, loop.overhead)
		}
	}
	return total
}
