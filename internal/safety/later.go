package safety

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/effect"
	"github.com/lazyvet/lazyvet/internal/ir"
)

// MayRunLater reports why e must be evaluated where it stands, if it must.
// Otherwise it lists the operands that must, though e itself may wait.
func (c *Checker) MayRunLater(e ast.Expr) (now []ast.Expr, err error) {
	now, err = c.mayRunLater(e)
	err = c.orWider(err, func(wider *Checker) (err error) {
		now, err = wider.MayRunLater(e)
		return err
	})
	return now, err
}

func (c *Checker) mayRunLater(e ast.Expr) (now []ast.Expr, err error) {
	instrs, err := c.Instructions(e)
	if err != nil {
		return nil, err
	}
	operands := c.operands(e)
	own := slices.DeleteFunc(instrs, func(instr ssa.Instruction) bool {
		return slices.ContainsFunc(operands, func(operand ast.Expr) bool { return ir.Within(c.pkg.Pos(instr), operand) })
	})
	if err := c.mayWait(e, own); err != nil {
		return nil, err
	}
	for i, operand := range operands {
		inner, err := c.MayRunLater(operand)
		switch {
		case err == nil && len(inner) == 0:
		case isConditional(e, i): // it may not be evaluated at all
			return nil, cmp.Or(err, fmt.Errorf("%s reads something that may change", subject(operand)))
		case err == nil:
			now = append(now, inner...)
		case !c.isCopy(e, operand):
			return nil, err
		default:
			now = append(now, operand)
		}
	}
	return now, nil
}

// mayWait reports why the given instructions of e cannot run at any later time.
func (c *Checker) mayWait(e ast.Expr, instrs []ssa.Instruction) error {
	if err := c.mayDrop(e, instrs); err != nil {
		return err
	}
	for _, instr := range instrs {
		effects := c.Of(instr)
		if effects.Flags&effect.Observes != 0 {
			return fmt.Errorf("%s %s", subject(e), effects.Reason())
		}
		for _, read := range effects.Reads {
			if !c.isStable(instr, read) {
				return fmt.Errorf("%s reads %s, which may change before it is needed", subject(e), read.Place)
			}
		}
	}
	return nil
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
		}
	case *ast.BinaryExpr:
		list = []ast.Expr{e.X, e.Y}
	}
	return slices.DeleteFunc(list, func(operand ast.Expr) bool { return !c.pkg.Info.Types[operand].IsValue() })
}
