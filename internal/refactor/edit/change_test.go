package edit_test

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/delay"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/edittest"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

func TestConflict(t *testing.T) {
	const twoThunks = `package main
import "` + thunkapi.LazyPath + `"
func f() int { a := «lazy.Delay(func() int { return 1 })»; return a.Force() }
func g() int { a := «lazy.Delay(func() int { return 2 })»; return a.Force() }`
	for _, test := range []struct {
		name     string
		c        *edittest.Case
		rewrite  edittest.Rewrite
		conflict bool
	}{
		{"one new import for both", edittest.CaseOf(`func a(s string) {}; func b(s string) {}
			func f() { a(«costly()») }
			func g() { b(«costly()») }`), edittest.Delay, false},
		{"the same parameter", edittest.CaseOf(`func a(s string) {}
			func f() { a(«costly()») }
			func g() { a(«costly()») }`), edittest.Delay, true},
		{"one inside the other", edittest.CaseOf(`func a(s string) string { return "" }; func b(s string) {}
			func f() { b(«a(«costly()»)») }`), edittest.Delay, true},
		{"the same new name", edittest.CaseOf(`func a(s string) {}; func b(s string) {}
			func f(n int) {
				a(«costly(n)»)
				use()
				b(«costly(n)»)
				n++
			}`), edittest.Delay, true},
		{"a type that one spells and the other changes", edittest.CaseOf(`func list() []string { return []string{«costly()»} }
			func f() { if xs := «list()»; cond { use(len(xs)) } }`), edittest.Delay, true},
		{"the last uses of an import", edittest.CaseOf(twoThunks), edittest.Undelay, false},
		{"the last uses of an import, where nothing prunes it", edittest.CaseOf(twoThunks, "infile"), edittest.Undelay, true},
	} {
		t.Run(test.name, func(t *testing.T) {
			p, exprs := test.c.Load(t)
			a, errA := test.rewrite(p, test.c, exprs[:1])
			b, errB := test.rewrite(p, test.c, exprs[1:])
			if err := errors.Join(errA, errB); err != nil {
				t.Fatal(err)
			}
			if edit.Conflict(a, b) != test.conflict || edit.Conflict(b, a) != test.conflict {
				t.Fatalf("Conflict is not %t both ways", test.conflict)
			}
			for _, pair := range [][2]*edit.Change{{a, b}, {b, a}} {
				var batch edit.Batch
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
			maps.Copy(test.c.Files, edited)
			if _, err := edittest.CheckModule(test.c.Files, "", "linux"); err != nil {
				t.Errorf("%v in\n%s", err, edited["m/main.go"])
			}
		})
	}
}

func TestEditsNestInAnyOrder(t *testing.T) {
	for _, outerFirst := range []bool{false, true} {
		p, exprs := edittest.CaseOf("var x = «count(«1»)»\n").Load(t)
		ed := p.NewEditor()
		if outerFirst {
			ed.Wrap(exprs[0], "count(", ")")
		}
		ed.Wrap(exprs[1], "-(", ")")
		ed.Wrap(exprs[1], "+(", ")")
		ed.Wrap(exprs[0], "count(", ")")
		change, err := ed.Finish("")
		if err != nil {
			t.Fatal(err)
		}
		if len(change.Edits) != 1 || string(change.Edits[0].NewText) != "count(count(+(-(1))))" {
			t.Errorf("got %d edits, the first being %q", len(change.Edits), change.Edits[0].NewText)
		}
	}
}

func TestOverlappingEditsAreRefused(t *testing.T) {
	p, exprs := edittest.CaseOf("var x = «1» + «2» + «3»\n").Load(t)
	ed := p.NewEditor()
	ed.Replace(edit.Between(exprs[0].Pos(), exprs[1].End()), "4")
	ed.Replace(edit.Between(exprs[1].Pos(), exprs[2].End()), "5")
	if _, err := ed.Finish(""); !errors.Is(err, edit.ErrOverlap) {
		t.Errorf("got %v, want %v", err, edit.ErrOverlap)
	}
}

// TestForPass uses a pass with no Module and no list of other files, so all comes from the disk.
func TestForPass(t *testing.T) {
	var (
		source   = "-- p/p.go --\npackage p\n\nfunc work() int { return 0 }\nfunc keep(n int) {}\nfunc f() { keep(work()) }\n"
		requires = "-- go.mod --\nmodule m\n\nrequire " + path.Dir(thunkapi.LazyPath) + " v0.1.0\n"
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
			pass := &analysis.Pass{Fset: token.NewFileSet(), TypesInfo: edittest.NewInfo(), ReadFile: os.ReadFile}
			f, err := parser.ParseFile(pass.Fset, filepath.Join(testmod.New(t, source+test.others), "p", "p.go"), nil, parser.ParseComments)
			if err != nil {
				t.Fatal(err)
			}
			pass.Files = []*ast.File{f}
			if pass.Pkg, err = new(types.Config).Check("m/p", pass.Fset, pass.Files, pass.TypesInfo); err != nil {
				t.Fatal(err)
			}
			p := edit.ForPass(pass, settings.InPackage)
			_, err = delay.Value(p, edittest.CallsOf(p)[1].Node().(ast.Expr), edittest.Safety{}, delay.Options{MustGain: true})
			if (err != nil) != (test.refusal != "") || err != nil && !strings.Contains(err.Error(), test.refusal) {
				t.Errorf("got %v, want refusal %q", err, test.refusal)
			}
		})
	}
}
