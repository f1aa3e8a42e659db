package plan

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// This file guards a method of a logger interface by another of its methods.
// Names only propose the test. The implementations decide whether it is safe, assumed or wrong.

// interfaceTest returns the level test of the interface that a call goes through.
func (p *Planner) interfaceTest(program *edit.Program, s *callSite) (guard.Test, error) {
	if !s.call.Call.IsInvoke() || s.call.Call.Signature().Results().Len() > 0 {
		return guard.Test{}, errNotMine
	}
	implementers, all := p.implementers(s)
	refusal := errNotMine
	for _, test := range p.proposedTests(s) {
		agreement := p.Demand.AgreeOn(test, s.call.Call.Method, implementers)
		asked := askedIn(test)
		if agreement.Against != nil {
			refusal = inexactGuard.Seen("the %s of %s may do something while %s says no",
				s.name(), types.TypeString(agreement.Against, (*types.Package).Name), asked).Err()
			continue
		}
		c := &chain{links: []*callSite{s}, own: s, values: s.values, guard: []cond.Expr{test.Substitute(s.args)}, trust: agreement.Trust}
		code, err := p.newWriter(c).allOf(c.guard)
		if err == nil {
			err = p.mayAsk(program, c)
		}
		if err == nil && (!all || !agreement.Shown) {
			err = p.Safety.Grant(safety.UnseenLogger.Assumed("an implementation of %s may need it while %s says no", s.name(), asked)).Err()
		}
		return guard.Test{Cond: code}, err
	}
	return guard.Test{}, refusal
}

func askedIn(test cond.Expr) string {
	call, _ := find(test, func(e cond.Expr) bool { return e.Op == cond.Method })
	return call.Name
}

// implementers returns the types that the receiver of a call may have, and reports whether those are all.
// If not, they are those that the package and its imports declare.
func (p *Planner) implementers(s *callSite) (list []types.Type, all bool) {
	if list := p.Demand.Implementers(s.call.Common()); list != nil {
		return list, true
	}
	iface, ok := s.call.Call.Value.Type().Underlying().(*types.Interface)
	if !ok {
		return nil, false
	}
	if _, known := p.inSight[iface]; !known {
		p.inSight[iface] = implementersBelow(p.IR.Types, iface, map[*types.Package]bool{})
	}
	return p.inSight[iface], false
}

func implementersBelow(pkg *types.Package, iface *types.Interface, seen map[*types.Package]bool) (list []types.Type) {
	seen[pkg] = true
	for _, name := range pkg.Scope().Names() {
		if obj, ok := pkg.Scope().Lookup(name).(*types.TypeName); ok && !obj.IsAlias() {
			if t := types.NewPointer(obj.Type()); types.Implements(t, iface) {
				list = append(list, t)
			}
		}
	}
	for _, imported := range pkg.Imports() {
		if !seen[imported] && !stdlib.IsStd(imported.Path()) {
			list = append(list, implementersBelow(imported, iface, seen)...)
		}
	}
	return list
}

// proposedTests lists the conditions, over the parameters of a call, that its interface offers for its level.
func (p *Planner) proposedTests(s *callSite) []cond.Expr {
	var tests, thresholds []cond.Expr
	if len(s.need.Guard) == 1 && s.need.Reason.IsLevelOrSwitch() {
		tests = append(tests, s.need.Guard[0])
	}
	level := names.LevelOfMessage(s.call.Call.Method.Name())
	for selection := range types.NewMethodSet(s.call.Call.Value.Type()).Methods() {
		method := selection.Obj().(*types.Func)
		params, results := method.Signature().Params(), method.Signature().Results()
		if level == loggers.NoLevel || results.Len() != 1 || !p.mayName(method) {
			continue
		}
		call := cond.Expr{Op: cond.Method, Pkg: method.Pkg().Path(), Name: method.Name(), Args: []cond.Expr{cond.Param(0)}}
		switch result := results.At(0).Type(); {
		case !ir.IsBasic(result, types.IsBoolean):
			if test, ok := reaches(call, result, level); ok && params.Len() == 0 && names.IsThreshold(method.Name()) {
				thresholds = append(thresholds, test)
			}
		case params.Len() == 0 && names.AffirmsLevel(method.Name()) == level:
			tests = append(tests, call)
		case names.LevelOf(method.Name()) == loggers.NoLevel && slices.Contains(names.Words(method.Name()), "enabled"):
			if args, ok := levelArguments(params, level); ok {
				call.Args = append(call.Args, args...)
				tests = append(tests, call)
			}
		}
	}
	return append(tests, thresholds...)
}

// levelArguments returns those for a method such as Enabled(ctx, level).
func levelArguments(params *types.Tuple, level loggers.Level) (args []cond.Expr, takesLevel bool) {
	for param := range params.Variables() {
		if arg, ok := demand.UnusedArgument(param.Type()); ok {
			args = append(args, arg)
		} else if value := constantFor(param.Type(), level); value != nil {
			args, takesLevel = append(args, cond.Expr{Op: cond.Const, Value: value.ExactString()}), true
		} else {
			return nil, false
		}
	}
	return args, takesLevel
}

// reaches returns the test that a threshold of type t lets a level through. Its constants show which way it counts.
func reaches(threshold cond.Expr, t types.Type, level loggers.Level) (cond.Expr, bool) {
	own, severe := constantFor(t, level), constantFor(t, loggers.Warn)
	if own == nil || severe == nil || level == loggers.Warn {
		return cond.Expr{}, false
	}
	op := "<="
	if constant.Compare(own, token.GTR, severe) {
		op = ">="
	}
	return cond.Operation(threshold, op, cond.Expr{Op: cond.Const, Value: own.ExactString()}), true
}

// constantFor returns the one value that the constants of an integer type give to a level, or nil.
func constantFor(t types.Type, level loggers.Level) (value constant.Value) {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || !ir.IsBasic(t, types.IsInteger) {
		return nil
	}
	scope := named.Obj().Pkg().Scope()
	for _, name := range scope.Names() {
		if c, ok := scope.Lookup(name).(*types.Const); ok && c.Type() == named && names.LevelOf(name) == level {
			if value != nil && constant.Compare(value, token.NEQ, c.Val()) {
				return nil
			}
			value = c.Val()
		}
	}
	return value
}
