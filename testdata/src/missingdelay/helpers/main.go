// A helper that returns a slice of costly values is not the place for a finding.
package main

import (
	"fmt"
	"github.com/lazyvet/lazyvet/lazy"
)

type tree struct {
	v    int
	kids lazy.Thunk[[]*tree]
}

func node(v int, kids []*tree) *tree { return &tree{v, lazy.Ready(kids)} }

func children(v, depth int) []*tree {
	if depth == 0 {
		return nil
	}
	var out []*tree
	for i := range 3 {
		out = append(out, grow(v*3+i, depth-1))
	}
	return out
}

func grow(v, depth int) *tree {
	return node(v, children(v, depth)) // want "missingdelay"
}

func leftmost(t *tree) int {
	for {
		k := t.kids.Force()
		if len(k) == 0 {
			return t.v
		}
		t = k[0]
	}
}

func main() { fmt.Println(leftmost(grow(1, 8))) }
