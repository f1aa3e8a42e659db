package main

import (
	"errors"
	"fmt"
	"log/slog"
	"sort"
	"strconv"
	"strings"
	"sync"

	"github.com/lazyvet/lazyvet/lazy"
)

func work(n int) string {
	s := ""
	for i := range n {
		s += strconv.Itoa(i)
	}
	return s
}

var keep []lazy.Thunk[string]

func up(s string) lazy.Thunk[string] { return lazy.Delay(func() string { return strings.ToUpper(s) }) }

type builder struct {
	name string
	body string
}

func (b *builder) setBody(s string) *builder { b.body = s; return b }
func (b *builder) build() lazy.Thunk[string] {
	return lazy.Delay(func() string { return strings.ToLower(b.body) })
}
func setter(n int) {
	b := &builder{name: "x"}
	b.setBody(work(n)) // want "missingdelay"
	keep = append(keep, b.build())
}

type inner struct{ text string }
type outer struct {
	inner
	id int
}

func nested(o outer) int { keep = append(keep, up(o.text)); return o.id }
func emb(n int) int {
	return nested(outer{inner{work(n)}, n}) // want "missingdelay"
}

func mk(n int) inner {
	return inner{work(n)} // want "missingdelay"
}
func useMk(n int) {
	keep = append(keep, up(mk(n).text)) // want "missingdelay"
}

func branchy(n int) {
	var s string
	if n > 3 {
		s = work(n) // want "missingdelay"
	} else {
		s = "x"
	}
	keep = append(keep, up(s))
}

func appended(n int) lazy.Thunk[string] {
	var parts []string
	for i := range n {
		parts = append(parts, work(i)) // want "missingdelay"
	}
	return lazy.Delay(func() string { return strings.Join(parts, "") })
}

func sortedParts(n int) lazy.Thunk[string] {
	var parts []string
	for i := range n {
		parts = append(parts, work(i))
	}
	sort.Strings(parts)
	fmt.Println(parts[0])
	return lazy.Delay(func() string { return strings.Join(parts, "") })
}

func mapKey(n int) lazy.Thunk[int] {
	m := map[string]int{}
	m[work(n)] = 1
	fmt.Println(len(m))
	return lazy.Delay(func() int { return len(m) })
}

func mapLit(n int) lazy.Thunk[string] {
	m := map[string]string{
		"a": work(n), // want "missingdelay"
	}
	return lazy.Delay(func() string { return strings.ToUpper(m["a"]) })
}

func arr(n int) lazy.Thunk[string] {
	a := [2]string{work(n), "b"} // want "missingdelay"
	return lazy.Delay(func() string { return strings.ToUpper(a[n%2]) })
}

func parse(n int) (string, error) {
	if n < 0 {
		return "", errors.New("neg")
	}
	return work(n), nil
}
func withErr(n int) (lazy.Thunk[string], error) {
	s, err := parse(n)
	if err != nil {
		return lazy.Thunk[string]{}, err
	}
	return up(s), nil
}
func ignoredErr(n int) lazy.Thunk[string] {
	s, _ := parse(n) // want "missingdelay"
	return up(s)
}

func values(n int) func() (string, error) {
	s := work(n) // want "missingdelay"
	return sync.OnceValues(func() (string, error) { return strings.ToUpper(s), nil })
}

func anyParam(v any) lazy.Thunk[string] { return lazy.Delay(func() string { return fmt.Sprint(v) }) }
func boxed(n int)                       { keep = append(keep, anyParam(work(n))) } // want "missingdelay"

func methodExpr(n int) {
	f := (*builder).later
	keep = append(keep, f(nil, work(n))) // want "missingdelay"
}
func (*builder) later(s string) lazy.Thunk[string] { return up(s) }

type hooks struct {
	onText func(string) lazy.Thunk[string]
}

func funcField(n int) {
	h := hooks{onText: up}
	keep = append(keep, h.onText(work(n))) // want "missingdelay"
}

func goroutine(n int) {
	s := work(n)
	go func() { fmt.Println(s) }()
	keep = append(keep, up(s))
}

func deferred(n int) {
	s := work(n)
	defer func() { fmt.Println(s) }()
	keep = append(keep, up(s))
}

func orElse(ok bool, f func() string) string {
	if ok {
		return "x"
	}
	return f()
}
func byFunc(n int) string {
	s := work(n) // want "missingdelay"
	return orElse(n > 1, func() string { return s })
}
func always(f func() string) string { return "[" + f() }
func byFunc2(n int) string {
	s := work(n)
	return always(func() string { return s })
}

type lv struct{ s string }

func (l lv) LogValue() slog.Value { return slog.StringValue(strings.ToUpper(l.s)) }
func valuer(n int) {
	slog.Debug("x", "v", lv{work(n)}) // want "eagerarg"
	slog.Info("x", "v", lv{work(n)})
	slog.Debug("x", "v", lazy.Ready(work(n))) // want "eagerarg"
	slog.Error("x", "v", lazy.Ready(work(n)))
	fmt.Println(lazy.Ready(work(n)))
}

func ptr(n int) lazy.Thunk[string] {
	s := work(n) // want "missingdelay"
	p := &s
	return lazy.Delay(func() string { return strings.ToUpper(*p) })
}

type tree struct {
	label string
	kids  []lazy.Thunk[*tree]
}

func grow(d int) *tree {
	t := &tree{label: strconv.Itoa(d)}
	for range d {
		t.kids = append(t.kids, lazy.Ready(grow(d-1))) // want "missingdelay"
	}
	return t
}

func both(a, b lazy.Thunk[string], first bool) string {
	if first {
		return a.Force() + b.Force()
	}
	return a.Force()
}
func useBoth(n int) string {
	return both(
		lazy.Ready(work(n)),
		lazy.Ready(work(n+1)), // want "missingdelay"
		n > 2)
}

func typeSwitch(v any) lazy.Thunk[string] {
	if _, ok := v.(int); ok {
		return lazy.Ready("")
	}
	return anyParam(v)
}
func ts(n int) { keep = append(keep, typeSwitch(work(n))) }

func reassigned(n int) {
	s := work(n)
	fmt.Println(s)
	s = work(n + 1) // want "missingdelay"
	keep = append(keep, up(s))
}

func reassignedCaptured(n int) lazy.Thunk[string] {
	s := work(n)
	fmt.Println(s)
	s = work(n + 1) // want "missingdelay"
	return lazy.Delay(func() string { return strings.ToUpper(s) })
}

func accum(n int) lazy.Thunk[string] {
	s := ""
	for i := range n {
		s += work(i) // want "missingdelay"
	}
	return up(s)
}

func named(n int) (t lazy.Thunk[string]) {
	s := work(n) // want "missingdelay"
	t = up(s)
	return
}

func main() {
	for n := range 9 {
		setter(n)
		emb(n)
		useMk(n)
		branchy(n)
		appended(n)
		sortedParts(n)
		mapKey(n)
		mapLit(n)
		arr(n)
		withErr(n)
		ignoredErr(n)
		values(n)
		boxed(n)
		methodExpr(n)
		funcField(n)
		goroutine(n)
		deferred(n)
		byFunc(n)
		byFunc2(n)
		valuer(n)
		ptr(n)
		grow(n)
		useBoth(n)
		ts(n)
		reassigned(n)
		reassignedCaptured(n)
		accum(n)
		named(n)
	}
	fmt.Println(keep[0].Force())
}
