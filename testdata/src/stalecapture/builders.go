package stalecapture

import (
	"fmt"
	"strings"

	"github.com/lazyvet/lazyvet/lazy"
)

type Report struct {
	rows   []string
	counts map[string]int
	footer lazy.Thunk[string]
}

func (r *Report) add(row string) { r.rows = append(r.rows, row) }

func (r *Report) count(row string) { r.counts[row]++ }

func newReport() *Report {
	r := &Report{}
	r.footer = lazy.Delay(func() string { return strings.Join(r.rows, ",") })
	return r
}

func ByConstructor(names []string) string {
	r := newReport()
	for _, name := range names {
		r.add(name)
	}
	return r.footer.Force()
}

func FilledByMethod(names []string) *Report {
	r := &Report{}
	r.footer = lazy.Delay(func() string { return strings.Join(r.rows, ",") })
	for _, name := range names {
		r.add(name)
	}
	return r
}

func CountedByMethod(names []string) *Report {
	r := &Report{counts: map[string]int{}}
	r.footer = lazy.Delay(func() string { return fmt.Sprint(r.counts) })
	for _, name := range names {
		r.count(name)
	}
	return r
}

func FromNil(names []string) lazy.Thunk[string] {
	var rows []string
	footer := lazy.Delay(func() string { return strings.Join(rows, ",") })
	for _, name := range names {
		rows = append(rows, name)
	}
	return footer
}

func FromSpareRoom(names []string) lazy.Thunk[string] {
	rows := make([]string, 0, len(names))
	footer := lazy.Delay(func() string { return strings.Join(rows, ",") })
	for _, name := range names {
		rows = append(rows, name)
	}
	return footer
}

func FromBlankRows(names []string) lazy.Thunk[string] {
	rows := make([]string, len(names))
	footer := lazy.Delay(func() string { return strings.Join(rows, ",") })
	for i, name := range names {
		rows[i] = name
	}
	return footer
}

func FilledByClosure(names []string) lazy.Thunk[string] {
	rows := []string{}
	add := func(row string) { rows = append(rows, row) }
	footer := lazy.Delay(func() string { return strings.Join(rows, ",") })
	for _, name := range names {
		add(name)
	}
	return footer
}

func FromEmptyMap(names []string) lazy.Thunk[string] {
	counts := map[string]int{}
	footer := lazy.Delay(func() string { return fmt.Sprint(counts) })
	for _, name := range names {
		counts[name]++
	}
	return footer
}

func ValueBuilder(names []string) lazy.Thunk[string] {
	var r Report
	footer := lazy.Delay(func() string { return strings.Join(r.rows, ",") })
	for _, name := range names {
		r.add(name)
	}
	return footer
}

func HalfFilled(first, rest []string) lazy.Thunk[string] {
	r := &Report{}
	for _, name := range first {
		r.add(name)
	}
	sofar := lazy.Delay(func() string { return strings.Join(r.rows, ",") }) // want `stalecapture`
	for _, name := range rest {
		r.add(name)
	}
	return sofar
}

func RunningTotal(names []string) (out []lazy.Thunk[string]) {
	rows := make([]string, 0, len(names))
	for _, name := range names {
		out = append(out, lazy.Delay(func() string { return strings.Join(rows, ",") })) // want `stalecapture`
		rows = append(rows, name)
	}
	return out
}

func EmptyRowsButOtherChange(names []string, sep string) lazy.Thunk[string] {
	rows := []string{}
	footer := lazy.Delay(func() string { return strings.Join(rows, sep) }) // want `stalecapture.*variable sep`
	rows = append(rows, names...)
	sep += " "
	return footer
}

func GivenRows(r *Report) lazy.Thunk[string] {
	before := lazy.Delay(func() string { return strings.Join(r.rows, ",") }) // want `stalecapture`
	r.add("total")
	return before
}

func (r *Report) start() {
	r.footer = lazy.Delay(func() string { return strings.Join(r.rows, ",") })
}

func StartedByMethod(names []string) string {
	r := &Report{}
	r.start()
	for _, name := range names {
		r.add(name)
	}
	return r.footer.Force()
}
