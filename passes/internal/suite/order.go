package suite

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/passes/internal/alwaysforced"
	"github.com/lazyvet/lazyvet/passes/internal/cheapthunk"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
	"github.com/lazyvet/lazyvet/passes/internal/eagerarg"
	"github.com/lazyvet/lazyvet/passes/internal/eagerarg/plan"
	"github.com/lazyvet/lazyvet/passes/internal/eagerlocal"
	"github.com/lazyvet/lazyvet/passes/internal/earlyforce"
	"github.com/lazyvet/lazyvet/passes/internal/missingdelay"
	"github.com/lazyvet/lazyvet/passes/internal/neverforced"
	"github.com/lazyvet/lazyvet/passes/internal/reforce"
	"github.com/lazyvet/lazyvet/passes/internal/selfforce"
	"github.com/lazyvet/lazyvet/passes/internal/singleuse"
	"github.com/lazyvet/lazyvet/passes/internal/stalecapture"
	"github.com/lazyvet/lazyvet/passes/internal/thunkchain"
	"github.com/lazyvet/lazyvet/passes/internal/unshared"
)

// This file runs the checks, in their order of precedence.

const givesWay finding.Rule = "gives-way"

// A step is one check of candidates of some kind.
type step[Candidate any] struct {
	check string
	run   func(Candidate) (*refactor.Proposal, error)
}

// first runs steps on a candidate until take accepts a finding. The later ones give way.
func first[Candidate any](
	r *runner, candidate Candidate, at checkkit.Call, take func(*refactor.Proposal) bool, steps []step[Candidate],
) {
	winner := ""
	for _, s := range steps {
		if winner != "" {
			r.giveWay(s.check, at.Expr, winner)
		} else if f, err := s.run(candidate); err != nil {
			r.silence(s.check, at.Expr, err)
		} else if take(f) {
			winner = s.check
		}
	}
}

// checkWork runs the checks for work that is done too early.
func (r *runner) checkWork(funcs []*ssa.Function) {
	arguments := eagerarg.New(r.Package)
	locals := &eagerlocal.Checker{Package: r.Package, ParentsTest: plan.NewPlanner(r.Package).ParentsTest}
	steps := []step[checkkit.Work]{
		{settings.MissingDelay, (&missingdelay.Checker{Package: r.Package}).Check},
		{settings.EagerArg, arguments.Check},
		{settings.EagerLocal, locals.Check},
	}
	take := func(f *refactor.Proposal) bool { r.add(f); return true }
	for _, fn := range funcs {
		r.IR.Try(fn, func() {
			earlier := len(r.found)
			for _, call := range r.Calls(fn) {
				w, err := r.WorkOf(call)
				if err == nil {
					first(r, w, call, take, steps)
					continue
				}
				for _, s := range steps {
					r.silence(s.check, call.Expr, err)
				}
			}
			r.checkFields(fn, arguments)
			r.checkRuns(locals, fn, r.found[earlier:])
		})
	}
	r.dropWrappers()
	if r.Settings.Profile != nil {
		for _, fn := range funcs {
			r.IR.Try(fn, func() { r.checkAllocations(fn, arguments) })
		}
	}
}

// checkFields looks at the maps of fields that have no finding yet.
func (r *runner) checkFields(fn *ssa.Function, arguments *eagerarg.Checker) {
	for _, call := range r.Calls(fn) {
		fields, ok := arguments.FieldsOf(call)
		if !ok || slices.ContainsFunc(r.found, func(f refactor.Proposal) bool { return ir.Within(f.Pos, fields.Literal) }) {
			continue
		}
		if f, err := arguments.CheckFields(fields); err != nil {
			r.silence(settings.EagerArg, call.Expr, err)
		} else {
			r.add(f)
		}
	}
}

// checkRuns checks the runs of statements in fn, but for those that one of its findings is about already.
func (r *runner) checkRuns(locals *eagerlocal.Checker, fn *ssa.Function, found []refactor.Proposal) {
	for _, run := range locals.Runs(fn) {
		f, at, err := locals.CheckRun(run)
		covered := slices.IndexFunc(found, func(other refactor.Proposal) bool { return run.Covers(other.Finding) })
		switch {
		case err != nil:
			r.silence(settings.EagerLocal, at, err)
		case covered >= 0:
			r.giveWay(settings.EagerLocal, at, found[covered].Check)
		default:
			r.add(f)
		}
	}
}

