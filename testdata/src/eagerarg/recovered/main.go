// Under a recover, an argument that may panic is evaluated at every level.
package main

import (
	"fmt"

	"example/eagerarg/work"
)

var verbose bool

func debug(args ...any) {
	if verbose {
		fmt.Println(args...)
	}
}

func handle(xs []int, n int) {
	defer func() { fmt.Println("recovered:", recover() != nil) }()
	debug(work.Dump(xs[:n])) // want `eagerarg.*no fix: .*a caller recovers`
}

func main() {
	for i := range 6 {
		verbose = i%2 == 1
		handle(work.Data(i), i)
	}
}
