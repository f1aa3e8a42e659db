package tune

import (
	"cmp"
	"slices"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// A change is one piece of a profile's advice.
type change struct {
	saved.Site
	undelay bool // the site makes thunks that do not pay; otherwise it is to be delayed
	file    string
	address address
	message string // what the rewriter did
	left    error  // why the change is not made
}

// mostChanges bounds the runs of the workload, as each change takes some.
const mostChanges = 20

// changesOf returns the most promising changes, in the order to make them, and how many more there are.
func changesOf(p *saved.Profile) (changes []*change, more int) {
	worth := make(map[*change]int64)
	// Thunks go first and from the end backwards, so that no change upsets the address of a later one.
	thunks := slices.SortedFunc(slices.Values(p.Thunks), func(a, b saved.Thunk) int {
		return cmp.Or(cmp.Compare(b.EndLine, a.EndLine), cmp.Compare(b.EndCol, a.EndCol))
	})
	for _, t := range thunks {
		if !t.Pays {
			c := &change{Site: t.Site, undelay: true}
			changes, worth[c] = append(changes, c), t.Made*saved.ThunkCost
		}
	}
	for _, s := range p.Suggestions {
		c := &change{Site: s.Site}
		changes, worth[c] = append(changes, c), s.Avoided+s.Uncovers
	}
	if len(changes) <= mostChanges {
		return changes, 0
	}
	ranked := slices.SortedStableFunc(slices.Values(changes), func(a, b *change) int { return cmp.Compare(worth[b], worth[a]) })
	rest := ranked[mostChanges:]
	return slices.DeleteFunc(changes, func(c *change) bool { return slices.Contains(rest, c) }), len(rest)
}
