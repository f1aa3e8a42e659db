package suite

import (
	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/worth/heat"
)

// rank returns the heat of the hottest call in a finding, and the cost of all its calls.
func (r *runner) rank(f refactor.Proposal) finding.Rank {
	code := f.Subject
	if code == nil {
		code = f.Extent()
	}
	rank := finding.Rank{Heat: -1}
	if fn := r.IR.FuncAt(code); fn != nil {
		r.IR.Try(fn, func() {
			for call := range ir.Calls(fn) {
				if ir.Within(call.Pos(), code) {
					rank.Heat = max(rank.Heat, int(r.Worth.Heat(call).Level))
					rank.Cost += r.Costs.Call(call.Common()).Usual
				}
			}
		})
	}
	if rank.Heat < 0 {
		rank.Heat = int(heat.Unknown)
	}
	return rank
}
