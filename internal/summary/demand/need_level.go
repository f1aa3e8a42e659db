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

// A vocabulary is what the names in a test say.
type vocabulary struct {
	level      loggers.Level
	levelParam *ssa.Parameter
	threshold  bool
	switched   bool
	// logs means that the test asks a function, or names a logger. Other things have levels and switches too.
	logs bool
	// isGuard, if set, knows the functions that the user has declared to be guards.
	isGuard func(name string) bool
}

func (v vocabulary) aboutLevel() bool {
	return v.level != loggers.NoLevel || v.levelParam != nil || v.threshold
}

func (v *vocabulary) hear(name string) {
	if level := names.LevelOf(name); level > v.level {
		v.level = level
	}
	v.threshold = v.threshold || names.IsThreshold(name)
	v.switched = v.switched || names.IsSwitch(name)
	v.logs = v.logs || names.IsLogger(name)
}

func (s *Solver) vocabulary(c condition) vocabulary {
	var v vocabulary
	if _, constant := c.branch.If.Cond.(*ssa.Const); constant {
		v.level = loggers.Debug // a switch that is set at compile time
	}
	for _, test := range c.tests() {
		s.listen(&v, test.If.Cond, 0)
	}
	if v.level == loggers.Error {
		v.level = loggers.NoLevel // err != nil says nothing of levels
	}
	return v
}

// TestsLevel reports whether a branch has found that logging, or a facility
// like it, is on, beyond the level that counts as enabled. It errs towards yes,
// since a finding must not outlast its guard.
func (s *Solver) TestsLevel(branch ir.Branch, enabled loggers.Level, isGuard func(name string) bool) bool {
	v := vocabulary{isGuard: isGuard}
	s.listen(&v, branch.If.Cond, 0)
	return v.level > min(enabled, loggers.Default) || v.logs && (v.switched || v.level == loggers.NoLevel && (v.threshold || v.levelParam != nil))
}

// listenWithin hears what a wrapper of a guard returns.
func (s *Solver) listenWithin(v *vocabulary, call *ssa.Call, depth int) {
	if !ir.IsBasic(call.Type(), types.IsBoolean) {
		return
	}
	for _, callee := range s.CallGraph.Targets(call.Common()).Callees {
		if callee.Func == nil {
			for _, result := range s.Results(callee) {
				result.Contains(func(e cond.Expr) bool { v.hear(e.Name); return false })
			}
			continue
		}
		for _, b := range callee.Func.Blocks[:min(len(callee.Func.Blocks), limits.LevelWrapperBlocks)] {
			switch last := ir.Last(b).(type) {
			case *ssa.Return:
				s.listen(v, ir.Results(last)[0], depth+1)
			case *ssa.If:
				s.listen(v, last.Cond, depth+1)
			}
		}
	}
}

// listen gathers the names in a test, also in the parts that are no Expr.
func (s *Solver) listen(v *vocabulary, value ssa.Value, depth int) {
	if depth > limits.LevelClueDepth {
		return
	}
	switch value := s.Pkg.Resolve(value).(type) {
	case *ssa.Parameter:
		if isLevel(value) {
			v.levelParam = value
		} else if ir.IsBasic(value.Type(), types.IsBoolean) {
			v.hear(value.Name())
		}
	case *ssa.Global, *ssa.FreeVar:
		if depth <= limits.LevelVariableDepth || v.isGuard != nil {
			v.hear(value.Name())
		}
	case *ssa.Alloc:
		v.hear(ir.VariableName(value))
	case *ssa.Phi:
		v.hear(ir.VariableName(value))
		for _, edge := range value.Edges {
			if ir.IsBasic(edge.Type(), types.IsBoolean) {
				s.listen(v, edge, depth+2)
			}
		}
	case *ssa.Extract:
		s.listen(v, value.Tuple, depth)
	case *ssa.Field, *ssa.FieldAddr:
		v.hear(ir.Field(value).Name())
		v.logs = v.logs || isLoggerType(ir.Holder(value).Type())
	case *ssa.BinOp:
		if syntax := s.Pkg.BinaryExpr(value); syntax != nil {
			for _, named := range []*types.Const{s.Pkg.NamedConst(syntax.X), s.Pkg.NamedConst(syntax.Y)} {
				if named != nil {
					v.hear(named.Name())
				}
			}
		}
		s.listen(v, value.X, depth+1)
		s.listen(v, value.Y, depth+1)
	case *ssa.Call:
		if obj := ir.CalledObject(value.Common()); obj != nil {
			v.hear(obj.Name())
			declared := v.isGuard != nil && v.isGuard(stdlib.Name(obj))
			v.switched = v.switched || declared
			v.logs = v.logs || declared || names.IsSwitch(obj.Name()) || slices.ContainsFunc(ir.ParamTypes(obj.Signature()), isLoggerType) ||
				obj.Pkg() != nil && names.IsLogger(obj.Pkg().Name())
		}
		if v.isGuard != nil {
			s.listenWithin(v, value, depth)
		}
		if level, _ := s.levelOfCall(value); level != loggers.NoLevel {
			v.level = level
		}
		for _, arg := range ir.Args(value.Common()) {
			s.listen(v, arg, depth+1)
		}
	case *ssa.UnOp:
		s.listen(v, value.X, depth)
	case *ssa.Convert:
		s.listen(v, value.X, depth)
	}
}

