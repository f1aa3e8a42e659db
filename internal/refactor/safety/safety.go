// Package safety decides, from the effect summaries, whether code may be
// dropped, run later, or run earlier. These are three different questions.
//
// Each gets a [finding.Verdict]: safe, assumed or seen. Where there are several
// causes, one that can be seen outweighs those that are only feared.
// docs/soundness.md argues that the answers are right.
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

// MayPanic reports whether n may panic.
func (c *Checker) MayPanic(n ast.Node) bool {
	return c.PanicFlags(n)&(effect.Panics|effect.Raises) != 0
}

// PanicFlags returns the flags by which the loss of a panic in n is judged.
func (c *Checker) PanicFlags(n ast.Node) (flags effect.Flags) {
	instrs, err := c.Instructions(n)
	if err != nil {
		return effect.Panics
	}
	for _, instr := range instrs {
		flags |= panicFlags(instr, c.Of(instr))
	}
	return flags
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
