package driver_test

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/driver"
	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/driver/unit"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

type loops struct{ Loops bool }

func (*loops) AFact() {}

// marker gives a fact to each function with a loop, and its result lists the calls of such functions.
var marker = &analysis.Analyzer{
	Name: "marker", Doc: "marks loops", FactTypes: []analysis.Fact{new(loops)},
	Run: func(pass *analysis.Pass) (any, error) {
		var calls []*ast.CallExpr
		for _, file := range pass.Files {
			var fn *ast.FuncDecl
			for n := range ast.Preorder(file) {
				switch n := n.(type) {
				case *ast.FuncDecl:
					if fn = n; fn.Name.Name == "Crash" {
						panic("crash")
					}
				case *ast.ForStmt:
					pass.ExportObjectFact(pass.TypesInfo.Defs[fn.Name], &loops{true})
				case *ast.CallExpr:
					calls = append(calls, n)
				}
			}
		}
		return slices.DeleteFunc(calls, func(call *ast.CallExpr) bool {
			callee := typeutil.StaticCallee(pass.TypesInfo, call)
			return callee == nil || !pass.ImportObjectFact(callee, new(loops))
		}), nil
	},
}

var reporter = &analysis.Analyzer{
	Name: "reporter", Doc: "reports calls of loops", Requires: []*analysis.Analyzer{marker},
	Run: func(pass *analysis.Pass) (any, error) {
		for _, call := range pass.ResultOf[marker].([]*ast.CallExpr) {
			pass.ReportRangef(call, "%s", types.ExprString(call))
		}
		return nil, nil
	},
}

