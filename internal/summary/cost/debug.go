package cost

import (
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// jumps has, for some blocks that end in a test, the block that follows.
type jumps map[*ssa.BasicBlock]*ssa.BasicBlock

// whileDebugIsOff returns where the tests of disabled levels in fn lead.
func whileDebugIsOff(fn *ssa.Function, testsDebug func(*ssa.If) bool) jumps {
	off := jumps{}
	for _, b := range fn.Blocks {
		if test, ok := ir.Last(b).(*ssa.If); ok {
			if side := idleSide(b.Succs[0], b.Succs[1]); side != nil && testsDebug(test) {
				off[b] = side
			}
		}
	}
	return off
}

// idleSide returns the side of a test that does nothing of its own, or nil. Libraries
// order their levels both ways, so that tells "off" better than the operator does.
func idleSide(yes, no *ssa.BasicBlock) *ssa.BasicBlock {
	switch {
	case returnsAtOnce(no):
		return no
	case returnsAtOnce(yes):
		return yes
	case ir.IsRightOfOr(no) || len(no.Preds) > 1:
		return no
	case len(yes.Preds) > 1:
		return yes
	}
	return nil
}
