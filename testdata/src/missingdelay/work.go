package main

import (
	"strconv"

	"github.com/lazyvet/lazyvet/lazy"
)

var kept []lazy.Thunk[string]

func render(n int) string {
	s := ""
	for i := range n {
		s += strconv.Itoa(i)
	}
	return s
}

func measure(n int) (string, int) {
	s := render(n)
	return s, len(s)
}

func main() {}
