package instrument

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// A function is the declaration of an instrumented function.
type function struct {
	file *File
	body *ast.BlockStmt

	surveyed, trivial bool
}

// function returns the declaration of fn, or nil if it is not instrumented.
func (p *Program) function(fn *types.Func) *function { return p.functions[fn.Origin().FullName()] }

// isTrivial reports whether n can do no more than a few steps of work: it has no
// loop, recursion or allocation. No thunk could pay for that, so such a call
// is not a site. Getters and arithmetic would otherwise make most of the values.
func (p *Program) isTrivial(f *File, n ast.Node) bool {
	for n := range ast.Preorder(n) {
		switch n := n.(type) {
		case *ast.ForStmt, *ast.RangeStmt, *ast.LabeledStmt, *ast.FuncLit:
			return false
		case *ast.CompositeLit:
			if !isAggregate(f.Info.TypeOf(n)) {
				return false
			}
		case *ast.UnaryExpr:
			if _, ok := ast.Unparen(n.X).(*ast.CompositeLit); ok {
				return false
			}
		case *ast.BinaryExpr:
			if n.Op == token.ADD && isKind(f.Info.TypeOf(n), types.String) {
				return false
			}
		case *ast.CallExpr:
			if !p.callsTrivial(f, n) {
				return false
			}
		}
	}
	return true
}

func (p *Program) callsTrivial(f *File, call *ast.CallExpr) bool {
	if f.Info.Types[call.Fun].IsType() {
		return !isSized(f.Info.TypeOf(call))
	}
	switch callee := typeutil.Callee(f.Info, call).(type) {
	case *types.Builtin:
		return callee.Name() != "make" && callee.Name() != "new" && callee.Name() != "append" && callee.Name() != "copy"
	case *types.Func:
		fn := p.function(callee)
		if fn == nil {
			known := describeFunc(callee)
			return known != nil && known.Work == stdlib.Trivial && typeutil.StaticCallee(f.Info, call) != nil
		}
		if !fn.surveyed {
			fn.surveyed = true // a recursive call finds that it is not trivial
			fn.trivial = p.isTrivial(fn.file, fn.body)
		}
		return fn.trivial
	}
	return false
}
