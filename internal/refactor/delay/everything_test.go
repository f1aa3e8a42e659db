package delay_test

import (
	"errors"
	"go/ast"
	"testing"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/delay"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/undelay"
	"github.com/lazyvet/lazyvet/internal/testkit/edittest"
)

// TestDelayEverything tries every call of real packages. Whatever is not refused must
// type-check, and so must the result of undelaying and of discarding the new thunk.
func TestDelayEverything(t *testing.T) {
	for _, r := range edittest.LoadReal(t, realPackages...) {
		t.Run(r.Path, func(t *testing.T) { delayEverything(t, r) })
	}
}

func delayEverything(t *testing.T, r edittest.RealPackage) {
	r, p, err := r.With(nil)
	if err != nil {
		t.Fatal(err)
	}
	calls, delayed, undone := edittest.CallsOf(p), 0, 0
	for _, call := range calls {
		change, err := delay.Value(p, call.Node().(ast.Expr), edittest.Safety{}, delay.Options{})
		if err != nil {
			checkRefusal(t, call, err)
			continue
		}
		delayed++
		if lazier, q, ok := r.After(t, p, call.Node(), change); ok {
			undone += undoFirstThunk(t, lazier, q)
		}
	}
	t.Logf("%d calls, %d delayed, %d undelayed or discarded", len(calls), delayed, undone)
	if delayed == 0 {
		t.Error("every call was refused")
	}
}

// checkRefusal fails on a refusal that stands for a fault in the rewriter.
func checkRefusal(t *testing.T, at edit.Cursor, err error) {
	if errors.Is(err, edit.ErrOverlap) || edit.BrokenEdit.Is(err) || finding.RuleOf(err) == "" {
		t.Errorf("%s: %v", at.Where(), err)
	}
}

func undoFirstThunk(t *testing.T, r edittest.RealPackage, p *edit.Program) (undone int) {
	for _, call := range edittest.CallsOf(p) {
		if thunk := call.Node().(*ast.CallExpr); call.Prim() == thunkapi.Delay {
			evaluate := func(p *edit.Program, call *ast.CallExpr) (*edit.Change, error) {
				return undelay.Evaluate(p, call, edittest.Safety{})
			}
			for _, undo := range []func(*edit.Program, *ast.CallExpr) (*edit.Change, error){evaluate, undelay.Discard} {
				if change, err := undo(p, thunk); err != nil {
					checkRefusal(t, call, err)
				} else if _, _, ok := r.After(t, p, thunk, change); ok {
					undone++
				}
			}
			break
		}
	}
	return undone
}
