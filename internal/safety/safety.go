// Package safety decides, from the effect summaries, whether code may be
// dropped, run later, or run earlier. These are three different questions.
package safety

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/effect"
	"github.com/lazyvet/lazyvet/internal/ir"
)

// A Checker answers for one package. Each error completes "no fix: ...".
type Checker struct {
	// Wider, if set, returns a checker of the whole program, or nil. It is asked
	// where this package alone cannot show that something is safe.
	Wider func() *Checker

	pkg     *ir.Package
	effects *effect.Solver

	code      map[*ssa.Function][]located
	mutations *mutations
	recovered map[*ssa.Function]bool
}

type located struct {
	pos   token.Pos
	instr ssa.Instruction
}

// NewChecker returns a checker.
func NewChecker(pkg *ir.Package, effects *effect.Solver) *Checker {
	return &Checker{pkg: pkg, effects: effects, code: map[*ssa.Function][]located{}}
}

// NewProgramChecker returns a checker of several packages at once. It knows
// nothing of their dependencies but the standard library.
func NewProgramChecker(program *ir.Package) *Checker {
	return NewChecker(program, effect.NewSolver(program, func(ir.Callee) *effect.Effects { return nil }))
}

// orWider withdraws a refusal if the whole program shows it to be needless.
func (c *Checker) orWider(refusal error, ask func(wider *Checker) error) error {
	if refusal != nil && c.Wider != nil {
		if wider := c.Wider(); wider != nil && ask(wider) == nil {
			return nil
		}
	}
	return refusal
}

var errUnanalyzed = errors.New("its function was not analyzed")

// Instructions returns the code of a node, without the bodies of function literals.
func (c *Checker) Instructions(n ast.Node) ([]ssa.Instruction, error) {
	fn := c.pkg.FuncAt(n)
	if fn == nil || c.pkg.Skipped(fn) {
		return nil, errUnanalyzed
	}
	code, ok := c.code[fn]
	if !ok {
		for instr := range ir.Instructions(fn) {
			code = append(code, located{c.pkg.Pos(instr), instr})
		}
		slices.SortStableFunc(code, func(a, b located) int { return cmp.Compare(a.pos, b.pos) })
		c.code[fn] = code
	}
	first, _ := slices.BinarySearchFunc(code, n.Pos(), func(l located, pos token.Pos) int { return cmp.Compare(l.pos, pos) })
	var instrs []ssa.Instruction
	for _, l := range code[first:] {
		if l.pos >= n.End() {
			break
		}
		instrs = append(instrs, l.instr)
	}
	return instrs, nil
}

// Of returns the effects of an instruction, with what the package adds to them.
func (c *Checker) Of(instr ssa.Instruction) *effect.Effects {
	return c.inPackage(c.effects.Frame(instr.Parent()).Of(instr))
}

func (c *Checker) inPackage(e *effect.Effects) *effect.Effects {
	if e.Flags&(effect.Formats|effect.Forces) == 0 || e.Flags&effect.Unknown != 0 {
		return e
	}
	if method := c.index().noisyFormatter; method != nil && e.Flags&effect.Formats != 0 {
		e.Include(effect.UnknownEffects("may call the " + method.Name() + " method at " + c.pkg.Where(method.Pos()) + ", which has an effect"))
	}
	if c.index().peeks && e.Flags&effect.Forces != 0 {
		e.Include(effect.UnknownEffects("forces a thunk, which Peek could tell"))
	}
	return e
}

// MayDrop reports why n must run even if its value is not used, if it must.
func (c *Checker) MayDrop(n ast.Node) error {
	instrs, err := c.Instructions(n)
	if err != nil {
		return err
	}
	return c.orWider(c.mayDrop(n, instrs), func(wider *Checker) error { return wider.MayDrop(n) })
}

