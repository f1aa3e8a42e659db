// Package thunks holds the checks for thunks that are used wrongly.
package thunks

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/subject"
)

type checker struct {
	*subject.Package
	findings []check.Finding
	// faulted are the thunks that a finding elsewhere says enough about.
	faulted     map[*ssa.Call]bool
	eager       *eagerness
	conversions *conversions
	bodies      map[ir.Ref][]ssa.Value // the bodies of the thunks that are put in each place
}

// A thunk is a call that suspends a function: of lazy.Delay, sync.OnceValue or
// their like, or of a function that wraps one of them.
type thunk struct {
	subject.Call
	prim thunkapi.Prim // NoPrim for a wrapper
	body ssa.Value
}

// Check runs the checks on the given functions of a package.
func Check(pkg *subject.Package, funcs []*ssa.Function) []check.Finding {
	c := &checker{Package: pkg, faulted: map[*ssa.Call]bool{}}
	var thunks []thunk
	for _, fn := range funcs {
		pkg.IR.Try(fn, func() { thunks = append(thunks, c.checkFunc(fn)...) })
	}
	c.eager, c.bodies = newEagerness(c), map[ir.Ref][]ssa.Value{}
	for _, step := range []func(thunk){c.define, c.selfForcingThunk, c.checkThunk} {
		for _, t := range thunks {
			pkg.IR.Try(t.Parent(), func() { step(t) })
		}
	}
	return c.findings
}

// report records a finding, if there is one and it is not there yet. It reports whether the user gets to see it.
func (c *checker) report(f *check.Finding) bool {
	if f == nil || c.isSpared(f) {
		return false
	}
	if !slices.ContainsFunc(c.findings, func(g check.Finding) bool { return g.Check == f.Check && g.Pos == f.Pos && g.End == f.End }) {
		c.findings = append(c.findings, *f)
	}
	return c.Settings.Checks[f.Check]
}

// isSpared reports whether a finding is only about the speed of a test.
func (c *checker) isSpared(f *check.Finding) bool {
	return !c.Settings.Cold && c.IR.InTest(f.Pos) && !slices.Contains([]string{settings.StaleCapture, settings.SelfForce, settings.EarlyForce}, f.Check)
}

// checkFunc runs the checks that start at other calls than those that make thunks, and returns those.
func (c *checker) checkFunc(fn *ssa.Function) []thunk {
	var thunks []thunk
	calls := c.Calls(fn)
	for _, call := range calls {
		if !c.report(c.earlyForce(call)) && c.Settings.Checks[settings.Reforce] {
			c.report(c.reforce(call))
		}
		c.selfForcingOnce(call)
		if t, ok := c.thunkOf(call); ok {
			thunks = append(thunks, t)
		} else {
			c.report(c.staleArgument(call))
			c.report(c.chainedArgument(call))
		}
	}
	c.forgetfulOnces(fn)
	c.repeatedWork(fn, calls)
	return thunks
}

func (c *checker) thunkOf(call subject.Call) (thunk, bool) {
	if prim := ir.PrimOf(call.Common()); prim != thunkapi.None {
		return thunk{call, prim, ir.Body(call.Common())}, prim.Delays() && prim != thunkapi.OnceDo
	}
	for i, arg := range ir.Args(call.Common()) {
		sig, ok := ir.Underlying(arg.Type()).(*types.Signature)
		// A wrapper of Do is finished with the function when it returns.
		if ok && sig.Params().Len() == 0 && sig.Results().Len() > 0 && c.Demand.Delays(call.Call, i) &&
			!c.Demand.UsageOf(c.CallGraph.Targets(call.Common()), i).Confined {
			return thunk{call, thunkapi.None, arg}, true
		}
	}
	return thunk{}, false
}

// checkThunk reports the gravest fault of a thunk.
func (c *checker) checkThunk(t thunk) {
	if c.report(c.staleCapture(t)) || c.faulted[t.Call.Call] {
		return
	}
	for _, find := range []func(thunk) *check.Finding{
		c.neverForced, c.thunkChain, c.forgetfulThunk, c.namedBody, c.cheapThunk, c.alwaysForced, c.singleUse,
	} {
		if c.report(find(t)) {
			return
		}
	}
}

// isPlain reports whether the call does nothing but make a thunk that yields the value of its body.
func (t thunk) isPlain() bool {
	return t.prim == thunkapi.Delay || t.prim == thunkapi.OnceValue || t.prim == thunkapi.None && len(ir.Args(t.Common())) == 1
}

// finding returns a finding at a call.
func finding(name string, call subject.Call, message string) *check.Finding {
	return &check.Finding{Check: name, Pos: call.Expr.Pos(), End: call.Expr.End(), Message: message}
}

// callAt returns a call with its syntax. It reports false for one that the compiler added.
func (c *checker) callAt(instr ssa.Instruction) (subject.Call, bool) {
	call, _ := instr.(*ssa.Call)
	return c.CallOf(call)
}

func (c *checker) line(pos token.Pos) int { return c.IR.Fset.PositionFor(pos, false).Line }
