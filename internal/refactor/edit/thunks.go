package edit

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// Prim returns the function of package lazy or sync that s is a call of, if any.
func (s Cursor) Prim() thunkapi.Prim {
	call, ok := s.Node().(*ast.CallExpr)
	if !ok {
		return thunkapi.None
	}
	return thunkapi.Of(typeutil.StaticCallee(s.Info, call))
}

// IsOnce reports whether s is a call of sync.OnceValue or its siblings.
func (s Cursor) IsOnce() bool { return s.Prim() == thunkapi.OnceValue || s.Prim() == thunkapi.OnceFunc }

// IsOnceValue reports whether s is a call of sync.OnceValue itself, whose body yields one value.
func (s Cursor) IsOnceValue() bool {
	return s.Prim() == thunkapi.OnceValue && s.Type().(*types.Signature).Results().Len() == 1
}

// ArgumentOf returns the call of a primitive whose argument s is.
func (s Cursor) ArgumentOf(prim thunkapi.Prim) (Cursor, bool) {
	s = s.OutsideParens()
	return s.Parent(), s.Edge() == edge.CallExpr_Args && s.Parent().Prim() == prim
}

// ForcedThunk returns t if s is t.Force(), or nil.
func (s Cursor) ForcedThunk() ast.Expr {
	if s.Prim() == thunkapi.Force {
		// In lazy.Thunk[T].Force(t), what stands before the dot is a type.
		sel, ok := s.Node().(*ast.CallExpr).Fun.(*ast.SelectorExpr)
		if ok && !s.Info.Types[sel.X].IsType() && thunkapi.IsThunk(s.Info.TypeOf(sel.X)) {
			return sel.X
		}
	}
	return nil
}

// ForcedBy returns the call s.Force(), if s is forced on the spot.
func (s Cursor) ForcedBy() (Cursor, bool) {
	s = s.OutsideParens()
	if s.Parent().Edge() != edge.CallExpr_Fun {
		return Cursor{}, false
	}
	call := s.Parent().Parent()
	return call, call.ForcedThunk() == s.Node() && !call.IsDeferred()
}

// IsReady reports whether s is lazy.Ready(v), or the zero thunk.
func (s Cursor) IsReady() bool {
	_, isLit := s.Node().(*ast.CompositeLit)
	return s.Prim() == thunkapi.Ready || isLit && thunkapi.IsThunk(s.Type())
}
