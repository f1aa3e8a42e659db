package effect

import (
	"fmt"
	"slices"
	"testing"

	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/testkit/irtest"
)

// solve returns the effects of each function of a source text, by name.
func solve(t *testing.T, source string) map[string]*Effects {
	t.Helper()
	pkg := irtest.Build(t, source)
	s := NewSolver(callgraph.New(pkg), func(callgraph.Callee) *Effects { return nil })
	all := map[string]*Effects{}
	for _, fn := range pkg.Funcs {
		if fn.Synthetic == "" {
			all[fn.Name()] = s.Of(callgraph.Callee{Func: fn})
		}
	}
	return all
}

func TestWritesToOwnMemoryAreLeftOut(t *testing.T) {
	all := solve(t, `package p
type Counter struct{ count int }
type Ticket struct{ n int }
func (c *Counter) Next() *Ticket { c.count++; return &Ticket{n: c.count} }
func First() *Ticket { return new(Counter).Next() }
func Second(_ int, c *Counter) *Ticket { return c.Next() }`)
	count := Place{Kind: Field, Name: "count", Owner: "p", Type: "int"}
	for name, want := range map[string][]Access{"Next": {{Direct(0), count}}, "First": nil, "Second": {{Direct(1), count}}} {
		e := all[name]
		if !slices.Equal(e.Writes, want) || !slices.Equal(e.Returns, []Regions{Fresh}) {
			t.Errorf("%s writes %v and returns %v, want %v and Fresh", name, e.Writes, e.Returns, want)
		}
		if e.Pure() != (want == nil) || e.Needed() == e.Pure() {
			t.Errorf("%s: Pure = %v, Needed = %v", name, e.Pure(), e.Needed())
		}
	}
}

func TestAppendToFullSliceWritesNothing(t *testing.T) {
	all := solve(t, `package p
func Full(s []int) []int { return append(s[:len(s):len(s)], 1) }
func Roomy(s, t []int) []int { return append(s[:len(s):len(t)], 1) }`)
	if len(all["Full"].Writes) > 0 || len(all["Roomy"].Writes) == 0 {
		t.Errorf("Full writes %v, and Roomy %v", all["Full"].Writes, all["Roomy"].Writes)
	}
}

func TestPure(t *testing.T) {
	for flags, want := range map[Flags]bool{
		0: true, Panics | Raises | Loops | Formats | Forces: true,
		Unknown: false, Acts: false, Observes: false, Syncs: false, Locks | Unlocks: false, Unlocks: false, Recovers: false,
	} {
		if e := (&Effects{Flags: flags}); e.Pure() != want {
			t.Errorf("%s: Pure = %v", e, !want)
		}
	}
	if (&Effects{Calls: Direct(0)}).Pure() {
		t.Error("calling a parameter is pure")
	}
}

func TestOverlaps(t *testing.T) {
	field := func(name, owner, typ string) Place { return Place{Field, name, owner, typ} }
	count, local := field("count", "p", "int"), Place{Captured, "x p.go:1", "p", "int"}
	for _, test := range []struct {
		a, b Place
		want bool
	}{
		{count, count, true},
		{count, Anywhere, true},
		{count, field("count", "p", ""), true},
		{count, field("count", "q", "int"), false},
		{count, field("size", "p", "int"), false},
		{count, Place{Global, "count", "p", "int"}, false},
		{count, Place{Kind: Pointee, Type: "int"}, true},
		{count, Place{Kind: Pointee, Type: "string"}, false},
		{Place{Kind: Entry}, Place{Kind: Pointee}, false},
		{local, local, true},
		{local, Anywhere, true},
		{local, Place{Kind: Pointee, Type: "int"}, false},
	} {
		if test.a.Overlaps(test.b) != test.want || test.b.Overlaps(test.a) != test.want {
			t.Errorf("%#v and %#v: want %v both ways", test.a, test.b, test.want)
		}
	}
}

func TestBehind(t *testing.T) {
	scope := irtest.Build(t, `package p
type Node struct { N byte; next *Node }
var (plain struct{ s string }; list *Node; words []string; index map[string]int; anything []any)`).Types.Scope()
	for name, want := range map[string][]Place{
		"plain":    nil,
		"list":     {{Field, "N", "", "uint8"}, {Field, "next", "p", "*"}},
		"words":    {{Kind: Element, Type: "string"}},
		"index":    {{Kind: Entry, Type: "string:int"}},
		"anything": {Anywhere},
	} {
		if got := newPlaces().behind(scope.Lookup(name).Type()); !slices.Equal(got, want) {
			t.Errorf("behind %s: got %#v, want %#v", name, got, want)
		}
	}
}

func TestLongListBecomesAnywhere(t *testing.T) {
	var list []Access
	for i := range limits.AccessesInList {
		place := Place{Kind: Field, Name: fmt.Sprint("f", i)}
		list = addAccess(addAccess(list, Access{Direct(0), place}), Access{Deep(0), place})
	}
	if len(list) != limits.AccessesInList || list[0].In != Direct(0)|Deep(0) {
		t.Fatalf("got %v, want one access for each place", list)
	}
	list = addAccess(list, Access{Outer, Place{Kind: Element}})
	if want := []Access{{Outer | Direct(0) | Deep(0), Anywhere}}; !slices.Equal(list, want) {
		t.Errorf("got %v, want %v", list, want)
	}
}

func TestRegions(t *testing.T) {
	all, untracked := Outer, limits.InputsWithRegions-1
	for i := Env; i < untracked; i++ {
		own := Direct(i) | Deep(i)
		if all&own != 0 || Direct(i) == Deep(i) {
			t.Errorf("input %d shares a region", i)
		}
		all |= own
	}
	if all != Foreign {
		t.Errorf("the inputs and Outer are %b, want Foreign", all)
	}
	if Direct(untracked) != Outer || Deep(untracked) != Outer {
		t.Error("a parameter past the limit is not Outer")
	}
	for n := range 100 {
		if got := (localRegion(n) | Direct(0)).exported(); got != Fresh|Direct(0) {
			t.Errorf("allocation %d is exported as %b", n, got)
		}
	}
}

func TestCauses(t *testing.T) {
	all := solve(t, `package p
var Count int
var Hook func()
func spawn() { go func() {}() }
func bump() { Count++ }
func check() { panic("no") }
func Run() { spawn() }
func Start() { check(); Run() }
func Tally() { check(); bump() }
func Must() { check() }
func Extend() { Run(); Hook() }`)
	for name, want := range map[string]string{
		"spawn":  "starts a goroutine",
		"Start":  "starts a goroutine (by way of p.Run -> p.spawn)",
		"Tally":  "writes to the variable Count (by way of p.bump)",
		"Must":   "may panic on purpose, at p.go:6 (by way of p.check)",
		"Extend": "calls a function value whose effects are not known",
	} {
		if got := all[name].Reason().String(); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
	if seen, _ := all["Extend"].SeenCause(); seen.Flag != Acts {
		t.Errorf("the unknown call hides what is in sight: %v", seen)
	}
	if seen, ok := all["Must"].SeenCause(); ok {
		t.Errorf("a panic counts as a seen effect: %v", seen)
	}
}

func TestLongChainLosesItsMiddle(t *testing.T) {
	source := "package p\nfunc f0() { println() }\n"
	for i := range 20 {
		source += fmt.Sprintf("func f%d() { f%d() }\n", i+1, i)
	}
	via := solve(t, source)["f20"].Reason().Via
	if len(via) != limits.CalleesInChain || via[0] != "p.f19" || via[1] != "..." || via[len(via)-1] != "p.f0" {
		t.Errorf("got %v", via)
	}
}
