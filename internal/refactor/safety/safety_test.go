package safety_test

import (
	"go/ast"
	"go/types"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/summary"
	"github.com/lazyvet/lazyvet/internal/testkit/checktest"
)

// asker reports the answer for the argument of each call of drop, later, share
// and cross. For cross, the question is about the next statement.
var asker = &analysis.Analyzer{
	Name: "asker", Doc: "ask the safety checker", Requires: []*analysis.Analyzer{summary.Analyzer},
	Run: func(pass *analysis.Pass) (any, error) {
		pkg := pass.ResultOf[summary.Analyzer].(*summary.Result).Package()
		checker := safety.NewChecker(pkg.CallGraph, pkg.Effects)
		for cur := range pkg.IR.Syntax().Preorder((*ast.CallExpr)(nil)) {
			call := cur.Node().(*ast.CallExpr)
			var now []ast.Expr
			var verdict finding.Verdict
			switch types.ExprString(call.Fun) {
			case "drop":
				verdict = checker.MayDrop(call.Args[0])
			case "later":
				now, verdict = checker.MayRunLater(call.Args[0])
			case "delayed": // the call itself is the work, so that its result can be used
				now, verdict = checker.MayRunLater(call)
			case "share":
				basis, pure := checker.PureBasis(call.Args[0])
				verdict = pure.And(checker.Stays(basis))
			case "cross":
				next, _ := cur.Parent().NextSibling()
				verdict = checker.MayCross(call.Args[0], next.Node())
			default:
				continue
			}
			answer := []string{"yes"}
			for _, operand := range now {
				answer = append(answer, types.ExprString(operand))
			}
			if !verdict.Safe() {
				answer = []string{verdict.Answer().String() + ":", verdict.Gravest().Err().Error()}
			}
			pass.Reportf(call.Pos(), "%s", strings.Join(answer, " "))
		}
		return nil, nil
	},
}

func TestAnswers(t *testing.T) { analysistest.Run(t, checktest.Dir(t), asker, "./safety/...") }
