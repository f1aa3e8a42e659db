// The accessor of a sync.Once that fills a map is a force.
package main

import (
	"fmt"
	"strings"
	"sync"
)

type doc struct {
	text  string
	once  sync.Once
	index map[string]int
}

func (d *doc) words() map[string]int {
	d.once.Do(func() {
		d.index = map[string]int{}
		for _, w := range strings.Fields(d.text) {
			d.index[strings.ToUpper(w)]++
		}
	})
	return d.index
}

func (d *doc) count(w string) int {
	idx := d.words() // want "earlyforce"
	if w == "" {
		return 0
	}
	return idx[w]
}

func main() {
	n := 0
	for i := range 300 {
		d := &doc{text: "aa bb cc dd ee ff gg hh ii jj kk"}
		w := ""
		if i%100 == 0 {
			w = "AA"
		}
		n += d.count(w)
	}
	fmt.Println(n)
}
