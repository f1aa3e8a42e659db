package rewrite

import (
	"bytes"
	"flag"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"unicode/utf8"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/txtar"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/settings"
)

var updateGolden = flag.Bool("rewrite", false, "rewrite the wanted results in testdata")

// fakeSafety judges by name: a call of noisy cannot wait, and a call of now, a receive
// and a field called live must be evaluated in place.
type fakeSafety struct{}

const byName finding.Rule = "by-name"

func (s fakeSafety) MayDrop(n ast.Node) finding.Verdict {
	for n := range ast.Preorder(n) {
		if id, ok := n.(*ast.Ident); ok && id.Name == "noisy" {
			return byName.Seen("noisy has an effect")
		}
	}
	return finding.Verdict{}
}

func (s fakeSafety) MayCross(_, over ast.Node) finding.Verdict { return s.MayDrop(over) }

func (s fakeSafety) MayRunLater(e ast.Expr) (now []ast.Expr, verdict finding.Verdict) {
	for n := range ast.Preorder(e) {
		switch n := n.(type) {
		case *ast.CallExpr:
			if types.ExprString(n.Fun) == "now" {
				now = append(now, n)
			}
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				now = append(now, n)
			}
		case *ast.SelectorExpr:
			if n.Sel.Name == "live" {
				now = append(now, n)
			}
		}
	}
	return now, s.MayDrop(e)
}

// library holds the packages that cases may import, besides their own.
var library = sync.OnceValues(func() (map[string]*types.Package, error) {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes, Fset: caseFset},
		thunkapi.LazyPath, "encoding/json", "errors", "fmt", "io", "iter", "maps", "reflect", "slices", "sort", "strconv", "strings", "sync", "testing")
	byPath := map[string]*types.Package{"unsafe": types.Unsafe}
	for _, pkg := range pkgs {
		byPath[pkg.PkgPath] = pkg.Types
	}
	return byPath, err
})

var caseFset = token.NewFileSet()

// A testModule is the module m, by file name.
type testModule struct {
	files     map[string][]byte
	goos      string
	goVersion string
	views     map[string]*Package
}

func newInfo() *types.Info {
	return &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Instances: map[*ast.Ident]types.Instance{}, Scopes: map[ast.Node]*types.Scope{},
		Selections: map[*ast.SelectorExpr]*types.Selection{}, FileVersions: map[*ast.File]string{},
	}
}

func (m *testModule) Import(pkgPath string) (*types.Package, error) {
	lib, err := library()
	if pkg := lib[pkgPath]; pkg != nil || err != nil {
		return pkg, err
	}
	if view := m.views[pkgPath]; view != nil {
		return view.Types, nil
	}
	view := &Package{Info: newInfo()}
	for _, name := range slices.Sorted(maps.Keys(m.files)) {
		otherOS := strings.HasSuffix(name, "_linux.go") && m.goos != "linux" || strings.HasSuffix(name, "_windows.go") && m.goos != "windows"
		switch {
		case path.Dir(name) != pkgPath:
		case !strings.HasSuffix(name, ".go"):
			view.OtherFiles = append(view.OtherFiles, name)
		case otherOS:
			view.IgnoredFiles = append(view.IgnoredFiles, name)
		default:
			f, err := parser.ParseFile(caseFset, name, m.files[name], parser.ParseComments)
			if err != nil {
				return nil, err
			}
			view.Files = append(view.Files, f)
		}
	}
	view.Types, err = (&types.Config{Importer: m, GoVersion: m.goVersion}).Check(pkgPath, caseFset, view.Files, view.Info)
	m.views[pkgPath] = view
	return view.Types, err
}

// checkModule type-checks every package for each system, parsing it anew for each.
func checkModule(files map[string][]byte, goVersion string, systems ...string) ([]*Package, error) {
	var views []*Package
	for _, goos := range systems {
		m := &testModule{files, goos, goVersion, map[string]*Package{}}
		for _, name := range slices.Sorted(maps.Keys(files)) {
			if _, err := m.Import(path.Dir(name)); err != nil {
				return nil, err
			}
			if view := m.views[path.Dir(name)]; !slices.Contains(views, view) {
				views = append(views, view)
			}
		}
	}
	return views, nil
}

