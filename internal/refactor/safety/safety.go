// Package safety decides, from the effect summaries, whether code may be
// dropped, run later, or run earlier. These are three different questions.
//
// Each gets a [finding.Verdict]: safe, assumed or seen. Where there are several
// causes, one that can be seen outweighs those that are only feared.
package safety

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/ordinary"
)

// A Checker answers for one package. The text of each verdict completes "no fix: ...".
type Checker struct {
	// Wider, if set, returns a checker of the whole program, or nil. It is asked
	// where this package alone cannot show that something is safe.
	Wider func() *Checker

	pkg       *ir.Package
	callGraph *callgraph.Graph
	effects   *effect.Solver

	code       map[*ssa.Function][]located
	mutations  *mutations
	assumed    *[]finding.Fear // nil unless it is assuming
	debugIsOff bool            // see WhileDebugIsOff
	exposed    *exposure
	printers   map[effect.Flags]*printers
	changes    map[effect.Place]finding.Answer
	recovered  map[*ssa.Function]int // how many calls below a recover
}

type located struct {
	pos   token.Pos
	instr ssa.Instruction
}

// NewChecker returns a checker.
func NewChecker(calls *callgraph.Graph, effects *effect.Solver) *Checker {
	return &Checker{
		pkg: calls.Package(), callGraph: calls, effects: effects, code: map[*ssa.Function][]located{},
		printers: map[effect.Flags]*printers{}, changes: map[effect.Place]finding.Answer{},
	}
}

// NewProgramChecker returns a checker of several packages at once. It knows
// nothing of their dependencies but the standard library.
func NewProgramChecker(program *ir.Package) *Checker {
	calls := callgraph.New(program)
	effects := effect.NewSolver(calls, func(callgraph.Callee) *effect.Effects { return nil })
	effects.Exits = ordinary.NewSolver(calls, func(callgraph.Callee) ordinary.Outcome { return ordinary.Outcome{} }).Exits
	return NewChecker(calls, effects)
}

// orWider withdraws a refusal if the whole program shows it to be needless.
// Nothing is assumed against what that shows.
func (c *Checker) orWider(verdict finding.Verdict, ask func(wider *Checker) finding.Verdict) finding.Verdict {
	if verdict.Safe() || c.Wider == nil || c.Wider() == nil {
		return verdict
	}
	wider := ask(c.Wider())
	showsMore := wider.Answer() > verdict.Answer() && !recovered.Is(wider.Err()) // it knows no more of which panics happen
	if wider.Safe() || showsMore && c.assumed != nil {
		return wider
	}
	return verdict
}

// Instructions returns the code of a node, without the bodies of function literals.
func (c *Checker) Instructions(n ast.Node) ([]ssa.Instruction, error) {
	fn := c.pkg.FuncAt(n)
	if fn == nil || c.pkg.Skipped(fn) {
		return nil, notAnalyzed.Err()
	}
	if run, ok := n.(ir.Run); ok {
		return c.pkg.CodeOf(fn, run).Instrs, nil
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
	if noise := c.noise(e.Flags); noise != "" {
		e.Include(effect.UnknownEffects(noise))
	}
	if e.Flags&effect.Encodes != 0 { // an encoder, unlike fmt, lets a method's panic through
		e.Flags |= effect.Panics
	}
	if e.Flags&effect.Panics != 0 && c.index().editsConstants {
		e.Include(effect.UnknownEffects("may read a value of the standard library that this package overwrites"))
	}
	if e.Flags&effect.Forces != 0 && c.index().flags&effect.Peeks != 0 {
		e.Include(effect.UnknownEffects("forces a thunk, which Peek could tell"))
	}
	return e
}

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
			own = own.And(c.unrecovered(instr.Parent(), e))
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

// MayPanic reports whether n may panic.
func (c *Checker) MayPanic(n ast.Node) bool { return c.Flags(n)&(effect.Panics|effect.Raises) != 0 }

// Flags returns the flags of all the code of n.
func (c *Checker) Flags(n ast.Node) (flags effect.Flags) {
	instrs, err := c.Instructions(n)
	if err != nil {
		return effect.Panics
	}
	for _, instr := range instrs {
		flags |= c.Of(instr).Flags
	}
	return flags
}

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
	if reading.Flags&(effect.Observes|effect.Prints) == 0 && len(reading.Reads) == 0 && len(reading.Memo) == 0 {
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
	// What a formatting method or another build does to its operands is in no summary.
	mayWriteOperands := doing.Flags&effect.OtherBuilds != 0 || c.noise(doing.Flags) != ""
	switch {
	case slices.ContainsFunc(doing.Writes, surelyHits) && !c.fillsUnseen(other):
		return finding.Seen
	case slices.ContainsFunc(doing.Writes, hits) && !c.fillsUnseen(other),
		slices.ContainsFunc(doing.Writes, sameMemory) && c.isPunned(read.Place),
		mayWriteOperands && sameMemory(effect.Access{In: frame.Reach(effect.Outer | given(frame, other))}):
		return finding.Assumed
	case doing.Flags&letsOthersRun != 0 && (apart || read.In&shared != 0) && c.MayChange(read.Place):
		return finding.Assumed
	}
	return finding.Safe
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

// about names n at the start of a verdict that completes "it ...".
func about(n ast.Node, verdict finding.Verdict) finding.Verdict {
	if verdict.Safe() {
		return verdict
	}
	if e, ok := n.(ast.Expr); ok {
		return verdict.After(ir.Describe(e))
	}
	return verdict.After("the statement")
}

// askWider asks a question of this package, and then of the whole program if need be.
func (c *Checker) askWider(ask func(*Checker) finding.Verdict) finding.Verdict {
	return c.orWider(ask(c), ask)
}