func newDriver(t *testing.T) *driver.Driver {
	c, err := cache.OpenDir(t.TempDir(), 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	return &driver.Driver{
		Analyzers: []*analysis.Analyzer{reporter}, Facts: marker, Cache: c,
		NoFacts: func(path string, _ []string) bool { return !strings.HasPrefix(path, "m.test/") },
	}
}

func run(t *testing.T, d *driver.Driver, c load.Config) (found []string, analyzed int, err error) {
	graph, err := load.List(t.Context(), c)
	if err != nil {
		return nil, 0, err
	}
	out, err := d.Run(t.Context(), graph.Roots)
	for _, f := range out.Findings {
		found = append(found, fmt.Sprintf("%s:%d %s", filepath.Base(f.Pos.Filename), f.Pos.Line, f.Message))
	}
	return found, out.Analyzed, err
}

func expect(t *testing.T, d *driver.Driver, dir, pattern string, want ...string) (analyzed int) {
	t.Helper()
	got, analyzed, err := run(t, d, load.Config{Dir: dir, Patterns: []string{pattern}})
	if err != nil || !slices.Equal(got, want) {
		t.Fatalf("%s: got %q, %v; want %q", pattern, got, err, want)
	}
	return analyzed
}

const goMod = "-- go.mod --\nmodule m.test/m\ngo 1.24\n"

const layers = goMod + `
-- base/base.go --
package base
type T struct{}
func (T) Spin() { for {} }
func use() { T{}.Spin() }
-- mid/mid.go --
package mid
import "m.test/m/base"
func Get() base.T { return base.T{} }
-- top/top.go --
package top
import "m.test/m/mid"
func F() { mid.Get().Spin() }
`

func TestFindingsDoNotDependOnEarlierRuns(t *testing.T) {
	dir := testmod.New(t, layers)
	want := map[string]string{"./base": "base.go:4 T{}.Spin()", "./top": "top.go:3 mid.Get().Spin()"}
	for _, order := range [][]string{{"./top", "./base", "./top"}, {"./base", "./top", "./base"}} {
		d := newDriver(t)
		for _, pattern := range order {
			expect(t, d, dir, pattern, want[pattern])
		}
	}
}

func TestCache(t *testing.T) {
	dir, d := testmod.New(t, layers), newDriver(t)
	const finding = "top.go:3 mid.Get().Spin()"
	add := func(name, content string) func() {
		return func() { testmod.Write(t, dir, "-- "+name+" --\n"+content) }
	}
	base := func(body string) func() {
		return add("base/base.go", "package base\ntype T struct{}\nfunc (T) Spin() { "+body+" }")
	}
	for _, step := range []struct {
		name     string
		change   func()
		analyzed int
		want     []string
	}{
		{"cold", func() {}, 3, []string{finding}},
		{"warm", func() {}, 0, []string{finding}},
		{"same types and facts", base("for { println() }"), 1, []string{finding}},
		{"a file of another build", add("base/other.go", "//go:build other\n\npackage base"), 1, []string{finding}},
		{"a test of a dependency", add("base/x_test.go", "package base_test"), 0, []string{finding}},
		{"an external test, and its package", add("top/x_test.go", "package top_test"), 2, []string{finding}},
		{"a setting of the checks", func() { d.Settings.Cold = true }, 2, []string{finding}},
		{"a setting of the summaries", func() { d.Settings.Loggers = []loggers.Logger{{Name: "m.Log"}} }, 4, []string{finding}},
		{"a fact of an indirect import", base(""), 3, nil},
	} {
		step.change()
		if got := expect(t, d, dir, "./top", step.want...); got != step.analyzed {
			t.Errorf("%s: analyzed %d packages, want %d", step.name, got, step.analyzed)
		}
	}
}

func TestTestVariants(t *testing.T) {
	dir := testmod.New(t, layers+`
-- base/export_test.go --
package base
func (T) Hidden() { for {} }
func inTest() { T{}.Hidden() }
-- base/x_test.go --
package base_test
import "m.test/m/mid"
func outside() { mid.Get().Hidden() }
-- only/only_test.go --
package only
import "m.test/m/base"
func f() { base.T{}.Spin() }
`)
	expect(t, newDriver(t), dir, "./...", "base.go:4 T{}.Spin()", "export_test.go:3 T{}.Hidden()",
		"x_test.go:3 mid.Get().Hidden()", "only_test.go:3 base.T{}.Spin()", "top.go:3 mid.Get().Spin()")
}

func TestUnusualInput(t *testing.T) {
	const spin = "func spin() { for {} }\n"
	const lib = "package lib\nfunc Spin() { for {} }\n"
	const user = "package p\nimport \"m.test/lib\"\nfunc f() { lib.Spin() }\n"
	for _, tc := range []struct{ name, files, pattern, want string }{
		{"byte-order mark and CRLF", goMod + "-- p.go --\n\ufeffpackage p\r\nfunc spin() { for {} }\r\nfunc f() { spin() }\r\n", ".", "p.go:3 spin()"},
		{"line directive", goMod + "-- p.go --\npackage p\n" + spin + "//line grammar.y:40\nfunc f() { spin() }\n", ".", "grammar.y:40 spin()"},
		{"old go line", "-- go.mod --\nmodule m.test/m\ngo 1.12\n-- p.go --\npackage p\n" + spin + "func f() { spin() }\n", ".", "p.go:3 spin()"},
		{"no go line", "-- go.mod --\nmodule m.test/m\n-- p.go --\npackage p\n" + spin + "func f() { spin() }\n", ".", "p.go:3 spin()"},
		{"file as pattern", goMod + "-- p.go --\npackage p\n" + spin + "func f() { spin() }\n", "p.go", "p.go:3 spin()"},
		{"command with tests", goMod + "-- p.go --\npackage main\n" + spin + "func main() { spin() }\n-- x_test.go --\npackage main_test\n", ".", "p.go:3 spin()"},
		{"workspace", goMod + "-- go.work --\ngo 1.24\nuse (\n.\n./lib\n)\n-- lib/go.mod --\nmodule m.test/lib\n-- lib/lib.go --\n" + lib + "-- p.go --\n" + user, ".", "p.go:3 lib.Spin()"},
		{"vendor", goMod + "require m.test/lib v1.0.0\n-- vendor/modules.txt --\n# m.test/lib v1.0.0\n## explicit\nm.test/lib\n-- vendor/m.test/lib/lib.go --\n" + lib + "-- p.go --\n" + user, "./...", "p.go:3 lib.Spin()"},
		{"cgo in the standard library", goMod + "-- p.go --\npackage p\nimport \"os/user\"\n" + spin + "func f(u user.User) { spin() }\n", ".", "p.go:4 spin()"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			t.Parallel()
			expect(t, newDriver(t), testmod.New(t, tc.files), tc.pattern, tc.want)
		})
	}
}

func TestCgo(t *testing.T) {
	if out, err := exec.Command("go", "env", "CGO_ENABLED").Output(); err != nil || out[0] != '1' {
		t.Skip("cgo is not enabled")
	}
	dir := testmod.New(t, goMod+`
-- c/c.go --
package c
// static int two(void) { return 2; }
import "C"
func Spin() int { for C.two() == 2 {}; return 0 }
func f() { Spin() }
-- c/c_test.go --
package c
func g() { Spin() }
-- p.go --
package p
import "m.test/m/c"
var _ = c.Spin()
`)
	d := newDriver(t)
	expect(t, d, dir, "./...", "c.go:5 Spin()", "c_test.go:2 Spin()", "p.go:3 c.Spin()")

	testmod.Write(t, dir, "-- c/c.go --\npackage c\nimport \"C\"\nvar _ = C.absent()")
	if _, _, err := run(t, d, load.Config{Dir: dir}); err == nil || !strings.Contains(err.Error(), "c.go:3:") {
		t.Errorf("got %v, want the error of cgo", err)
	}
}