// checkAllocations looks at the log calls that have no finding yet.
func (r *runner) checkAllocations(fn *ssa.Function, arguments *eagerarg.Checker) {
	for _, call := range r.Calls(fn) {
		if r.Worth.OutsideTestFile(call.Pos()) != nil {
			continue
		}
		if slices.ContainsFunc(r.found, func(f refactor.Proposal) bool { return ir.Within(f.Pos, call.Expr) }) {
			continue
		}
		if f, err := arguments.CheckAllocations(call); err != nil {
			r.silence(settings.EagerArg, call.Expr, err)
		} else {
			r.add(f)
		}
	}
}

// thunkChecks holds the checks for thunks that are used wrongly.
type thunkChecks struct {
	*runner
	forces   []step[checkkit.Call]
	faults   []step[checkkit.Thunk] // the gravest first
	self     *selfforce.Checker
	stale    *stalecapture.Checker
	chain    *thunkchain.Checker
	unshared *unshared.Checker
	// covered has the thunks that a finding in their bodies says enough about, with its check.
	covered map[*ssa.Call]string
}

func (r *runner) newThunkChecks() *thunkChecks {
	pkg, eagerness := r.Package, checkkit.NewEagerness(r.Package)
	c := &thunkChecks{
		runner: r, covered: map[*ssa.Call]string{},
		self:     selfforce.New(pkg),
		stale:    &stalecapture.Checker{Package: pkg},
		chain:    &thunkchain.Checker{Package: pkg, Eagerness: eagerness},
		unshared: &unshared.Checker{Package: pkg},
	}
	c.forces = []step[checkkit.Call]{{settings.EarlyForce, (&earlyforce.Checker{Package: pkg}).Check}}
	if r.Settings.Checks[settings.Reforce] {
		c.forces = append(c.forces, step[checkkit.Call]{settings.Reforce, (&reforce.Checker{Package: pkg}).Check})
	} else {
		c.forces = append(c.forces, step[checkkit.Call]{settings.Reforce, c.reforceIsOff})
	}
	isEarly := func(force checkkit.Call) bool {
		return r.Settings.Checks[settings.EarlyForce] && r.spots[spot{settings.EarlyForce, force.Expr.Pos(), force.Expr.End()}]
	}
	c.faults = []step[checkkit.Thunk]{
		{settings.NeverForced, (&neverforced.Checker{Package: pkg}).Check},
		{settings.ThunkChain, c.chain.Check},
		{settings.Unshared, c.unshared.CheckOnceValue},
		{settings.Unshared, c.unshared.CheckNamedBody},
		{settings.CheapThunk, (&cheapthunk.Checker{Package: pkg, Eagerness: eagerness}).Check},
		{settings.AlwaysForced, (&alwaysforced.Checker{Package: pkg, IsEarly: isEarly}).Check},
		{settings.SingleUse, (&singleuse.Checker{Package: pkg}).Check},
	}
	return c
}

// reforceIsOff stands in for the check, whose search is quadratic in the calls of a function.
func (c *thunkChecks) reforceIsOff(call checkkit.Call) (*refactor.Proposal, error) {
	if !c.Explains(call.Expr) || c.CallGraph.Forced(call.Common()) == nil {
		return nil, checkkit.ErrNoForce
	}
	return nil, checkOff.Because("the check is off; see -checks")
}

func (r *runner) checkThunks(funcs []*ssa.Function) {
	c := r.newThunkChecks()
	var thunks []checkkit.Thunk
	for _, fn := range funcs {
		r.IR.Try(fn, func() { thunks = append(thunks, c.checkFunc(fn)...) })
	}
	for _, stage := range []func(checkkit.Thunk){c.self.Define, c.checkSelfForce, c.checkThunk} {
		for _, t := range thunks {
			r.IR.Try(t.Parent(), func() { stage(t) })
		}
	}
}

