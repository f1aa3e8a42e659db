package eagerlocal

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// This file mends a child logger that the usual path needs only for one debug line.
//
//	log := parent.With("id", id)   if parent.DebugEnabled() {
//	log.Debug("got it")                log := parent.With("id", id)
//	if idle { return }                 log.Debug("got it")
//	serve(log)                     }
//	                               if idle { return }
//	                               log := parent.With("id", id)
//	                               serve(log)

// soleDebugLine returns the use that is no need, if there is just one.
func (c *Checker) soleDebugLine(all, needs []demand.Use) (checkkit.Call, bool) {
	lines := slices.DeleteFunc(slices.Clone(all), func(use demand.Use) bool {
		return slices.ContainsFunc(needs, func(need demand.Use) bool { return need.Instr == use.Instr })
	})
	if len(lines) != 1 {
		return checkkit.Call{}, false
	}
	return c.CallOf(lines[0].Instr)
}

// movePastDebugLine moves the statements, in the block of binding, that make the logger of a line.
func (c *Checker) movePastDebugLine(p *edit.Program, binding inspector.Cursor, line checkkit.Call) (*edit.Change, error) {
	run := c.makingOf(line, binding.Parent())
	if !ir.Within(binding.Node().Pos(), run) {
		return nil, edit.StillNeeded.Because("the debug line at %s needs it while that level is on", c.IR.Where(line.Pos()))
	}
	stmt := &ast.ExprStmt{X: line.Expr}
	if c.Safety.Of(line.Call).Flags&effect.Unknown != 0 || c.Safety.Fills(stmt, run) {
		return nil, edit.StillNeeded.Because("the debug line at %s may change its logger, so it cannot have a copy", c.IR.Where(line.Pos()))
	}
	test, err := c.ParentsTest(p, line.Call)
	if err != nil {
		return nil, err
	}
	return guard.Aside(p, run, line.Expr, test, c.Safety)
}

// makingOf returns the plain statements of a block that set the variable on which a line is called, ahead of it.
func (c *Checker) makingOf(line checkkit.Call, block inspector.Cursor) (run ir.Run) {
	method, ok := line.Expr.Fun.(*ast.SelectorExpr)
	if !ok || !is[*ast.Ident](method.X) {
		return nil
	}
	logger, _ := c.IR.Info.Uses[method.X.(*ast.Ident)].(*types.Var)
	for cur := range block.Children() {
		assign, ok := cur.Node().(*ast.AssignStmt)
		if !ok || assign.Pos() > line.Pos() {
			continue
		}
		if s := readStatement(c.IR.Info, assign); slices.Contains(slices.Concat(s.declares, s.assigns), logger) {
			run = append(run, assign)
		}
	}
	return run
}
