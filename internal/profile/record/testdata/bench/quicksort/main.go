package main

import "fmt"

func next(x int) int { return (x*1103515245 + 12345) % (1 << 31) }

func quick[T int | string](xs []T) {
	if len(xs) < 2 {
		return
	}
	pivot, n := xs[len(xs)/2], 0
	xs[len(xs)/2], xs[len(xs)-1] = xs[len(xs)-1], xs[len(xs)/2]
	for i := range len(xs) - 1 {
		if xs[i] < pivot {
			xs[i], xs[n] = xs[n], xs[i]
			n++
		}
	}
	xs[n], xs[len(xs)-1] = xs[len(xs)-1], xs[n]
	quick(xs[:n])
	quick(xs[n+1:])
}

func main() {
	xs := []int{1}
	for i := range 1_000_000 {
		xs = append(xs, next(xs[i]))
	}
	quick(xs)
	fmt.Println(xs[500])
}
