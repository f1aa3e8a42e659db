// Package runs has locals that loops and other statements fill.
package runs

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

func Builder(items []string, fresh bool) string {
	// One line for each.
	var b strings.Builder
	for _, item := range items { // want `the loop that fills b is costly \(it works on each element: .*\), but b is never read on the path that returns`
		fmt.Fprintf(&b, "%q\n", item) // quoted
	}

	if fresh {
		return ""
	}
	return b.String()
}

func Sorted(m map[string]int, wanted bool) {
	keys := make([]string, 0, len(m))
	fmt.Print()
	for key := range m { // want "eagerlocal"
		keys = append(keys, strings.ToLower(key))
	}
	slices.Sort(keys)
	if wanted {
		fmt.Println(keys)
	}
}

func Set(words []string, query string) bool {
	set := map[string]bool{}
	for i := 0; i < len(words); i++ { // want "eagerlocal"
		set[strings.ToLower(words[i])] = true
	}
	if query == "" {
		return false
	}
	return set[query]
}

func Merged(base, extra map[string]string, rows []int) (all []map[string]string) {
	for _, row := range rows {
		merged := maps.Clone(base) // want "the code that fills merged is costly"
		maps.Copy(merged, extra)
		if row < 0 {
			continue
		}
		all = append(all, merged)
	}
	return all
}

func Concatenated(n int, quiet bool) string {
	text, count := "", 0
	for i := range n { // want "eagerlocal"
		text += fmt.Sprint(i)
		count++
	}
	if quiet {
		return ""
	}
	return fmt.Sprint(count, text)
}

func OverFunction(m map[string]int, quiet bool) []string {
	var keys []string
	for key := range maps.Keys(m) { // want "eagerlocal"
		keys = append(keys, strings.ToUpper(key))
	}
	if quiet {
		return nil
	}
	return keys
}

func IntoResult(words []string, quiet bool) (upper []string) {
	for _, word := range words {
		upper = append(upper, strings.ToUpper(word))
	}
	if quiet {
		return nil
	}
	return upper
}

func AlsoCounts(words []string, quiet bool) (int, []string) {
	var upper []string
	width := 0
	for _, word := range words {
		upper = append(upper, strings.ToUpper(word))
		width = max(width, len(word))
	}
	if quiet {
		return width, nil
	}
	return width, upper
}

func AlsoWrites(w io.Writer, words []string, quiet bool) []string {
	var upper []string
	for _, word := range words {
		upper = append(upper, strings.ToUpper(word))
		io.WriteString(w, word)
	}
	if quiet {
		return nil
	}
	return upper
}

func AlsoValidates(words []string, quiet bool) ([]string, error) {
	var upper []string
	for _, word := range words {
		if word == "" {
			return nil, io.EOF
		}
		upper = append(upper, strings.ToUpper(word))
	}
	if quiet {
		return nil, nil
	}
	return upper, nil
}

func IntoGiven(buffer, words []string, quiet bool) []string {
	upper := buffer[:0]
	for _, word := range words {
		upper = append(upper, strings.ToUpper(word))
	}
	if quiet {
		return nil
	}
	return upper
}

func Snapshot(words []string, quiet bool) []string {
	var before []string
	for _, word := range words {
		before = append(before, strings.ToUpper(word))
	}
	words[0] = ""
	if quiet {
		return nil
	}
	return before
}

func OnlyAdds(sizes []int, quiet bool) int {
	total := 0
	for _, size := range sizes {
		total += size
	}
	if quiet {
		return 0
	}
	return total
}

func TestedItself(words []string) []string {
	var upper []string
	for _, word := range words {
		upper = append(upper, strings.ToUpper(word))
	}
	if len(upper) == 0 {
		return nil
	}
	return upper
}

func EditsTheLast(rows [][]string) (n int) {
	var last []string
	for _, row := range rows {
		cells := make([]string, len(row))
		for i := range min(len(row), len(last)) {
			cells[i] = strings.ToUpper(row[i])
			last[i] += "."
		}
		if len(row) == 1 {
			continue
		}
		last = cells
	}
	return len(strings.Join(last, ""))
}

func GrowsEachTurn(words []string) (text string) {
	for i, word := range words {
		text += fmt.Sprintf("%q", word)
		if i > 0 {
			text += fmt.Sprint(i)
		}
	}
	return text
}

func LightDefault(ids []int) {
	for _, id := range ids {
		name := fmt.Sprint("#", id)
		if id < 0 {
			name = "none"
		}
		fmt.Println(name)
	}
}

type wrapper struct{ inner any }

func (w *wrapper) core() *wrapper {
	for {
		inner, ok := w.inner.(*wrapper)
		if !ok {
			return w
		}
		w = inner
	}
}

func OnlyUnwraps(w *wrapper, quiet bool) any {
	core := w.core()
	if quiet {
		return nil
	}
	return core.inner
}

func trail(steps []int) (text string) {
	for _, step := range steps {
		text += fmt.Sprint(step)
	}
	return text
}

func OverErrors(steps []int, errs []error) {
	where := trail(steps) // want "eagerlocal"
	// Each gets a line.
	for _, err := range errs {
		fmt.Println(where, err)
	}
}

func Assigned(steps []int, quiet bool) (text string) {
	text = trail(steps) // want "eagerlocal"
	if quiet {
		return ""
	}
	return
}

func ReturnedBare(steps []int, quiet bool) (text string) {
	text = trail(steps)
	if quiet {
		return
	}
	return text + "."
}

func KeepsTheLast(steps []int, n int) (last string) {
	for i := range n {
		steps[0] = i
		last = trail(steps)
	}
	return last
}

type link struct {
	text string
	next *link
}

func Chained(rows [][]int) (first *link) {
	var last *link
	for _, row := range rows {
		l := &link{text: trail(row)}
		if first == nil {
			first, last = l, l
		} else if last != nil {
			last.next, last = l, l
		}
	}
	return first
}

func SkippedIfEmpty(words []string) string {
	text := ""
	for _, word := range words {
		text += strings.ToUpper(word) + ","
	}
	if len(words) == 0 {
		return "none"
	}
	return text
}
