// Package edittest runs rewrites on small programs in which «marks» show what to rewrite, and on
// real packages. It type-checks each result, and fails a test on a refusal that has no rule.
package edittest

import (
	"bytes"
	"flag"
	"fmt"
	"go/ast"
	"go/format"
	"go/token"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/tools/txtar"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/delay"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/undelay"
	"github.com/lazyvet/lazyvet/internal/settings"
)

var updateGolden = flag.Bool("rewrite", false, "rewrite the wanted results in testdata")

// A Case is a program in which «marks» show the expressions to rewrite.
type Case struct {
	options []string
	Files   map[string][]byte
	marks   []mark
}

type mark struct {
	file     string
	from, to int
}

// preamble starts every file that has no package clause.
const preamble = "package main\n\nimport \"" + thunkapi.LazyPath + "\"\n\n"

// helpers are declared for every case whose file has no package clause.
const helpers = preamble + `var _ lazy.Thunk[int]

var cond bool

func costly(args ...any) string { use(args...); return "" }
func count(args ...any) int     { use(args...); return 0 }
func noisy(args ...any) string  { use(args...); return "" }
func now() int                  { return 0 }
func use(args ...any)           { print(args) }
`

func (c *Case) addFile(name, text string) {
	name = "m/" + name
	if strings.HasSuffix(name, ".go") && !strings.Contains(text, "package ") {
		c.Files["m/helpers.go"] = []byte(helpers)
		if strings.Contains(text, "lazy.") {
			text = preamble + text
		} else {
			text = "package main\n\n" + text
		}
	}
	var data []byte
	var open []int
	for _, r := range text {
		switch r {
		case '«':
			open, c.marks = append(open, len(c.marks)), append(c.marks, mark{file: name, from: len(data)})
		case '»':
			c.marks[open[len(open)-1]].to, open = len(data), open[:len(open)-1]
		default:
			data = utf8.AppendRune(data, r)
		}
	}
	c.Files[name] = data
}

func (c *Case) has(option string) bool { return slices.Contains(c.options, option) }

func (c *Case) goVersion() string {
	if i := slices.IndexFunc(c.options, func(o string) bool { return strings.HasPrefix(o, "go1.") }); i >= 0 {
		return c.options[i]
	}
	return ""
}

// Load returns the program of the case, and the marked expressions.
func (c *Case) Load(t testing.TB) (*edit.Program, []ast.Expr) {
	t.Helper()
	systems := []string{"linux"}
	if c.has("windows") {
		systems = append(systems, "windows")
	}
	views, err := CheckModule(c.Files, c.goVersion(), systems...)
	if err != nil {
		t.Fatal(err)
	}
	reach := settings.InProgram
	if c.has("inpackage") || c.has("infile") {
		views = slices.DeleteFunc(views, func(v *edit.Package) bool { return v.Types.Path() != path.Dir(c.marks[0].file) })
		if reach = settings.InPackage; c.has("infile") {
			reach = settings.InFile
		}
	}
	o := edit.Options{
		API:           c.has("api"),
		ReadFile:      func(name string) ([]byte, error) { return c.Files[name], nil },
		MayImportLazy: func(*edit.Package) bool { return !c.has("nolazy") },
		MayEdit:       func(name string) bool { return !strings.Contains(name, "unnamed") },
	}
	if c.has("hidden") {
		o.HiddenImporter = func(string) string { return "m/hidden" }
	}
	p := edit.NewProgram(caseFset, views, o)
	p.Reach = reach
	var exprs []ast.Expr
	for _, m := range c.marks {
		f := p.Files()[slices.IndexFunc(p.Files(), func(f *edit.File) bool { return f.Name() == m.file })]
		start := f.Syntax.FileStart
		want := edit.Between(start+token.Pos(m.from), start+token.Pos(m.to))
		at := p.CursorAt(want.From)
		for !at.Holds(want.To - 1) {
			at = at.Parent()
		}
		exprs = append(exprs, at.Node().(ast.Expr))
	}
	return p, exprs
}

