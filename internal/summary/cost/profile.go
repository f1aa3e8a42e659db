package cost

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/ordinary"
)

// A profile guesses how often each block runs on an ordinary call. It keeps a
// String method from being costly for the Sprintf in its default case.
type profile struct {
	graph *ir.Graph
	paths *ordinary.Paths
	sure  jumps
	runs  []float64
	loops []loopWork
}

type loopWork struct {
	header   *ssa.BasicBlock
	overhead float64
}

func newProfile(graph *ir.Graph, paths *ordinary.Paths, fn *ssa.Function, sure jumps) *profile {
	p := &profile{graph: graph, paths: paths, sure: sure, runs: make([]float64, len(fn.Blocks))}
	chance := make([]float64, len(fn.Blocks))
	repeats := map[*ir.Loop]float64{nil: 1}
	chance[0] = 1
	for _, b := range graph.Order() {
		loop := graph.Loop(b)
		if idom := b.Idom(); idom != nil {
			chance[b.Index] = min(chance[b.Index], chance[idom.Index])
		}
		if loop != nil && loop.Header == b {
			n, overhead := turnsOf(loop, paths)
			repeats[loop] = repeats[loop.Parent] * n
			p.loops = append(p.loops, loopWork{b, chance[b.Index] * repeats[loop.Parent] * overhead})
		}
		p.runs[b.Index] = chance[b.Index] * repeats[loop]
		for _, succ := range b.Succs {
			if !succ.Dominates(b) {
				chance[succ.Index] += chance[b.Index] * p.odds(b, succ)
			}
		}
	}
	return p
}

// odds returns the chance that control goes from b to succ, sooner or later.
func (p *profile) odds(b, succ *ssa.BasicBlock) float64 {
	branch, ok := ir.BranchTo(b, succ)
	if !ok {
		return 1
	}
	other := b.Succs[1-slices.Index(b.Succs, succ)]
	loop := p.graph.Loop(b)
	switch mine, theirs := p.paths.Ordinary(b, succ), p.paths.Ordinary(b, other); {
	case p.sure[b] == succ:
		return 1
	case p.sure[b] == other:
		return 0
	case mine != theirs && mine:
		return 1
	case mine != theirs:
		return 0
	case loop != nil && loop.Contains(succ) != loop.Contains(other):
		return 1 // a loop goes round, and also ends
	case ir.IsIntRangeBody(succ) || ir.IsIntRangeBody(other):
		return 1
	}
	empty, ok := findsEmpty(branch)
	switch {
	case ok && empty && fillsTested(branch.If, succ):
		return 0
	case ok && !empty && fillsTested(branch.If, other):
		return 1
	}
	if ok && returnsAtOnce(succ) != returnsAtOnce(other) && empty == returnsAtOnce(succ) {
		if empty {
			return rare
		}
		return 1 - rare
	}
	return 0.5
}

// fillsTested reports whether the code from b on fills the field that a test has found empty, in
// an object that outlives the call. That is a getter with a cache, whose work is done only once.
func fillsTested(test *ssa.If, b *ssa.BasicBlock) bool {
	tested, ok := ir.Loaded(test.Cond.(*ssa.BinOp).X).(*ssa.FieldAddr)
	if !ok || len(b.Preds) > 1 {
		return false
	}
	_, outlives := ir.Base(tested).(*ssa.Parameter)
	for instr := range ir.Instructions(b.Parent()) {
		if store, ok := instr.(*ssa.Store); ok && outlives && ir.Field(store.Addr) == ir.Field(tested) && b.Dominates(store.Block()) {
			return b.Parent().Signature.Results().Len() > 0
		}
	}
	return false
}

// findsEmpty reports whether a branch compares with nil, zero or "", and
// whether it finds the two equal.
func findsEmpty(branch ir.Branch) (empty, ok bool) {
	test, ok := branch.If.Cond.(*ssa.BinOp)
	if !ok || test.Op != token.EQL && test.Op != token.NEQ {
		return false, false
	}
	zero, ok := test.Y.(*ssa.Const)
	// A named integer is an enumeration, whose zero is as common as the rest.
	_, named := test.X.Type().(*types.Named)
	if !ok || !ir.IsZero(zero) || named && ir.IsBasic(test.X.Type(), types.IsInteger) {
		return false, false
	}
	return (test.Op == token.EQL) == branch.Taken, true
}

func returnsAtOnce(b *ssa.BasicBlock) bool {
	return ir.IsReturn(ir.Last(b)) && !calls(b)
}

// turnsOf returns how often a loop goes round, and the work that it does besides its body.
func turnsOf(loop *ir.Loop, paths *ordinary.Paths) (n, overhead float64) {
	for _, b := range append([]*ssa.BasicBlock{loop.Header}, loop.Header.Preds...) {
		test, ok := ir.Last(b).(*ssa.If)
		if !ok || !loop.Contains(b) {
			continue
		}
		if bound, ok := constantBound(test.Cond, loop); ok {
			return bound, 2 * operation * bound
		}
	}
	if onlyUnwraps(loop) {
		return 1, light
	}
	if ordinaryExits(loop, paths) > 1 {
		return turns, search
	}
	return turns, scan
}

// onlyUnwraps recognizes a loop that calls nothing, and goes on with what a type assertion gives. There is seldom more than one wrapper.
func onlyUnwraps(loop *ir.Loop) bool {
	isAsserted := func(v ssa.Value) bool {
		result, ok := v.(*ssa.Extract)
		if ok {
			_, ok = result.Tuple.(*ssa.TypeAssert)
		}
		return ok
	}
	current, ok := loop.Header.Instrs[0].(*ssa.Phi)
	return ok && !ir.IsLoopTest(loop.Header) && slices.ContainsFunc(current.Edges, isAsserted) && !slices.ContainsFunc(loop.Blocks, calls)
}

func calls(b *ssa.BasicBlock) bool {
	return slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
		_, calls := instr.(*ssa.Call)
		return calls
	})
}

func ordinaryExits(loop *ir.Loop, paths *ordinary.Paths) (n int) {
	for _, b := range loop.Blocks {
		for _, succ := range b.Succs {
			if !loop.Contains(succ) && paths.Ordinary(b, succ) {
				n++
			}
		}
	}
	return n
}

// constantBound recognizes the test of a counter that runs from one constant up to another.
func constantBound(cond ssa.Value, loop *ir.Loop) (float64, bool) {
	test, ok := cond.(*ssa.BinOp)
	if !ok || test.Op != token.LSS && test.Op != token.LEQ {
		return 0, false
	}
	counter := test.X
	if step, ok := counter.(*ssa.BinOp); ok && step.Op == token.ADD {
		counter = step.X
	}
	phi, ok := counter.(*ssa.Phi)
	if !ok || phi.Block() != loop.Header {
		return 0, false
	}
	limit, ok := test.Y.(*ssa.Const)
	first, starts := phi.Edges[0].(*ssa.Const)
	if !ok || !starts {
		return 0, false
	}
	if limit.Value == nil || first.Value == nil || limit.Value.Kind() != constant.Int {
		return 0, false
	}
	span, _ := constant.Float64Val(constant.BinaryOp(limit.Value, token.SUB, first.Value))
	return min(max(span, 1), limits.ConstantTurns), true
}
