package workload

import "github.com/lazyvet/lazyvet/lazy"

type tile struct {
	visible bool
	area    lazy.Thunk[int]
}

func newTile(width, height int) tile {
	return tile{visible: width%4 == 0, area: lazy.Delay(func() int { return width * height })}
}

// VisibleArea lays out n tiles, and adds up the one in four that can be seen.
func VisibleArea(n int) (total int) {
	tiles := make([]tile, n)
	for i := range tiles {
		tiles[i] = newTile(i, n-i)
	}
	for _, t := range tiles {
		if t.visible {
			total += t.area.Force()
		}
	}
	return total
}
