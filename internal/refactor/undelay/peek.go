package undelay

import (
	"go/ast"
	"go/types"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// Unobserved refuses if code in view could tell, by Peek, when the thunk that a call makes gets its value.
func Unobserved(p *edit.Program, call *ast.CallExpr) error {
	at, err := p.Locate(call)
	if err != nil || !thunkapi.IsThunk(at.Type()) {
		return err
	}
	if _, forced := at.ForcedBy(); forced {
		return nil
	}
	for _, f := range p.Files() {
		if !mayBeLinked(f.View.Types, at.View.Types) {
			continue
		}
		for cur := range f.Root().Preorder((*ast.SelectorExpr)(nil)) {
			sel := cur.Node().(*ast.SelectorExpr)
			method, _ := f.Info.Uses[sel.Sel].(*types.Func)
			if thunkapi.Of(method) != thunkapi.Peek {
				continue
			}
			recv := f.Info.Selections[sel].Obj().(*types.Func).Signature().Recv().Type()
			if edit.IsGeneric(recv) || edit.IsGeneric(at.Type()) || recv.String() == at.Type().String() {
				return edit.EvaluationOrder.Because("the Peek at %s could tell the difference", p.Where(sel.Pos()))
			}
		}
	}
	return nil
}

// mayBeLinked reports whether two packages can be in one program. Two commands cannot.
func mayBeLinked(a, b *types.Package) bool {
	return a.Path() == b.Path() || a.Name() != "main" || b.Name() != "main"
}
