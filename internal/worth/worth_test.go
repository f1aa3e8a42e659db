package worth_test

import (
	"fmt"
	"go/ast"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

var mark = regexp.MustCompile(`^// ([a-z]+) ([a-z-]+)$`)

func TestEachRuleOnAndOff(t *testing.T) {
	archive, err := os.ReadFile("testdata/rules.txtar")
	if err != nil {
		t.Fatal(err)
	}
	graph, err := load.List(t.Context(), load.Config{Dir: testmod.New(t, string(archive))})
	if err != nil {
		t.Fatal(err)
	}
	s := settings.Default()
	s.Explain = func(*token.FileSet, ast.Node) bool { return true }
	d, marks := checks.Driver(s, nil), 0
	d.Analyzers = []*analysis.Analyzer{{
		Name: "marks", Requires: []*analysis.Analyzer{checks.Suite},
		Run: func(pass *analysis.Pass) (any, error) {
			got := outcomes(pass.Fset, pass.ResultOf[checks.Suite].(*refactor.Result))
			for _, file := range pass.Files {
				for _, group := range file.Comments {
					if match := mark.FindStringSubmatch(group.List[0].Text); match != nil {
						marks++
						if at := line(pass.Fset, group.Pos(), match[1]); !slices.Contains(got[at], match[2]) {
							t.Errorf("%s: got %v, want %s", at, got[at], match[2])
						}
					}
				}
			}
			return nil, nil
		},
	}}
	if _, err := d.Run(t.Context(), graph.Roots); err != nil || marks == 0 {
		t.Errorf("checked %d marks: %v", marks, err)
	}
}

// outcomes lists, by line and check, "reports" and the rules that alone stand in the way.
func outcomes(fset *token.FileSet, result *refactor.Result) map[string][]string {
	got := map[string][]string{}
	for _, f := range result.Proposals {
		at := line(fset, f.Pos, f.Check)
		got[at] = append(got[at], "reports")
	}
	for _, s := range result.Silences {
		if at := line(fset, s.Pos, s.Check); s.Alone {
			got[at] = append(got[at], string(finding.RuleOf(s.Reasons[0])))
		}
	}
	return got
}

func line(fset *token.FileSet, pos token.Pos, check string) string {
	posn := fset.Position(pos)
	return fmt.Sprintf("%s:%d: %s", filepath.Base(posn.Filename), posn.Line, check)
}
