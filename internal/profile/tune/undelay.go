package tune

import (
	"errors"
	"fmt"
	"go/ast"
	"go/types"

	"github.com/lazyvet/lazyvet/internal/fix"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/undelay"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// undelay takes out a thunk. That one workload forced it does not show that its
// body may run earlier, or on paths that never ran it, so that must be shown too.
func (e *editor) undelay(p *edit.Program, c *change) (*edit.Change, error) {
	u, call, err := e.find(c)
	if err != nil {
		return nil, err
	}
	vetter := fix.NewVetter(e.Workspace)
	result := u.Result()
	for _, f := range result.Proposals {
		if f.Pos == call.Pos() && f.Fix != nil && (f.Check == settings.AlwaysForced || f.Check == settings.CheapThunk) {
			return vetter.Change(p, u, f)
		}
	}
	value := returnedBy(call)
	if value == nil {
		return nil, errors.New("its body is more than one expression, and some path may not force it")
	}
	// What may run at any later time has no effect, and gives the same at all times.
	changing, verdict := vetter.MayRunLater(value)
	switch {
	case !verdict.Safe():
		return nil, verdict.Err()
	case len(changing) > 0:
		return nil, fmt.Errorf("%s may be different before the force", types.ExprString(changing[0]))
	case result.Safety.MayPanic(value):
		return nil, errors.New("its body may panic, and some path may not force it")
	}
	if err := undelay.Unobserved(p, call); err != nil {
		return nil, err
	}
	return undelay.Evaluate(p, call, vetter)
}

// returnedBy returns e if call is like Delay(func() T { return e }), and otherwise nil.
func returnedBy(call *ast.CallExpr) ast.Expr {
	body, ok := ast.Unparen(call.Args[0]).(*ast.FuncLit)
	if !ok || len(body.Body.List) != 1 {
		return nil
	}
	ret, ok := body.Body.List[0].(*ast.ReturnStmt)
	if !ok || len(ret.Results) != 1 {
		return nil
	}
	return ret.Results[0]
}
