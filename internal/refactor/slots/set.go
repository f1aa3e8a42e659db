package slots

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// A Set is a set of slots that keeps their order, so that results are repeatable.
type Set struct {
	List []*Slot // only Add may change it
	has  map[*Slot]bool
}

// Has reports whether s, which may be nil, is in the set.
func (set *Set) Has(s *Slot) bool { return set.has[s] }

// Add adds the slots, and returns those that are new.
func (set *Set) Add(slots ...*Slot) []*Slot {
	if set.has == nil {
		set.has = map[*Slot]bool{}
	}
	n := len(set.List)
	for _, s := range slots {
		if !set.has[s] {
			set.List, set.has[s] = append(set.List, s), true
		}
	}
	return slices.Clone(set.List[n:])
}

// String names the slots for a message.
func (set *Set) String() string {
	var names []string
	for _, s := range set.List {
		// A slot with no name goes without saying if it is tied to one that has.
		namedAlike := func(t *Slot) bool { return t.Kind == s.Kind && t.isNamed() }
		implied := !s.isNamed() && slices.ContainsFunc(s.Class(), namedAlike)
		if name := s.String(); !implied && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if most := limits.RetypedNamesListed; len(names) > most {
		names = append(names[:most], fmt.Sprintf("%d more", len(names)-most))
	}
	if n := len(names) - 1; n > 0 {
		return strings.Join(names[:n], ", ") + " and " + names[n]
	}
	return strings.Join(names, "")
}
