package heat_test

import (
	"go/ast"
	"go/constant"
	"go/types"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

func TestHeatOfMarkedCalls(t *testing.T) {
	archive, err := os.ReadFile("testdata/heat.txtar")
	if err != nil {
		t.Fatal(err)
	}
	graph, err := load.List(t.Context(), load.Config{Dir: testmod.New(t, string(archive)), Patterns: []string{"./..."}})
	if err != nil {
		t.Fatal(err)
	}
	var marks atomic.Int64
	d := checks.Driver(settings.Default(), nil)
	d.Analyzers = []*analysis.Analyzer{{
		Name: "marks", Requires: []*analysis.Analyzer{checks.Suite},
		Run: func(pass *analysis.Pass) (any, error) {
			for call := range inspector.All[*ast.CallExpr](inspector.New(pass.Files)) {
				if types.ExprString(call.Fun) != "runs" {
					continue
				}
				marks.Add(1)
				want := "it runs " + constant.StringVal(pass.TypesInfo.Types[call.Args[0]].Value)
				if got := pass.ResultOf[checks.Suite].(*refactor.Result).Account(call).Heat[0]; !strings.HasPrefix(got, want) {
					t.Errorf("%s: %s; want: %s", pass.Fset.Position(call.Pos()), got, want)
				}
			}
			return nil, nil
		},
	}}
	if _, err := d.Run(t.Context(), graph.Roots); err != nil || int(marks.Load()) != strings.Count(string(archive), `runs("`) {
		t.Errorf("checked %d marks: %v", marks.Load(), err)
	}
}