func TestBadInput(t *testing.T) {
	for _, tc := range []struct{ name, files, patterns, want string }{
		{"syntax", "-- p.go --\npackage p\nfunc f( {", ".", "p.go:2:9: expected"},
		{"type", "-- p.go --\npackage p\nvar _ int = \"\"\n-- p_test.go --\npackage p\n-- q/q.go --\npackage q\nimport _ \"m.test/m\"", "./...", "p.go:2:13: cannot use"},
		{"type in a test", "-- p.go --\npackage p\n-- p_test.go --\npackage p\nvar _ = x", ".", "p_test.go:2:9: undefined: x"},
		{"header of a test", "-- p.go --\npackage p\n-- p_test.go --\npackage p\nimport 1", ".", "p_test.go:2:8"},
		{"missing module", "-- p.go --\npackage p\nimport _ \"m.test/absent\"", ".", "p.go:2:8: no required module provides"},
		{"missing module in a test", "-- p.go --\npackage p\n-- p_test.go --\npackage p\nimport _ \"m.test/absent\"", ".", "p_test.go:2:8: no required module provides"},
		{"cycle", "-- p.go --\npackage p\nimport _ \"m.test/m/q\"\n-- q/q.go --\npackage q\nimport _ \"m.test/m\"", ".", "import cycle"},
		{"cycle in a test", "-- p.go --\npackage p\n-- p_test.go --\npackage p\nimport _ \"m.test/m/q\"\n-- q/q.go --\npackage q\nimport _ \"m.test/m\"", ".", "import cycle"},
		{"newer than the go line", "-- go.mod --\nmodule m.test/m\ngo 1.17\n-- p.go --\npackage p\nfunc f[T int]() {}", ".", "p.go:2:8: type parameter requires go1.18"},
		{"bad go.mod", "-- go.mod --\nmodul m\n", ".", "go.mod:1: unknown directive"},
		{"no match", "-- empty/README --\n", "./empty/...", "matched no packages"},
		{"one pattern of two", "-- p.go --\npackage p\n-- empty/README --\n", ". ./empty/...", `"./empty/..." matched no packages`},
		{"no directory", "", "./absent", "directory not found"},
		{"all files excluded", "-- p.go --\n//go:build never\n\npackage p", ".", "build constraints exclude all Go files"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			t.Parallel()
			c := load.Config{Dir: testmod.New(t, goMod+tc.files), Patterns: strings.Fields(tc.patterns), Env: []string{"GOPROXY=off"}}
			_, _, err := run(t, newDriver(t), c)
			if err == nil || !strings.Contains(err.Error(), tc.want) || strings.Count(err.Error(), "cannot use") > 1 {
				t.Errorf("got %v, want %q, once", err, tc.want)
			}
		})
	}
}

func TestBrokenCodeSparesTheRest(t *testing.T) {
	const sound = "-- base/a_test.go --\npackage base\nfunc a() { T{}.Spin() }\n" +
		"-- base/x_test.go --\npackage base_test\nimport \"m.test/m/base\"\nfunc x() { base.T{}.Spin() }\n"
	const bad = "-- base/bad_test.go --\npackage base\n"
	all := []string{"a_test.go", "base.go", "x_test.go", "top.go"}
	for _, tc := range []struct {
		name, files, leftOut string
		want                 []string
	}{
		{"type", bad + "var _ = absent", "bad_test.go of m.test/m/base", all},
		{"syntax", bad + "func f( {", "bad_test.go of", all},
		{"header", bad + "import 1", "bad_test.go of", all},
		{"missing module", bad + `import _ "m.test/absent"`, "bad_test.go of", all},
		{"cycle", bad + `import _ "m.test/m/mid"`, "a_test.go, bad_test.go of", all[1:]},
		{"signature", bad + "func TestX(int) {}", "bad_test.go of", all},
		{"declared twice", bad + "func use() {}", "bad_test.go of", all},
		{"a helper", bad + "func help() { absent() }\n-- base/c_test.go --\npackage base\nfunc c() { help() }", "bad_test.go, c_test.go of", all},
		{"external", "-- base/y_test.go --\npackage base_test\nfunc f( {", "y_test.go of", all},
		{"only external", "-- mid/y_test.go --\npackage mid_test\nfunc f( {", "the tests of m.test/m/mid", all},
		{"a body", "-- mid/bad.go --\npackage mid\nfunc f() { absent() }", "build: m.test/m/mid", all},
		{"a declaration", "-- mid/bad.go --\npackage mid\nvar V absent", "build: m.test/m/top", all[:3]},
	} {
		t.Run(tc.name, func(t *testing.T) {
			t.Parallel()
			c := load.Config{Dir: testmod.New(t, layers+sound+tc.files), Patterns: []string{"./..."}, Env: []string{"GOPROXY=off"}}
			d := newDriver(t)
			for range 2 { // the second time from the cache
				found, _, err := run(t, d, c)
				inFile := func(finding, file string) bool { return strings.HasPrefix(finding, file+":") }
				if !slices.EqualFunc(found, tc.want, inFile) || err == nil || !strings.Contains(err.Error(), tc.leftOut) {
					t.Fatalf("got %q, %v; want findings in %q, and %q left out", found, err, tc.want, tc.leftOut)
				}
			}
		})
	}
}

