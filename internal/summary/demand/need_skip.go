package demand

import (
	"cmp"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// An Origin is where a value comes from: a parameter, or the instruction that computes it or starts to.
type Origin interface{ Parent() *ssa.Function }

// FindSkip looks for an ordinary path that starts where v is defined, passes no
// certain use, and ends where the function returns or v is defined again. It
// returns the last instruction of the path, or nil.
//
// A path on which a loop runs zero times does not count. For a phi, from is the
// block that control came from. With wholeLoops, entering a loop that holds a
// use counts as a use.
func (s *Solver) FindSkip(v Origin, from *ssa.BasicBlock, uses []Use, wholeLoops bool) ssa.Instruction {
	return s.findSkip(v, from, uses, wholeLoops).end
}

// SkipChance estimates how many of the ordinary paths are such as [Solver.FindSkip]
// finds, if each test goes either way equally often. Loops and conditions with
// a use in them count as wholes.
func (s *Solver) SkipChance(v Origin, uses []Use) float64 {
	return s.findSkip(v, nil, uses, true).chance
}

// A skip is what is known of the paths from a block on.
type skip struct {
	end    ssa.Instruction
	chance float64
	known  bool // false while the block is being searched, and if all its paths lead back
}

func (s *Solver) findSkip(v Origin, from *ssa.BasicBlock, uses []Use, wholeLoops bool) skip {
	fn := v.Parent()
	search := &skipSearch{
		Solver: s, value: v, graph: s.Pkg.Graph(fn), start: fn.Blocks[0],
		used: map[*ssa.BasicBlock]bool{}, usedEdges: map[edge]bool{}, seen: map[skipState]skip{},
	}
	if def, ok := v.(ssa.Instruction); ok {
		search.start, search.redefines = def.Block(), true
	}
	for _, use := range uses {
		search.mark(use, wholeLoops)
	}
	if s.Paths.Paths(fn).Failing(search.start) {
		return skip{}
	}
	state := skipState{block: search.start}
	if from != nil {
		state.entering = search.entered(from, search.start)
	}
	found := search.from(state)
	if found.end == nil || !wholeLoops {
		return found
	}
	// A path is only as good as its tests agree with each other.
	possible := assumptions(search.graph, search.start)
	if len(possible) == 1 && len(possible[0]) == 0 { // no flag is tested twice
		return found
	}
	return average(possible, func(a assumption) skip {
		search.assumed = a
		clear(search.seen)
		return search.from(state)
	})
}

// average searches each of the ways, and takes those that are known to be equally likely.
func average[Way any](ways []Way, search func(Way) skip) skip {
	var all skip
	known := 0
	for _, way := range ways {
		if next := search(way); next.known {
			known++
			all = skip{cmp.Or(all.end, next.end), all.chance + next.chance, true}
		}
	}
	all.chance /= float64(max(known, 1))
	return all
}

type skipSearch struct {
	*Solver
	value     Origin
	graph     *ir.Graph
	start     *ssa.BasicBlock
	redefines bool
	used      map[*ssa.BasicBlock]bool
	usedEdges map[edge]bool
	seen      map[skipState]skip
	assumed   assumption
}

type skipState struct {
	block *ssa.BasicBlock
	// entering is the loop whose condition is being tested for the first time.
	entering *ir.Loop
}

func (s *skipSearch) mark(use Use, wholeLoops bool) {
	switch {
	case use.Maybe:
		return
	case use.From != nil:
		s.usedEdges[edge{use.From, use.Instr.Block()}] = true
	default:
		s.used[use.Block()] = true
	}
	// The right side of && or ||, or a later case, cannot have a statement put
	// ahead of it. Only a whole operand can be replaced.
	for b := use.Block(); wholeLoops && !s.isOperand(use) && b != s.start && isRestOfCondition(b); b = b.Idom() {
		s.used[b.Idom()] = true
	}
	for loop := s.graph.Loop(use.Block()); wholeLoops && loop != nil && !loop.Contains(s.start); loop = loop.Parent {
		if overErrors(loop.Header) {
			break
		}
		s.used[loop.Header] = true
	}
}

// isOperand reports whether the value itself ends a condition of two operands.
// Where the first is a result too, both have their names to make the test readable.
func (s *skipSearch) isOperand(use Use) bool {
	endsTest := is[*ssa.If](use.Instr) || use.From != nil
	if use.Operand != s.value || !endsTest || !isRestOfCondition(use.Block()) {
		return false
	}
	before := use.Block().Idom()
	first, ok := ir.Last(before).(*ssa.If)
	if !ok || isRestOfCondition(before) || ir.IsRightOfOr(use.Block()) { // the flag before || is mostly an exception
		return false
	}
	_, isResult := first.Cond.(*ssa.Call)
	return !isResult
}

func (s *skipSearch) from(state skipState) skip {
	b := state.block
	if s.used[b] {
		return skip{known: true}
	}
	if result, ok := s.seen[state]; ok {
		return result
	}
	if ret, ok := ir.Last(b).(*ssa.Return); ok {
		return skip{ret, 1, true}
	}
	s.seen[state] = skip{}
	all := average(b.Succs, func(succ *ssa.BasicBlock) skip { return s.along(state, succ) })
	s.seen[state] = all
	return all
}

func (s *skipSearch) along(state skipState, succ *ssa.BasicBlock) skip {
	b := state.block
	switch {
	case overErrors(b):
		if succ == b.Succs[0] {
			return skip{}
		}
	case !s.Paths.Paths(b.Parent()).Ordinary(b, succ) || s.runsZeroTimes(state, succ) || !s.assumed.allows(b, succ):
		return skip{}
	}
	switch {
	case s.usedEdges[edge{b, succ}]:
		return skip{known: true}
	case s.redefines && succ == s.start:
		return skip{ir.Last(b), 1, true}
	}
	return s.from(s.next(state, succ))
}

func (s *skipSearch) next(state skipState, succ *ssa.BasicBlock) skipState {
	switch loop := s.entered(state.block, succ); {
	case loop != nil && ir.IsLoopTest(succ):
		return skipState{succ, loop}
	case ir.IsRightOperand(succ):
		return skipState{succ, state.entering}
	}
	return skipState{block: succ}
}

// entered returns the loop that an edge enters from outside, or nil.
func (s *skipSearch) entered(from, to *ssa.BasicBlock) *ir.Loop {
	if loop := s.graph.Loop(to); loop != nil && loop.Header == to && !loop.Contains(from) {
		return loop
	}
	return nil
}

func (s *skipSearch) runsZeroTimes(state skipState, succ *ssa.BasicBlock) bool {
	if state.entering != nil {
		return ir.FollowsStatement(succ) && !state.entering.Contains(succ)
	}
	b := state.block
	if len(b.Succs) != 2 || succ != b.Succs[1] {
		return false
	}
	// A loop over an integer is tested once ahead of its body, and a loop whose
	// body always leaves it is no loop in the graph.
	body := b.Succs[0]
	loop := s.graph.Loop(body)
	goesRound := loop != nil && (loop.Header == b || loop.Header == body && loop.Contains(b))
	return !goesRound && ir.IsRangeBody(body)
}

func isRestOfCondition(b *ssa.BasicBlock) bool {
	return ir.IsRightOperand(b) || ir.InLogicalValue(b) || ir.IsNextCase(b) && is[*ssa.If](ir.Last(b))
}

// overErrors reports whether b is the test of a range over a list of errors, which is
// empty unless something has failed. That does not hold once its length has been tested.
func overErrors(b *ssa.BasicBlock) bool {
	if !ir.IsIndexLoopTest(b) {
		return false
	}
	errs := measured(ir.Last(b).(*ssa.If).Cond.(*ssa.BinOp).Y)
	if errs == nil || ir.Elem(errs.Type()) == nil || !ir.IsError(ir.Elem(errs.Type())) {
		return false
	}
	return !slices.ContainsFunc(ir.Branches(b), func(branch ir.Branch) bool {
		test, ok := branch.If.Cond.(*ssa.BinOp)
		return ok && (test.X == errs || measured(test.X) == errs)
	})
}

// measured returns x for len(x), or nil.
func measured(v ssa.Value) ssa.Value {
	if call, ok := v.(*ssa.Call); ok && ir.Builtin(call.Common()) == "len" {
		return call.Call.Args[0]
	}
	return nil
}
