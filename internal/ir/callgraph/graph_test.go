package callgraph_test

import (
	"fmt"
	"slices"
	"testing"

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
