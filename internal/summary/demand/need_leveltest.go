package demand

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
)

// LevelTests lists the conditions on a logger of type t that, by their names, tell whether its method logs does anything.
func (s *Solver) LevelTests(t types.Type, logs *types.Func) []cond.Expr {
	var tests, thresholds []cond.Expr
	level := names.LevelOfMessage(logs.Name())
	for selection := range types.NewMethodSet(t).Methods() {
		method := selection.Obj().(*types.Func)
		params, results := method.Signature().Params(), method.Signature().Results()
		if level == loggers.NoLevel || results.Len() != 1 || !method.Exported() && method.Pkg() != s.Pkg.Types {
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
		if arg, ok := UnusedArgument(param.Type()); ok {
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