func (c *Checker) mayDrop(n ast.Node, instrs []ssa.Instruction) error {
	for _, instr := range instrs {
		e := c.Of(instr)
		e.Writes = c.lastingWrites(n, instr, e.Writes)
		switch {
		case e.Needed() || e.Flags&(effect.Raises|effect.Recovers) != 0:
			return fmt.Errorf("%s %s", subject(n), e.Reason())
		case e.Flags&effect.Panics != 0 && c.UnderRecover(instr.Parent()):
			return fmt.Errorf("%s may panic, and a caller recovers", subject(n))
		}
		for _, read := range e.Memo {
			if !c.isStable(instr, read) {
				return fmt.Errorf("%s forces a thunk that reads %s, which may change", subject(n), read.Place)
			}
		}
	}
	return nil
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
	return slices.DeleteFunc(writes, func(write effect.Access) bool { return write.In&^own == 0 })
}

// allocatedBy returns the regions that only n allocates.
func (c *Checker) allocatedBy(n ast.Node, fn *ssa.Function) effect.Regions {
	var own, others effect.Regions
	for _, l := range c.code[fn] {
		if site := c.effects.Frame(fn).Site(l.instr); ir.Within(l.pos, n) {
			own |= site
		} else {
			others |= site
		}
	}
	return own &^ others
}

// MayPanic reports whether n may panic.
func (c *Checker) MayPanic(n ast.Node) bool {
	instrs, err := c.Instructions(n)
	return err != nil || slices.ContainsFunc(instrs, func(instr ssa.Instruction) bool {
		return c.Of(instr).Flags&(effect.Panics|effect.Raises) != 0
	})
}

// MayCross reports why moved may give another result after over than before it, if it may.
func (c *Checker) MayCross(moved, over ast.Node) error {
	readers, err := c.Instructions(moved)
	if err != nil {
		return err
	}
	others, err := c.Instructions(over)
	if err != nil {
		return err
	}
	for _, other := range others {
		for _, reader := range readers {
			if err := c.Disturbs(other, reader); err != nil {
				return c.orWider(fmt.Errorf("%s %w", subject(moved), err), func(wider *Checker) error { return wider.MayCross(moved, over) })
			}
		}
	}
	return nil
}

// Disturbs reports how other may change what reader yields, if it may. The
// error completes "it ...".
func (c *Checker) Disturbs(other, reader ssa.Instruction) error {
	reading := c.Of(reader)
	if reading.Flags&effect.Observes == 0 && len(reading.Reads) == 0 && len(reading.Memo) == 0 {
		return nil
	}
	doing := c.Of(other)
	if _, calls := other.(ssa.CallInstruction); reading.Flags&effect.Observes != 0 && (calls || doing.Needed()) {
		return errors.New(reading.Reason())
	}
	for _, read := range slices.Concat(reading.Reads, reading.Memo) {
		if c.overwrites(other, doing, reader, read) {
			return fmt.Errorf("reads %s, which may change at %s", read.Place, c.pkg.Where(c.pkg.Pos(other)))
		}
	}
	return nil
}

// overwrites reports whether other, which has the given effects, may change what reader reads.
func (c *Checker) overwrites(other ssa.Instruction, doing *effect.Effects, reader ssa.Instruction, read effect.Access) bool {
	shared := c.effects.Frame(reader.Parent()).Shared()
	apart := other.Parent() != reader.Parent() // their regions cannot be compared
	if slices.ContainsFunc(doing.Writes, func(write effect.Access) bool {
		aliased := write.In&shared != 0 && read.In&shared != 0 && (write.In|read.In)&effect.Foreign != 0
		return (apart || aliased || write.In&read.In != 0) && (write.Place.Overlaps(read.Place) || read.Place.Generic())
	}) {
		return !c.fillsUnseen(other)
	}
	return doing.Flags&(effect.Unknown|effect.Syncs) != 0 && (apart || read.In&shared != 0) && c.MayChange(read.Place)
}

// subject names a node at the start of a reason.
func subject(n ast.Node) string {
	if e, ok := n.(ast.Expr); ok {
		return ir.Describe(e)
	}
	return "the statement"
}