func isLoggerType(t types.Type) bool {
	named, ok := types.Unalias(ir.Deref(t)).(*types.Named)
	return ok && (names.IsLogger(named.Obj().Name()) || named.Obj().Pkg() != nil && names.IsLogger(named.Obj().Pkg().Name()))
}

func isLevel(param *ssa.Parameter) bool {
	named, _ := types.Unalias(param.Type()).(*types.Named)
	return ir.IsBasic(param.Type(), types.IsInteger) &&
		(names.IsThreshold(param.Name()) || named != nil && names.IsThreshold(named.Obj().Name()))
}

// levelAt returns the level of a logging call, or the parameter of its caller that gives it.
func (s *Solver) levelAt(call ssa.CallInstruction, need Need) (level loggers.Level, param int) {
	args := ir.Args(call.Common())
	at := need.LevelParam - 1
	if obj := ir.CalledObject(call.Common()); at <= 0 && obj != nil && obj.Signature().Recv() != nil {
		// V(4).Info is at level 4, whatever Info is called.
		if level, param := s.levelOfChain(args[0]); level != loggers.NoLevel || param > 0 {
			return level, param
		}
	}
	if at < 0 || at >= len(args) {
		return need.Level, 0
	}
	return s.LevelOfArgument(call, at)
}

// LevelOfArgument returns the level that an argument names, or the parameter of the caller that it is.
func (s *Solver) LevelOfArgument(call ssa.CallInstruction, i int) (level loggers.Level, param int) {
	if syntax := s.Pkg.ArgExprs(call.Common()); i < len(syntax) {
		if named := s.Pkg.NamedConst(syntax[i]); named != nil && names.LevelOf(named.Name()) != loggers.NoLevel {
			return names.LevelOf(named.Name()), 0
		}
	}
	arg := s.Pkg.Resolve(ir.Args(call.Common())[i])
	if conversion, ok := arg.(*ssa.Convert); ok {
		arg = conversion.X
	}
	switch arg := arg.(type) {
	case *ssa.Parameter:
		if ir.IsBasic(arg.Type(), types.IsInteger) {
			return loggers.NoLevel, slices.Index(call.Parent().Params, arg) + 1
		}
	case *ssa.Const:
		if arg.Value != nil && arg.Value.Kind() == constant.Int {
			return levelOfNumber(call.Common(), arg), 0
		}
	}
	return loggers.NoLevel, 0
}

// levelOfNumber reads a level that has no name. It is a verbosity only where
// the function says so; elsewhere a high number may as well mean a grave one.
func levelOfNumber(call *ssa.CallCommon, number *ssa.Const) loggers.Level {
	if ir.IsNamed(number.Type(), "log/slog", "Level") && number.Int64() < 0 {
		return loggers.Debug
	}
	if obj := ir.CalledObject(call); obj != nil && names.TakesVerbosity(obj.Name()) {
		return loggers.V(int(number.Int64()))
	}
	return loggers.NoLevel
}

// levelOfChain returns the level of a logger or an event, from the calls that made it.
func (s *Solver) levelOfChain(v ssa.Value) (level loggers.Level, param int) {
	for range limits.LoggerChainCalls {
		if value := s.Pkg.CellOf(v).Value(); value != nil {
			v = value
		}
		call, ok := ir.Unboxed(s.Pkg.Resolve(v)).(*ssa.Call)
		if !ok {
			break
		}
		obj := ir.CalledObject(call.Common())
		if obj == nil {
			break
		}
		if level, param := s.levelOfCall(call); level != loggers.NoLevel || param > 0 {
			return level, param
		}
		if obj.Signature().Recv() == nil {
			break
		}
		v = ir.Args(call.Common())[0]
	}
	return loggers.NoLevel, 0
}

// levelOfCall reads the level from a call such as Debug(), V(4) or Check(DebugLevel, msg).
func (s *Solver) levelOfCall(call *ssa.Call) (level loggers.Level, param int) {
	obj := ir.CalledObject(call.Common())
	if obj == nil {
		return loggers.NoLevel, 0
	}
	params := obj.Signature().Params()
	first := len(ir.Args(call.Common())) - params.Len()
	for i := range params.Len() {
		named, _ := types.Unalias(params.At(i).Type()).(*types.Named)
		if ir.IsBasic(params.At(i).Type(), types.IsInteger) && (names.IsV(obj.Name()) ||
			names.IsThreshold(params.At(i).Name()) || named != nil && names.IsThreshold(named.Obj().Name())) {
			return s.LevelOfArgument(call, first+i)
		}
	}
	if names.IsOneWord(obj.Name()) || params.Len() == 0 {
		return names.LevelOf(obj.Name()), 0
	}
	return loggers.NoLevel, 0
}
