// The body of a sync.Once may be a method. One that is reset has effects.
package main

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

func words(text string) []string { return strings.Fields(strings.ToUpper(text)) }

type doc struct {
	text string
	once sync.Once
	keys []string
}

func (d *doc) load() {
	for _, w := range words(d.text) {
		d.keys = append(d.keys, w+"!")
	}
}

func (d *doc) Keys() []string {
	d.once.Do(d.load)
	return d.keys
}

func (d *doc) has(w string) bool {
	keys := d.Keys() // want "earlyforce"
	if w == "" {
		return false
	}
	return slices.Contains(keys, w)
}

type again struct {
	text string
	once sync.Once
	keys []string
}

func (d *again) get() []string {
	d.once.Do(func() { d.keys = append(d.keys, words(d.text)...) })
	return d.keys
}

func (d *again) has(w string) int {
	keys := d.get()
	if w == "" {
		return 0
	}
	return len(keys)
}

func main() {
	n := 0
	for i := range 300 {
		d := &doc{text: "aa bb cc dd ee ff gg hh ii jj kk"}
		w := ""
		if i%100 == 0 {
			w = "AA!"
		}
		if d.has(w) {
			n++
		}
	}
	a := &again{text: "a b"}
	a.has("")
	a.once = sync.Once{}
	fmt.Println(n, a.has("x"))
}
