package main

import "testing"

func Example() {
	main()
	// Output: [6 4 2 7 5 3 1]
}

func BenchmarkSolve(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		solve(7)
	}
}
