package eagerarg

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
	"github.com/lazyvet/lazyvet/passes/internal/eagerarg/plan"
)

// Fields is a map literal that is made for a disabled log call.
//
//	log.Debug("sent", Fields{"peer": addr, "size": n})
type Fields struct {
	Literal *ast.CompositeLit
	made    *ssa.MakeMap
	call    checkkit.Call
	ignorer ignorer
}

// FieldsOf returns the map of fields that a call ignores, if there is one.
func (c *Checker) FieldsOf(call checkkit.Call) (Fields, bool) {
	isLiteral := func(arg ast.Expr) bool { _, ok := arg.(*ast.CompositeLit); return ok }
	if !slices.ContainsFunc(call.Expr.Args, isLiteral) || ir.Builtin(call.Common()) != "" {
		return Fields{}, false
	}
	for i, arg := range c.IR.ArgExprs(call.Common()) {
		literal, ok := arg.(*ast.CompositeLit)
		if !ok || len(literal.Elts) == 0 {
			continue
		}
		if _, isMap := c.IR.Info.TypeOf(literal).Underlying().(*types.Map); !isMap {
			continue
		}
		param := min(i, len(ir.Args(call.Common()))-1) // the rest are variadic
		need, made := c.Demand.NeedAt(call.Call, param), makerOf(literal, call.Parent())
		if made != nil && c.Worth.IsOff(need) {
			return Fields{literal, made, call, ignorer{call: call.Call, param: param, need: need}}, true
		}
	}
	return Fields{}, false
}

func makerOf(literal *ast.CompositeLit, fn *ssa.Function) *ssa.MakeMap {
	for instr := range ir.Instructions(fn) {
		if made, ok := instr.(*ssa.MakeMap); ok && made.Pos() == literal.Lbrace {
			return made
		}
	}
	return nil
}

// CheckFields finds a map of fields that is worth a guard in itself. One with a costly value has its finding there.
func (c *Checker) CheckFields(fields Fields) (*refactor.Proposal, error) {
	if err := c.Worth.FieldsMatter(fields.made); err != nil {
		return nil, err
	}
	call, ig := fields.call, fields.ignorer
	for _, inner := range c.Calls(call.Parent()) {
		if !ir.Within(inner.Pos(), fields.Literal) {
			continue
		}
		if err := c.SiftAvoidable(checkkit.Work{Call: inner, Cost: cost.FieldMap}).Err(); err != nil {
			return nil, err
		}
	}
	waste := plan.Waste{Work: fields.Literal, Call: ig.call, Param: ig.param}
	if c.isGuarded(checkkit.Work{Call: call}, ig) || c.fixes.IsGuarded(waste) {
		return nil, errGuarded
	}
	f := checkkit.FindingAt(fields.Literal, settings.EagerArg, fmt.Sprintf(
		"the map of fields is costly (%s), but %s", c.Weigh(fields.made, cost.FieldMap), c.describe(ig)))
	f.Subject = fields.Literal
	f.DropsPanic, f.Fix = c.Safety.MayPanic(call.Expr), c.fixes.Add(waste)
	return f, nil
}
