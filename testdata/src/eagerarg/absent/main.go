// A store that reports whether the key was new.
package main

import (
	"fmt"
	"strings"
)

type sampler struct{ n, every int }

func (s *sampler) note(msg string) {
	s.n++
	if s.n%s.every != 0 {
		return
	}
	fmt.Println(msg)
}

func hist(xs []int) string {
	s := ""
	for _, x := range xs {
		s += strings.Repeat("*", x) + "\n"
	}
	return s
}

func tick(s *sampler, xs []int) {
	s.note(hist(xs))
}

type seen map[string][]string

func (s seen) putIfAbsent(k string, v []string) bool {
	if _, dup := s[k]; dup {
		return false
	}
	s[k] = v
	return true
}

func letters(k string) []string {
	var out []string
	for _, r := range k {
		out = append(out, fmt.Sprintf("%q", r))
	}
	return out
}

func add(s seen, k string) int {
	if s.putIfAbsent(k, letters(k)) { // want "eagerarg"
		return 1
	}
	return 0
}

func main() {
	s := &sampler{every: 10}
	m := seen{}
	n := 0
	for range 300 {
		n += add(m, "abcdefgh")
	}
	for range 10 {
		tick(s, []int{1})
	}
	fmt.Println(n)
}
