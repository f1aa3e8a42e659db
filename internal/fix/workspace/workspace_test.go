package workspace

import (
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/driver"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

const module = `
-- go.mod --
module m.test

go 1.26
-- lib/lib.go --
package lib

func Plain() int     { return 1 }
func Tested() int    { return 2 }
func External() int  { return 3 }
func OnPlan9() int   { return 4 }
func Tagged() int    { return 5 }
func Imported() int  { return 6 }
func Excluded() int  { return 7 }
func Platform() any  { return native }
-- lib/lib_test.go --
package lib

var _ = Tested()
-- lib/external_test.go --
package lib_test

import "m.test/lib"

var _ = lib.External()
-- lib/lib_plan9.go --
package lib

var _, native = OnPlan9(), "text"
-- lib/other.go --
//go:build !plan9

package lib

var native = 0
-- lib/tagged.go --
//go:build extra && !less

package lib

var _ = Tagged()
-- lib/broken_aix.go --
package lib

var _ int = "it never built"
-- app/app.go --
package app

import "m.test/lib"

var _ = lib.Imported()
-- rare/rare_js.go --
package rare

import "m.test/lib"

var _ = lib.Excluded()
-- unrelated/unrelated.go --
package unrelated

var _ int = "broken"
`

type fixture struct {
	*Workspace
	t        *testing.T
	dir      string
	analyzed []string
}

func open(t *testing.T, dir string, patterns ...string) *fixture {
	t.Helper()
	f := &fixture{t: t, dir: dir}
	facts := &analysis.Analyzer{Name: "facts", Doc: "notes each run", Run: func(pass *analysis.Pass) (any, error) {
		f.analyzed = append(f.analyzed, pass.Pkg.Path())
		return nil, nil
	}}
	var err error
	f.Workspace, err = Load(t.Context(), Options{
		Config: load.Config{Dir: dir, Patterns: patterns},
		Driver: &driver.Driver{Facts: facts, NoFacts: func(string, []string) bool { return true }},
	})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// replace applies a change that replaces some text of a file.
func (f *fixture) replace(name, old, text string) error {
	f.t.Helper()
	p, err := f.Program(f.t.Context())
	if err != nil {
		f.t.Fatal(err)
	}
	name = filepath.Join(f.dir, name)
	src, _ := f.read(f.now, name)
	offset := strings.Index(string(src), old)
	if offset < 0 {
		f.t.Fatalf("no %q in:\n%s", old, src)
	}
	pos := f.now.syntax[name].FileStart + token.Pos(offset)
	return f.Apply(p, &edit.Change{Edits: []analysis.TextEdit{{Pos: pos, End: pos + token.Pos(len(old)), NewText: []byte(text)}}})
}

func (f *fixture) mustReplace(name, old, text string) {
	f.t.Helper()
	if err := f.replace(name, old, text); err != nil {
		f.t.Fatal(err)
	}
}

func TestApplyChecksEveryBuild(t *testing.T) {
	f := open(t, testmod.New(t, module), "./lib")
	for _, tt := range []struct{ old, text, culprit string }{
		{"return 1", `return ""`, "lib.go"},
		{"Tested()", "Tested(int)", "lib_test.go"},
		{"External()", "External(int)", "external_test.go"},
		{"OnPlan9()", "OnPlan9(int)", "lib_plan9.go"},
		{"Tagged()", "Tagged(int)", "tagged.go"},
		{"Imported()", "Imported(int)", "app.go"},
		{"Excluded()", "Excluded(int)", "rare_js.go"},
		{"return native", "return native + 1", "lib.go"},
		{"package lib\n", "package lib\nimport _ \"m.test/app\"\n", "cannot import"},
		{"package lib\n", "package lib\nimport _ \"m.test/missing\"\n", "missing"},
	} {
		if err := f.replace("lib/lib.go", tt.old, tt.text); err == nil || !strings.Contains(err.Error(), tt.culprit) {
			t.Errorf("%q: got error %v, want one about %s", tt.text, err, tt.culprit)
		}
	}
	if files := f.Files(); len(files) > 0 {
		t.Errorf("a change that failed was kept:\n%s", files[0].New)
	}
	f.mustReplace("lib/lib.go", "Plain()", "Plain(int)")
	f.mustReplace("lib/lib.go", "package lib\n", "package lib\nimport \"unicode/utf8\"\nconst _ = utf8.UTFMax\n")
}

func TestViewsAndHiddenImporters(t *testing.T) {
	dir := testmod.New(t, module)
	if err := os.RemoveAll(filepath.Join(dir, "unrelated")); err != nil {
		t.Fatal(err)
	}
	for pattern, want := range map[string]string{"./lib": "m.test/app/app.go", "./...": ""} {
		f := open(t, dir, pattern)
		if err := f.widen(t.Context()); err != nil {
			t.Fatal(err)
		}
		inView := map[string]bool{}
		for _, n := range f.views() {
			for _, name := range n.Files {
				inView[name] = true
			}
		}
		if !inView[filepath.Join(dir, "lib", "lib_plan9.go")] || inView[filepath.Join(dir, "lib", "broken_aix.go")] {
			t.Errorf("%s: the files in view are %v", pattern, inView)
		}
		if got := f.tree.importersBeyond(inView)["m.test/lib"]; got != want {
			t.Errorf("%s: the hidden importer is %q, want %q", pattern, got, want)
		}
	}
}

const pair = `
-- go.mod --
module m.test
-- a/a.go --
package a

const A = 1
-- b/b.go --
package b

import "m.test/a"

const B = a.A
`

func TestOnlyWhatChangedIsAnalyzedAgain(t *testing.T) {
	f := open(t, testmod.New(t, pair), "./...")
	for _, want := range [][]string{{"m.test/a", "m.test/b"}, {"m.test/a"}} {
		f.analyzed = nil
		if _, err := f.Analyze(t.Context()); err != nil || !slices.Equal(f.analyzed, want) {
			t.Errorf("analyzed %v (%v), want %v", f.analyzed, err, want)
		}
		f.mustReplace("a/a.go", "1", "1 + 1")
	}
}

func TestRestoreAndCommit(t *testing.T) {
	dir := testmod.New(t, pair)
	name := filepath.Join(dir, "a", "a.go")
	if err := os.WriteFile(name, []byte("\uFEFFpackage a\r\n\r\nconst A = 1\r\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	f := open(t, dir, "./...")
	start := f.Snapshot()
	f.mustReplace("a/a.go", "1", "2\nconst C=3")
	edited := f.Snapshot()
	f.mustReplace("a/a.go", "2\nconst C = 3", "1")
	if f.Snapshot().Sum() != start.Sum() || edited.Sum() == start.Sum() {
		t.Error("the sums do not follow the text")
	}
	f.Restore(edited)

	testmod.Write(t, dir, "-- b/b.go --\npackage b\n")
	if err := f.Commit(t.Context()); err == nil || !strings.Contains(err.Error(), "b.go has changed") {
		t.Errorf("got %v after an importer was edited", err)
	}
	testmod.Write(t, dir, pair[strings.Index(pair, "-- b/"):])
	if err := f.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile(name); string(got) != "\uFEFFpackage a\r\n\r\nconst A = 2\r\nconst C = 3\r\n" {
		t.Errorf("wrote %q", got)
	}
}

func TestLinkedFileIsCheckedInBothPackages(t *testing.T) {
	dir := testmod.New(t, pair+"-- c/use.go --\npackage a\n\nconst _ int = A\n")
	if err := os.Symlink(filepath.Join(dir, "a", "a.go"), filepath.Join(dir, "c", "a.go")); err != nil {
		t.Skip(err)
	}
	f := open(t, dir, "./...")
	if err := f.replace("a/a.go", "1", `""`); err == nil || !strings.Contains(err.Error(), "use.go") {
		t.Errorf("got %v, want an error in use.go", err)
	}
}

func TestLoadRefuses(t *testing.T) {
	dir := testmod.New(t, module)
	for pattern, want := range map[string]string{"unicode/utf8": "not in the main module", "./unrelated": "unrelated.go:3"} {
		facts := &analysis.Analyzer{Name: "facts", Run: func(*analysis.Pass) (any, error) { return nil, nil }}
		_, err := Load(t.Context(), Options{Config: load.Config{Dir: dir, Patterns: []string{pattern}}, Driver: &driver.Driver{Facts: facts}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", pattern, err, want)
		}
	}
}