// A Rewrite rewrites the marked expressions of a case.
type Rewrite func(*edit.Program, *Case, []ast.Expr) (*edit.Change, error)

// result returns the files that the rewrite changes, having type-checked them, or its refusal.
func (c *Case) result(t *testing.T, rewrite Rewrite) string {
	t.Helper()
	p, exprs := c.Load(t)
	change, err := rewrite(p, c, exprs)
	if err != nil {
		return Refusal(t, err)
	}
	edited, err := p.Apply(change)
	if err != nil {
		t.Fatal(err)
	}
	out := "fix: " + change.Message + "\n"
	for _, name := range slices.Sorted(maps.Keys(edited)) {
		if again, _ := format.Source(edited[name]); !bytes.Equal(again, edited[name]) {
			t.Errorf("gofmt would change %s", name)
		}
		if name != "m/main.go" {
			out += "=== " + strings.TrimPrefix(name, "m/") + "\n"
		}
		out += strings.TrimPrefix(strings.TrimPrefix(string(edited[name]), preamble), "package main\n\n")
	}
	after := maps.Clone(c.Files)
	maps.Copy(after, edited)
	if _, err := CheckModule(after, c.goVersion(), "linux", "windows"); err != nil {
		t.Errorf("%v in\n%s", err, out)
	}
	return out
}

// Refusal returns the text of a refusal as the cases have it. It fails the test if the refusal has no rule.
func Refusal(t testing.TB, err error) string {
	t.Helper()
	if finding.RuleOf(err) == "" {
		t.Errorf("the refusal %q has no rule", err)
	}
	return fmt.Sprintf("no fix: %v\n", err)
}

// Run runs the cases of an archive. A case is a section "NAME: OPTIONS" that holds main.go,
// then sections for further files, then a section "want". The flag -rewrite updates those.
//
// The options are a Go version such as go1.21; inpackage or infile, for the reach; api; nolazy;
// windows, for a second view; and hidden, for an importer that is not in view.
func Run(t *testing.T, archive string, rewrite Rewrite) {
	archive = filepath.Join("testdata", archive)
	ar, err := txtar.ParseFile(archive)
	if err != nil {
		t.Fatal(err)
	}
	var c *Case
	var name string
	for i, section := range ar.Files {
		switch {
		case c == nil:
			var options string
			name, options, _ = strings.Cut(section.Name, ":")
			c = &Case{options: strings.Fields(options), Files: map[string][]byte{}}
			c.addFile("main.go", string(section.Data))
		case section.Name != "want":
			c.addFile(section.Name, string(section.Data))
		default:
			t.Run(name, func(t *testing.T) {
				got, want := c.result(t, rewrite), strings.TrimRight(string(section.Data), "\n")+"\n"
				if got != want && !*updateGolden {
					t.Errorf("got:\n%s\nwant:\n%s", got, want)
				}
				ar.Files[i].Data = []byte(got + "\n")
			})
			c = nil
		}
	}
	if *updateGolden {
		if err := os.WriteFile(archive, txtar.Format(ar), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// CaseOf returns the case whose main.go is source. The options are those of [Run].
func CaseOf(source string, options ...string) *Case {
	c := &Case{options: options, Files: map[string][]byte{}}
	c.addFile("main.go", source)
	return c
}

// Delay delays all the marked expressions. The option "always" lets it do so for no gain.
func Delay(p *edit.Program, c *Case, exprs []ast.Expr) (*edit.Change, error) {
	return delay.Values(p, exprs, Safety{}, delay.Options{MustGain: !c.has("always")})
}

// Undelay evaluates the first marked thunk in place.
func Undelay(p *edit.Program, _ *Case, exprs []ast.Expr) (*edit.Change, error) {
	return undelay.Evaluate(p, exprs[0].(*ast.CallExpr), Safety{})
}
