package patch

import (
	"slices"
	"strings"
)

// Origins has the old line of each line of an edited text.
type Origins []int

// Trace finds where each line of new comes from. A line is followed when it is
// indented, aligned or moved. One that was edited or added comes from the
// nearest among those that it replaced.
func Trace(old, new []byte) Origins {
	before, after := unspaced(old), unspaced(new)
	var origins Origins
	removed, added := map[string][]int{}, map[string][]int{} // indexes, by text
	stayed := 0                                              // the index in before of the next line that stays
	end := change{len(before), len(before), len(after), len(after)}
	for _, c := range append(compare(before, after), end) {
		for ; stayed < c.from; stayed++ {
			origins = append(origins, stayed+1)
		}
		for ; stayed < c.to; stayed++ {
			removed[before[stayed]] = append(removed[before[stayed]], stayed)
		}
		for j := c.newFrom; j < c.newTo; j++ {
			added[after[j]] = append(added[after[j]], j)
			origins = append(origins, min(c.from+j-c.newFrom, max(c.from, c.to-1))+1)
		}
	}
	for text, to := range added {
		if from := removed[text]; len(from) == len(to) { // else it is not known which went where
			for i, j := range to {
				origins[j] = from[i] + 1
			}
		}
	}
	return origins
}

// OldLine returns the old line that became the given one. It leaves alone a line that the text lacks.
func (o Origins) OldLine(line int) int {
	if line < 1 || line > len(o) {
		return line
	}
	return o[line-1]
}

// unspaced returns the lines of text without their white space.
func unspaced(text []byte) []string {
	lines := splitLines(text)
	for i, line := range lines {
		lines[i] = strings.Join(strings.Fields(line), "")
	}
	return lines
}

func splitLines(text []byte) []string { return slices.Collect(strings.Lines(string(text))) }