// checkFunc runs the checks that start at other calls than those that make thunks, and returns those.
func (c *thunkChecks) checkFunc(fn *ssa.Function) (thunks []checkkit.Thunk) {
	calls := c.Calls(fn)
	for _, call := range calls {
		first(c.runner, call, call, c.offer, c.forces)
		found, err := c.self.CheckOnce(call)
		c.record(settings.SelfForce, call, err, found...)
		if t, ok := c.ThunkOf(call); ok {
			thunks = append(thunks, t)
			continue
		}
		f, err := c.stale.CheckArgument(call)
		c.record(settings.StaleCapture, call, err, f)
		f, err = c.chain.CheckArgument(call)
		c.record(settings.ThunkChain, call, err, f)
		for _, s := range c.faults {
			c.silence(s.check, call.Expr, checkkit.ErrNoThunk)
		}
	}
	for _, variable := range unshared.Onces(fn) {
		if do, ok := c.unshared.FirstDo(variable); ok {
			f, err := c.unshared.CheckOnce(variable, do)
			c.record(settings.Unshared, do, err, f)
		}
	}
	for _, cache := range c.unshared.CopiedCaches(fn) {
		if f, err := c.unshared.CheckCache(cache); err != nil {
			c.silence(settings.Unshared, cache.Node, err)
		} else {
			c.offer(f)
		}
	}
	c.checkRepeats(fn, calls)
	return thunks
}

// checkRepeats finds the outermost calls of a closure that are the same each time, or else its thunk as a whole.
func (c *thunkChecks) checkRepeats(fn *ssa.Function, calls []checkkit.Call) {
	thunk, isBody := c.unshared.ThunkWithBody(fn)
	var found []*refactor.Proposal
	for _, call := range slices.Backward(calls) { // a call comes after its arguments
		if slices.ContainsFunc(found, func(f *refactor.Proposal) bool { return ir.Within(call.Pos(), f.Subject) }) {
			c.giveWay(settings.Unshared, call.Expr, settings.Unshared)
		} else if f, err := c.unshared.CheckCall(call); err != nil {
			c.silence(settings.Unshared, call.Expr, err)
		} else {
			found = append(found, f)
		}
	}
	if len(found) == 0 && isBody {
		if f, err := c.unshared.CheckBody(thunk, fn); err != nil {
			c.silence(settings.Unshared, thunk.Expr, err)
		} else {
			found = append(found, f)
		}
	}
	line := func(pos token.Pos) int { return c.IR.Fset.PositionFor(pos, false).Line }
	for _, f := range found {
		if c.offer(f) && isBody && line(thunk.Pos()) == line(f.Pos) {
			c.covered[thunk.Call] = settings.Unshared
		}
	}
}

func (c *thunkChecks) checkSelfForce(t checkkit.Thunk) {
	if found, err := c.self.Check(t); c.record(settings.SelfForce, t.Call, err, found...) {
		c.covered[t.Call.Call] = settings.SelfForce
	}
}

// checkThunk reports the gravest fault of a thunk.
func (c *thunkChecks) checkThunk(t checkkit.Thunk) {
	winner := c.covered[t.Call.Call]
	if f, err := c.stale.Check(t); c.record(settings.StaleCapture, t.Call, err, f) {
		winner = settings.StaleCapture
	}
	if winner == "" {
		first(c.runner, t, t.Call, c.offer, c.faults)
		return
	}
	for _, s := range c.faults {
		c.giveWay(s.check, t.Expr, winner)
	}
}

// record keeps what a check has made of a call, and reports whether the user gets to see a finding.
func (c *thunkChecks) record(check string, at checkkit.Call, err error, found ...*refactor.Proposal) (shown bool) {
	if err != nil {
		c.silence(check, at.Expr, err)
		return false
	}
	for _, f := range found {
		shown = c.offer(f)
		if f.Pos != at.Expr.Pos() && c.Explains(at.Expr) {
			c.silence(check, at.Expr, givesWay.Because("its finding stands in the body, at %s", c.IR.Where(f.Pos)))
		}
	}
	return shown
}

// offer adds a finding, unless it is only about the speed of a test. It reports whether the user gets to see it.
func (c *thunkChecks) offer(f *refactor.Proposal) bool {
	isBug := f.Check == settings.StaleCapture || f.Check == settings.SelfForce || f.Check == settings.EarlyForce
	if err := c.Worth.OutsideTestFile(f.Pos); err != nil && !isBug {
		c.drop(*f, err)
		return false
	}
	c.add(f)
	return c.Settings.Checks[f.Check]
}

// add keeps a finding, unless its check has one there already.
func (r *runner) add(f *refactor.Proposal) {
	if at := (spot{f.Check, f.Pos, f.End}); !r.spots[at] {
		r.spots[at], r.found = true, append(r.found, *f)
	}
}