// A testCase is a program in which «marks» show the expressions to rewrite.
type testCase struct {
	options []string
	files   map[string][]byte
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

func (c *testCase) addFile(name, text string) {
	name = "m/" + name
	if strings.HasSuffix(name, ".go") && !strings.Contains(text, "package ") {
		c.files["m/helpers.go"] = []byte(helpers)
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
	c.files[name] = data
}

func (c *testCase) has(option string) bool { return slices.Contains(c.options, option) }

func (c *testCase) goVersion() string {
	if i := slices.IndexFunc(c.options, func(o string) bool { return strings.HasPrefix(o, "go1.") }); i >= 0 {
		return c.options[i]
	}
	return ""
}

// load returns the program of the case, and the marked expressions.
func (c *testCase) load(t testing.TB) (*Program, []ast.Expr) {
	t.Helper()
	systems := []string{"linux"}
	if c.has("windows") {
		systems = append(systems, "windows")
	}
	views, err := checkModule(c.files, c.goVersion(), systems...)
	if err != nil {
		t.Fatal(err)
	}
	reach := settings.InProgram
	if c.has("inpackage") || c.has("infile") {
		views = slices.DeleteFunc(views, func(v *Package) bool { return v.Types.Path() != path.Dir(c.marks[0].file) })
		if reach = settings.InPackage; c.has("infile") {
			reach = settings.InFile
		}
	}
	o := Options{
		API:           c.has("api"),
		ReadFile:      func(name string) ([]byte, error) { return c.files[name], nil },
		MayImportLazy: func(*Package) bool { return !c.has("nolazy") },
		MayEdit:       func(name string) bool { return !strings.Contains(name, "unnamed") },
	}
	if c.has("hidden") {
		o.HiddenImporter = func(string) string { return "m/hidden" }
	}
	p := NewProgram(caseFset, views, o)
	p.reach = reach
	var exprs []ast.Expr
	for _, m := range c.marks {
		f := p.allFiles()[slices.IndexFunc(p.allFiles(), func(f *file) bool { return f.Name() == m.file })]
		start := f.syntax.FileStart
		want := span{start + token.Pos(m.from), start + token.Pos(m.to)}
		at := p.siteAt(want.pos)
		for !at.Holds(want.end - 1) {
			at = at.parent()
		}
		exprs = append(exprs, at.node().(ast.Expr))
	}
	return p, exprs
}

type rewriteFunc func(*Program, *testCase, []ast.Expr) (*Change, error)

// result returns the files that the rewrite changes, having type-checked them, or its refusal.
func (c *testCase) result(t *testing.T, rewrite rewriteFunc) string {
	t.Helper()
	p, exprs := c.load(t)
	change, err := rewrite(p, c, exprs)
	if err != nil {
		return refusal(t, err)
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
	after := maps.Clone(c.files)
	maps.Copy(after, edited)
	if _, err := checkModule(after, c.goVersion(), "linux", "windows"); err != nil {
		t.Errorf("%v in\n%s", err, out)
	}
	return out
}

// refusal returns the text of a refusal as the cases have it. It fails the test if the refusal has no rule.
func refusal(t testing.TB, err error) string {
	t.Helper()
	if finding.RuleOf(err) == "" {
		t.Errorf("the refusal %q has no rule", err)
	}
	return fmt.Sprintf("no fix: %v\n", err)
}

// runCases runs the cases of an archive. A case is a section "NAME: OPTIONS" that holds main.go,
// then sections for further files, then a section "want".
func runCases(t *testing.T, archive string, rewrite rewriteFunc) {
	archive = filepath.Join("testdata", archive)
	ar, err := txtar.ParseFile(archive)
	if err != nil {
		t.Fatal(err)
	}
	var c *testCase
	var name string
	for i, section := range ar.Files {
		switch {
		case c == nil:
			var options string
			name, options, _ = strings.Cut(section.Name, ":")
			c = &testCase{options: strings.Fields(options), files: map[string][]byte{}}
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
