package instrument

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/profile/hook"
)

// mayBeSuggested reports whether a call that stands where a site may is one.
func (em *emitter) mayBeSuggested(c *call) bool {
	if em.generated || c.sig.Results().Len() > hook.Slots {
		return false
	}
	if c.kind == toLibrary {
		if f := stdlib.LookupAlone(c.callee); f == nil || f.World == stdlib.Acts {
			return false
		}
	}
	return !em.program.isTooSmallToFollow(em.File, c.CallExpr)
}

// A function is the declaration of an instrumented function.
type function struct {
	file *File
	body *ast.BlockStmt

	surveyed, tooSmall bool
}

// function returns the declaration of fn, or nil if it is not instrumented.
func (p *Program) function(fn *types.Func) *function { return p.functions[fn.Origin().FullName()] }

// isTooSmallToFollow reports whether n has no loop, recursion or allocation. No thunk
// could pay for so few steps, and getters and arithmetic would make most of the values.
func (p *Program) isTooSmallToFollow(f *File, n ast.Node) bool {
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
			if !p.callsTooLittle(f, n) {
				return false
			}
		}
	}
	return true
}

func (p *Program) callsTooLittle(f *File, call *ast.CallExpr) bool {
	if f.Info.Types[call.Fun].IsType() {
		return !isSized(f.Info.TypeOf(call))
	}
	switch callee := typeutil.Callee(f.Info, call).(type) {
	case *types.Builtin:
		return !slices.Contains([]string{"make", "new", "append", "copy"}, callee.Name())
	case *types.Func:
		fn := p.function(callee)
		if fn == nil {
			known := describeFunc(callee)
			return known != nil && known.Work == stdlib.Trivial && typeutil.StaticCallee(f.Info, call) != nil
		}
		if !fn.surveyed {
			fn.surveyed = true // a recursive call finds that it is not too small
			fn.tooSmall = p.isTooSmallToFollow(fn.file, fn.body)
		}
		return fn.tooSmall
	}
	return false
}
