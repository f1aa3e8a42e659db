package stalecapture

import (
	"fmt"
	"slices"

	"github.com/lazyvet/lazyvet/lazy"

	"example/stalecapture/trace"
)

type Text = lazy.Thunk[string]

func DeclaredOutside(names []string) (out []Text) {
	var name string
	for _, name = range names {
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(name) })) // want `stalecapture: this thunk reads the variable name, which is changed at`
	}
	return out
}

func PerIteration(n int) (out []Text) {
	for i := 0; i < n; i++ {
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(i) }))
	}
	return out
}

func InIterator(names []string) (out []Text) {
	count := 0
	for name := range slices.Values(names) {
		count++
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(count, name) })) // want `stalecapture`
	}
	return out
}

func BeforeTheForce(n int, wanted bool) string {
	t := lazy.Delay(func() string { return fmt.Sprint(n) }) // want `stalecapture`
	n *= 2
	if wanted {
		return t.Force()
	}
	return ""
}

func AfterTheForce(n int, wanted bool) (s string) {
	t := lazy.Delay(func() string { return fmt.Sprint(n) })
	if wanted {
		s = t.Force()
	}
	n *= 2
	return s + fmt.Sprint(n)
}

func ForcedEachTurn(names []string) (s string) {
	count := 0
	for _, name := range names {
		count++
		t := lazy.Delay(func() string { return fmt.Sprint(count) })
		if name != "" {
			s += t.Force()
		}
	}
	return s
}

func OnlyTheLatest(names []string) (last Text) {
	count := 0
	for range names {
		count++
		last = lazy.Delay(func() string { return fmt.Sprint(count) })
	}
	return last
}

func Drained(rounds int) (s string) {
	round := 0
	for range rounds {
		var batch []Text
		for i := range 3 {
			batch = append(batch, lazy.Delay(func() string { return fmt.Sprint(round, i) }))
		}
		for _, t := range batch {
			s += t.Force()
		}
		round++
	}
	return s
}

func ByClosure() Text {
	count := 1
	bump := func() { count++ }
	t := lazy.Delay(func() string { return fmt.Sprint(count) }) // want `stalecapture`
	bump()
	return t
}

func ByWrapper(n int) func() string {
	get := trace.Memo(func() string { return fmt.Sprint(n) }) // want `stalecapture`
	n++
	return get
}

type Settings struct {
	width, height int
	label         Text
}

func (s *Settings) describe() string { return fmt.Sprint(s.width) }

func (s *Settings) widen() { s.width *= 2 }

func ByMethod(s *Settings) Text {
	t := lazy.Delay(s.describe) // want `stalecapture.*field width`
	s.widen()
	return t
}

func OtherField(s *Settings) Text {
	t := lazy.Delay(s.describe)
	s.height++
	return t
}

func OtherObject(s, other *Settings) Text {
	t := lazy.Delay(s.describe)
	other.widen()
	return t
}

func Constructed(width int) *Settings {
	s := &Settings{}
	s.label = lazy.Delay(s.describe)
	s.width = width
	return s
}

func (s *Settings) SetWidth(width int) {
	s.width = width
	s.label = lazy.Delay(s.describe)
}

func (s *Settings) Label() string { return s.label.Force() }

func StructVariable(widths []int) (out []Text) {
	var s Settings
	for _, width := range widths {
		s.width = width
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(s.width) })) // want `stalecapture`
	}
	return out
}

var level int

func raise() { level++ }

func Global() Text {
	t := lazy.Delay(func() string { return fmt.Sprint(level) }) // want `stalecapture.*variable level`
	raise()
	return t
}

type Cell struct {
	Head int
	Tail lazy.Thunk[*Cell]
}

func double(c *Cell) *Cell {
	return &Cell{2 * c.Head, lazy.Delay(func() *Cell { return double(c.Tail.Force()) })}
}

func Knot() *Cell {
	var powers *Cell
	powers = &Cell{1, lazy.Delay(func() *Cell { return double(powers) })}
	return powers
}

func Forward() Text {
	var word func() string
	t := lazy.Delay(func() string { return word() })
	word = func() string { return "late" }
	return t
}

func Table(n int) []lazy.Thunk[int] {
	table := make([]lazy.Thunk[int], n)
	for i := 2; i < n; i++ {
		table[i] = lazy.Delay(func() int { return table[i-1].Force() + table[i-2].Force() })
	}
	return table
}
