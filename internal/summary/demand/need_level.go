package demand

import (
	"go/constant"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
)

// This file reads log levels from the names in tests and calls.

// A LogLevel is the level of a log message, or else the parameter that gives it.
type LogLevel struct {
	Level      loggers.Level
	LevelParam int // an [OptionalParam], as in [loggers.Logger]
}

// levelFrom returns the level that a parameter of fn gives. Any other value gives none.
func levelFrom(fn *ssa.Function, param *ssa.Parameter) LogLevel {
	return LogLevel{LevelParam: int(paramAt(slices.Index(fn.Params, param)))}
}

// FromParam returns the index of the parameter that gives the level, if one does.
func (l LogLevel) FromParam() (int, bool) { return OptionalParam(l.LevelParam).Index() }

func (l LogLevel) known() bool { return l != LogLevel{} }

// clues are what the names in a test say.
type clues struct {
	level      loggers.Level
	levelParam *ssa.Parameter
	threshold  bool // it names some level, but not which
	switched   bool // it names something that is on or off
	// logs means that the test asks a function, or names a logger. Other things have levels and switches too.
	logs bool
	// logging means that it names a logger, or asks a span whether it records.
	logging bool
	// isDeclaredGuard, if set, knows the functions that the user has declared to be guards.
	isDeclaredGuard func(name string) bool
}

func (found clues) aboutLevel() bool {
	return found.level != loggers.NoLevel || found.levelParam != nil || found.threshold
}

func (found *clues) addName(name string) {
	found.level = max(found.level, names.LevelOf(name))
	found.threshold = found.threshold || names.IsThreshold(name)
	found.switched = found.switched || names.IsSwitch(name)
	found.logs = found.logs || names.IsLogger(name)
	found.logging = found.logging || names.IsLogger(name) || names.AsksIfRecording(name)
}

func (s *Solver) cluesOf(c condition) clues {
	var found clues
	if _, constant := c.branch.If.Cond.(*ssa.Const); constant {
		found.level = loggers.Debug // a switch that is set at compile time
	}
	for _, test := range c.tests() {
		s.gather(&found, test.If.Cond, 0)
	}
	if found.level == loggers.Error {
		found.level = loggers.NoLevel // err != nil says nothing of levels
	}
	return found
}

// TestsLevel reports whether a branch has found that logging, or a facility
// like it, is on, beyond the level that counts as enabled. It errs towards yes,
// since a finding must not outlast its guard.
func (s *Solver) TestsLevel(branch ir.Branch, enabled loggers.Level, isDeclaredGuard func(name string) bool) bool {
	found := clues{isDeclaredGuard: isDeclaredGuard}
	s.gather(&found, branch.If.Cond, 0)
	someLevel := found.level == loggers.NoLevel && found.aboutLevel()
	return found.level > min(enabled, loggers.Default) || found.logs && (found.switched || someLevel)
}

// TestsDebug reports whether a branch asks for a level that is disabled by default, or for logging as a whole.
// Unlike [Solver.TestsLevel] it errs towards no.
func (s *Solver) TestsDebug(test *ssa.If) bool {
	found := clues{isDeclaredGuard: func(string) bool { return false }}
	s.gather(&found, test.Cond, 0)
	asksLogging := found.logging && found.switched && found.levelParam == nil
	return found.level > loggers.Default || found.level == loggers.NoLevel && asksLogging
}

// gatherInWrapper adds the names in what a wrapper of a guard returns.
func (s *Solver) gatherInWrapper(found *clues, call *ssa.Call, depth int) {
	if !ir.IsBasic(call.Type(), types.IsBoolean) {
		return
	}
	for _, callee := range s.CallGraph.Targets(call.Common()).Callees {
		if callee.Func == nil {
			for _, result := range s.Results(callee) {
				result.Contains(func(e cond.Expr) bool { found.addName(e.Name); return false })
			}
			continue
		}
		for _, b := range callee.Func.Blocks[:min(len(callee.Func.Blocks), limits.LevelWrapperBlocks)] {
			switch last := ir.Last(b).(type) {
			case *ssa.Return:
				s.gather(found, ir.Results(last)[0], depth+1)
			case *ssa.If:
				s.gather(found, last.Cond, depth+1)
			}
		}
	}
}

