package eagerlocal

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// This file finds the runs of statements that fill a local, and serve nothing else.
//
//	var names []string                               // part of the run
//	count++
//	for _, f := range fields { names = append(...) } // part of the run
//	slices.Sort(names)                               // part of the run
//	if open { return }

// A Run is statements of one block that fill some locals, with the declarations of those.
type Run struct {
	fn    *ssa.Function
	parts []*statement
	// lastExit ends the last statement ahead of the filling that can leave the block, if there is one.
	lastExit ast.Node
	// spoiler, if not nil, is why the one statement of the run is needed for more than its locals.
	spoiler error
}

// Runs lists the runs of fn that a test follows.
func (c *Checker) Runs(fn *ssa.Function) (runs []Run) {
	if fn.Syntax() == nil || c.IR.IsInitializer(fn) {
		return nil
	}
	ast.Inspect(fn.Syntax(), func(n ast.Node) bool {
		var list []ast.Stmt
		switch n := n.(type) {
		case *ast.BlockStmt:
			list = n.List
		case *ast.CaseClause:
			list = n.Body
		case *ast.CommClause:
			list = n.Body
		case *ast.FuncLit:
			return n == fn.Syntax()
		}
		hasClauses := len(list) > 0 && (is[*ast.CaseClause](list[0]) || is[*ast.CommClause](list[0]))
		if len(list) > 1 && !hasClauses && slices.ContainsFunc(list[1:], mayDecide) && c.IR.FuncAt(ir.Run(list)) == fn {
			runs = append(runs, c.runsIn(fn, list)...)
		}
		return true
	})
	return runs
}

func (c *Checker) runsIn(fn *ssa.Function, stmts []ast.Stmt) (runs []Run) {
	var list []*statement
	for _, stmt := range stmts {
		list = append(list, readStatement(c.IR.Info, stmt))
	}
	var lastExit ast.Node
	var declared []*types.Var
	var last Run
	for i, s := range list {
		if declared = append(declared, s.declares...); s.leaves {
			lastExit = s.Stmt
		}
		if !s.mayFill() || !s.mentionsAny(declared) || slices.Contains(last.parts, s) || !slices.ContainsFunc(stmts[i+1:], mayDecide) {
			continue
		}
		run := c.joined(Run{fn: fn, lastExit: lastExit}, s, list[:i])
		if !run.declaresAll() {
			continue
		}
		if run.spoiler = c.Unneeded(run.statements()); run.spoiler == nil {
			run = c.extended(run, list, i+1)
			last = run
		}
		if slices.ContainsFunc(stmts, func(test ast.Stmt) bool { return test.Pos() > run.statements().End() && mayDecide(test) }) {
			runs = append(runs, run)
		}
	}
	return runs
}

// joined returns the run with s, and with those of the earlier statements that declare what s fills.
func (c *Checker) joined(run Run, s *statement, earlier []*statement) Run {
	run.parts = append(slices.Clone(run.parts), s)
	var seen []*types.Var // by other code, on the way
	for _, other := range slices.Backward(earlier) {
		switch {
		case slices.Contains(run.parts, other):
		case s.mentionsAny(other.declares) && !overlap(other.declares, seen) && c.fills(s, Run{parts: []*statement{other}}):
			run.parts = append(run.parts, other)
		default:
			seen = append(seen, other.mentions...)
		}
	}
	slices.SortFunc(run.parts, func(a, b *statement) int { return cmp.Compare(a.Pos(), b.Pos()) })
	return run
}

// extended returns the run with the statements from list[next] on that go on filling it.
func (c *Checker) extended(run Run, list []*statement, next int) Run {
	for i := next; i < len(list) && !list[i].leaves; i++ {
		s := list[i]
		if !s.mentionsAny(run.locals()) {
			continue
		}
		if !s.mayFill() || !c.fills(s, run) {
			break
		}
		longer := c.joined(run, s, list[:i])
		if !longer.declaresAll() || c.Unneeded(longer.statements()) != nil {
			break
		}
		run = longer
	}
	return run
}

func (c *Checker) fills(s *statement, run Run) bool {
	return overlap(s.assigns, run.locals()) || c.Safety.Fills(s.Stmt, run.statements())
}

func (r Run) statements() (list ir.Run) {
	for _, s := range r.parts {
		list = append(list, s.Stmt)
	}
	return list
}

// locals returns the variables that the run declares.
func (r Run) locals() (vars []*types.Var) {
	for _, s := range r.parts {
		vars = append(vars, s.declares...)
	}
	return vars
}

// declaresAll reports whether the run has locals, and assigns no others. Those would carry its work into other code.
func (r Run) declaresAll() bool {
	locals := r.locals()
	isOwn := func(v *types.Var) bool { return slices.Contains(locals, v) }
	return len(locals) > 0 && ir.All(r.parts, func(s *statement) bool { return ir.All(s.assigns, isOwn) })
}
