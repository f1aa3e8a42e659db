package ir

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A Graph answers questions about the control flow of one function.
type Graph struct {
	fn      *ssa.Function
	order   []*ssa.BasicBlock
	loops   []*Loop  // the innermost loop of each block
	reaches [][]bool // for each block, those that can follow it; filled on demand
	index   map[ssa.Instruction]int

	assignments []assignment // filled on demand
}

// A Loop is a natural loop.
type Loop struct {
	Header *ssa.BasicBlock
	Parent *Loop
	Blocks []*ssa.BasicBlock // with those of nested loops
	member []bool
}

// Contains reports whether b is in the loop, or in one nested in it.
func (l *Loop) Contains(b *ssa.BasicBlock) bool {
	return b.Parent() == l.Header.Parent() && l.member[b.Index]
}

// Graph returns the control-flow graph of fn.
func (p *Package) Graph(fn *ssa.Function) *Graph {
	g := p.graphs[fn]
	if g == nil {
		g = &Graph{fn: fn, loops: make([]*Loop, len(fn.Blocks))}
		g.sortBlocks()
		g.findLoops()
		p.graphs[fn] = g
	}
	return g
}

func (g *Graph) sortBlocks() {
	seen := make([]bool, len(g.fn.Blocks))
	var visit func(b *ssa.BasicBlock)
	visit = func(b *ssa.BasicBlock) {
		seen[b.Index] = true
		for _, succ := range b.Succs {
			if !seen[succ.Index] {
				visit(succ)
			}
		}
		g.order = append(g.order, b)
	}
	visit(g.fn.Blocks[0])
	slices.Reverse(g.order)
}

// findLoops meets outer headers first, so inner loops overwrite outer ones.
func (g *Graph) findLoops() {
	for _, header := range g.order {
		var work []*ssa.BasicBlock
		for _, pred := range header.Preds {
			if header.Dominates(pred) {
				work = append(work, pred)
			}
		}
		if len(work) == 0 {
			continue
		}
		loop := &Loop{Header: header, Parent: g.loops[header.Index], Blocks: []*ssa.BasicBlock{header}, member: make([]bool, len(g.loops))}
		loop.member[header.Index], g.loops[header.Index] = true, loop
		for len(work) > 0 {
			b := work[len(work)-1]
			work = work[:len(work)-1]
			if !loop.member[b.Index] {
				loop.member[b.Index], g.loops[b.Index] = true, loop
				loop.Blocks = append(loop.Blocks, b)
				work = append(work, b.Preds...)
			}
		}
	}
}

// Order lists the blocks so that each comes before its successors, but for loops.
func (g *Graph) Order() []*ssa.BasicBlock { return g.order }

// Loop returns the innermost loop around b, or nil.
func (g *Graph) Loop(b *ssa.BasicBlock) *Loop { return g.loops[b.Index] }

// Index returns the place of an instruction in its block.
func (g *Graph) Index(instr ssa.Instruction) int {
	if g.index == nil {
		g.index = map[ssa.Instruction]int{}
		for _, b := range g.fn.Blocks {
			for i, instr := range b.Instrs {
				g.index[instr] = i
			}
		}
	}
	return g.index[instr]
}

// Reaches reports whether later can run after first, in the same call.
func (g *Graph) Reaches(first, later ssa.Instruction) bool {
	from, to := first.Block(), later.Block()
	if from == to && g.Index(first) < g.Index(later) {
		return true
	}
	if g.reaches == nil {
		g.reaches = make([][]bool, len(g.loops))
	}
	if g.reaches[from.Index] == nil {
		g.reaches[from.Index] = g.flood(from, nil)
	}
	return g.reaches[from.Index][to.Index]
}

// ReachesAvoiding is like Reaches, for paths that run none of the barriers in between.
func (g *Graph) ReachesAvoiding(first, later ssa.Instruction, barriers ...ssa.Instruction) bool {
	if !g.Reaches(first, later) {
		return false
	}
	barred := func(b *ssa.BasicBlock, from, to int) bool {
		return slices.ContainsFunc(barriers, func(barrier ssa.Instruction) bool {
			return barrier.Block() == b && from < g.Index(barrier) && g.Index(barrier) < to
		})
	}
	from, to := first.Block(), later.Block()
	if from == to && g.Index(first) < g.Index(later) {
		return !barred(from, g.Index(first), g.Index(later))
	}
	if barred(from, g.Index(first), len(from.Instrs)) || barred(to, -1, g.Index(later)) {
		return false
	}
	return g.flood(from, func(b *ssa.BasicBlock) bool { return barred(b, -1, len(b.Instrs)) })[to.Index]
}

// flood marks the blocks that can follow from, going through none that stops accepts.
func (g *Graph) flood(from *ssa.BasicBlock, stops func(*ssa.BasicBlock) bool) []bool {
	seen := make([]bool, len(g.loops))
	work := slices.Clone(from.Succs)
	for len(work) > 0 {
		b := work[len(work)-1]
		work = work[:len(work)-1]
		if !seen[b.Index] {
			seen[b.Index] = true
			if stops == nil || !stops(b) {
				work = append(work, b.Succs...)
			}
		}
	}
	return seen
}

// Dominates reports whether first has always run when later runs.
func (g *Graph) Dominates(first, later ssa.Instruction) bool {
	if first.Block() == later.Block() {
		return g.Index(first) < g.Index(later)
	}
	return first.Block().Dominates(later.Block())
}

// InLoop reports whether an instruction lies in a loop of its function, or in
// the body of a range-over-func loop.
func (p *Package) InLoop(instr ssa.Instruction) bool {
	return IsLoopBody(instr.Parent()) || p.Graph(instr.Parent()).Loop(instr.Block()) != nil
}

// A Branch is a test with its outcome.
type Branch struct {
	If    *ssa.If
	Taken bool
}

// BranchTo returns the test whose outcome is known on the edge from one block
// to the next.
func BranchTo(from, to *ssa.BasicBlock) (Branch, bool) {
	test, ok := Last(from).(*ssa.If)
	if !ok || from.Succs[0] == from.Succs[1] {
		return Branch{}, false
	}
	return Branch{test, from.Succs[0] == to}, true
}

// Branches lists the tests whose outcome is known in b, innermost first.
func Branches(b *ssa.BasicBlock) []Branch {
	var known []Branch
	for ; b.Idom() != nil; b = b.Idom() {
		entries := 0
		for _, pred := range b.Preds {
			if !b.Dominates(pred) {
				entries++
			}
		}
		if entries == 1 {
			if branch, ok := BranchTo(b.Idom(), b); ok {
				known = append(known, branch)
			}
		}
	}
	return known
}
