package eagerlocal

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// A head is the heaviest part of a run, at which its finding stands.
type head struct {
	node  ast.Node        // the first line of a loop, or a call
	start ssa.Instruction // the last one ahead of the loop, or the call
}

var (
	errIdle  = checkkit.NotCostly.Because("it neither calls nor loops")
	errEmpty = checkkit.NotCostly.Because("the path that skips it has found that the loop had nothing to do")
)

// CheckRun finds a run whose locals an ordinary path never reads. It also returns the place that its answer is about.
func (c *Checker) CheckRun(run Run) (*refactor.Proposal, ast.Node, error) {
	stmts := run.statements()
	at, total := c.weigh(run)
	switch {
	case at.node == nil:
		return nil, stmts[len(stmts)-1], errIdle
	case run.spoiler != nil:
		return nil, at.node, run.spoiler
	}
	code := c.IR.CodeOf(run.fn, stmts)
	sieve := c.SiftRun(code, total, at.start, at.node)
	if sieve.Done() {
		return nil, at.node, sieve.Err()
	}
	name := c.nameOf(run)
	uses, err := c.sift(sieve, local{name, stmts, at.start, total}, c.Demand.UsesAfter(code))
	if err != nil {
		return nil, at.node, err
	}
	if c.skipsOnlyEmpty(stmts, uses.Skip) {
		return nil, at.node, errEmpty
	}
	what := "the code"
	if !is[*ast.CallExpr](at.node) {
		what, total.Why = "the loop", "works on each element"
	}
	total.Why = cmp.Or(total.Why, "allocates repeatedly")
	f := checkkit.FindingAt(at.node, settings.EagerLocal, fmt.Sprintf("%s that fills %s is costly (%s)", what, name, c.Weigh(at.start, total)))
	f.Subject = &ast.BadStmt{From: stmts.Pos(), To: stmts.End()}
	c.explain(f, name, uses)
	f.DropsPanic = c.Safety.MayPanic(stmts)
	f.Fix = func(p *edit.Program) (*edit.Change, error) { return sink.MoveRun(p, stmts, c.Safety) }
	return f, at.node, nil
}

// weigh returns the head and the cost of a run. A declaration that an exit follows is judged by itself.
func (c *Checker) weigh(run Run) (at head, total cost.Cost) {
	var heaviest cost.Cost
	for _, s := range run.parts {
		if run.lastExit != nil && s.Pos() < run.lastExit.Pos() {
			continue
		}
		code := c.IR.CodeOf(run.fn, ir.Run{s.Stmt})
		part := c.Costs.OfCode(code)
		if own := c.headOf(s.Stmt, code); own.node != nil && (at.node == nil || part.Usual > heaviest.Usual) {
			at, heaviest = own, part
		}
		total = total.Plus(part)
	}
	return at, total
}

func (c *Checker) headOf(stmt ast.Stmt, code ir.Code) (at head) {
	if loop := firstLoop(stmt); loop != nil && len(code.Loops) > 0 {
		return head{loop, ir.Last(code.Loops[0].Header.Idom())}
	}
	heaviest := -1
	for _, instr := range code.Instrs {
		if closure, ok := instr.(*ssa.MakeClosure); ok && ir.IsLoopBody(closure.Fn.(*ssa.Function)) {
			return head{firstLoop(stmt), closure}
		}
		if call, ok := c.CallOf(instr); ok && c.Costs.Instruction(instr).Usual > heaviest {
			at, heaviest = head{call.Expr, instr}, c.Costs.Instruction(instr).Usual
		}
	}
	return at
}

// firstLoop returns the first line of the first loop in a statement, or nil.
func firstLoop(stmt ast.Stmt) ast.Node {
	for n := range ast.Preorder(stmt) {
		var body token.Pos
		switch n := n.(type) {
		case *ast.ForStmt:
			body = n.Body.Pos()
		case *ast.RangeStmt:
			body = n.Body.Pos()
		default:
			continue
		}
		return &ast.BadStmt{From: n.Pos(), To: body}
	}
	return nil
}

// nameOf names the first of the run's locals that later code mentions.
func (c *Checker) nameOf(run Run) string {
	var later []*types.Var
	end := run.statements().End()
	for n := range ast.Preorder(run.fn.Syntax()) {
		if id, ok := n.(*ast.Ident); ok && id.Pos() > end {
			v, _ := c.IR.Info.Uses[id].(*types.Var)
			later = append(later, v)
		}
	}
	locals := run.locals()
	return locals[max(0, slices.IndexFunc(locals, func(v *types.Var) bool { return slices.Contains(later, v) }))].Name()
}

// Covers reports whether a finding is about the value that one of the run's own statements binds.
func (r Run) Covers(f finding.Finding) bool {
	return slices.ContainsFunc(r.parts, func(s *statement) bool { return !mayDecide(s.Stmt) && ir.Within(f.Pos, s) })
}