// gather adds the names in a test, also in the parts that are no Expr.
func (s *Solver) gather(found *clues, value ssa.Value, depth int) {
	if depth > limits.LevelClueDepth {
		return
	}
	switch value := s.Pkg.Resolve(value).(type) {
	case *ssa.Parameter:
		if isLevel(value) {
			found.levelParam = value
		} else if ir.IsBasic(value.Type(), types.IsBoolean) {
			found.addName(value.Name())
		}
	case *ssa.Global, *ssa.FreeVar:
		if depth <= limits.LevelVariableDepth || found.isDeclaredGuard != nil {
			found.addName(value.Name())
		}
	case *ssa.Alloc:
		found.addName(ir.VariableName(value))
	case *ssa.Phi:
		found.addName(ir.VariableName(value))
		for _, incoming := range value.Edges {
			if ir.IsBasic(incoming.Type(), types.IsBoolean) {
				s.gather(found, incoming, depth+2) // a phi counts double, since it may lead round a loop
			}
		}
	case *ssa.Extract:
		s.gather(found, value.Tuple, depth)
	case *ssa.Field, *ssa.FieldAddr:
		found.addName(ir.Field(value).Name())
		inLogger := isLoggerType(ir.Holder(value).Type())
		found.logs, found.logging = found.logs || inLogger, found.logging || inLogger
	case *ssa.BinOp:
		if syntax := s.Pkg.BinaryExpr(value); syntax != nil {
			for _, named := range []*types.Const{s.Pkg.NamedConst(syntax.X), s.Pkg.NamedConst(syntax.Y)} {
				if named != nil {
					found.addName(named.Name())
				}
			}
		}
		s.gather(found, value.X, depth+1)
		s.gather(found, value.Y, depth+1)
	case *ssa.Call:
		if obj := ir.CalledObject(value.Common()); obj != nil {
			found.addName(obj.Name())
			declared := found.isDeclaredGuard != nil && found.isDeclaredGuard(stdlib.Name(obj))
			found.switched = found.switched || declared
			found.logs = found.logs || declared || names.IsSwitch(obj.Name()) || isOfLogger(obj)
			found.logging = found.logging || isOfLogger(obj)
		}
		if found.isDeclaredGuard != nil {
			s.gatherInWrapper(found, value, depth)
		}
		if level := s.levelOfCall(value).Level; level != loggers.NoLevel {
			found.level = level
		}
		for _, arg := range ir.Args(value.Common()) {
			s.gather(found, arg, depth+1)
		}
	case *ssa.UnOp:
		s.gather(found, value.X, depth)
	case *ssa.Convert:
		s.gather(found, value.X, depth)
	}
}

func isOfLogger(fn *types.Func) bool {
	return slices.ContainsFunc(ir.ParamTypes(fn.Signature()), isLoggerType) || inLoggerPackage(fn)
}

func inLoggerPackage(obj types.Object) bool {
	return obj.Pkg() != nil && names.IsLogger(obj.Pkg().Name())
}

func isLoggerType(t types.Type) bool {
	named, ok := types.Unalias(ir.Deref(t)).(*types.Named)
	return ok && (names.IsLogger(named.Obj().Name()) || inLoggerPackage(named.Obj()))
}

func isLevel(param *ssa.Parameter) bool { return namesLevel(param.Name(), param.Type()) }

// namesLevel reports whether a parameter is an integer whose name, or type, says that it is a level.
func namesLevel(name string, t types.Type) bool {
	named, _ := types.Unalias(t).(*types.Named)
	return ir.IsBasic(t, types.IsInteger) &&
		(names.IsThreshold(name) || named != nil && names.IsThreshold(named.Obj().Name()))
}

