package main

func total(counts []int) int { return counts[0] + counts[1] }

// Each turn fills a slice of its own.
func madeAnew() {
	for i := range 3 {
		counts := make([]int, 2)
		counts[0] = i
		later(total(counts)) // want "^yes$"
	}
}
