package patch

// A change replaces the lines old[from:to] with new[newFrom:newTo].
type change struct{ from, to, newFrom, newTo int }

// compare returns changes that turn old into new, in order, with as few lines as can be.
//
// udiff.Lines gives up after some 100 changed lines, and calls all the rest one change.
func compare(old, new []string) []change {
	var changes []change
	var next change // starts after the last line that stays
	keep := func(i, j int) {
		if next.to, next.newTo = i, j; next.from < i || next.newFrom < j {
			changes = append(changes, next)
		}
		next = change{from: i + 1, newFrom: j + 1}
	}
	common(shared(old, new), shared(new, old), keep)
	keep(len(old), len(new))
	return changes
}

type line struct {
	text  string
	index int
}

// shared returns those of lines that other has too. Most changed lines drop out here, which shortens the search.
func shared(lines, other []string) []line {
	inOther := make(map[string]bool, len(other))
	for _, text := range other {
		inOther[text] = true
	}
	var kept []line
	for i, text := range lines {
		if inOther[text] {
			kept = append(kept, line{text, i})
		}
	}
	return kept
}

// common calls keep with the indexes of each line of a longest common subsequence, in order.
func common(a, b []line, keep func(i, j int)) {
	for len(a) > 0 && len(b) > 0 && a[0].text == b[0].text {
		keep(a[0].index, b[0].index)
		a, b = a[1:], b[1:]
	}
	n, m := len(a), len(b)
	for n > 0 && m > 0 && a[n-1].text == b[m-1].text {
		n, m = n-1, m-1
	}
	if n > 0 && m > 0 {
		x, y := middle(a[:n], b[:m])
		common(a[:x], b[:y], keep)
		common(a[x:n], b[y:m], keep)
	}
	for ; n < len(a); n, m = n+1, m+1 {
		keep(a[n].index, b[m].index)
	}
}

// middle returns a point halfway along a shortest way to edit a into b, by searching from both ends.
// See Myers, "An O(ND) Difference Algorithm and Its Variations", section 4b.
func middle(a, b []line) (x, y int) {
	n, m := len(a), len(b)
	forward := newFrontier(n, m, func(x, y int) bool { return a[x].text == b[y].text })
	backward := newFrontier(n, m, func(x, y int) bool { return a[n-1-x].text == b[m-1-y].text })
	for edits := 0; ; edits++ {
		if x, y, met := forward.advance(edits, backward); met {
			return x, y
		}
		if x, y, met := backward.advance(edits, forward); met {
			return n - x, m - y
		}
	}
}

// A frontier is how far a search has come from one corner of the n by m grid.
type frontier struct {
	n, m  int
	equal func(x, y int) bool
	reach []int // the greatest x on each diagonal x-y, or unreached; see on
}

const unreached = -1

func newFrontier(n, m int, equal func(x, y int) bool) *frontier {
	f := &frontier{n, m, equal, make([]int, n+m+3)}
	for i := range f.reach {
		f.reach[i] = unreached
	}
	return f
}

// on takes a diagonal from -m-1 to n+1.
func (f *frontier) on(diagonal int) *int { return &f.reach[diagonal+f.m+1] }

// advance goes as far as the given number of edits allows, which is one more
// than before. It stops where it meets the search from the opposite corner.
func (f *frontier) advance(edits int, opposite *frontier) (x, y int, met bool) {
	for k := min(edits, 2*f.n-edits); k >= max(-edits, edits-2*f.m); k -= 2 {
		// Add a line, or remove one. From the edge of the grid, an earlier point of that diagonal does it.
		x = min(max(*f.on(k + 1), *f.on(k - 1)+1), f.n, f.m+k)
		for x < f.n && x-k < f.m && f.equal(x, x-k) {
			x++
		}
		*f.on(k) = x
		if other := *opposite.on(f.n - f.m - k); other != unreached && x+other >= f.n {
			return x, x - k, true
		}
	}
	return 0, 0, false
}