// levelAt returns the level of a logging call, or the parameter of its caller that gives it.
func (s *Solver) levelAt(call ssa.CallInstruction, need Need) LogLevel {
	args := ir.Args(call.Common())
	at, given := need.FromParam()
	if obj := ir.CalledObject(call.Common()); at <= 0 && obj != nil && obj.Signature().Recv() != nil {
		// V(4).Info is at level 4, whatever Info is called.
		if level := s.levelOfChain(args[0]); level.known() {
			return level
		}
	}
	if !given || at >= len(args) {
		return LogLevel{Level: need.Level}
	}
	return s.ArgumentLevel(call, at)
}

// ArgumentLevel returns the level that an argument names, or the parameter of the caller that it is.
func (s *Solver) ArgumentLevel(call ssa.CallInstruction, i int) LogLevel {
	if syntax := s.Pkg.ArgExprs(call.Common()); i < len(syntax) {
		if named := s.Pkg.NamedConst(syntax[i]); named != nil && names.LevelOf(named.Name()) != loggers.NoLevel {
			return LogLevel{Level: names.LevelOf(named.Name())}
		}
	}
	arg := s.Pkg.Resolve(ir.Args(call.Common())[i])
	if conversion, ok := arg.(*ssa.Convert); ok {
		arg = conversion.X
	}
	switch arg := arg.(type) {
	case *ssa.Parameter:
		if ir.IsBasic(arg.Type(), types.IsInteger) {
			return levelFrom(call.Parent(), arg)
		}
	case *ssa.Const:
		if arg.Value != nil && arg.Value.Kind() == constant.Int {
			return LogLevel{Level: levelOfNumber(call.Common(), arg)}
		}
	}
	return LogLevel{}
}

// levelOfNumber reads a level that has no name. It is a verbosity only where
// the function says so; elsewhere a high number may as well mean a grave one.
func levelOfNumber(call *ssa.CallCommon, number *ssa.Const) loggers.Level {
	if stdlib.TypeHas(number.Type(), stdlib.NegativeIsDebug) && number.Int64() < 0 {
		return loggers.Debug
	}
	if obj := ir.CalledObject(call); obj != nil && names.TakesVerbosity(obj.Name()) {
		return loggers.V(int(number.Int64()))
	}
	return loggers.NoLevel
}

// levelOfChain returns the level of a logger or an event, from the calls that made it.
func (s *Solver) levelOfChain(v ssa.Value) LogLevel {
	for range limits.LoggerChainCalls {
		if value := s.Pkg.CellOf(v).Value(); value != nil {
			v = value
		}
		call, ok := ir.Unboxed(s.Pkg.Resolve(v)).(*ssa.Call)
		if !ok {
			break
		}
		if level := s.levelOfCall(call); level.known() {
			return level
		}
		if obj := ir.CalledObject(call.Common()); obj == nil || !makesChild(obj) {
			break
		}
		v = ir.Args(call.Common())[0]
	}
	return LogLevel{}
}

// makesChild reports whether a function may make a logger of its first argument: log.Named(name), or With(log, fields).
func makesChild(fn *types.Func) bool {
	return fn.Signature().Recv() != nil || names.DerivesLogger(fn.Name()) && fn.Signature().Params().Len() > 0
}

// levelOfCall reads the level from a call such as Debug(), V(4) or Check(DebugLevel, msg).
func (s *Solver) levelOfCall(call *ssa.Call) LogLevel {
	obj := ir.CalledObject(call.Common())
	if obj == nil {
		return LogLevel{}
	}
	params := obj.Signature().Params()
	first := len(ir.Args(call.Common())) - params.Len()
	for i := range params.Len() {
		name, t := params.At(i).Name(), params.At(i).Type()
		if namesLevel(name, t) || names.IsV(obj.Name()) && ir.IsBasic(t, types.IsInteger) {
			return s.ArgumentLevel(call, first+i)
		}
	}
	if names.IsOneWord(obj.Name()) || params.Len() == 0 {
		return LogLevel{Level: names.LevelOf(obj.Name())}
	}
	return LogLevel{}
}
