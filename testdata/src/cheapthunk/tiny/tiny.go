package tiny

import "github.com/lazyvet/lazyvet/lazy"

func Double(n int) int { return 2 * n }

func Ratio(a, b int) int { return a / b }

// Next cannot know what its callers pass.
func Next(t lazy.Thunk[int]) lazy.Thunk[int] {
	return lazy.Delay(func() int { return t.Force() + 1 })
}
