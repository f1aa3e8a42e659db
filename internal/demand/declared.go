package demand

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/library"
	"github.com/lazyvet/lazyvet/internal/logging"
)

// declaredNeed returns the need of a function whose body is not to be believed, or not there.
func (s *Solver) declaredNeed(callee ir.Callee, i int) (Need, bool) {
	obj, _ := callee.Object.(*types.Func)
	if callee.Func != nil && callee.Func.Synthetic == "" {
		obj, _ = callee.Func.Object().(*types.Func)
	}
	if obj == nil || callee.Result > 0 {
		return Need{}, false
	}
	name := library.Name(obj)
	switch name {
	case "cmp.Or":
		return Need{FirstOf: true}, true
	case "sync.Map.LoadOrStore":
		return Need{Skipped: i == 2, Reason: Cached}, true
	}
	logger := logging.Find(name, s.Loggers)
	if logger == nil {
		return Need{}, false
	}
	guard := templateExpr(logger.Guard)
	if i == 0 && obj.Signature().Recv() != nil || i == logger.LevelParam-1 || guard.Mentions(i) {
		return Need{}, true
	}
	need := Need{Skipped: true, Reason: Logging, Level: logger.Level, LevelParam: logger.LevelParam}
	if logger.Level == logging.NoLevel && logger.LevelParam == 0 {
		need.Reason = Switched
	}
	if logger.Guard != "" {
		need.When, need.Guard, need.Inert = []Expr{guard}, []Expr{guard}, true
	}
	return need, true
}

// templateExpr returns a declared guard. Arguments that it does not use are constants in it.
func templateExpr(guard string) Expr {
	e := Expr{Op: Template, Name: guard}
	for _, placeholder := range logging.Placeholder.FindAllString(guard, -1) {
		if index, ok := logging.Argument(placeholder); ok {
			for len(e.Args) <= index {
				e.Args = append(e.Args, Expr{Op: Const})
			}
			e.Args[index] = Expr{Op: Arg, Index: index}
		}
	}
	return e
}

// abstractNeed takes a method such as Debugf, of an interface with no known
// implementation, for what its name and shape say.
func abstractNeed(callee ir.Callee, i int) Need {
	method, ok := callee.Object.(*types.Func)
	if !ok || i == 0 || !ir.IsAbstract(method) || method.Signature().Results().Len() > 0 {
		return Need{}
	}
	params := method.Signature().Params()
	takesText := method.Signature().Variadic() || params.Len() > 0 && ir.IsBasic(params.At(0).Type(), types.IsString)
	if level := logging.LevelOf(method.Name()); level != logging.NoLevel && takesText && len(logging.Words(method.Name())) <= 2 {
		return Need{Skipped: true, Reason: Logging, Level: level}
	}
	return Need{}
}

// isSwitchableVariable recognizes a variable such as debugf, which holds a
// function that does nothing until debugging puts another in its place.
func (s *Solver) isSwitchableVariable(call *ssa.CallCommon, i int) bool {
	if !ir.IsDynamic(call) || call.Signature().Results().Len() > 0 || ir.Loaded(call.Value) == nil {
		return false
	}
	name := ir.Loaded(call.Value).Name()
	if field := ir.Field(ir.Loaded(call.Value)); field != nil {
		name = field.Name()
	}
	return logging.LevelOf(name) >= logging.Debug &&
		slices.ContainsFunc(s.Pkg.Targets(call).Callees, func(c ir.Callee) bool { return s.NeedOf(c, i).Never })
}
