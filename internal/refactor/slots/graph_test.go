package slots_test

import (
	"go/ast"
	"testing"

	"github.com/lazyvet/lazyvet/internal/refactor/slots"
	"github.com/lazyvet/lazyvet/internal/testkit/edittest"
)

// BenchmarkSlotGraph sets the cost of the graph, which the first retyping pays, beside that of type-checking.
func BenchmarkSlotGraph(b *testing.B) {
	r := edittest.LoadReal(b, "go/types")[0]
	b.Run("typecheck", func(b *testing.B) {
		for b.Loop() {
			if _, _, err := r.With(nil); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("graph", func(b *testing.B) {
		_, p, _ := r.With(nil)
		for b.Loop() {
			if _, err := slots.Of(r.Program(p.Views[0])); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func TestClassesAndPins(t *testing.T) {
	p, marked := edittest.CaseOf(`func apply(f func(x int), xs []int) { f(«xs[0]») }
		func g(list []int, kept int) { apply(func(n int) {}, list); use(&kept, «kept») }`).Load(t)
	g, err := slots.Of(p)
	if err != nil {
		t.Fatal(err)
	}
	useOf := func(e ast.Expr) *slots.Use { return g.UseAt(p.CursorAt(e.Pos()).TopDecl().Find(e)) }
	var class slots.Set
	class.Add(useOf(marked[0]).To.Class()...)
	if got, want := class.String(), "parameter x and parameter n"; got != want {
		t.Errorf("got the class %q, want %q", got, want)
	}
	if err := g.MayRetype(class.List); err != nil {
		t.Error(err)
	}
	if err := g.MayRetype(useOf(marked[1]).From.Class()); !slots.FixedType.Is(err) {
		t.Errorf("got %v for a variable whose address is taken", err)
	}
}
