package demand

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
)

// A condition is a test that leads to a use: a branch of the function itself,
// or a condition of a callee.
type condition struct {
	cond.Expr
	branch  ir.Branch   // zero for a callee's
	others  []ir.Branch // for a || b, the tests ahead of branch
	decides bool        // it is about a log level

	call    ssa.Instruction
	reason  Reason // the callee's
	inGuard bool   // it is part of the callee's guard
	implied bool   // the use is not passed to the callee, but depends on its result
}

func (c condition) inCallee() bool { return c.branch.If == nil }

// tests returns the branches that make up the condition.
func (c condition) tests() []ir.Branch {
	if c.inCallee() {
		return nil
	}
	return append(slices.Clone(c.others), c.branch)
}

// testedBy returns the instruction by which the condition has been tested.
func (c condition) testedBy() ssa.Instruction {
	if c.inCallee() {
		return c.call
	}
	return c.branch.If
}

// commonConditions lists what holds at each of the uses, outermost first.
func (s *Solver) commonConditions(uses []Use) (common []condition) {
	for i, use := range uses {
		own := s.conditionsOf(use)
		if i == 0 {
			common = own
		}
		common = slices.DeleteFunc(common, func(c condition) bool { return !slices.ContainsFunc(own, c.same) })
		if len(common) == 0 {
			break
		}
	}
	return common
}

func (c condition) same(other condition) bool {
	return c.branch == other.branch && c.Key() == other.Key()
}

// conditionsOf lists what holds when a use needs its value, outermost first.
func (s *Solver) conditionsOf(use Use) []condition {
	conds := s.conditionsAt(use.Block())
	if use.From != nil {
		if last, ok := ir.BranchTo(use.From, use.Instr.Block()); ok {
			conds = append(conds, condition{Expr: s.foundBy(last), branch: last})
		}
	}
	if len(use.Need.When) > 0 {
		conds = append(conds, s.calleeConditions(use.Instr.(ssa.CallInstruction), use.Need)...)
	}
	var all []condition
	for _, c := range conds {
		all = append(append(all, s.impliedBy(c.branch)...), c)
	}
	return all
}

func (s *Solver) calleeConditions(call ssa.CallInstruction, need Need) []condition {
	var conds []condition
	for _, e := range need.When {
		own := reader{Solver: s, fn: call.Parent()}.inside(call, e)
		if !own.Normal().IsConst("true") {
			c := condition{Expr: own, call: call, reason: need.Reason, inGuard: cond.Has(need.Guard, e)}
			conds = append(conds, c)
		}
	}
	return conds
}

// impliedBy returns the guard of a call that returns nil without it, if a branch has found its result not to be nil:
//
//	if entry := log.Check(level); entry != nil { // so the level is enabled
func (s *Solver) impliedBy(branch ir.Branch) []condition {
	if branch.If == nil {
		return nil
	}
	test, ok := branch.If.Cond.(*ssa.BinOp)
	if !ok || !s.foundBy(branch).IsNilTest() {
		return nil
	}
	call, _ := s.Pkg.Resolve(test.X).(*ssa.Call)
	need, ok := s.nilUnlessGuard(call)
	if !ok {
		return nil
	}
	need.When = need.Guard
	conds := s.calleeConditions(call, need)
	for i := range conds {
		conds[i].implied = true
	}
	return conds
}

// nilUnlessGuard returns the need of a call that does nothing but return nil unless its guard holds.
func (s *Solver) nilUnlessGuard(call *ssa.Call) (Need, bool) {
	if call == nil || ir.Builtin(call.Common()) != "" {
		return Need{}, false
	}
	for i := range ir.Args(call.Common()) {
		need := s.NeedIn(call.Common(), i)
		if need.Inert && need.Skipped && len(need.Otherwise) == 1 && need.Otherwise[0].IsConst("nil") {
			return need, true
		}
	}
	return Need{}, false
}

// conditionsAt lists the tests that have been passed on every way to b, outermost first.
func (s *Solver) conditionsAt(b *ssa.BasicBlock) []condition {
	var conds []condition
	for ; b.Idom() != nil; b = b.Idom() {
		entries := slices.DeleteFunc(slices.Clone(b.Preds), b.Dominates)
		if len(entries) > 1 {
			if either, ok := s.disjunction(b, entries); ok {
				conds = append(conds, either)
			}
		} else if branch, ok := ir.BranchTo(b.Idom(), b); ok {
			conds = append(conds, condition{Expr: s.foundBy(branch), branch: branch})
		}
	}
	slices.Reverse(conds)
	return conds
}

// disjunction recovers a || b, where each of several tests leads to the block.
func (s *Solver) disjunction(target *ssa.BasicBlock, entries []*ssa.BasicBlock) (condition, bool) {
	var tests []ir.Branch
	arrivals := 0
	var leads func(b *ssa.BasicBlock) cond.Expr
	leads = func(b *ssa.BasicBlock) cond.Expr {
		test, isTest := ir.Last(b).(*ssa.If)
		continues := len(b.Preds) == 1 && (ir.IsRightOperand(b) || ir.IsNextCase(b))
		switch {
		case b == target:
			arrivals++
			return cond.True
		case !isTest || len(tests) == limits.TestsInDisjunction || len(tests) > 0 && !continues:
			return cond.False
		}
		tests = append(tests, ir.Branch{If: test, Taken: b.Succs[1] != target})
		return cond.Choose(s.foundBy(ir.Branch{If: test, Taken: true}), leads(b.Succs[0]), leads(b.Succs[1]))
	}
	c := leads(target.Idom())
	if arrivals != len(entries) || c.Op == cond.Const {
		return condition{}, false
	}
	last := len(tests) - 1
	return condition{Expr: c, branch: tests[last], others: tests[:last]}, true
}

// knownAt returns what the tests on the way to b have found.
func (s *Solver) knownAt(b *ssa.BasicBlock) cond.Facts {
	var known cond.Facts
	for _, c := range s.conditionsAt(b) {
		known = known.With(c.Expr)
	}
	return known
}
