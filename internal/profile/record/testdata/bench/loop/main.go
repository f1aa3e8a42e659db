package main

import "fmt"

func smooth(xs []int) int {
	sum := 0
	for i := 1; i < len(xs); i++ {
		xs[i] = (xs[i-1] + xs[i]*3) % 1009
		sum += xs[i]
	}
	return sum
}

func main() {
	xs := make([]int, 100_000)
	for i := range xs {
		xs[i] = i
	}
	total := 0
	for range 500 {
		sum := smooth(xs)
		total += sum
	}
	fmt.Println(total)
}
