package main

import (
	"fmt"
	"strconv"
	"strings"
	"sync"

	"example/unshared/once/memo"
)

func build() string { return strings.Repeat("ab", 40) }

// atOnce keeps its comment.
func atOnce() string {
	return sync.OnceValue(build)() // want `unshared: sync.OnceValue is made anew each time.*field$`
}

func twoResults() (int, error) {
	parse := sync.OnceValues(func() (int, error) { return strconv.Atoi("12") }) // want `unshared.*field$`
	return parse()
}

func ofArgument(n int) string {
	get := sync.OnceValue(func() string { return strings.Repeat("a", n) }) // want `unshared.*no fix: its body uses n`
	return get()
}

func onlyDelays(n int) string {
	get := sync.OnceValue(func() string { return strings.Repeat("a", n) }) // want `unshared.*field$`
	if n > 1 {
		return get()
	}
	return ""
}

func withEffect() {
	sync.OnceFunc(func() { fmt.Println("hello") })() // want `unshared.*no fix: its body calls fmt.Println`
}

func changedResult(i int) string {
	get := sync.OnceValue(func() []string { return strings.Split("a,b", ",") }) // want `unshared.*no fix: its result may be changed`
	parts := get()
	parts[0] += strconv.Itoa(i)
	return parts[0]
}

var prefix = "a"

func readsVariable() string {
	return sync.OnceValue(func() string { return strings.Repeat(prefix, 3) })() // want `unshared.*no fix: its body reads the variable prefix`
}

func cyclic(n int) int {
	if n == 0 {
		return 0
	}
	return sync.OnceValue(func() int { return cyclic(0) + 1 })() // want `unshared.*no fix: .*initialization cycle`
}

func usedTwice(n int) string {
	get := sync.OnceValue(func() string { return strings.Repeat("a", n) })
	return get() + get()
}

func usedInLoop(n int) (s string) {
	get := sync.OnceValue(func() string { return strings.Repeat("a", n) })
	for range n {
		s += get()
	}
	return s
}

func returned(n int) func() string {
	get := sync.OnceValue(func() string { return strings.Repeat("a", n) })
	return func() string { return get() }
}

func unlocksEarly(mu *sync.Mutex, early bool) {
	mu.Lock()
	unlock := sync.OnceFunc(mu.Unlock)
	defer unlock()
	if early {
		unlock()
	}
}

func localOnce() (s string) {
	var once sync.Once
	once.Do(func() { s = build() }) // want `unshared: this sync.Once is made anew`
	return s
}

func firstError(n int) (first int) {
	var (
		once sync.Once
		wg   sync.WaitGroup
	)
	for range n {
		wg.Go(func() { once.Do(func() { first = 1 }) })
	}
	wg.Wait()
	return first
}

func warnsOnce(n int) {
	once := new(sync.Once)
	for range n {
		once.Do(func() { fmt.Println("warning") })
	}
}

type page struct {
	once sync.Once
	text string
}

func (p *page) load() { p.once.Do(func() { p.text = build() }) }

func (p page) viaHelper() string {
	p.load() // want `unshared: this sync.Once is part of p, which is a copy`
	return p.text
}

func copiedByRange(pages []page) (n int) {
	for _, p := range pages {
		p.once.Do(func() { n++ }) // want `unshared.*copy`
	}
	for i := range pages {
		pages[i].once.Do(func() { n++ })
	}
	return n
}

type sharing struct{ once *sync.Once }

func (s sharing) run() { s.once.Do(func() { fmt.Println("ran") }) }

type document struct{ title memo.Value[string] }

func (d document) Title() string {
	return d.title.Get() // want `unshared.*copy`
}

func wrappers() string {
	return memo.Func(build)() + // want `unshared: memo.Func is made anew`
		memo.New(build).Get() // want `unshared: memo.New is made anew`
}

var kept = memo.New(build)

func main() {
	for n := range 3 {
		prefix += "b"
		fmt.Println(twoResults())
		fmt.Println(atOnce(), ofArgument(n), onlyDelays(n), changedResult(n), readsVariable(), cyclic(n))
		fmt.Println(usedTwice(n), usedInLoop(n), returned(n)(), localOnce(), firstError(n), wrappers(), kept.Get())
		withEffect()
		unlocksEarly(new(sync.Mutex), n > 1)
		warnsOnce(n)
		sharing{new(sync.Once)}.run()
		fmt.Println(new(page).viaHelper(), copiedByRange(make([]page, 2)))
	}
}
