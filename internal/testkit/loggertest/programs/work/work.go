// Package work has the costly call that the programs waste.
package work

import (
	"fmt"
	"strings"
)

// A Level is how much a program logs.
type Level int

// The levels, from the least output to the most.
const (
	Warn Level = iota
	Info
	Debug
	Trace
)

// Dump is costly, and has no effect.
func Dump(xs []int) string {
	var parts []string
	for i, x := range xs {
		parts = append(parts, fmt.Sprintf("%d=%d", i, x))
	}
	return strings.Join(parts, ",")
}
