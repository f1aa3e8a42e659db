package safety

import (
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// MayDrop says whether n need never run if its value is not used.
func (c *Checker) MayDrop(n ast.Node) finding.Verdict {
	instrs, err := c.Instructions(n)
	if err != nil {
		return notAnalyzed
	}
	verdict := c.orWider(c.mayDrop(n, instrs), func(wider *Checker) finding.Verdict { return wider.MayDrop(n) })
	return c.Grant(verdict.And(about(n, c.quietInProgram(instrs))))
}

func (c *Checker) mayDrop(n ast.Node, instrs []ssa.Instruction) (verdict finding.Verdict) {
	for i, e := range c.Lasting(n, instrs) {
		instr := instrs[i]
		own := Unneeded(e, briefly).And(c.quiet(instr, e)).And(c.printsQuietly(e.Flags)).And(c.losesNoMessage(e.Flags))
		own = own.And(sameInAllBuilds(e.Flags)).And(c.unwatched(instr, e.Flags))
		if own.Answer() != finding.Seen {
			own = own.And(c.unrecovered(instr.Parent(), panicFlags(instr, e)))
		}
		if e.Flags&effect.Forces != 0 { // the first force decides the text
			own = own.And(c.printsTheSame(e.Flags))
		}
		for _, read := range e.Memo {
			own = own.And(changeOf(c.changeLater(instr, read), "forces a thunk that reads %s, which may change", read.Place))
		}
		if verdict = verdict.And(own); verdict.Answer() == finding.Seen {
			break
		}
	}
	return about(n, verdict)
}

// lastingWrites leaves out the writes to memory that n itself allocates.
func (c *Checker) lastingWrites(n ast.Node, instr ssa.Instruction, writes []effect.Access) []effect.Access {
	if len(writes) == 0 {
		return nil
	}
	// Within an expression, these only fill a literal, perhaps in the variable that it is assigned to.
	switch instr.(type) {
	case *ssa.Store, *ssa.MapUpdate:
		if _, isExpr := n.(ast.Expr); isExpr {
			return nil
		}
	}
	own := c.allocatedBy(n, instr.Parent())
	for i := range writes {
		writes[i].In &^= own
	}
	return slices.DeleteFunc(writes, func(write effect.Access) bool { return write.In == 0 })
}

// allocatedBy returns the regions that only n allocates.
func (c *Checker) allocatedBy(n ast.Node, fn *ssa.Function) effect.Regions {
	var own, others effect.Regions
	for _, l := range c.code[fn] {
		if site := c.effects.Frame(fn).Site(l.instr); ir.Within(l.pos, n) {
			own |= site
			others |= c.carriedOver(n, l.instr)
		} else {
			others |= site
		}
	}
	return own &^ others
}

// carriedOver returns what an instruction of n gets from outside n, if that may be what n made on an earlier turn of a loop.
func (c *Checker) carriedOver(n ast.Node, instr ssa.Instruction) (regions effect.Regions) {
	if _, fills := instr.(*ssa.Store); fills || !c.pkg.InLoop(instr) {
		return 0
	}
	frame := c.effects.Frame(instr.Parent())
	for _, operand := range instr.Operands(nil) {
		if from, ok := (*operand).(ssa.Instruction); ok && !ir.Within(c.pkg.Pos(from), n) {
			regions |= frame.Reach(frame.Points(*operand))
		}
	}
	return regions
}
