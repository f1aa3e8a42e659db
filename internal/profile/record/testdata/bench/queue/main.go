// Many short queues.
package main

import "bench/twolists"

func main() {
	for range 40 {
		println(twolists.FillAndDrain(60_000))
	}
}
