package eager

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file keeps eagerlocal from findings that are true but pointless.

// The chances of being skipped, if one test decides, and if two must agree.
const (
	oneTest  = 0.45
	twoTests = 0.2
)

// isWorthMoving reports whether enough is saved often enough. Work that is not
// heavy, such as one Sprintf, is worth it only where it is nearly always skipped.
func (c *checker) isWorthMoving(w work, uses []demand.Use) bool {
	places := c.placesFor(w, uses)
	switch chance := c.Demand.SkipChance(w.Call.Call, places); {
	case chance < twoTests || c.isDwarfed(w):
		return false
	case chance < oneTest:
		return w.cost.Share(0.5).Heavy()
	}
	return w.cost.Heavy() || len(places) == 1 && c.Paths.Paths(w.Parent()).Failing(places[0].Block()) || !slices.ContainsFunc(uses, func(use demand.Use) bool {
		return !slices.ContainsFunc(use.Branches(), func(branch ir.Branch) bool {
			return c.IR.Graph(w.Parent()).Dominates(w.Call.Call, branch.If) && (c.isLevelTest(branch) || isCacheMiss(branch))
		})
	})
}

// maxPlaces is how often a reviewer would let the work be written.
const maxPlaces = 3

// placesFor returns the points to which the work could move: its first uses, or,
// where one path has two of those, the point that comes before all of them.
func (c *checker) placesFor(w work, uses []demand.Use) []demand.Use {
	graph := c.IR.Graph(w.Parent())
	var places []demand.Use
	for _, use := range uses {
		if !slices.ContainsFunc(uses, func(other demand.Use) bool {
			return other.From == nil && other.Block() != use.Block() && other.Block().Dominates(use.Block())
		}) && !slices.ContainsFunc(places, func(place demand.Use) bool { return place.Block() == use.Block() }) {
			places = append(places, use)
		}
	}
	common, overlap := places[0].Block(), false
	for _, place := range places {
		for !common.Dominates(place.Block()) {
			common = common.Idom()
		}
		overlap = overlap || place.From == nil && slices.ContainsFunc(places, func(other demand.Use) bool {
			return other.Instr != place.Instr && graph.ReachesAvoiding(place.Instr, other.Instr, w.Call.Call)
		})
	}
	if overlap || len(places) > maxPlaces {
		return []demand.Use{{Instr: common.Instrs[0]}}
	}
	return places
}

// isDwarfed reports whether the work is too small a part of its function to matter.
func (c *checker) isDwarfed(w work) bool {
	const smallShare = 0.02
	return !c.IR.InLoop(w.Call.Call) && c.Costs.Of(callgraph.Callee{Func: w.Parent()}).Share(smallShare).Usual > w.cost.Usual
}

// validates reports whether the work is the program's own, and may panic on
// purpose. It may then stand early so as to check its input on every path.
func (c *checker) validates(w work) bool {
	return c.Effects.Call(w.Call.Call).Flags&effect.Raises != 0 && ir.Described(w.Common()) == nil
}

// isDoubleChecked recognizes work that follows a miss in shared state, and is
// dropped only if another goroutine has got there first.
func (c *checker) isDoubleChecked(w work, skip ssa.Instruction) bool {
	graph := c.IR.Graph(w.Parent())
	var before, after bool
	for call := range ir.Calls(w.Parent()) {
		if call != w.Call.Call && c.Effects.Call(call).Flags&effect.Syncs != 0 {
			before = before || decidesOn(call, w.Block())
			after = after || graph.Dominates(w.Call.Call, call) && graph.Dominates(call, skip)
		}
	}
	return before && after
}

// isRefusal recognizes a handler that logs why it gives up, since it has no error to return.
func (c *checker) isRefusal(w work, skip ssa.Instruction) bool {
	branches := ir.Branches(skip.Block())
	if _, returns := skip.(*ssa.Return); !returns || w.Parent().Signature.Results().Len() > 0 || len(branches) == 0 {
		return false
	}
	entry := branches[0].If.Block().Succs[1]
	if branches[0].Taken {
		entry = branches[0].If.Block().Succs[0]
	}
	return c.IR.Graph(w.Parent()).Dominates(w.Call.Call, branches[0].If) && slices.ContainsFunc(w.Parent().Blocks, func(b *ssa.BasicBlock) bool {
		return entry.Dominates(b) && slices.ContainsFunc(b.Instrs, c.logs)
	})
}

func (c *checker) logs(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok || len(ir.Args(call.Common())) == 0 {
		return false
	}
	return c.Demand.NeedAt(call, len(ir.Args(call.Common()))-1).Level != loggers.NoLevel
}

// isCacheMiss recognizes the finding that a map lacks a key.
func isCacheMiss(branch ir.Branch) bool {
	found, ok := branch.If.Cond.(*ssa.Extract)
	if ok {
		_, ok = found.Tuple.(*ssa.Lookup)
	}
	return ok && !branch.Taken
}
