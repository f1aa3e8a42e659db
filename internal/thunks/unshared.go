package thunks

import (
	"errors"
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/rewrite"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/subject"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// repeatedWork finds the costly work in a thunk or closure that is the same each time.
func (c *checker) repeatedWork(fn *ssa.Function, calls []subject.Call) {
	if fn.Parent() == nil {
		return
	}
	var found []*check.Finding
	for _, call := range slices.Backward(calls) { // a call comes after its arguments
		if slices.ContainsFunc(found, func(f *check.Finding) bool { return ir.Within(call.Pos(), f.Subject) }) || !c.isWorthSharing(call) {
			continue
		}
		f := c.invariantCall(call)
		if f == nil {
			f = c.partialApplication(call)
		}
		if f != nil {
			found = append(found, f)
		}
	}
	if len(found) == 0 {
		found = append(found, c.invariantThunk(fn))
	}
	for _, f := range found {
		if t := c.thunkWithBody(fn); c.report(f) && t != nil && c.line(t.Pos()) == c.line(f.Pos) {
			c.faulted[t] = true
		}
	}
}

func (c *checker) isWorthSharing(call subject.Call) bool {
	return c.Costs.Call(call.Common()).Costly() && !c.Demand.IsForce(call.Common()) && !c.Paths.Paths(call.Parent()).Failing(call.Block())
}

// thunkWithBody returns the call of lazy.Delay or sync.OnceValue that a function literal is written in, or nil.
func (c *checker) thunkWithBody(fn *ssa.Function) *ssa.Call {
	if fn.Parent() == nil {
		return nil
	}
	if users := ir.Users(c.IR.Values(fn)[0]); len(users) == 1 {
		if call, ok := users[0].(*ssa.Call); ok && (ir.PrimOf(call.Common()) == thunkapi.Delay || ir.PrimOf(call.Common()) == thunkapi.OnceValue) {
			return call
		}
	}
	return nil
}

// isShareable reports whether one result may serve in the place of many equal ones.
func (c *checker) isShareable(handling demand.Handling, t types.Type) bool {
	return handling == demand.OnlyRead || handling == demand.LetGo && c.Safety.IsReadOnly(t)
}

// invariantCall finds a call that does not depend on the loop or the parameters that it is repeated for.
func (c *checker) invariantCall(call subject.Call) *check.Finding {
	if len(ir.Users(call.Call)) == 0 {
		return nil
	}
	var outermost *repeater
	var reads []effect.Place
	for _, r := range c.repeaters(call) {
		r.Inputs = c.inputs(call.Cursor, r)
		places, ok := c.invariant(call.Cursor, r)
		if !ok {
			break
		}
		if c.isWorthHoisting(call, r) {
			outermost, reads = &r, places
		}
	}
	if outermost == nil || !c.isShareable(c.Demand.Handling(call.Call), call.Type()) {
		return nil
	}
	f := finding(settings.Unshared, call, fmt.Sprintf("%s is costly (it %s), and gives the same result %s; compute it once, in a thunk made outside",
		ir.Describe(call.Expr), c.Costs.Call(call.Common()).Why, outermost.text))
	f.Subject = call.Expr
	c.offerSharing(f, *outermost, reads, func(p *rewrite.Program) (*rewrite.Change, error) {
		if whole, ok := c.wholeThunk(call.Parent(), *outermost); ok && c.unobserved(p, whole) == nil {
			if change, err := p.HoistThunk(whole.Expr, outermost.syntax); err == nil {
				return change, nil
			}
		}
		return p.Hoist(call.Expr, outermost.syntax)
	})
	return f
}

func (c *checker) offerSharing(f *check.Finding, r repeater, reads []effect.Place, fix func(*rewrite.Program) (*rewrite.Change, error)) {
	f.Flow = append([]analysis.RelatedInformation{check.Step(r.syntax.Pos(), "%s", r.step)}, f.Flow...)
	f.Fix = func(p *rewrite.Program) (*rewrite.Change, error) {
		if err := c.Safety.MayShare(r.Repetition, reads).Err(); err != nil {
			return nil, err
		}
		return fix(p)
	}
}

// invariantThunk finds a thunk that is made again and again with the same costly body.
func (c *checker) invariantThunk(body *ssa.Function) *check.Finding {
	call, ok := c.callAt(c.thunkWithBody(body))
	work := c.Costs.Of(callgraph.Callee{Func: body})
	if !ok || !work.Costly() {
		return nil
	}
	return c.repeatedThunk(call, work.Why)
}

// repeatedThunk reports a thunk whose body, which does what why says, is the same each time.
func (c *checker) repeatedThunk(call subject.Call, why string) *check.Finding {
	var f *check.Finding
	for _, r := range c.repeatersOfThunk(call) {
		reads, ok := c.invariantBody(call, r)
		if !ok {
			break
		}
		f = finding(settings.Unshared, call, fmt.Sprintf("the body of this thunk is costly (it %s), and gives the same result %s; make the thunk once, outside", why, r.text))
		f.Subject = call.Expr
		c.offerSharing(f, r, reads, func(p *rewrite.Program) (*rewrite.Change, error) {
			if err := c.unobserved(p, call); err != nil {
				return nil, err
			}
			return p.HoistThunk(call.Expr, r.syntax)
		})
	}
	return f
}

// namedBody finds a thunk that is made again and again from one declared function or method.
func (c *checker) namedBody(t thunk) *check.Finding {
	body, _ := c.CallGraph.Literal(t.body)
	if t.prim != thunkapi.Delay && t.prim != thunkapi.OnceValue || body == (callgraph.Callee{}) || body.Func != nil && body.Func.Parent() != nil || !c.Costs.Of(body).Costly() {
		return nil
	}
	return c.repeatedThunk(t.Call, c.Costs.Of(body).Why)
}

// wholeThunk returns the thunk with the given body, if all of that may be shared.
func (c *checker) wholeThunk(body *ssa.Function, r repeater) (subject.Call, bool) {
	call, ok := c.callAt(c.thunkWithBody(body))
	if !ok || !ir.Within(call.Pos(), r.syntax) {
		return call, false
	}
	r.Inputs = nil
	reads, ok := c.invariantBody(call, r)
	return call, ok && c.Safety.MayShare(r.Repetition, reads).Err() == nil
}

// invariantBody is like invariant, for all that the body of a thunk does.
func (c *checker) invariantBody(call subject.Call, r repeater) ([]effect.Place, bool) {
	body := ir.Body(call.Common())
	e := c.Safety.Body(call.Call, body)
	reads, ok := c.invariant(call.Cursor, r)
	for _, read := range slices.Concat(e.Reads, e.Memo) {
		reads = append(reads, read.Place)
	}
	results := ir.Underlying(body.Type()).(*types.Signature).Results()
	return reads, ok && demand.IsPure(e) && !c.Safety.Varies(r.Repetition, reads) && c.isShareable(c.Demand.ResultHandling(call.Call), results)
}

// partialApplication finds a call in a closure that fixes the arguments on which a stage of the callee depends.
func (c *checker) partialApplication(call subject.Call) *check.Finding {
	callee, args := ir.StaticObject(call.Common()), c.IR.ArgExprs(call.Common())
	if callee == nil || len(args) < 2 {
		return nil
	}
	stages := c.Demand.Stages(c.CallGraph.Declared(callee))
	if len(stages) == 0 {
		return nil
	}
	repeaters := c.repeaters(call)
	if len(repeaters) == 0 || !repeaters[0].isClosure() {
		return nil
	}
	r := repeaters[0]
	fixed, argReads := c.fixedArguments(call, args, r)
	stages = slices.DeleteFunc(slices.Clone(stages), func(s demand.Stage) bool {
		// Staging several functions is worth it only where the repeating can be seen.
		return s.Params&^fixed != 0 || s.Depth > 0 && !r.certain || c.Safety.Varies(r.Repetition, s.Reads)
	})
	if !c.isWorthStaging(c.CallGraph.Declared(callee), stages) {
		return nil
	}
	first := stages[0]
	f := finding(settings.Unshared, call, fmt.Sprintf("%s repeats %s (%s) %s: that is costly (it %s), and depends only on arguments that are fixed here; stage %s, so that it is done once",
		ir.Describe(call.Expr), first.Text, first.Where, r.text, first.Cost.Why, callee.Name()))
	f.Subject = call.Expr
	staging, reads := stagingOf(stages, argReads)
	c.offerSharing(f, r, reads, func(p *rewrite.Program) (*rewrite.Change, error) {
		if len(staging.Fixed) == 0 {
			return nil, errors.New("the work is a loop, and not a call")
		}
		return p.Stage(call.Expr, r.syntax, staging)
	})
	return f
}

// fixedArguments returns the arguments that are the same throughout a repetition, and what each reads.
func (c *checker) fixedArguments(call subject.Call, args []ast.Expr, r repeater) (fixed demand.ParamSet, reads [][]effect.Place) {
	reads = make([][]effect.Place, len(call.Common().Args))
	for i := range reads {
		variadic := call.Common().Signature().Variadic() && i == len(reads)-1
		if variadic && !call.Expr.Ellipsis.IsValid() {
			break
		}
		arg, ok := call.Cursor.FindNode(args[i])
		if ok {
			reads[i], ok = c.invariant(arg, r)
		}
		if ok && !c.allocates(call.Common().Args[i], r) {
			fixed |= 1 << i
		}
	}
	return fixed, reads
}

// allocates reports whether an argument points to memory that is new on each call.
func (c *checker) allocates(arg ssa.Value, r repeater) bool {
	root := c.IR.OriginOf(arg).Root
	return c.Demand.IsMutable(arg.Type()) && root.Parent() != nil && ir.Within(root.Parent().Pos(), r.syntax)
}

func stagingOf(stages []demand.Stage, argReads [][]effect.Place) (staging rewrite.Staging, reads []effect.Place) {
	for _, stage := range stages {
		if stage.Offset != 0 {
			staging.Offsets = append(staging.Offsets, stage.Offset)
		} else if !stage.Nested {
			continue
		}
		reads = append(reads, stage.Reads...)
		for i, places := range argReads {
			if stage.Params.Has(i) && !slices.Contains(staging.Fixed, i) {
				staging.Fixed = append(staging.Fixed, i)
				reads = append(reads, places...)
			}
		}
	}
	return staging, reads
}
