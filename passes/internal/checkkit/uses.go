package checkkit

import (
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// DescribeUse says where and how a value is used: "returned at main.go:12".
func (p *Package) DescribeUse(value ssa.Value, use demand.Use) string {
	if p.carries(use.Operand, value) {
		return p.describeUse(use)
	}
	return "an input of a value that is " + p.describeUse(use)
}

// carries reports whether an operand is the value itself, perhaps boxed, or among variadic arguments.
func (p *Package) carries(operand, value ssa.Value) bool {
	operand = p.IR.Resolve(ir.Unboxed(operand))
	if part, ok := operand.(*ssa.Extract); ok {
		operand = part.Tuple
	}
	elements, _ := ir.Elements(operand)
	return operand == value || slices.ContainsFunc(elements, func(e ssa.Value) bool { return p.carries(e, value) })
}

func (p *Package) describeUse(use demand.Use) string {
	where := " at " + p.IR.Where(p.IR.Pos(use.Instr))
	switch instr := use.Instr.(type) {
	case ssa.CallInstruction:
		switch call := instr.Common(); {
		case ir.IsDynamic(call) && call.Value == use.Operand:
			return "called" + where
		case call.Signature().Recv() != nil && ir.Args(call)[0] == use.Operand:
			return "the receiver of " + p.CalleeName(call) + where
		}
		return "passed to " + p.CalleeName(instr.Common()) + where
	case *ssa.Return:
		return "returned" + where
	case *ssa.If:
		return "tested" + where
	case *ssa.Store, *ssa.MapUpdate:
		return "stored" + where
	case *ssa.Phi:
		return "kept for later, past a branch or a turn of a loop"
	case *ssa.Send, *ssa.Select:
		return "sent" + where
	}
	return "used" + where
}

// CalleeName names what a call calls, as the source does: log.Debug, or Debug at the end of a chain of calls.
func (p *Package) CalleeName(call *ssa.CallCommon) string {
	expr := p.IR.CallExpr(call)
	if expr == nil {
		return "the loop's iterator"
	}
	if sel, ok := expr.Fun.(*ast.SelectorExpr); ok {
		if _, chained := sel.X.(*ast.CallExpr); chained {
			return sel.Sel.Name
		}
	}
	return ir.Describe(expr.Fun)
}

// DescribeNeed says when a callee does without an argument, and what a caller can do about it.
func DescribeNeed(need demand.Need) (when, advice string) {
	switch {
	case need.FirstOf:
		return "ignores it if an earlier argument is set", "compute it only if none is"
	case need.Reason == demand.Logging && need.Level == loggers.NoLevel:
		return "ignores it if the level is disabled", "test the level first"
	case need.Reason == demand.Logging && need.Level == loggers.Muted:
		return "discards it by default", "test the level first"
	case need.Reason == demand.Logging:
		return "ignores it while the level " + need.Level.Describe() + " is disabled", "test the level first"
	case need.Reason == demand.Switched:
		return "ignores it while it is switched off", "test that first"
	case need.Reason == demand.Assertion || need.Reason == demand.Diagnosis:
		return "needs it only to fail", "test the condition first"
	case need.Reason == demand.Fallback:
		return "needs it only as a fallback", "look the value up first"
	case need.Reason == demand.Cached:
		return "ignores it on a hit", "look the key up first"
	}
	return "needs it only for one outcome of its condition", "test that first"
}
