package main

import (
	"fmt"
	"strings"
	"sync"

	"github.com/lazyvet/lazyvet/lazy"
)

type text = lazy.Thunk[string]

func rule(n int) string { return strings.Repeat("x", n) }

type registry struct{ unread, read, lent map[int]text }

var unreadByKey = map[int]text{}

func (r *registry) add(n int) {
	r.unread[n] = lazy.Delay(func() string { return rule(n) }) // want `neverforced.*field unread`
	r.read[n] = lazy.Delay(func() string { return rule(n) })
	r.lent[n] = lazy.Delay(func() string { return rule(n) })
	unreadByKey[n] = lazy.Delay(func() string { return rule(n) }) // want `neverforced.*variable unreadByKey`
}

func twins(n int) (text, text) {
	first := lazy.Delay(func() string { return rule(n) })
	second := lazy.Delay(func() string { return rule(n + 1) }) // want `neverforced`
	return first, second
}

func siblings(n int) {
	_ = sync.OnceFunc(func() { fmt.Println(n) })                        // want `neverforced.*missing$`
	_ = sync.OnceValues(func() (string, error) { return rule(n), nil }) // want `neverforced.*missing$`
}

func main() {
	lent := map[int]text{}
	r := &registry{map[int]text{}, map[int]text{}, lent}
	for n := range 3 {
		r.add(n)
		siblings(n)
		first, _ := twins(n)
		fmt.Println(len(r.unread), len(unreadByKey), r.read[0].Force(), lent[0].Force(), first)
	}
}
