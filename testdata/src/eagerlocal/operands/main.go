// A local that is only the right operand of a condition.
package main

import (
	"fmt"
	"slices"
	"strings"
)

func suspicious(s string) bool {
	for _, w := range strings.Fields(strings.ToLower(s)) {
		if slices.Contains([]string{"free", "win"}, w) {
			return true
		}
	}
	return false
}

func block(trusted bool, body string) bool {
	bad := suspicious(body) // want "eagerlocal"
	return !trusted && bad
}

func block2(trusted bool, body string) string {
	bad := suspicious(body) // want "eagerlocal"
	if !trusted && bad {
		return "blocked"
	}
	return "ok"
}

func main() {
	n := 0
	for i := range 300 {
		if block(i%100 != 0, "Win A Prize") {
			n++
		}
		n += len(block2(i%100 != 0, "Win A Prize"))
	}
	fmt.Println(n)
}
