package stream_test

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/lazy/stream"
)

// from returns the endless stream n, n+1, n+2, ...
func from(n int) stream.Stream[int] {
	return stream.Defer(func() stream.Stream[int] { return stream.Cons(n, from(n+1)) })
}

func Example() {
	squares := stream.Map(from(1), func(n int) int { return n * n })
	odd := stream.Filter(squares, func(n int) bool { return n%2 == 1 })
	fmt.Println(slices.Collect(stream.Take(odd, 5).All()))
	// Output: [1 9 25 49 81]
}

func ExampleDefer() {
	var powers stream.Stream[int]
	powers = stream.Cons(1, stream.Defer(func() stream.Stream[int] {
		return stream.Map(powers, func(n int) int { return 2 * n })
	}))
	fmt.Println(slices.Collect(stream.Take(powers, 8).All()))
	// Output: [1 2 4 8 16 32 64 128]
}

func ExampleFromSeq() {
	words, stop := stream.FromSeq(strings.FieldsSeq("read once and used twice"))
	defer stop()
	twice := stream.Append(stream.Take(words, 2), words)
	fmt.Println(slices.Collect(twice.All()))
	// Output: [read once read once and used twice]
}

func ExampleFold() {
	fmt.Println(stream.Fold(stream.Take(from(1), 100), 0, func(sum, n int) int { return sum + n }))
	// Output: 5050
}
