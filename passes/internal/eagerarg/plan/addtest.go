package plan

import (
	"errors"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
)

// This file gives a level test to a logger of the module that has none.

// addLevelTest guards a call by a new function that has the callee's own test.
func (p *Planner) addLevelTest(program *edit.Program, s *callSite) (*edit.Change, error) {
	callee, c := ir.StaticObject(s.call.Common()), s.alone()
	isSwitched := s.need.Inert && s.need.Reason.IsLevelOrSwitch() && !isUsed(s.call)
	if !isSwitched || !p.CallsImported(s.call) || !p.isNearby(program, callee) || callee.Signature().TypeParams().Len() > 0 {
		return nil, errNotMine
	}
	if _, err := p.newWriter(c).test(); err == nil {
		return nil, errNotMine
	}
	added := guard.LevelTest{Logger: callee.Origin(), Names: testNames(callee)}
	inside := p.newWriter(&chain{links: c.links, own: s})
	inside.home = callee.Pkg()
	for i, param := range paramsOf(callee.Origin()) {
		inside.values = append(inside.values, term{Code: guard.Local(param)})
		if param != callee.Origin().Signature().Recv() && !cond.All(s.need.Guard).Mentions(i) {
			continue
		}
		if s.values[i].Type == nil { // the rest of a variadic list
			return nil, errNotMine
		}
		if param == callee.Origin().Signature().Recv() {
			added.Receiver = s.values[i].Code
		} else {
			added.Params, added.Args = append(added.Params, param), append(added.Args, s.values[i].Code)
		}
	}
	var err error
	// Under another driver, the private parts of the callee's package may not be loaded.
	if added.Body, err = inside.allOf(s.need.Guard); err != nil && program.InView(callee) {
		return nil, errNotMine
	}
	test, err := added.Test(program)
	if err != nil {
		return nil, err
	}
	if err := p.mayAsk(program, c); err != nil {
		return nil, err
	}
	return guard.Statement(program, guard.Guarded{Call: p.callOf(c), Test: test}, nil, p.Safety)
}

// isNearby reports whether obj is in view, or would be if the whole module were named.
func (p *Planner) isNearby(program *edit.Program, obj types.Object) bool {
	return program.InView(obj) || names.LikelyModule(obj.Pkg().Path()) == names.LikelyModule(p.IR.Types.Path())
}

// paramsOf returns the parameters of fn, the receiver first.
func paramsOf(fn *types.Func) []*types.Var {
	params := slices.Collect(fn.Signature().Params().Variables())
	if recv := fn.Signature().Recv(); recv != nil {
		return slices.Insert(params, 0, recv)
	}
	return params
}

// testNames returns the names for the level test of a logger: DebugEnabled, and else PrintDebugEnabled.
func testNames(logger types.Object) []string {
	list := []string{logger.Name() + "Enabled"}
	if level := names.LevelOf(logger.Name()); level == loggers.Debug || level == loggers.Trace {
		word := level.String()
		if token.IsExported(logger.Name()) {
			word = strings.ToUpper(word[:1]) + word[1:]
		}
		list = slices.Insert(list, 0, word+"Enabled")
	}
	return list
}

// hookTest returns the test for a call of a package variable that starts as an empty function.
func (p *Planner) hookTest(program *edit.Program, s *callSite) (guard.Test, error) {
	global, _ := ir.Loaded(s.call.Call.Value).(*ssa.Global)
	if global == nil || s.call.Call.IsInvoke() || s.call.Call.Signature().Results().Len() > 0 {
		return guard.Test{}, errNotMine
	}
	v := global.Object().(*types.Var)
	// A local copy of the variable may be from another time.
	if p.named(s.expr.Fun) != v || !p.isNearby(program, v) {
		return guard.Test{}, errNotMine
	}
	hook, err := guard.HookOf(program, v)
	switch {
	case errors.Is(err, guard.ErrNoHook):
		return guard.Test{}, errNotMine
	case err != nil:
		return guard.Test{}, err
	case hook.Flag == nil || p.wouldPassUnnoticed(hook.Flag):
		return hook.AddFlag(testNames(v))
	}
	flag := cond.Expr{Op: cond.Global, Pkg: hook.Flag.Pkg().Path(), Name: hook.Flag.Name()}
	code, err := p.newWriter(s.alone()).conjunction([]cond.Expr{flag}, true)
	if err == nil && hook.IsAPI() {
		err = p.Safety.Grant(safety.UnseenLogger.Assumed("another module may set %s, and not %s", v.Name(), flag.Name)).Err()
	}
	return guard.Test{Cond: code}, err
}

// wouldPassUnnoticed reports whether a guard would test a flag by a name that tells neither the check nor a reader what it is.
func (p *Planner) wouldPassUnnoticed(flag *types.Var) bool {
	return (flag.Pkg() == p.IR.Types || flag.Exported()) && !names.AsksIfEnabled(flag.Name())
}
