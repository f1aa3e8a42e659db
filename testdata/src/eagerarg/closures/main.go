// A closure that fills its own container has no effect, unless it writes to what that holds.
package main

import (
	"fmt"
	"maps"
)

type lg struct{ on bool }

func (l *lg) Debug(v any) {
	if l.on {
		fmt.Println(v)
	}
}

type node struct {
	n    int
	kids []*node
}

func flatten(t *node) []*node {
	var out []*node
	var walk func(*node)
	walk = func(t *node) {
		out = append(out, t)
		for _, k := range t.kids {
			walk(k)
		}
	}
	walk(t)
	return out
}

func bumpAll(t *node) int {
	var out []*node
	var walk func(*node)
	walk = func(t *node) {
		out = append(out, t)
		out[len(out)-1].n++
		for _, k := range t.kids {
			walk(k)
		}
	}
	walk(t)
	return len(out)
}

func bumpLater(t *node) int {
	var out []*node
	add := func(k *node) { out = append(out, k) }
	bump := func() {
		for _, k := range out {
			k.n++
		}
	}
	for _, k := range t.kids {
		add(k)
	}
	bump()
	return len(out)
}

func nested(t *node) int {
	m := map[int]*node{}
	outer := func() {
		inner := func() { m[0] = t }
		inner()
		for _, k := range m {
			k.n += 100
		}
	}
	for range t.kids {
		outer()
	}
	return len(m)
}

func keys(m map[string]int) []string {
	var out []string
	for k := range maps.Keys(m) {
		out = append(out, k+fmt.Sprint(m[k]))
	}
	return out
}

func mark(t *node, m map[string]int) int {
	var walk func(*node)
	walk = func(t *node) {
		m["n"]++
		for _, k := range t.kids {
			walk(k)
		}
	}
	walk(t)
	return 1
}

func show(m map[int]int) string {
	s := ""
	for i := range len(m) {
		s += fmt.Sprint(m[i])
	}
	return s
}

func crossing(c bool) {
	m := map[int]int{0: 1}
	set := func() { m[0]++ }
	text := show(m)
	set()
	if c {
		fmt.Println(text)
	}
	func() {
		text := show(m)
		set()
		if c {
			fmt.Println(text)
		}
	}()
}

func step(l *lg, t *node, m map[string]int) {
	l.Debug(flatten(t)) // want "eagerarg"
	l.Debug(keys(m))    // want "eagerarg"
	l.Debug(bumpAll(t))
	l.Debug(bumpLater(t))
	l.Debug(nested(t))
	l.Debug(mark(t, m))
}

func main() {
	t := &node{kids: []*node{{}, {}}}
	m := map[string]int{}
	for i := range 2 {
		step(&lg{}, t, m)
		crossing(i == 1)
	}
	fmt.Println(t.n, t.kids[0].n, m)
}
