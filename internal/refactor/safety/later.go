package safety

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
)

// MayRunLater says whether e may be evaluated at any later time, or never.
// If so, it lists the operands that must be evaluated in place all the same.
func (c *Checker) MayRunLater(e ast.Expr) (now []ast.Expr, verdict finding.Verdict) {
	now, verdict = c.givesTheSameLater(e)
	if instrs, _ := c.Instructions(e); takesTime(instrs) {
		verdict = verdict.And(about(e, c.noBarrierAfter(instrs).And(c.quietInProgram(instrs))))
	}
	if verdict = c.Grant(verdict); !verdict.Safe() {
		return nil, verdict
	}
	return now, verdict
}

// givesTheSameLater is MayRunLater, but for barriers.
func (c *Checker) givesTheSameLater(e ast.Expr) (now []ast.Expr, verdict finding.Verdict) {
	now, verdict = c.mayRunLater(e)
	verdict = c.orWider(verdict, func(wider *Checker) finding.Verdict {
		there, verdict := wider.givesTheSameLater(e)
		if verdict.Safe() {
			now = there
		}
		return verdict
	})
	return now, verdict
}

func (c *Checker) mayRunLater(e ast.Expr) (now []ast.Expr, verdict finding.Verdict) {
	instrs, err := c.Instructions(e)
	if err != nil {
		return nil, notAnalyzed
	}
	operands := c.operands(e)
	own := slices.DeleteFunc(instrs, func(instr ssa.Instruction) bool {
		return slices.ContainsFunc(operands, func(operand ast.Expr) bool { return ir.Within(c.pkg.Pos(instr), operand) })
	})
	if verdict = c.mayWait(e, own); verdict.Answer() == finding.Seen {
		return nil, verdict
	}
	for i, operand := range operands {
		inner, its := c.givesTheSameLater(operand)
		switch {
		case its.Safe() && len(inner) == 0:
		case isConditional(e, i) && len(inner) > 0: // it may not be evaluated at all
			verdict = verdict.And(about(operand, inputChanges.Seen("reads something that may change")))
		case its.Safe():
			now = append(now, inner...)
		case isConditional(e, i) || !c.isCopy(e, operand):
			verdict, now = verdict.And(its), append(now, inner...)
		default:
			now = append(now, operand)
		}
	}
	return now, verdict
}

// mayWait says whether the given instructions of e can run at any later time.
func (c *Checker) mayWait(e ast.Expr, instrs []ssa.Instruction) finding.Verdict {
	verdict := c.mayDrop(e, instrs)
	for i := 0; i < len(instrs) && verdict.Answer() != finding.Seen; i++ {
		effects := c.Of(instrs[i])
		own := timeless(effects).And(c.printsTheSame(effects.Flags))
		for _, read := range effects.Reads {
			own = own.And(changeOf(c.changeLater(instrs[i], read), "reads %s, which may change before it is needed", read.Place))
		}
		verdict = verdict.And(about(e, own))
	}
	return verdict
}

func isConditional(e ast.Expr, operand int) bool {
	binary, ok := ast.Unparen(e).(*ast.BinaryExpr)
	return ok && operand == 1 && (binary.Op == token.LAND || binary.Op == token.LOR)
}

// isCopy reports whether e takes the value of an operand, and not its address.
func (c *Checker) isCopy(e, operand ast.Expr) bool {
	t := c.pkg.Info.TypeOf(operand)
	if _, several := t.(*types.Tuple); several || t == nil {
		return false
	}
	if call, ok := ast.Unparen(e).(*ast.CallExpr); ok {
		if sel, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok && sel.X == operand {
			recv := c.pkg.Info.Selections[sel].Obj().Type().(*types.Signature).Recv().Type()
			return recv == ir.Deref(recv) || t != ir.Deref(t)
		}
	}
	return true
}

// operands returns the subexpressions of e that are evaluated to values ahead of it.
func (c *Checker) operands(e ast.Expr) []ast.Expr {
	var list []ast.Expr
	switch e := ast.Unparen(e).(type) {
	case *ast.CallExpr:
		list = append([]ast.Expr{e.Fun}, e.Args...)
		sel, _ := ast.Unparen(e.Fun).(*ast.SelectorExpr)
		if selection := c.pkg.Info.Selections[sel]; selection != nil && selection.Kind() == types.MethodVal {
			list[0] = sel.X
			if len(selection.Index()) > 1 { // the way through embedded fields is a part of the call, and a copy would not cover it
				list = list[1:]
			}
		}
	case *ast.BinaryExpr:
		list = []ast.Expr{e.X, e.Y}
	}
	return slices.DeleteFunc(list, func(operand ast.Expr) bool { return !c.pkg.Info.Types[operand].IsValue() })
}
