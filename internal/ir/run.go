package ir

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A Run is some statements of one block, in order, taken as one node. Others may stand between them.
type Run []ast.Stmt

// Pos returns the start of the first statement.
func (r Run) Pos() token.Pos { return r[0].Pos() }

// End returns the end of the last statement.
func (r Run) End() token.Pos { return r[len(r)-1].End() }

// Code is what a run compiles to, without the bodies of function literals.
type Code struct {
	Instrs []ssa.Instruction // each block ahead of its successors, but for loops
	Loops  []*Loop           // the outer ones first
}

// CodeOf returns the code of a run in fn. Positions alone would miss the steps of a range loop, which have none.
func (p *Package) CodeOf(fn *ssa.Function, run Run) (code Code) {
	graph := p.Graph(fn)
	for _, b := range graph.Order() {
		loop := graph.Loop(b)
		if loop != nil && loop.Header == b && loop.liesIn(run) {
			code.Loops = append(code.Loops, loop)
		}
		inOwnLoop := slices.Contains(code.Loops, loop)
		for _, instr := range b.Instrs {
			if _, isPhi := instr.(*ssa.Phi); inOwnLoop || !isPhi && p.mayLieIn(instr, run) {
				code.Instrs = append(code.Instrs, instr)
			}
		}
	}
	return code
}

// mayLieIn takes in the load of an element that has no position, so that no read is missed.
func (p *Package) mayLieIn(instr ssa.Instruction, run Run) bool {
	pos := p.Pos(instr)
	if store, ok := instr.(*ssa.Store); ok && !pos.IsValid() && IsLoopState(store.Addr) {
		pos = p.Pos(store.Addr.(*ssa.Alloc))
	}
	load, loads := instr.(*ssa.UnOp)
	return Within(pos, run) || loads && !pos.IsValid() && IsElement(load.X)
}

// IsLoopState recognizes the variable in which a loop over a function notes how it has ended. It is not in the source.
func IsLoopState(v ssa.Value) bool {
	variable, ok := v.(*ssa.Alloc)
	return ok && !variable.Pos().IsValid()
}

func (l *Loop) liesIn(run Run) bool {
	return All(l.Blocks, func(b *ssa.BasicBlock) bool {
		return All(b.Instrs, func(instr ssa.Instruction) bool {
			pos := ownPos(instr)
			return !pos.IsValid() || Within(pos, run)
		})
	})
}

// Entry returns the last block that every path to the code passes once.
func (c Code) Entry() *ssa.BasicBlock {
	entry := c.Instrs[0].Block()
	for _, instr := range c.Instrs {
		for !entry.Dominates(instr.Block()) {
			entry = entry.Idom()
		}
	}
	for slices.ContainsFunc(c.Loops, func(loop *Loop) bool { return loop.Contains(entry) }) {
		entry = entry.Idom()
	}
	return entry
}

// isRangeElement recognizes the fetching of an element by a range statement.
// SSA gives it the position at which the collection was made.
func isRangeElement(instr ssa.Instruction) bool {
	switch v := instr.(type) {
	case *ssa.IndexAddr:
		return v.Pos() == v.X.Pos() && IsRangeBody(v.Block())
	case *ssa.Index:
		return v.Pos() == v.X.Pos() && IsRangeBody(v.Block())
	}
	return false
}
