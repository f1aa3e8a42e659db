package safety

import (
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file tells the memory that a run of statements makes for itself from all other.

// Lasting returns the effects of each of the instructions of n, without the writes to memory that n makes.
func (c *Checker) Lasting(n ast.Node, instrs []ssa.Instruction) []*effect.Effects {
	var list []*effect.Effects
	var own effect.Regions
	run, isRun := n.(ir.Run)
	if isRun {
		own = c.madeBy(run, instrs)
	}
	for _, instr := range instrs {
		e := c.Of(instr)
		if isRun {
			e.Writes = without(e.Writes, own)
		} else {
			e.Writes = c.lastingWrites(n, instr, e.Writes)
		}
		list = append(list, e)
	}
	return list
}

// Fills reports whether a statement writes to memory that a run makes.
func (c *Checker) Fills(stmt ast.Stmt, run ir.Run) bool {
	writers, _ := c.Instructions(ir.Run{stmt})
	makers, _ := c.Instructions(run)
	var made effect.Regions
	for _, instr := range makers {
		made |= c.effects.Frame(instr.Parent()).Site(instr)
	}
	return made != 0 && slices.ContainsFunc(writers, func(instr ssa.Instruction) bool {
		return slices.ContainsFunc(c.Of(instr).Writes, func(write effect.Access) bool { return write.In&made != 0 })
	})
}

// madeBy returns the regions that only a run allocates, and that it is not handed from an earlier time that it ran.
//
//	for {
//		row := make([]int, n)
//		for i := range last { last[i]++ } // last is not the run's own, though the same make gave it
//		last = row
//	}
func (c *Checker) madeBy(run ir.Run, instrs []ssa.Instruction) effect.Regions {
	if len(instrs) == 0 {
		return 0
	}
	frame := c.effects.Frame(instrs[0].Parent())
	var own, others effect.Regions
	inside := map[ssa.Instruction]bool{}
	for _, instr := range instrs {
		inside[instr] = true
	}
	for instr := range ir.Instructions(instrs[0].Parent()) {
		// A phi has the position of its variable's declaration.
		if phi, ok := instr.(*ssa.Phi); ok && ir.Within(phi.Pos(), run) {
			inside[phi] = true
		}
		if inside[instr] {
			own |= frame.Site(instr)
		} else {
			others |= frame.Site(instr)
		}
	}
	for instr := range inside {
		for _, operand := range instr.Operands(nil) {
			if from, ok := (*operand).(ssa.Instruction); ok && !inside[from] {
				others |= frame.Reach(frame.Points(*operand) &^ effect.Foreign)
			}
		}
	}
	return own &^ others
}

func without(writes []effect.Access, own effect.Regions) []effect.Access {
	for i := range writes {
		writes[i].In &^= own
	}
	return slices.DeleteFunc(writes, func(write effect.Access) bool { return write.In == 0 })
}
