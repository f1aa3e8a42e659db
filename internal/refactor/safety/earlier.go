package safety

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// Body returns the effects of the body of a thunk, as the function that makes it sees them.
func (c *Checker) Body(thunk *ssa.Call, body ssa.Value) *effect.Effects {
	return c.inPackage(c.effects.Frame(thunk.Parent()).Running(thunk, body))
}

// MayRunEarlier says whether the body of a thunk can run where the thunk is made.
// order says what may happen between there and the first force.
func (c *Checker) MayRunEarlier(thunk *ssa.Call, body ssa.Value, order demand.Order) (verdict finding.Verdict) {
	if order > demand.Perhaps { // or else the body is cheap
		verdict = c.noBarrierAfter([]ssa.Instruction{thunk}, c.forcesOf(thunk)...).After("its body")
	}
	if order == demand.AtOnce {
		return verdict
	}
	return c.Grant(c.givesTheSameEarlier(thunk, c.Body(thunk, body), order).And(verdict))
}

// givesTheSameEarlier is MayRunEarlier, but for barriers. e are the effects of the body.
func (c *Checker) givesTheSameEarlier(thunk *ssa.Call, e *effect.Effects, order demand.Order) finding.Verdict {
	verdict := Pure(e).And(sameInAllBuilds(e.Flags)).Within("its body %s, and would do so earlier")
	return verdict.And(c.endsTheSameEarlier(thunk, e, order))
}

func (c *Checker) endsTheSameEarlier(thunk *ssa.Call, e *effect.Effects, order demand.Order) finding.Verdict {
	mayPanic := e.Flags&(effect.Panics|effect.Raises) != 0
	switch {
	case mayPanic && order == demand.Perhaps:
		return earlierFailure.Seen("its body may panic, and some path may not force it")
	case mayPanic && order == demand.Surely:
		return earlierFailure.Seen("its body may panic, and would do so ahead of other effects")
	case !c.unrecovered(thunk.Parent(), e.Flags).Safe():
		return recovered.Seen("its body may panic, and a caller recovers")
	case e.Flags&effect.Loops != 0 && order == demand.Perhaps:
		return earlierFailure.Seen("its body may not end, and some path may not force it")
	case order == demand.BeforeEffects && c.noise(effect.Prints) == "": // printing does not count there as an effect
		return finding.Verdict{}
	}
	return c.printsTheSame(e.Flags).After("its body").And(c.ReadsStay(thunk, e))
}

// ReadsStay says whether the body of a thunk, which has the effects e, reads
// the same at any later time as where the thunk is made.
func (c *Checker) ReadsStay(thunk *ssa.Call, e *effect.Effects) (verdict finding.Verdict) {
	for _, read := range slices.Concat(e.Reads, e.Memo) {
		verdict = verdict.And(changeOf(c.changeLater(thunk, read), "its body reads %s, which may change before the force", read.Place))
	}
	return verdict
}
