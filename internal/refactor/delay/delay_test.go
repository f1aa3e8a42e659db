package delay_test

import (
	"errors"
	"fmt"
	"go/ast"
	"strconv"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor/delay"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/testkit/edittest"
)

func nameMarked(p *edit.Program, _ *edittest.Case, exprs []ast.Expr) (*edit.Change, error) {
	change, err := delay.NameResults(p, exprs[0].(*ast.CallExpr))
	if change == nil && err == nil {
		err = edit.NoGain.Because("nothing to name")
	}
	return change, err
}

func TestNameResults(t *testing.T) { edittest.Run(t, "nameresults.txtar", nameMarked) }

func TestDelay(t *testing.T) { edittest.Run(t, "delay.txtar", edittest.Delay) }

func TestDelaySnapshots(t *testing.T) { edittest.Run(t, "delaysnapshot.txtar", edittest.Delay) }

func TestDelayRefusals(t *testing.T) { edittest.Run(t, "delayrefuse.txtar", edittest.Delay) }

func TestLargeChangeIsBeyondReach(t *testing.T) {
	source := "func keep(s string) {}\nfunc f() {\nkeep(«costly()»)\n" + strings.Repeat("keep(\"a\")\n", limits.UsesInSuggestedFix) + "}\n"
	for option, want := range map[string]error{"inpackage": edit.ErrReach, "": nil} {
		c := edittest.CaseOf(source, option)
		p, exprs := c.Load(t)
		if _, err := edittest.Delay(p, c, exprs); !errors.Is(err, want) {
			t.Errorf("reach %q: got %v, want %v", option, err, want)
		}
	}
}

// BenchmarkFixEach makes a fix for each function of a file. The time for one should not grow with the file.
func BenchmarkFixEach(b *testing.B) {
	for _, funcs := range []int{500, 5000} {
		b.Run(strconv.Itoa(funcs), func(b *testing.B) {
			var source strings.Builder
			for i := range funcs {
				fmt.Fprintf(&source, "// A comment.\nfunc f%d() {\ns := «costly()»\nif cond { use(s) }\n}\n", i)
			}
			c := edittest.CaseOf(source.String())
			p, exprs := c.Load(b)
			for b.Loop() {
				for i := range exprs {
					if _, err := edittest.Delay(p, c, exprs[i:i+1]); err != nil {
						b.Fatal(err)
					}
				}
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*funcs), "µs/fix")
		})
	}
}
