package callgraph_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/testkit/irtest"
)

func TestTargets(t *testing.T) {
	p := irtest.Build(t, `package p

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
		calls := slices.Collect(ir.Calls(p.SSA.Func(fn)))
		targets := callgraph.New(p).Targets(calls[len(calls)-1].Common())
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

func TestRootStandsForCodeOutOfSight(t *testing.T) {
	g := callgraph.New(irtest.Build(t, `package p
func Run(f func()) { f() }
func run(f func()) { f() }
func hello()       {}
func greet()       { Run(hello); run(loop) }
func loop()        { greet() }
`))
	name := func(fn *ssa.Function) string {
		if fn == nil {
			return "root"
		}
		return fn.Name()
	}
	var edges []string
	for _, node := range g.Edges().Nodes {
		for _, edge := range node.Out {
			edges = append(edges, name(edge.Caller.Func)+">"+name(edge.Callee.Func))
		}
	}
	slices.Sort(edges)
	want := "Run>hello Run>root greet>Run greet>run loop>greet root>Run run>loop"
	if got := strings.Join(edges, " "); got != want {
		t.Errorf("the edges are %s, want %s", got, want)
	}
	fn := g.Package().SSA.Func
	if !g.Escapes(fn("Run")) || g.Escapes(fn("run")) || len(g.Callers(fn("Run"))) != 1 {
		t.Error("Run alone has callers that are out of sight, and it has one in sight")
	}
	if !g.Recurs(fn("run"), fn("loop")) || g.Recurs(fn("greet"), fn("Run")) {
		t.Error("run and loop are on a cycle, and Run is not")
	}
}
