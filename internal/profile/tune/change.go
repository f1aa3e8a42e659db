package tune

import (
	"bytes"
	"cmp"
	"fmt"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"

	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// A change is one piece of a profile's advice.
type change struct {
	saved.Site
	undelay bool // the site makes thunks that do not pay; otherwise it is to be delayed
	file    string
	address address
	left    error // why the change is not made
}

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
			changes, worth[c] = append(changes, c), t.Made*limits.StepsOfThunk
		}
	}
	for _, s := range p.Suggestions {
		c := &change{Site: s.Site}
		changes, worth[c] = append(changes, c), s.Worth()
	}
	if len(changes) <= limits.ChangesTried {
		return changes, 0
	}
	mostFirst := func(a, b *change) int { return cmp.Compare(worth[b], worth[a]) }
	rest := slices.SortedStableFunc(slices.Values(changes), mostFirst)[limits.ChangesTried:]
	return slices.DeleteFunc(changes, func(c *change) bool { return slices.Contains(rest, c) }), len(rest)
}

// locate gives c its address, if its file still has the text that was profiled.
func (c *change) locate(profiled string) (err error) {
	if c.file, err = filepath.Abs(c.Path()); err != nil {
		return err
	}
	text, err := os.ReadFile(c.file)
	if err != nil {
		return err
	}
	if !bytes.Equal(patch.Plain(text), patch.Plain([]byte(profiled))) {
		return fmt.Errorf("%s has changed since it was profiled", c.Path())
	}
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, c.file, profiled, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	var ok bool
	if c.address, ok = addressOf(fset, file, c.Site); !ok {
		return fmt.Errorf("there is no call at %s", c.Posn)
	}
	return nil
}
