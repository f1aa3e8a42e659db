package rewrite

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

func caseOf(source string, options ...string) *testCase {
	c := &testCase{options: options, files: map[string][]byte{}}
	c.addFile("main.go", source)
	return c
}

func TestConflict(t *testing.T) {
	const twoThunks = `package main
import "` + thunkapi.LazyPath + `"
func f() int { a := «lazy.Delay(func() int { return 1 })»; return a.Force() }
func g() int { a := «lazy.Delay(func() int { return 2 })»; return a.Force() }`
	for _, test := range []struct {
		name     string
		c        *testCase
		rewrite  rewriteFunc
		conflict bool
	}{
		{"one new import for both", caseOf(`func a(s string) {}; func b(s string) {}
			func f() { a(«costly()») }
			func g() { b(«costly()») }`), delayMarked, false},
		{"the same parameter", caseOf(`func a(s string) {}
			func f() { a(«costly()») }
			func g() { a(«costly()») }`), delayMarked, true},
		{"one inside the other", caseOf(`func a(s string) string { return "" }; func b(s string) {}
			func f() { b(«a(«costly()»)») }`), delayMarked, true},
		{"the same new name", caseOf(`func a(s string) {}; func b(s string) {}
			func f(n int) {
				a(«costly(n)»)
				use()
				b(«costly(n)»)
				n++
			}`), delayMarked, true},
		{"a type that one spells and the other changes", caseOf(`func list() []string { return []string{«costly()»} }
			func f() { if xs := «list()»; cond { use(len(xs)) } }`), delayMarked, true},
		{"the last uses of an import", caseOf(twoThunks), undelayMarked, false},
		{"the last uses of an import, where nothing prunes it", caseOf(twoThunks, "infile"), undelayMarked, true},
	} {
		t.Run(test.name, func(t *testing.T) {
			p, exprs := test.c.load(t)
			a, errA := test.rewrite(p, test.c, exprs[:1])
			b, errB := test.rewrite(p, test.c, exprs[1:])
			if err := errors.Join(errA, errB); err != nil {
				t.Fatal(err)
			}
			if Conflict(a, b) != test.conflict || Conflict(b, a) != test.conflict {
				t.Fatalf("Conflict is not %t both ways", test.conflict)
			}
			for _, pair := range [][2]*Change{{a, b}, {b, a}} {
				var batch Batch
				if batch.Put(7, pair[0]); (len(batch.Rivals(pair[1])) == 1) != test.conflict {
					t.Fatalf("a batch has the rivals %v", batch.Rivals(pair[1]))
				}
			}
			if test.conflict {
				return
			}
			edited, err := p.Apply(a, b)
			if err != nil {
				t.Fatal(err)
			}
			maps.Copy(test.c.files, edited)
			if _, err := checkModule(test.c.files, "", "linux"); err != nil {
				t.Errorf("%v in\n%s", err, edited["m/main.go"])
			}
		})
	}
}

func TestEditsNestInAnyOrder(t *testing.T) {
	for _, outerFirst := range []bool{false, true} {
		p, exprs := caseOf("var x = «count(«1»)»\n").load(t)
		ed := p.newEditor()
		if outerFirst {
			ed.wrap(exprs[0], "count(", ")")
		}
		ed.wrap(exprs[1], "-(", ")")
		ed.wrap(exprs[1], "+(", ")")
		ed.wrap(exprs[0], "count(", ")")
		change, err := ed.finish("")
		if err != nil {
			t.Fatal(err)
		}
		if len(change.Edits) != 1 || string(change.Edits[0].NewText) != "count(count(+(-(1))))" {
			t.Errorf("got %d edits, the first being %q", len(change.Edits), change.Edits[0].NewText)
		}
	}
}

func TestOverlappingEditsAreRefused(t *testing.T) {
	p, exprs := caseOf("var x = «1» + «2» + «3»\n").load(t)
	ed := p.newEditor()
	ed.replace(span{exprs[0].Pos(), exprs[1].End()}, "4")
	ed.replace(span{exprs[1].Pos(), exprs[2].End()}, "5")
	if _, err := ed.finish(""); !errors.Is(err, errOverlap) {
		t.Errorf("got %v, want %v", err, errOverlap)
	}
}

// TestForPass uses a pass with no ReadFile and no Module, as Bazel's are, so all comes from the disk.
func TestForPass(t *testing.T) {
	var (
		source   = "-- p/p.go --\npackage p\n\nfunc work() int { return 0 }\nfunc keep(n int) {}\nfunc f() { keep(work()) }\n"
		requires = "-- go.mod --\nmodule m\n\nrequire " + lazyModule + " v0.1.0\n"
	)
	for _, test := range []struct{ name, others, refusal string }{
		{"lazy is required", requires, ""},
		{"lazy is not required", "-- go.mod --\nmodule m\n", "go get " + thunkapi.LazyPath},
		{"lazy is vendored", requires + "-- vendor/modules.txt --\n-- vendor/" + thunkapi.LazyPath + "/doc.go --\n", ""},
		{"lazy is not vendored", requires + "-- vendor/modules.txt --\n", "go get " + thunkapi.LazyPath},
		{"a test out of view calls it", requires + "-- p/p_test.go --\npackage p\n\nfunc g() { keep(1) }\n", "p_test.go"},
		{"a program beside it has the same name", requires + "-- p/gen.go --\npackage main\n\nfunc keep() {}\n", ""},
		{"a test out of view speaks of it", requires + "-- p/p_test.go --\npackage p // keep\n", ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			pass := &analysis.Pass{Fset: token.NewFileSet(), TypesInfo: newInfo()}
			f, err := parser.ParseFile(pass.Fset, filepath.Join(testmod.New(t, source+test.others), "p", "p.go"), nil, parser.ParseComments)
			if err != nil {
				t.Fatal(err)
			}
			pass.Files = []*ast.File{f}
			if pass.Pkg, err = new(types.Config).Check("m/p", pass.Fset, pass.Files, pass.TypesInfo); err != nil {
				t.Fatal(err)
			}
			p := ForPass(pass, settings.InPackage)
			_, err = p.Delay(callsOf(p)[1].node().(ast.Expr), fakeSafety{}, DelayOptions{MustGain: true})
			if (err != nil) != (test.refusal != "") || err != nil && !strings.Contains(err.Error(), test.refusal) {
				t.Errorf("got %v, want refusal %q", err, test.refusal)
			}
		})
	}
}

func TestLargeChangeIsBeyondReach(t *testing.T) {
	source := "func keep(s string) {}\nfunc f() {\nkeep(«costly()»)\n" + strings.Repeat("keep(\"a\")\n", limits.UsesInSuggestedFix) + "}\n"
	for option, want := range map[string]error{"inpackage": ErrReach, "": nil} {
		c := caseOf(source, option)
		p, exprs := c.load(t)
		if _, err := delayMarked(p, c, exprs); !errors.Is(err, want) {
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
			c := caseOf(source.String())
			p, exprs := c.load(b)
			for b.Loop() {
				for i := range exprs {
					if _, err := delayMarked(p, c, exprs[i:i+1]); err != nil {
						b.Fatal(err)
					}
				}
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*funcs), "µs/fix")
		})
	}
}
