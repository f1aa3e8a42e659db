package unshared

import (
	"fmt"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/hoist"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/sharing"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// This file finds work inside a callee that depends only on the arguments that a closure fixes.

var errNoStage = finding.OtherKind.Because("no closure fixes the arguments of a costly part of the callee")

// partialApplication finds a call in a closure that fixes the arguments on which a stage of the callee depends.
func (c *Checker) partialApplication(call checkkit.Call) (*refactor.Proposal, error) {
	callee, args := ir.StaticObject(call.Common()), c.IR.ArgExprs(call.Common())
	if callee == nil || len(args) < 2 {
		return nil, errNoStage
	}
	stages := c.Demand.Sharing.Stages(c.CallGraph.Declared(callee))
	if len(stages) == 0 {
		return nil, errNoStage
	}
	repeaters := c.repeaters(call)
	if len(repeaters) == 0 || !repeaters[0].isClosure() {
		return nil, errNoStage
	}
	r := repeaters[0]
	fixed, argBases := c.fixedArguments(call, args, r)
	stages = slices.DeleteFunc(slices.Clone(stages), func(s sharing.Stage) bool {
		// Staging several functions is worth it only where the repeating can be seen.
		return s.Params&^fixed != 0 || s.Depth > 0 && !r.certain || c.Safety.Varies(r.Repetition, s.Basis)
	})
	if len(stages) == 0 {
		return nil, errNoStage
	}
	if err := c.Worth.PaysToStage(c.CallGraph.Declared(callee), stages); err != nil {
		return nil, err
	}
	first := stages[0]
	f := call.Finding(settings.Unshared, fmt.Sprintf(
		"%s repeats %s (%s) %s: that is costly (it %s), "+
			"and depends only on arguments that are fixed here; stage %s, so that it is done once",
		ir.Describe(call.Expr), first.Text, first.Where, r.text, first.Cost.Why, callee.Name()))
	f.Subject = call.Expr
	if callee.Signature().Recv() != nil { // the first stage is a method too
		for i := range stages {
			stages[i].Params |= fixed & 1
		}
	}
	staging, basis := stagingOf(stages, argBases)
	c.offerSharing(f, r, basis, func(p *edit.Program) (*edit.Change, error) {
		if len(staging.Fixed) == 0 {
			return nil, refactor.NoRewrite.Because("the work is a loop, and not a call")
		}
		return hoist.Stage(p, call.Expr, r.syntax, staging)
	})
	c.patternsFirst(f, c.CallGraph.Declared(callee).Func)
	return f, nil
}

// fixedArguments returns the arguments that are the same throughout a repetition, and what each reads.
func (c *Checker) fixedArguments(call checkkit.Call, args []ast.Expr, r repeater) (fixed sharing.ParamSet, bases []effect.Basis) {
	bases = make([]effect.Basis, len(call.Common().Args))
	for i := range bases {
		variadic := call.Common().Signature().Variadic() && i == len(bases)-1
		if variadic && !call.Expr.Ellipsis.IsValid() {
			break
		}
		arg, ok := call.Cursor.FindNode(args[i])
		if ok {
			var err error
			bases[i], err = c.invariant(arg, r)
			ok = err == nil
		}
		if ok && !c.allocates(call.Common().Args[i], r) {
			fixed |= 1 << i
		}
	}
	return fixed, bases
}

// allocates reports whether an argument points to memory that is new on each call.
func (c *Checker) allocates(arg ssa.Value, r repeater) bool {
	root := c.IR.OriginOf(arg).Root
	return c.Effects.IsMutable(arg.Type()) && root.Parent() != nil && ir.Within(root.Parent().Pos(), r.syntax)
}

func stagingOf(stages []sharing.Stage, argBases []effect.Basis) (staging hoist.Staging, basis effect.Basis) {
	for _, stage := range stages {
		if stage.Offset != 0 {
			staging.Offsets = append(staging.Offsets, stage.Offset)
		} else if !stage.Nested {
			continue
		}
		basis = basis.And(stage.Basis)
		for i, its := range argBases {
			if stage.Params.Has(i) && !slices.Contains(staging.Fixed, i) {
				staging.Fixed = append(staging.Fixed, i)
				basis = basis.And(its)
			}
		}
	}
	return staging, basis
}
