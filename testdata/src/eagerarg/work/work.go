// Package work has the costly calls that the programs beside it waste.
package work

import (
	"fmt"
	"strings"
)

// Dump is costly, and has no effect.
func Dump(xs []int) string {
	var parts []string
	for i, x := range xs {
		parts = append(parts, fmt.Sprintf("%d=%d", i, x))
	}
	return strings.Join(parts, ",")
}

// Data is something to dump.
func Data(n int) []int { return []int{n, n + 1, n + 2} }
