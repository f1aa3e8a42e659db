package fix

import (
	"go/ast"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

const goMod = "-- go.mod --\nmodule m.test\n\ngo 1.26.0\n"

const render = `
func render(xs []string) (s string) {
	for i := range len(xs) {
		s += xs[i] + ","
	}
	return s
}
`

func options(dir string) workspace.Options {
	return workspace.Options{Config: load.Config{Dir: dir, Patterns: []string{"./..."}}, Driver: checks.Driver(settings.Default(), cache.Off)}
}

func run(t *testing.T, o workspace.Options, write bool) *Result {
	t.Helper()
	result, err := Run(t.Context(), o, write)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func wantLeft(t *testing.T, r *Result, reasons ...string) {
	t.Helper()
	if len(r.Left) != len(reasons) {
		t.Fatalf("left %+v, want %d", r.Left, len(reasons))
	}
	for i, reason := range reasons {
		if !strings.Contains(r.Left[i].Message, reason) {
			t.Errorf("left %q, want it to say %q", r.Left[i].Message, reason)
		}
	}
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

const early = `
-- lib/lib.go --
package lib

func Show(xs []string, on bool) string {
	text := render(xs)
	if !on {
		return ""
	}
	return text
}
` + render

func TestDiffWritesNothingAndFixSettles(t *testing.T) {
	dir := testmod.New(t, goMod+early)
	before := read(t, dir, "lib/lib.go")
	var said strings.Builder
	if err := run(t, options(dir), false).Describe(&said, dir); err != nil {
		t.Fatal(err)
	}
	want := filepath.Join("lib", "lib.go") + ":4: eagerlocal: Move the computation of text to where it is needed\n" +
		"lazyvet: would make 1 change in 1 file; 0 findings left\n"
	if said.String() != want || read(t, dir, "lib/lib.go") != before {
		t.Errorf("it wrote the file, or said:\n%s", &said)
	}
	run(t, options(dir), true)
	if after := read(t, dir, "lib/lib.go"); !strings.Contains(after, "\ttext := render(xs)\n\treturn text") {
		t.Errorf("not fixed:\n%s", after)
	}
	if again := run(t, options(dir), true); len(again.Files) > 0 {
		t.Errorf("a second run made changes: %v", again.Fixed)
	}
}

func TestRecoverInAnotherPackage(t *testing.T) {
	dir := testmod.New(t, goMod+strings.Replace(early, "xs[i]", "xs[2*i]", 1)+`
-- app/app.go --
package app

import "m.test/lib"

func Try(xs []string) (failed bool) {
	defer func() { failed = recover() != nil }()
	lib.Show(xs, false)
	return false
}
`)
	o := options(dir)
	o.Config.Patterns = []string{"./lib"}
	wantLeft(t, run(t, o, true), "the defer at app.go:6 recovers")
}

func TestCallWithAnEffectInAnotherBuild(t *testing.T) {
	dir := testmod.New(t, goMod+strings.Replace(early, "xs[i]", "clean(xs[i])", 1)+`
-- lib/clean.go --
//go:build !counted

package lib

func clean(s string) string { return s }
-- lib/counted.go --
//go:build counted

package lib

var Cleaned int

func clean(s string) string { Cleaned++; return s }
`)
	wantLeft(t, run(t, options(dir), true), "with -tags counted")
}

func TestAPI(t *testing.T) {
	dir := testmod.New(t, goMod+`
-- lib/lib.go --
package lib

import "github.com/lazyvet/lazyvet/lazy"

type Note struct {
	ID   int
	Text lazy.Thunk[string]
}

func New(next *int, text string) Note {
	*next++
	return Note{*next, lazy.Delay(func() string { return render([]string{text, text}) })}
}
`+render+`
-- app/main.go --
package main

import "m.test/lib"

func main() {
	var next int
	var notes []lib.Note
	for range 3 {
		notes = append(notes, lib.New(&next, render([]string{"a", "b"})))
	}
	println(notes[1].Text.Force())
}
`+render+`
-- app/main_plan9.go --
package main

import "m.test/lib"

var _ = lib.New(new(int), "plan 9")
`)
	testmod.RequireLazy(t, dir, "../..")
	o := options(dir)
	wantLeft(t, run(t, o, true), "-api")
	o.API = true
	wantLeft(t, run(t, o, true))
	if text := read(t, dir, "app/main_plan9.go"); !strings.Contains(text, `lazy.Ready("plan 9")`) {
		t.Errorf("the caller in another build was not changed:\n%s", text)
	}
}

// renaming adds a finding for each identifier in the map, whose fix replaces it.
func renaming(names map[string]string) *analysis.Analyzer {
	return &analysis.Analyzer{Name: "renaming", Requires: []*analysis.Analyzer{checks.Suite}, Run: func(pass *analysis.Pass) (any, error) {
		result := pass.ResultOf[checks.Suite].(*refactor.Result)
		for n := range ast.Preorder(pass.Files[0]) {
			id, ok := n.(*ast.Ident)
			if !ok || names[id.Name] == "" {
				continue
			}
			rename := analysis.TextEdit{Pos: id.Pos(), End: id.End(), NewText: []byte(names[id.Name])}
			result.Proposals = append(result.Proposals, refactor.Proposal{
				Finding: finding.Finding{Check: settings.EagerArg, Pos: id.Pos(), End: id.End(), Message: id.Name},
				Fix: func(*edit.Program) (*edit.Change, error) {
					return &edit.Change{Edits: []analysis.TextEdit{rename}}, nil
				},
			})
			pass.Reportf(id.Pos(), "renaming")
		}
		return nil, nil
	}}
}

func TestFaultyFixesAreDroppedAndTheRestKept(t *testing.T) {
	const source = `package p

func first() {}

func broken() {}

func ping() {}

func grow() {
	_ = iota0
}

func left() {}

func right() {}
`
	dir := testmod.New(t, goMod+"-- p.go --\n"+source+"-- q.go --\npackage p\n\nconst iota0 = 0\n")
	o := options(dir)
	o.Driver.Analyzers = []*analysis.Analyzer{renaming(map[string]string{
		"first": "second", "second": "third",
		"broken": "main() { undefined() }; func other",
		"ping":   "pong", "pong": "ping",
		"iota0": "(iota0)",
		"left":  "same", "right": "same",
	})}
	wantLeft(t, run(t, o, true), "would not build", "do not come to an end", "do not come to an end", "same redeclared")
	want := strings.NewReplacer("first", "third", "left", "same").Replace(source)
	if got := read(t, dir, "p.go"); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
	if again := run(t, o, true); len(again.Files) > 0 {
		t.Errorf("a second run made changes: %v", again.Fixed)
	}
}

// Only the whole program shows which function the library is given.
func TestSafetyFromTheWholeProgram(t *testing.T) {
	const program = goMod + `
-- internal/lib/lib.go --
package lib

import "sync"

func Once(f func() string) func() string { return sync.OnceValue(f) }

func Show(f func() string, on bool) string {
	get := Once(f)
	text := get()
	if !on {
		return ""
	}
	return text + get()
}
-- main.go --
package main

import (
	"strings"

	"m.test/internal/lib"
)

func main() { println(lib.Show(func() string { EFFECT; return strings.Repeat("a", 9) }, false)) }
`
	if result := run(t, options(testmod.New(t, strings.Replace(program, "EFFECT; ", "", 1))), false); len(result.Fixed) == 0 {
		t.Errorf("nothing was fixed; left: %v", result.Left)
	}
	noisy := run(t, options(testmod.New(t, strings.Replace(program, "EFFECT", "println()", 1))), false)
	wantLeft(t, noisy, "no fix")
}

func TestStagingGoesThroughCallees(t *testing.T) {
	dir := testmod.New(t, goMod+`
-- main.go --
package main

func base(xs []string, n int) int  { return len(render(xs)) * n }
func price(xs []string, n int) int { return base(xs, n) + 1 }

func main() {
	xs := []string{"a", "b"}
	f := func(n int) int { return price(xs, n) }
	println(f(1), f(2))
}
`+render)
	wantLeft(t, run(t, options(dir), true))
	if after := read(t, dir, "main.go"); !strings.Contains(after, "func base(xs []string) func(n int) int {\n\tsharedRender :=") {
		t.Errorf("base is not staged:\n%s", after)
	}
}

func TestPeekInAnotherCommand(t *testing.T) {
	const header = "package main\n\nimport \"github.com/lazyvet/lazyvet/lazy\"\n"
	dir := testmod.New(t, goMod+"-- a/main.go --\n"+header+`
var kept []lazy.Thunk[int]

func main() {
	kept = append(kept, lazy.Delay(func() int { return 1 }))
	println(kept[0].Force())
}
-- b/main.go --
`+header+`
func main() { println(lazy.Ready(1).Peek()) }
`)
	testmod.RequireLazy(t, dir, "../..")
	if result := run(t, options(dir), false); len(result.Fixed) != 1 {
		t.Errorf("made %v, and left %v", result.Fixed, result.Left)
	}
}

func TestUnsafeFixes(t *testing.T) {
	hooked := strings.Replace(early, "xs[i]", "Clean(xs[i])", 1) + "-- lib/hook.go --\npackage lib\n\n"
	o := options(testmod.New(t, goMod+hooked+"var Clean = func(s string) string { return s }\n"))
	wantLeft(t, run(t, o, true), "-unsafe-fixes may mend it, assuming that the program needs no unseen effect (render(xs) calls")
	o.Unsafe = true
	result := run(t, o, true)
	if len(result.Left) > 0 || len(result.Fixed) != 1 || !strings.Contains(result.Fixed[0].Message, "\n    assumes that the program needs") {
		t.Errorf("fixed %v and left %v, want one change with its assumption", result.Fixed, result.Left)
	}

	// An effect in sight is not assumed away.
	o = options(testmod.New(t, goMod+hooked+"var n int\n\nvar Clean = func(s string) string { n++; return s }\n"))
	o.Unsafe = true
	if result := run(t, o, true); len(result.Fixed) > 0 {
		t.Errorf("fixed %v, though the hook counts its calls", result.Fixed)
	}
}
