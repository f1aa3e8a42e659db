package effect

import (
	"iter"
	"math/bits"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// Regions is a set of parts of memory, as one function sees them.
//
// Each input has two: the memory that it points to directly, and all that can
// be reached from there. Each instruction that allocates has one more.
// Past the number of bits, inputs count as Outer and allocations share regions.
type Regions uint64

const (
	// Lost is the memory that unknown code has handed out. A write to it may well concern nobody.
	Lost Regions = 1
	// Outer is the memory of package variables, and any that is not accounted for.
	Outer = 2 | Lost

	// Env is the input that stands for a closure's captured variables.
	Env = -1

	firstLocal = 2 + 2*limits.InputsWithRegions
	// Fresh is, in a summary, all memory that the function allocates.
	Fresh Regions = 1 << firstLocal
	// Foreign is all memory that existed before the call.
	Foreign = Fresh - 1
	// Everywhere is all memory.
	Everywhere = ^Regions(0)
)

// Direct returns the region that a parameter, or Env, points to.
func Direct(param int) Regions {
	if param+1 >= limits.InputsWithRegions {
		return Outer
	}
	return 4 << (2 * (param + 1))
}

// Deep returns the region that can be reached from Direct(param).
func Deep(param int) Regions {
	if param+1 >= limits.InputsWithRegions {
		return Outer
	}
	return Direct(param) << 1
}

// localRegion returns the region of a function's n'th allocation.
func localRegion(n int) Regions { return Fresh << (n % (64 - firstLocal)) }

// exported merges the local regions of r into Fresh.
func (r Regions) exported() Regions {
	if r&^Foreign != 0 {
		return r&Foreign | Fresh
	}
	return r
}

func (r Regions) indexes() iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; r != 0 && yield(bits.TrailingZeros64(uint64(r))); r &= r - 1 {
		}
	}
}
