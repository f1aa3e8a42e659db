package demand

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
)

// declaredNeed returns the need of a function whose body is not to be believed, or not there.
func (s *Solver) declaredNeed(callee callgraph.Callee, i int) (Need, bool) {
	obj, _ := callee.Object.(*types.Func)
	if callee.Func != nil && callee.Func.Synthetic == "" {
		obj, _ = callee.Func.Object().(*types.Func)
	}
	if obj == nil || callee.Result > 0 {
		return Need{}, false
	}
	switch {
	case stdlib.Has(obj, stdlib.PicksFirst):
		return Need{FirstOf: true}, true
	case stdlib.Has(obj, stdlib.StoresOnMiss):
		return loadOrStoreNeed(i), true
	}
	logger := loggers.Find(stdlib.Name(obj), s.Loggers)
	if logger == nil || logger.Role != loggers.Logs {
		return Need{}, false
	}
	var need Need
	guard := s.declaredGuard(logger.Guard, obj.Pkg())
	if logger.Guard != "" {
		need = Need{Guard: []cond.Expr{guard}, Trust: trustIn(obj.Pkg()), Inert: true}
		if returnsReceiver(obj.Signature()) {
			need.Otherwise = []cond.Expr{cond.Param(0)}
		}
	}
	level := LogLevel{logger.Level, logger.LevelParam}
	if at, _ := level.FromParam(); i == at || i == 0 && obj.Signature().Recv() != nil || guard.Mentions(i) {
		return need, true
	}
	need.Skipped, need.Reason, need.LogLevel = true, Logging, level
	if !level.known() {
		need.Reason = Switched
	}
	need.When, need.Blind = need.Guard, need.Inert
	if obj.Signature().Variadic() {
		need.Split = s.inferredNeed(callee, i).Split
	}
	return need, true
}

// loadOrStoreNeed returns the need of m.LoadOrStore(key, value), which ignores value if m.Load(key) finds one.
func loadOrStoreNeed(i int) Need {
	const valueParam = 2
	if i != valueParam {
		return Need{}
	}
	value := cond.Expr{Op: cond.Method, Pkg: "sync", Name: "Load", Args: []cond.Expr{cond.Param(0), cond.Param(1)}}
	found := value
	found.Index = 1
	miss := []cond.Expr{found.Negated()}
	hit := []cond.Expr{value, cond.True}
	return Need{Skipped: true, Reason: Cached, When: miss, Guard: miss, Inert: true, Otherwise: hit}
}

// HasRole reports whether a function is declared to have a role.
func (s *Solver) HasRole(fn *types.Func, role loggers.Role) bool {
	declared := loggers.Find(stdlib.Name(fn), s.Loggers)
	return declared != nil && declared.Role == role
}

// declaredGuard returns the guard of a logger in the package home.
func (s *Solver) declaredGuard(text string, home *types.Package) cond.Expr {
	guard, ok := s.declared[text]
	if !ok {
		if syntax, err := loggers.ParseGuard(text); err == nil {
			guard = guardExpr(syntax, home)
		}
		s.declared[text] = guard
	}
	return guard
}

// guardExpr translates what [loggers.ParseGuard] returns. Methods and fields get
// no package, which an exported name does not need.
func guardExpr(syntax ast.Expr, home *types.Package) cond.Expr {
	switch syntax := ast.Unparen(syntax).(type) {
	case *ast.Ident:
		if index, ok := loggers.Argument(syntax); ok {
			return cond.Param(index)
		}
		return cond.Expr{Op: cond.Const, Value: syntax.Name}
	case *ast.BasicLit:
		return cond.Expr{Op: cond.Const, Value: syntax.Value}
	case *ast.UnaryExpr:
		if syntax.Op == token.SUB {
			return cond.Expr{Op: cond.Const, Value: types.ExprString(syntax)}
		}
		return guardExpr(syntax.X, home).Negated()
	case *ast.BinaryExpr:
		return cond.Operation(guardExpr(syntax.X, home), syntax.Op.String(), guardExpr(syntax.Y, home))
	case *ast.SelectorExpr:
		path, ok := loggers.Package(syntax.X)
		if !ok {
			return cond.Expr{Op: cond.Select, Name: syntax.Sel.Name, Args: []cond.Expr{guardExpr(syntax.X, home)}}
		}
		member := cond.Expr{Op: cond.Global, Pkg: path, Name: syntax.Sel.Name}
		if pkg := ir.Dependency(home, path); pkg != nil {
			if c, ok := pkg.Scope().Lookup(member.Name).(*types.Const); ok {
				member.Op, member.Value = cond.Const, c.Val().ExactString()
			}
		}
		return member
	case *ast.CallExpr:
		call := guardExpr(syntax.Fun, home)
		if call.Op == cond.Select {
			call.Op = cond.Method
		} else {
			call.Op = cond.Func
		}
		for _, arg := range syntax.Args {
			call.Args = append(call.Args, guardExpr(arg, home))
		}
		return call
	}
	return cond.Expr{}
}
