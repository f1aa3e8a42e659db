package output_test

import (
	"bytes"
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

// find returns a finding, with a flow and a fix, at the call of work in src.
func find(t *testing.T, src string) (dir string, f output.Finding) {
	dir = testmod.New(t, "-- p.go --\n"+src)
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, filepath.Join(dir, "p.go"), nil, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	source := output.Source{ID: "p", Fset: fset, Files: []*ast.File{file}, ReadFile: os.ReadFile}
	for n := range ast.Preorder(file) {
		if call, ok := n.(*ast.CallExpr); ok && call.Fun.(*ast.Ident).Name == "work" {
			f = source.Resolve("lazyflow", analysis.Diagnostic{
				Pos: call.Pos(), End: call.End(), Category: "eagerarg", Message: "eagerarg: wasted",
				Related:        []analysis.RelatedInformation{{Pos: file.Name.Pos(), Message: "from here"}},
				SuggestedFixes: []analysis.SuggestedFix{{Message: "Guard it", TextEdits: []analysis.TextEdit{{Pos: call.Pos(), NewText: []byte("x")}}}},
			})
		}
	}
	return dir, f
}

func TestText(t *testing.T) {
	for _, tc := range []struct{ name, src, want string }{
		{"wide characters, CRLF", "package p\r\nfunc f() {\r\n\tlog(\"é\", work(1))\r\n}", `p.go:3:12: eagerarg: wasted
       3 | log("é", work(1))
         |          ^^^^^^^
`},
		{"several lines", "package p\nvar v = work(1,\n2)", `p.go:2:9: eagerarg: wasted
       2 | var v = work(1,
         |         ^^^^^^^
`},
		{"escape sequence", "package p\nvar v = work(`\x1b[2J`)", "p.go:2:9: eagerarg: wasted\n       2 | var v = work(` [2J`)\n         |         ^^^^^^^^^^^^\n"},
		{"line directive to a missing file", "package p\n//line g.y:7\nvar v = work()", "g.y:7: eagerarg: wasted\n"},
		{"line directive without columns", "package p\n//line p.go:1\nvar v = work()", "p.go:1: eagerarg: wasted\n       1 | package p\n"},
	} {
		dir, f := find(t, tc.src)
		var got strings.Builder
		if err := output.WriteText(&got, dir, []output.Finding{f}); err != nil {
			t.Fatal(err)
		}
		if want := tc.want + "    p.go:1:9: from here\n    fix: Guard it\n"; got.String() != want {
			t.Errorf("%s: got\n%swant\n%s", tc.name, &got, want)
		}
	}
}

func TestJSONEditsIgnoreLineDirectives(t *testing.T) {
	_, f := find(t, "package p\n//line g.y:7:1\nvar v = work()")
	for _, pos := range []*token.Position{&f.Pos, &f.End, &f.Flow[0].Pos, &f.Flow[0].End, &f.Fixes[0].Edits[0].Pos} {
		pos.Filename = filepath.Base(pos.Filename)
	}
	var indented, got bytes.Buffer
	if err := output.WriteJSON(&indented, output.Sort([]output.Finding{f, f})); err != nil {
		t.Fatal(err)
	}
	const want = `{"p":{"lazyflow":[{"category":"eagerarg","posn":"g.y:7:9","end":"g.y:7:15","message":"eagerarg: wasted",` +
		`"suggested_fixes":[{"message":"Guard it","edits":[{"filename":"p.go","start":33,"end":33,"new":"x"}]}],` +
		`"related":[{"posn":"p.go:1:9","end":"p.go:1:9","message":"from here"}]}]}}`
	if err := json.Compact(&got, indented.Bytes()); err != nil || got.String() != want {
		t.Errorf("got %s, %v\nwant %s", &got, err, want)
	}
}

func TestIdentity(t *testing.T) {
	for src, decl := range map[string]string{
		"func f() { func() { _ = 0 }; work(1,  2) }": "f",
		"func (t *T[K, V]) m() { work(1,\n\t2) }":    "T.m",
		"var (a = 1; b = work(1, 2))":                "b",
	} {
		if _, f := find(t, "package p\n"+src); f.Decl != decl || f.DeclLine != 2 || f.Code != "work(1,2)" {
			t.Errorf("%s: got %q at line %d, code %q", src, f.Decl, f.DeclLine, f.Code)
		}
	}
}
