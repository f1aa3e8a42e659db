// The unused values are ints, floats and small structs held by value. They pass through
// parameters, results and fields, and many of them equal values that are used.
package main

import "fmt"

type node struct {
	val  int
	next *node
}

type extent struct{ low, high int }

type row struct {
	steps int
	mean  float64
	reach extent
}

func step(n int) int {
	if n%2 == 0 {
		return n / 2
	}
	return 3*n + 1
}

// orbit lists the Collatz sequence of n, last number first.
func orbit(n int) *node {
	path := &node{n, nil}
	for n != 1 {
		n = step(n)
		path = &node{n, path}
	}
	return path
}

func length(n int) int {
	count := 0
	for p := orbit(n); p != nil; p = p.next {
		count++
	}
	return count
}

func mean(n int) float64 {
	sum, count := 0, 0
	for p := orbit(n); p != nil; p = p.next {
		sum += p.val
		count++
	}
	return float64(sum) / float64(count)
}

func reach(n int) extent {
	e := extent{n, n}
	for p := orbit(n); p != nil; p = p.next {
		e = extent{min(e.low, p.val), max(e.high, p.val)}
	}
	return e
}

func choose(first bool, a, b int) int {
	if first {
		return a
	}
	return b
}

func newRow(steps int, mean float64, reach extent) row {
	return row{steps, mean, reach}
}

func measure(n int) row {
	steps := length(n) // suggest 12/600
	return newRow(
		steps,
		mean(n),  // suggest 15/600
		reach(n), // suggest 10/600
	)
}

func main() {
	steps, means, peaks := 0, 0.0, 0
	for n := 1; n <= 600; n++ {
		r := measure(n)
		steps += choose(n%50 == 0, r.steps, 0)
		if n%40 == 0 {
			means += r.mean
		}
		if e := r.reach; n%60 == 0 {
			peaks += e.high - e.low
		}
	}
	longest := 0
	for n := 1; n <= 20; n++ {
		l := length(n)
		longest = max(longest, l)
	}
	fmt.Printf("%d %.2f %d %d\n", steps, means, peaks, longest)
}
