package lazy_test

import (
	"context"
	"sync"
	"testing"

	"github.com/lazyvet/lazyvet/lazy"
)

// Both kinds of thunk are stored in globals, as they would be in a data
// structure, so that the compiler can see through neither.
var (
	storedThunk lazy.Thunk[int]
	storedOnce  func() int
	sink        int
)

func BenchmarkCreateAndForce(b *testing.B) {
	b.Run("Delay", func(b *testing.B) {
		b.ReportAllocs()
		for i := range b.N {
			storedThunk = lazy.Delay(func() int { return i })
			sink += storedThunk.Force()
		}
	})
	b.Run("OnceValue", func(b *testing.B) {
		b.ReportAllocs()
		for i := range b.N {
			storedOnce = sync.OnceValue(func() int { return i })
			sink += storedOnce()
		}
	})
	b.Run("Ready", func(b *testing.B) {
		b.ReportAllocs()
		for i := range b.N {
			storedThunk = lazy.Ready(i)
			sink += storedThunk.Force()
		}
	})
}

// BenchmarkLaterForce counts with b.N because b.Loop would outweigh the force.
func BenchmarkLaterForce(b *testing.B) {
	b.Run("Delay", func(b *testing.B) {
		storedThunk = lazy.Delay(func() int { return 1 })
		sum := 0
		for range b.N {
			sum += storedThunk.Force()
		}
		sink = sum
	})
	b.Run("OnceValue", func(b *testing.B) {
		storedOnce = sync.OnceValue(func() int { return 1 })
		sum := 0
		for range b.N {
			sum += storedOnce()
		}
		sink = sum
	})
	b.Run("Try", func(b *testing.B) {
		f := lazy.Try(func(context.Context) (int, error) { return 1, nil })
		ctx := b.Context()
		for range b.N {
			sink, _ = f.Force(ctx)
		}
	})
}
