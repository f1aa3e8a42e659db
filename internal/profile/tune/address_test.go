package tune

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

func TestAddressSurvivesEdits(t *testing.T) {
	const (
		before = `package p; func a() { f(0) }; func b() { g(f(f(1)), x.f(2).h(), k(3), m[int](4)) }`
		after  = `package p; import "lazy"; func a() { f(0) }; func b() {
			then := f(1)
			g(lazy.Delay(func() int { return f(then) }), x.Force().f(2).h(), k.Force()(3))
		}`
	)
	fset := token.NewFileSet()
	parse := func(text string) *ast.File {
		file, err := parser.ParseFile(fset, "p.go", text, 0)
		if err != nil {
			t.Fatal(err)
		}
		return file
	}
	for call, want := range map[string]string{
		"f(0)": "f(0)", "f(1)": "f(1)", "f(f(1))": "f(then)", "k(3)": "k.Force()(3)", "m[int](4)": "",
		"x.f(2)": "x.Force().f(2)", "x.f(2).h()": "x.Force().f(2).h()",
	} {
		col := strings.Index(before, call) + 1
		a, ok := addressOf(fset, parse(before), saved.Site{Line: 1, Col: col, EndLine: 1, EndCol: col + len(call)})
		got := ""
		if found := a.find(parse(after)); found != nil {
			got = types.ExprString(found)
		}
		if !ok || got != want {
			t.Errorf("%s (addressed: %t) became %q, want %q", call, ok, got, want)
		}
	}
}
