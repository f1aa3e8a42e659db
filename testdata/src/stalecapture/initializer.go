package stalecapture

import "sync"

var width int

func wider() func() int {
	return sync.OnceValue(func() int { return width + 1 }) // want `changed at .*initializer.go:13 `
}

var Early = wider()

func init() { width = 7 }
