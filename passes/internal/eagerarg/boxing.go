package eagerarg

import (
	"fmt"
	"go/ast"
	"slices"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
	"github.com/lazyvet/lazyvet/passes/internal/eagerarg/plan"
)

const notMeasured finding.Rule = "not-measured"

// CheckAllocations finds a disabled log call whose lines a profile shows to allocate much.
// Boxing a number or joining two strings costs too little for an estimate to tell.
//
//	log.Debug("stored", "key", prefix+key, "size", n)
func (c *Checker) CheckAllocations(call checkkit.Call) (*refactor.Proposal, error) {
	ig, arg := c.disabledArgument(call)
	if arg == nil {
		return nil, finding.OtherKind.Because("it is no disabled log call with an argument that varies")
	}
	share, matters := c.Worth.MeasuredAllocations(call.Expr)
	if !matters {
		return nil, notMeasured.Because("boxing and making its arguments takes only %.2f%% of the profile", 100*share)
	}
	waste := plan.Waste{Work: arg, Call: ig.call, Param: ig.param}
	if c.isGuarded(checkkit.Work{Call: call}, ig) || c.fixes.IsGuarded(waste) {
		return nil, errGuarded
	}
	f := checkkit.FindingAt(arg, settings.EagerArg, fmt.Sprintf(
		"passing %s allocates (%.1f%% of the profile, with the other arguments), but %s", ir.Describe(arg), 100*share, c.describe(ig)))
	f.End, f.Subject = call.Expr.Rparen, call.Expr
	f.DropsPanic, f.Fix = c.Safety.MayPanic(call.Expr), c.fixes.Add(waste)
	return f, nil
}

// disabledArgument returns the first argument, other than a constant, that a call skips because its level is off.
func (c *Checker) disabledArgument(call checkkit.Call) (ignorer, ast.Expr) {
	params := len(ir.Args(call.Common()))
	for i, arg := range c.IR.ArgExprs(call.Common()) {
		if !slices.Contains(call.Expr.Args, arg) || c.IR.Info.Types[arg].Value != nil {
			continue
		}
		param := min(i, params-1) // the rest are variadic
		if need := c.Demand.NeedAt(call.Call, param); c.Worth.IsOff(need) {
			return ignorer{call: call.Call, param: param, need: need}, arg
		}
	}
	return ignorer{}, nil
}
