package safety

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file tells a write that initializes from one that changes what others have seen.
//
//	o := &order{}
//	o.count = 1 // initializes
//	orders <- o
//	o.count = 0 // changes

// birthOf returns the allocation that an instruction fills, which gives it another target each time.
func birthOf(instr ssa.Instruction) []ssa.Instruction {
	var target ssa.Value
	switch instr := instr.(type) {
	case *ssa.Store:
		target = instr.Addr
	case *ssa.FieldAddr:
		target = instr
	case *ssa.MapUpdate:
		target = instr.Map
	}
	base := ir.Base(target)
	if slice, ok := base.(*ssa.Slice); ok { // make with a constant size slices a new array
		base = slice.X
	}
	switch made := base.(type) {
	case *ssa.Alloc, *ssa.MakeMap, *ssa.MakeSlice:
		return []ssa.Instruction{made.(ssa.Instruction)}
	}
	return nil
}

// fillsUnseen reports whether instr initializes an object to which nothing else
// points yet. Regions cannot tell that from the object of a loop's last turn.
func (c *Checker) fillsUnseen(instr ssa.Instruction) bool {
	births := birthOf(instr)
	if births == nil {
		return false
	}
	graph := c.pkg.Graph(instr.Parent())
	var isSeen func(addr ssa.Value) bool
	isSeen = func(addr ssa.Value) bool {
		return slices.ContainsFunc(ir.Users(addr), func(user ssa.Instruction) bool {
			switch user := user.(type) {
			case *ssa.FieldAddr, *ssa.IndexAddr:
				return isSeen(user.(ssa.Value))
			case *ssa.Store:
				if user.Val != addr {
					return false
				}
			}
			return user != instr && graph.ReachesAvoiding(user, instr, births...)
		})
	}
	return !isSeen(births[0].(ssa.Value))
}

// isShared reports whether another function may have seen the regions before instr runs.
func (c *Checker) isShared(frame *effect.Frame, instr ssa.Instruction, regions effect.Regions) bool {
	if regions&effect.Foreign != 0 {
		return true
	}
	if c.fillsUnseen(instr) {
		return false
	}
	graph, births := c.pkg.Graph(instr.Parent()), birthOf(instr)
	_, isCall := instr.(*ssa.Call)
	_, mayRunLater := instr.(ssa.CallInstruction)
	for other := range ir.Instructions(instr.Parent()) {
		if shown(frame, other)&regions != 0 && (mayRunLater && !isCall || graph.ReachesAvoiding(other, instr, births...)) {
			return true
		}
	}
	return false
}

// shown returns the regions that an instruction lets other functions see.
func shown(frame *effect.Frame, instr ssa.Instruction) (regions effect.Regions) {
	switch v := instr.(type) {
	case ssa.CallInstruction:
		call := v.Common()
		if name := ir.Builtin(call); (name == "copy" || name == "append") && len(call.Args) == 2 && frame.Points(call.Args[0])&frame.Shared() != 0 {
			return frame.Held(frame.Points(call.Args[1]))
		}
		if ir.Builtin(call) != "" || ir.Described(call) != nil && keepsToItself(frame, v) {
			return 0
		}
		regions = frame.Site(v) | frame.Points(call.Value)
		for _, arg := range call.Args {
			regions |= frame.Points(arg)
		}
	case *ssa.MakeClosure:
		regions = frame.Points(v)
	case *ssa.Send:
		regions = frame.Points(v.X)
	case *ssa.Select:
		for _, state := range v.States {
			if state.Send != nil {
				regions |= frame.Points(state.Send)
			}
		}
	case *ssa.Store:
		if frame.Points(v.Addr)&frame.Shared() != 0 {
			regions = frame.Points(v.Val)
		}
	case *ssa.MapUpdate:
		if frame.Points(v.Map)&frame.Shared() != 0 {
			regions = frame.Points(v.Key) | frame.Points(v.Value)
		}
	}
	return frame.Reach(regions)
}

// keepsToItself reports whether a call of the library runs none of the program's code, and stores in no shared memory.
func keepsToItself(frame *effect.Frame, call ssa.CallInstruction) bool {
	e := frame.Of(call)
	isShared := func(write effect.Access) bool { return write.In&frame.Shared() != 0 }
	return e.Flags&(effect.Unknown|effect.Syncs) == 0 && !slices.ContainsFunc(e.Writes, isShared) &&
		ir.All(frame.Callees(call), func(callee callgraph.Callee) bool { return callee.Library() != nil })
}
