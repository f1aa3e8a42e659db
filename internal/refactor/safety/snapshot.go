package safety

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// Spoils returns why an instruction is likely to change what reader reads, or
// nil. Unlike the other questions it serves a report, so a mere fear does not count.
func (c *Checker) Spoils(other, reader ssa.Instruction) error {
	verdict := c.MayPass(reader, other)
	if verdict.Answer() != finding.Assumed {
		return verdict.Err()
	}
	flags := c.Of(other).Flags
	call, _ := other.(*ssa.Call)
	reading := c.Of(reader)
	if reading.Flags&effect.Observes != 0 && flags&(effect.Unlocks|effect.Signals) != 0 {
		return verdict.Err()
	}
	for _, read := range slices.Concat(reading.Reads, reading.Memo) {
		letsGoroutinesRun := flags&(effect.Unlocks|effect.Signals) != 0 && c.MayChange(read.Place)
		isHandedOver := flags&effect.Unknown != 0 && call != nil && given(c.effects.Frame(call.Parent()), call)&read.In&^effect.Outer != 0
		if letsGoroutinesRun || isHandedOver || flags&effect.Unknown != 0 && c.change(read.Place) == finding.Seen {
			return verdict.Err()
		}
	}
	return nil
}
