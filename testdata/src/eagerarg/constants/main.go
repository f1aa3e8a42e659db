// A switch that is set at compile time is tested by its name.
package main

import (
	"fmt"

	"example/eagerarg/work"
)

const debug = false

func debugf(format string, args ...any) {
	if debug {
		fmt.Printf(format+"\n", args...)
	}
}

func handle(xs []int) {
	debugf("%s", work.Dump(xs)) // want "eagerarg"
	tracef("%s", work.Dump(xs)) // want `eagerarg.*no fix: .*cannot tell`
	if debug {
		debugf("%s", work.Dump(xs))
	}
}

func main() {
	for i := range 2 {
		handle(work.Data(i))
	}
	fmt.Println("done")
}
