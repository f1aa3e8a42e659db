package safety

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// changeLater says whether a read may give something else at a later time.
func (c *Checker) changeLater(reader ssa.Instruction, read effect.Access) finding.Answer {
	fn := reader.Parent()
	frame, graph := c.effects.Frame(fn), c.pkg.Graph(fn)
	for other := range ir.Instructions(fn) {
		switch other.(type) {
		case *ssa.Defer, *ssa.Go:
		case *ssa.Store, *ssa.MapUpdate, *ssa.Call:
			if !graph.ReachesAvoiding(reader, other, birthOf(other)...) {
				continue
			}
		default:
			continue
		}
		doing := c.Of(other)
		doing.Flags &^= effect.Unknown | effect.Syncs | effect.Hides // what that code changes is part of MayChange
		if answer := c.overwrites(other, doing, reader, read); answer != finding.Safe {
			return answer
		}
	}
	if read.In&outliving(frame, fn) == 0 {
		return finding.Safe
	}
	return c.change(read.Place)
}

// outliving returns the regions that code outside fn may get to change.
func outliving(frame *effect.Frame, fn *ssa.Function) effect.Regions {
	regions := effect.Foreign
	for instr := range ir.Instructions(fn) {
		if ret, ok := instr.(*ssa.Return); ok {
			for _, result := range ret.Results {
				regions |= frame.Points(result)
			}
		}
	}
	return frame.Reach(regions)
}

// MayChange reports whether anything may write to a place, other than to
// initialize memory that nothing else has seen yet.
func (c *Checker) MayChange(place effect.Place) bool { return c.change(place) != finding.Safe }

// change is like MayChange, and tells a write in sight from one that is only feared.
func (c *Checker) change(place effect.Place) finding.Answer {
	answer, known := c.changes[place]
	switch {
	case known:
	case c.isSeenWritten(place):
		answer = finding.Seen
	case c.isOpenToUnseen(place):
		answer = finding.Assumed
	}
	c.changes[place] = answer
	return answer
}

// isOpenToUnseen reports whether code that is out of sight may write to a place.
func (c *Checker) isOpenToUnseen(place effect.Place) bool {
	owner := c.pkg.Member(place.Owner)
	switch {
	case place.Kind == effect.Captured:
		return false
	case c.isPunned(place):
		return true
	case owner != nil && place.Kind == effect.Global:
		pointedTo := c.index().addressed[effect.Place{Kind: place.Kind, Name: place.Name, Owner: place.Owner}]
		return c.pkg.Open(owner.Scope().Lookup(place.Name)) || pointedTo && c.exposure().has(place)
	case place.Kind == effect.Field && c.pkg.Unseen(place.Name):
		return true
	case owner != nil:
		return c.exposure().has(place)
	case !c.pkg.Closed() || c.pkg.HasUnseenFiles() || place.Kind == effect.Global && stdlib.IsStd(place.Owner):
		return true
	}
	isOthers := place.Owner != "" || place == effect.Anywhere
	return isOthers && c.exposure().unknownRuns || c.exposure().has(place)
}

// isPunned reports whether a write of another type may change a place.
func (c *Checker) isPunned(place effect.Place) bool {
	return c.index().flags&effect.Puns != 0 && place.Kind != effect.Captured && !c.isUnaddressed(place)
}

func (c *Checker) isSeenWritten(place effect.Place) bool {
	unaddressed := c.isUnaddressed(place)
	return slices.ContainsFunc(c.index().places, func(written effect.Place) bool {
		byPlainPointer := written.Kind == effect.Pointee && written.Type != ""
		return written.Overlaps(place) && (!unaddressed || !byPlainPointer)
	})
}

// isUnaddressed reports whether no plain pointer can point to a field, an element or a package variable.
func (c *Checker) isUnaddressed(place effect.Place) bool {
	switch {
	case c.index().addressed[effect.Place{Kind: place.Kind, Name: place.Name, Owner: place.Owner}]:
		return false
	case place.Kind == effect.Field || place.Kind == effect.Global:
		return c.pkg.Member(place.Owner) != nil
	}
	return place.Kind == effect.Element && c.pkg.Closed()
}
