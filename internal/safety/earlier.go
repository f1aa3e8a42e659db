package safety

import (
	"errors"
	"fmt"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/demand"
	"github.com/lazyvet/lazyvet/internal/effect"
)

// Body returns the effects of the body of a thunk, as the function that makes it sees them.
func (c *Checker) Body(thunk *ssa.Call, body ssa.Value) *effect.Effects {
	return c.inPackage(c.effects.Frame(thunk.Parent()).Running(thunk, body))
}

// MayRunEarlier reports why the body of a thunk cannot run where the thunk is
// made, if it cannot. order says what may happen between there and the first force.
func (c *Checker) MayRunEarlier(thunk *ssa.Call, body ssa.Value, order demand.Order) error {
	e := c.Body(thunk, body)
	mayPanic := e.Flags&(effect.Panics|effect.Raises) != 0
	switch {
	case order == demand.AtOnce:
		return nil
	case !demand.IsPure(e):
		return fmt.Errorf("its body %s, and would do so earlier", e.Reason())
	case mayPanic && order == demand.Perhaps:
		return errors.New("its body may panic, and some path may not force it")
	case mayPanic && order == demand.Surely:
		return errors.New("its body may panic, and would do so ahead of other effects")
	case mayPanic && c.UnderRecover(thunk.Parent()):
		return errors.New("its body may panic, and a caller recovers")
	case e.Flags&effect.Loops != 0 && order == demand.Perhaps:
		return errors.New("its body may not end, and some path may not force it")
	case order == demand.BeforeEffects:
		return nil
	}
	return c.ReadsStay(thunk, e)
}

// ReadsStay reports why the body of a thunk, which has the effects e, may read
// something else at a later time than where the thunk is made, if it may.
func (c *Checker) ReadsStay(thunk *ssa.Call, e *effect.Effects) error {
	for _, read := range slices.Concat(e.Reads, e.Memo) {
		if !c.isStable(thunk, read) {
			return fmt.Errorf("its body reads %s, which may change before the force", read.Place)
		}
	}
	return nil
}
