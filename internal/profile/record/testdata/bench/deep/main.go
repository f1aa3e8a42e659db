// One long queue, whose last rotation recurses half a million calls deep.
package main

import "bench/twolists"

func main() { println(twolists.FillAndDrain(2_000_000)) }
