package geo

func root(n int) (r int) {
	for r*r < n {
		r++
	}
	return r
}

func Offset(area, x int) int { return root(area) + x }

func Mixed(area, x int) int { return root(area + x) }
