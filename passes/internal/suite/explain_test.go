package suite_test

import (
	"go/ast"
	"go/token"
	"reflect"
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/checktest"
)

// On all the test packages, explaining changes no finding, each check accounts
// for each call, and each silence and each refusal has its rule.
func TestEverySilenceHasARule(t *testing.T) {
	graph, err := load.List(t.Context(), load.Config{Dir: checktest.Dir(t), Patterns: []string{"./..."}})
	if err != nil {
		t.Fatal(err)
	}
	s := settings.Default()
	if err := s.SetChecks("all"); err != nil {
		t.Fatal(err)
	}
	plain, err := checks.Driver(s, nil).Run(t.Context(), graph.Roots)
	if err != nil {
		t.Fatal(err)
	}
	s.Explain = func(*token.FileSet, ast.Node) bool { return true }
	d := checks.Driver(s, nil)
	d.Analyzers = append(d.Analyzers, &analysis.Analyzer{
		Name: "audit", Requires: []*analysis.Analyzer{checks.Suite},
		Run: func(pass *analysis.Pass) (any, error) {
			audit(t, pass, pass.ResultOf[checks.Suite].(*refactor.Result))
			return nil, nil
		},
	})
	explained, err := d.Run(t.Context(), graph.Roots)
	if err != nil || len(plain.Findings) == 0 || !reflect.DeepEqual(plain.Findings, explained.Findings) {
		t.Errorf("%d findings, but %d when explaining, or other ones: %v", len(plain.Findings), len(explained.Findings), err)
	}
}

func audit(t *testing.T, pass *analysis.Pass, result *refactor.Result) {
	type answer struct {
		check    string
		pos, end token.Pos
	}
	answered := map[answer]bool{}
	program := edit.ForPass(pass, settings.InPackage)
	for _, f := range result.Proposals {
		answered[answer{f.Check, f.Pos, f.End}] = true
		if f.Fix == nil {
			continue
		}
		if _, err := f.Fix.Try(program); err != nil && finding.RuleOf(err) == "" {
			t.Errorf("%s: the refusal %q has no rule", pass.Fset.Position(f.Pos), err)
		}
	}
	for _, s := range result.Silences {
		answered[answer{s.Check, s.Pos, s.End}] = true
		for _, reason := range s.Reasons {
			if finding.RuleOf(reason) == "" {
				t.Errorf("%s: the silence %q of %s has no rule", pass.Fset.Position(s.Pos), reason, s.Check)
			}
		}
	}
	for _, file := range pass.Files {
		for n := range ast.Preorder(file) {
			call, ok := n.(*ast.CallExpr)
			if !ok || result.Account(call).Unchecked != nil {
				continue
			}
			for _, c := range settings.Checks {
				if c.Name != settings.Directive && !answered[answer{c.Name, call.Pos(), call.End()}] {
					t.Errorf("%s: %s says nothing of this call", pass.Fset.Position(call.Pos()), c.Name)
				}
			}
		}
	}
}
