package cost

import (
	"testing"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/summary/ordinary"
	"github.com/lazyvet/lazyvet/internal/testkit/irtest"
)

func TestBands(t *testing.T) {
	for _, test := range []struct {
		cost  Cost
		band  string
		heavy bool
	}{
		{Cost{}, "cheap", false},
		{Cost{Most: thunk - 1}, "cheap", false},
		{Cost{Most: thunk}, "middling", false},
		{Unknown, "middling", false},
		{Cost{Usual: costly - 1, Most: Unbounded}, "middling", false},
		{Cost{Usual: costly, Most: costly}, "costly", false},
		{libraryCost(stdlib.Prints), "costly", false},
		{Cost{Usual: heavy, Most: heavy}, "costly", true},
		{Cost{Usual: heavy, Most: heavy}.Share(0.5), "costly", false},
	} {
		if c := test.cost; c.String() != test.band || c.Heavy() != test.heavy {
			t.Errorf("%#v is %s, heavy %v; want %s, %v", c, c, c.Heavy(), test.band, test.heavy)
		}
	}
}

func TestSolver(t *testing.T) {
	pkg := irtest.Build(t, `package p
func Add(a, b int) int { return a + b }
func Join(words []string) (text string) { for _, w := range words { text += w }; return text }
func Find(words []string, x string) bool { for _, w := range words { if w == x { return true } }; return false }
func Repeat(w string) (text string) { for i := 0; i < 10; i++ { text += w }; return text }
func Check(words []string) { if len(words) > 9 { panic(Join(words)) } }
func Use() { Repeat("x"); Add(1, 2) }`)
	calls := callgraph.New(pkg)
	paths := ordinary.NewSolver(calls, func(callgraph.Callee) ordinary.Outcome { return ordinary.Outcome{} })
	s := NewSolver(calls, paths, func(callgraph.Callee) Cost { return Unknown })
	of := func(name string) Cost { return s.Of(callgraph.Callee{Func: pkg.SSA.Func(name)}) }
	for name, want := range map[string]string{
		"Add": "cheap", "Join": "costly", "Find": "middling", "Repeat": "costly", "Check": "middling",
	} {
		if got := of(name); got.String() != want {
			t.Errorf("%s is %s (%#v), want %s", name, got, got, want)
		}
	}
	if got := of("Join"); got.Usual != operation+scan+turns*allocation || !got.Heavy() || got.Why != "loops at p.go:3" {
		t.Errorf("Join: got %#v", got)
	}
	// The two tests of weight differ: Repeat is no call of the library, and yet not heavy.
	for call := range ir.Calls(pkg.SSA.Func("Use")) {
		want := call.Call.StaticCallee().Name() == "Repeat"
		if s.CostlyBeyondCopying(call.Common()) != want || s.Call(call.Common()).Heavy() {
			t.Errorf("%s: want CostlyBeyondCopying %v, and not Heavy", call, want)
		}
	}
}
