package saved

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Merge adds up profiles of the same source, such as those of test shards.
// A site stays suggested if it had no effect in any run and still pays over all
// of them. Rounds are not played again: waste that no run showed is not found,
// and the suggestions come in the order of [Profile.Ranked].
func Merge(profiles ...*Profile) (*Profile, error) {
	if len(profiles) == 1 {
		return profiles[0], nil
	}
	m := &Profile{Version: Version, Sources: map[string]string{}}
	for _, p := range profiles {
		if err := m.addSources(p); err != nil {
			return nil, err
		}
		m.Commands = append(m.Commands, p.Commands...)
		m.Values += p.Values
		m.Work += p.Work
		m.Partial = cmp.Or(m.Partial, p.Partial)
		m.Capped = m.Capped || p.Capped
		m.Notices = append(m.Notices, p.Notices...)
	}
	slices.Sort(m.Notices)
	m.Notices = slices.Compact(m.Notices)
	m.mergeSuggestions(profiles)
	m.mergeThunks(profiles)
	m.mergeStacks(profiles)
	return m, nil
}

func (m *Profile) addSources(p *Profile) error {
	// Checkouts on different systems may differ in their line endings alone.
	lines := strings.NewReplacer("\r\n", "\n")
	for _, file := range slices.Sorted(maps.Keys(p.Sources)) {
		if old, ok := m.Sources[file]; !ok {
			m.Sources[file] = p.Sources[file]
		} else if lines.Replace(old) != lines.Replace(p.Sources[file]) {
			return fmt.Errorf("the profiles were made from different versions of %s", file)
		}
	}
	return nil
}

// key tells sites apart even in a profile that has only the required fields.
func (s Site) key() ID {
	if s.File == "" {
		return ID(s.Posn)
	}
	return s.ID()
}

func (m *Profile) mergeSuggestions(profiles []*Profile) {
	rows := map[ID]*Suggestion{}
	others := map[ID]Tally{}
	work := map[ID]int64{} // of the runs that reached each site: the tests of other packages do not make it matter less
	for _, p := range profiles {
		for _, s := range p.Suggestions {
			if rows[s.key()] == nil {
				rows[s.key()] = &Suggestion{Site: s.Site}
			}
			rows[s.key()].add(s)
			work[s.key()] += p.Work
		}
		for _, t := range p.Others {
			work[t.Site] += p.Work
			old := others[t.Site]
			others[t.Site] = Tally{t.Site, old.Created + t.Created, old.Effect || t.Effect}
		}
	}
	for id, row := range rows {
		other := others[id]
		row.Created += other.Created
		row.Used += other.Created
		row.Forced += other.Created
		if other.Effect || !Pays(row.Worth(), row.Forced, row.Unforced, work[id]) {
			others[id] = Tally{id, row.Created, other.Effect}
			delete(rows, id)
		} else {
			delete(others, id)
		}
	}
	for _, row := range rows {
		row.After = slices.DeleteFunc(row.After, func(c Cause) bool { return rows[c.Site] == nil })
		slices.SortFunc(row.After, CompareCauses)
		m.Suggestions = append(m.Suggestions, *row)
	}
	m.Suggestions = m.Ranked()
	for i := range m.Suggestions {
		m.Suggestions[i].Round = i
	}
	for _, id := range slices.Sorted(maps.Keys(others)) {
		m.Others = append(m.Others, others[id])
	}
}

func (s *Suggestion) add(t Suggestion) {
	s.Created += t.Created
	s.Used += t.Used
	s.Avoided += t.Avoided
	s.Uncovers += t.Uncovers
	s.Forced += t.Forced
	s.Unforced += t.Unforced
	s.Potential = max(s.Potential, t.Potential)
	for _, c := range t.After {
		if i := slices.IndexFunc(s.After, func(old Cause) bool { return old.Site == c.Site }); i >= 0 {
			s.After[i].Work += c.Work
		} else {
			s.After = append(s.After, c)
		}
	}
}

func (m *Profile) mergeThunks(profiles []*Profile) {
	rows := map[ID]Thunk{}
	for _, p := range profiles {
		for _, t := range p.Thunks {
			if old, ok := rows[t.key()]; ok {
				t.Site = old.Site
				t.Made += old.Made
				t.Forced += old.Forced
				t.Work += old.Work
				t.Recursive = t.Recursive || old.Recursive
			}
			t.Judge()
			rows[t.key()] = t
		}
	}
	for _, id := range slices.Sorted(maps.Keys(rows)) {
		m.Thunks = append(m.Thunks, rows[id])
	}
	slices.SortStableFunc(m.Thunks, func(a, b Thunk) int { return cmp.Compare(b.Made, a.Made) })
}

func (m *Profile) mergeStacks(profiles []*Profile) {
	picked := map[ID]bool{}
	for _, s := range m.Suggestions {
		picked[s.ID()] = true
	}
	frames := map[ID]int{}
	stacks := map[string]int{}
	for _, p := range profiles {
		for _, s := range p.Stacks {
			if !picked[s.Pick] {
				continue
			}
			chain := make([]int, len(s.Frames))
			for i, f := range s.Frames {
				chain[i] = Intern(frames, p.Frames[f].ID(), &m.Frames, p.Frames[f])
			}
			at := Intern(stacks, fmt.Sprint(s.Pick, chain), &m.Stacks, Stack{Frames: chain, Pick: s.Pick})
			m.Stacks[at].Values += s.Values
			m.Stacks[at].Work += s.Work
		}
	}
}

// Intern returns the place in list of the item with the given key, which it adds if need be.
func Intern[K comparable, V any](index map[K]int, key K, list *[]V, item V) int {
	at, ok := index[key]
	if !ok {
		at = len(*list)
		index[key] = at
		*list = append(*list, item)
	}
	return at
}
