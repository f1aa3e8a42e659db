// A function variable that only ever does nothing.
package main

import (
	"fmt"
	"sort"
	"strings"
)

var trace = func(string, ...any) {}

var verbosity int

func vlog(level int, format string, args ...any) {
	if level > verbosity {
		return
	}
	fmt.Printf(format+"\n", args...)
}

func state(m map[string]int) string {
	keys := make([]string, 0, len(m))
	for k := range m {
		keys = append(keys, k)
	}
	sort.Strings(keys)
	return strings.Join(keys, ",")
}

func step(m map[string]int) {
	trace("state %s", state(m))   // want "eagerarg"
	vlog(4, "state %s", state(m)) // want "eagerarg"
	m["a"]++
}

func main() {
	m := map[string]int{"a": 1, "b": 2}
	for range 300 {
		step(m)
	}
	vlog(0, "end %s", state(m))
}
