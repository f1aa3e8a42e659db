package effect

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"testing"

	"golang.org/x/tools/go/ssa/ssautil"

	"github.com/lazyvet/lazyvet/internal/ir"
)

const musts = `package p

import (
	html "html/template"
	"regexp"
	"text/template"
)

func sound(s string) {
	regexp.MustCompile("a" + "+")
	open := "(a"
	regexp.MustCompilePOSIX(open + ")")
	template.Must(template.New("t").Parse("{{len .}}"))
	html.Must(html.New("t").Parse("<b>{{.}}</b>"))
}

func faulty(s string) {
	regexp.MustCompile("(")
	regexp.MustCompilePOSIX("\\d")
	template.Must(template.New("t").Parse("{{absent .}}"))
}

func unknown(s string, t *template.Template) {
	regexp.MustCompile("a" + s)
	template.Must(template.New("t").Parse(s))
	template.Must(t.Parse("text"))
	template.Must(template.New("t").Delims("<", ">").Parse("<"))
	set := template.New("t")
	set.Delims("<", ">")
	template.Must(set.Parse("<"))
}
`

func TestRehearse(t *testing.T) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", musts, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, _, err := ssautil.BuildPackage(&types.Config{Importer: importer.Default()}, fset, types.NewPackage("p", ""), []*ast.File{file}, 0)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]int{"sound": 4, "faulty": 3, "unknown": 5} {
		calls := 0
		for call := range ir.Calls(pkg.Func(name)) {
			if lib := ir.Described(call.Common()); lib == nil || !lib.Must {
				continue
			}
			calls++
			if known, err := rehearse(call.Common()); known != (name != "unknown") || (err != nil) != (name == "faulty") {
				t.Errorf("%s: got %t, %v; want it to be %s", fset.Position(call.Pos()), known, err, name)
			}
		}
		if calls != want {
			t.Errorf("%s has %d calls of Must functions, want %d", name, calls, want)
		}
	}
}
