package ir

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"
)

func build(t *testing.T, source string) *Package {
	t.Helper()
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", source, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	info := &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Instances: map[*ast.Ident]types.Instance{}, Scopes: map[ast.Node]*types.Scope{},
		Selections: map[*ast.SelectorExpr]*types.Selection{}, FileVersions: map[*ast.File]string{},
	}
	pkg, err := new(types.Config).Check("p", fset, []*ast.File{file}, info)
	if err != nil {
		t.Fatal(err)
	}
	return Join(fset, []Member{{[]*ast.File{file}, pkg, info, true}}, nil)
}

func TestLargeFunctionIsSkipped(t *testing.T) {
	p := build(t, "package p\nfunc small() {}\nfunc large(n int) {\n"+strings.Repeat("if n > 0 { n-- }\n", MaxBlocks)+"}")
	if !p.Skipped(p.SSA.Func("large")) || p.Skipped(p.SSA.Func("small")) {
		t.Error("want only the large function skipped")
	}
	if len(p.Notices) != 1 || !strings.HasPrefix(p.Notices[0].Message, "skipped large: it has more than 2000 blocks") {
		t.Errorf("got the notices %v", p.Notices)
	}
}

func TestFaultSkipsOneFunction(t *testing.T) {
	p := build(t, "package p\nfunc a() {}\nfunc b() {}")
	var analyzed []string
	for _, name := range []string{"a", "a", "b"} {
		p.Try(p.SSA.Func(name), func() {
			if analyzed = append(analyzed, name); name == "a" {
				panic("bug")
			}
		})
	}
	if !slices.Equal(analyzed, []string{"a", "b"}) || len(p.Notices) != 1 || p.Notices[0].Message != "skipped a: internal fault: bug" {
		t.Errorf("analyzed %v, with the notices %v", analyzed, p.Notices)
	}
}

func TestTargets(t *testing.T) {
	p := build(t, `package p

func a() {}
func b() {}

type hooks struct{ private, Public func() }

var h = hooks{a, a}

func viaParam(f func())   { f() }
func Exported(f func())   { f() }
func viaPrivate()         { h.private() }
func viaPublic()          { h.Public() }
func viaSlice(fs []func()) { fs[0]() }
func viaShared(fs []func()) { fs[0]() }
func viaGeneric()         { id(a)() }
func id[T any](v T) T     { return v }

var unnamed struct{ f func() }

func viaUnnamed() { unnamed = struct{ f func() }{b}; unnamed.f() }

func Outside([]func())

type sealed interface{ run() }
type one struct{}
type other struct{}

func (one) run()       {}
func (other) run() int { return 0 }

func Sealed(s sealed) { s.run() }

func calls() {
	viaParam(a)
	viaParam(b)
	Exported(a)
	viaSlice([]func(){b})
	shared := []func(){b}
	Outside(shared)
	viaShared(shared)
}
`)
	for fn, want := range map[string]string{
		"viaParam": "[a b] false", "Exported": "[a] true", "viaPrivate": "[a] false", "viaPublic": "[a] true",
		"viaSlice": "[b] false", "viaShared": "[b] true", "viaGeneric": "[] true", "Sealed": "[run] false",
		"viaUnnamed": "[b] false",
	} {
		calls := slices.Collect(Calls(p.SSA.Func(fn)))
		targets := p.Targets(calls[len(calls)-1].Common())
		var names []string
		for _, callee := range targets.Callees {
			names = append(names, callee.Name())
		}
		slices.Sort(names)
		if got := fmt.Sprint(names, " ", targets.Unknown); got != want {
			t.Errorf("%s may call %s, want %s", fn, got, want)
		}
	}
}
