package safety

import (
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// MayCross says whether moved gives the same result after over as before it.
func (c *Checker) MayCross(moved, over ast.Node) finding.Verdict {
	readers, err := c.Instructions(moved)
	others, otherErr := c.Instructions(over)
	if err != nil || otherErr != nil {
		return notAnalyzed
	}
	var verdict finding.Verdict
	if _, isRun := moved.(ir.Run); isRun || takesTime(readers) {
		verdict = c.noBarrier(slices.DeleteFunc(slices.Clone(others), c.boundsShortLock))
	}
	for _, other := range others {
		for i := 0; i < len(readers) && verdict.Answer() != finding.Seen; i++ {
			verdict = verdict.And(c.MayPass(readers[i], other))
		}
	}
	return c.Grant(c.orWider(about(moved, verdict), func(wider *Checker) finding.Verdict { return wider.MayCross(moved, over) }))
}

// MayPass says whether one instruction reads the same after another as before it. The text completes "it ...".
func (c *Checker) MayPass(reader, other ssa.Instruction) (verdict finding.Verdict) {
	reading := c.Of(reader)
	if reading.Flags&(effect.Observes|effect.Prints|effect.Unknown) == 0 && len(reading.Reads) == 0 && len(reading.Memo) == 0 {
		return verdict
	}
	doing := c.Of(other)
	_, calls := other.(ssa.CallInstruction)
	switch {
	case reading.Flags&effect.Senses != 0 && (calls || doing.Needed()):
		verdict = timeless(reading)
	case reading.Flags&effect.Observes != 0 && doing.Flags&(letsOthersRun|effect.Acts) != 0:
		verdict = inputMayChange.Assumed("reads what other goroutines may change, by the time of %s", c.pkg.Where(c.pkg.Pos(other)))
	}
	writesShared := slices.ContainsFunc(doing.Writes, func(write effect.Access) bool {
		return write.In&c.effects.Frame(other.Parent()).Shared() != 0
	})
	if writesShared || doing.Flags&(letsOthersRun|effect.Acts) != 0 {
		verdict = verdict.And(c.printsTheSame(reading.Flags))
		if reading.Flags&effect.Unknown != 0 {
			verdict = verdict.And(inputMayChange.Assumed("runs code that is not in sight, and may read what %s changes", c.pkg.Where(c.pkg.Pos(other))))
		}
	}
	for _, read := range slices.Concat(reading.Reads, reading.Memo) {
		if answer := c.overwrites(other, doing, reader, read); answer > verdict.Answer() {
			verdict = verdict.And(changeOf(answer, "reads %s, which may change at %s", read.Place, c.pkg.Where(c.pkg.Pos(other))))
		}
	}
	return verdict
}

// letsOthersRun are the flags of code during which writes may happen that its summary does not list.
const letsOthersRun = effect.Unknown | effect.Syncs | effect.OtherBuilds | effect.Hides

// overwrites says whether other, which has the given effects, may change what reader reads.
func (c *Checker) overwrites(other ssa.Instruction, doing *effect.Effects, reader ssa.Instruction, read effect.Access) finding.Answer {
	frame := c.effects.Frame(reader.Parent())
	shared := frame.Shared()
	apart := other.Parent() != reader.Parent() // their regions cannot be compared
	sameMemory := func(write effect.Access) bool {
		bothShared := write.In&shared != 0 && read.In&shared != 0
		aliased := bothShared && (write.In|read.In)&effect.Foreign != 0
		return apart || aliased || write.In&read.In != 0
	}
	hits := func(write effect.Access) bool {
		return sameMemory(write) && (write.Place.Overlaps(read.Place) || read.Place.Generic())
	}
	surelyHits := func(write effect.Access) bool { return hits(write) && write.InSight() }
	switch {
	case slices.ContainsFunc(doing.Writes, surelyHits) && !c.fillsUnseen(other):
		return finding.Seen
	case slices.ContainsFunc(doing.Writes, hits) && !c.fillsUnseen(other),
		slices.ContainsFunc(doing.Writes, sameMemory) && c.isPunned(read.Place),
		c.mayWriteOperands(doing) && sameMemory(effect.Access{In: frame.Reach(effect.Outer | given(frame, other))}):
		return finding.Assumed
	case doing.Flags&letsOthersRun != 0 && (apart || read.In&shared != 0) && c.MayChange(read.Place):
		return finding.Assumed
	}
	return finding.Safe
}

// mayWriteOperands reports whether code runs a formatting method with an effect, or differs in another build.
// What those do to their operands is in no summary.
func (c *Checker) mayWriteOperands(doing *effect.Effects) bool {
	return doing.Flags&effect.OtherBuilds != 0 || c.noise(doing.Flags) != ""
}

// given returns the regions that the operands of an instruction point to.
func given(frame *effect.Frame, instr ssa.Instruction) (regions effect.Regions) {
	for _, operand := range instr.Operands(nil) {
		if *operand != nil {
			regions |= frame.Points(*operand)
		}
	}
	return regions
}
