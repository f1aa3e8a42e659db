package slots_test

import (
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