func TestPanicSparesOtherPackages(t *testing.T) {
	dir := testmod.New(t, layers+"-- bad/bad.go --\npackage bad\nfunc Crash() {}")
	found, _, err := run(t, newDriver(t), load.Config{Dir: dir, Patterns: []string{"./..."}})
	if len(found) != 2 || err == nil || !strings.HasPrefix(err.Error(), "m.test/m/bad: internal error: crash") {
		t.Errorf("got %q, %v; want two findings and the panic", found, err)
	}
}

func TestCancel(t *testing.T) {
	graph, err := load.List(t.Context(), load.Config{Dir: testmod.New(t, layers), Patterns: []string{"./top"}})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	d := newDriver(t)
	d.Progress = func(int, int, string) { cancel() }
	if out, err := d.Run(ctx, graph.Roots); !errors.Is(err, context.Canceled) || out.Analyzed != 1 {
		t.Errorf("analyzed %d packages and got %v, want to stop after one", out.Analyzed, err)
	}
}

func TestDependenciesServeAnEditedPackage(t *testing.T) {
	graph, err := load.List(t.Context(), load.Config{Dir: testmod.New(t, layers), Patterns: []string{"./top"}})
	if err != nil {
		t.Fatal(err)
	}
	top := graph.Roots[0]
	deps, err := newDriver(t).Dependencies(t.Context(), top.Deps())
	if err != nil {
		t.Fatal(err)
	}
	fset := token.NewFileSet()
	edited := load.Sources{top.Files[0]: []byte(`package top; import "m.test/m/mid"; func F() { t := mid.Get(); t.Spin(); t.Spin() }`)}
	pkg, err := top.Check(fset, edited, top.Importer(load.NewUniverse(fset, deps.Export).Import))
	if err != nil {
		t.Fatal(err)
	}
	byPath := make(map[string]*load.Package)
	for _, p := range load.Closure(top.Deps()) {
		byPath[p.Path] = p
	}
	outcome, err := unit.Analyze(pkg, []*analysis.Analyzer{reporter}, settings.Default(), func(p *types.Package) *unit.Facts { return deps.Facts(byPath[p.Path()]) })
	if err != nil || len(outcome.Diagnostics[reporter]) != 2 {
		t.Errorf("got %v, %v; want two findings", outcome, err)
	}
}

func TestFactsEndWithTheirPass(t *testing.T) {
	keeper := &analysis.Analyzer{
		Name: "keeper", FactTypes: marker.FactTypes, ResultType: reflect.TypeFor[*analysis.Pass](),
		Run: func(pass *analysis.Pass) (any, error) { return pass, nil },
	}
	late := &analysis.Analyzer{Name: "late", Requires: []*analysis.Analyzer{keeper}, Run: func(pass *analysis.Pass) (any, error) {
		pass.ResultOf[keeper].(*analysis.Pass).AllObjectFacts()
		return nil, nil
	}}
	d := &driver.Driver{Analyzers: []*analysis.Analyzer{late}, Facts: keeper}
	_, _, err := run(t, d, load.Config{Dir: testmod.New(t, layers), Patterns: []string{"./base"}})
	if err == nil || !strings.Contains(err.Error(), "keeper used a fact after its pass had ended") {
		t.Errorf("got %v, want the late use refused", err)
	}
}
