package guard

import (
	"go/ast"
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
)

// Aside puts a call under its test, with a copy of the run that makes its logger. The run itself moves on to its other uses.
// The test may quote the run, and must not need what that declares.
func Aside(p *edit.Program, run ir.Run, call *ast.CallExpr, test Test, s edit.Safety) (*edit.Change, error) {
	at, err := p.Locate(call)
	if err != nil {
		return nil, err
	}
	stmt, ok := discardingStatement(at)
	if !ok {
		return nil, errNoStatement
	}
	for _, arg := range call.Args {
		if err := s.MayDrop(arg).Err(); err != nil {
			return nil, err
		}
	}
	isUnfit := func(x Code) bool {
		if x.kind != sourceCode {
			return x.kind == localCode
		}
		// Only what the run evaluates is known to be the same at the call.
		isOwn := func(id *ast.Ident) bool { return ir.Within(at.Info.Uses[id].Pos(), run) }
		return !ir.Within(x.source.Pos(), run) || slices.ContainsFunc(at.TopDecl().Find(x.source).FreeIdents(), isOwn)
	}
	if test.Probe != nil || test.declare != nil || anyPart(isUnfit, test.Cond) {
		return nil, edit.StillNeeded.Because("the test of the level at %s would need the logger itself", at.Where())
	}
	write := func(ed *edit.Editor) string {
		return (&printer{ed: ed, at: at, words: map[string]bool{}}).print(test.Cond)
	}
	return sink.MoveRunPast(p, run, sink.Aside{Stmt: stmt.Node().(ast.Stmt), Test: write}, s)
}
