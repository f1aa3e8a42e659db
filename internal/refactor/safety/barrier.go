package safety

import (
	"cmp"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file keeps work on its side of a barrier: a point at which the time that
// has passed, or what other goroutines may do, is part of the program.
//
//	start := time.Now()
//	page := render()          // it may not leave the timed stretch,
//	took := time.Since(start)
//	mu.Lock()                 // nor enter the critical section

// barrier says what kind of barrier an instruction is, completing "it ...", or returns "".
// A callee that takes a lock and releases it is none.
func (c *Checker) barrier(instr ssa.Instruction) string {
	if _, deferred := instr.(*ssa.Defer); deferred {
		return ""
	}
	switch e := c.Of(instr); {
	case e.Flags&effect.Times != 0:
		return "reads a clock or a deadline"
	case e.Unbalanced():
		return "takes or releases a lock"
	case e.Flags&effect.Signals != 0:
		return "waits for another goroutine, or lets one go on"
	}
	return ""
}

// noBarrier says whether none of the instructions is a barrier. The text completes "it ...".
func (c *Checker) noBarrier(instrs []ssa.Instruction) finding.Verdict {
	for _, instr := range instrs {
		if what := c.barrier(instr); what != "" {
			return crossesBarrier.Seen("would pass the code at %s, which %s", c.pkg.Where(c.pkg.Pos(instr)), what)
		}
	}
	return finding.Verdict{}
}

// noBarrierAfter is noBarrier for all that can follow some code in its function,
// up to the given ends or the next turn of its loop.
func (c *Checker) noBarrierAfter(code []ssa.Instruction, ends ...ssa.Instruction) finding.Verdict {
	last := code[len(code)-1]
	graph := c.pkg.Graph(last.Parent())
	if loop := graph.Loop(last.Block()); loop != nil && loop.Header != last.Block() {
		ends = append(ends, loop.Header.Instrs[0])
	}
	var following []ssa.Instruction
	for instr := range ir.Instructions(last.Parent()) {
		if slices.Contains(code, instr) || slices.Contains(ends, instr) || handsOver(instr, code) {
			continue
		}
		if c.barrier(instr) != "" && graph.ReachesAvoiding(last, instr, ends...) {
			following = append(following, instr)
		}
	}
	return c.noBarrier(following)
}

// handsOver reports whether instr sends a thunk to another goroutine, which is then meant to do the work.
// A message with the result of work in a field will have a thunk there once that is delayed.
func handsOver(instr ssa.Instruction, work []ssa.Instruction) bool {
	send, ok := instr.(*ssa.Send)
	if !ok {
		return false
	}
	message, _ := cmp.Or(ir.Loaded(send.X), send.X).(*ssa.Alloc)
	fillsMessage := func(user ssa.Instruction) bool {
		store, ok := user.(*ssa.Store)
		return ok && ir.Field(store.Addr) != nil && ir.Base(store.Addr) == message
	}
	isSent := func(step ssa.Instruction) bool {
		result, ok := step.(ssa.Value)
		return ok && slices.ContainsFunc(ir.Users(result), fillsMessage)
	}
	return thunkapi.IsThunk(send.X.Type()) || message != nil && slices.ContainsFunc(work, isSent)
}

// takesTime reports whether the instructions are more than a few reads.
func takesTime(instrs []ssa.Instruction) bool {
	return slices.ContainsFunc(instrs, func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		return ok && ir.Builtin(call.Common()) == ""
	})
}

// boundsShortLock reports whether instr takes or releases a lock that is held within one block.
// A statement moves only to just past a branch, so it passes both ends or neither.
func (c *Checker) boundsShortLock(instr ssa.Instruction) bool {
	if _, calls := instr.(*ssa.Call); !calls || !c.Of(instr).Unbalanced() {
		return false
	}
	var open *ssa.Call
	for _, other := range instr.Block().Instrs {
		call, ok := other.(*ssa.Call)
		switch {
		case !ok || !c.Of(call).Unbalanced():
		case c.Of(call).Flags&effect.Locks != 0:
			open = call
		case open != nil && (instr == open || instr == call):
			return ir.Described(open.Common()) != nil && ir.Described(call.Common()) != nil &&
				c.pkg.OriginOf(open.Call.Args[0]) == c.pkg.OriginOf(call.Call.Args[0])
		}
	}
	return false
}
