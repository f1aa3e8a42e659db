// Arguments that only failures need.
package main

import (
	"fmt"
	"io"
	"log"
	"strconv"
)

func show(xs []int) string {
	s := ""
	for _, x := range xs {
		s += strconv.Itoa(x) + " "
	}
	return s
}

func check(err error, what string) {
	if err != nil {
		log.Fatalf("%s: %v", what, err)
	}
}

func ensure(ok bool, err error) error {
	if ok {
		return nil
	}
	return err
}

func notNil[T any](p *T, msg string) *T {
	if p == nil {
		panic(msg)
	}
	return p
}

func inRange(v, lo, hi int, ctx string) error {
	if v < lo || v > hi {
		return fmt.Errorf("%d out of range: %s", v, ctx)
	}
	return nil
}

func expectEq[T comparable](got, want T, label string) {
	if got != want {
		fmt.Println("mismatch", label)
	}
}

func invariant(cond bool, format string, args ...any) {
	msg := fmt.Sprintf(format, args...) // want "eagerlocal"
	if !cond {
		panic(msg)
	}
}

func mustGet(m map[int]int, k int, why string) int {
	v, ok := m[k]
	if !ok {
		panic(why)
	}
	return v
}

func work(xs []int, m map[int]int) error {
	var err error
	if len(xs) == 0 {
		err = io.EOF
	}
	check(err, show(xs))                                                     // want "eagerarg"
	if err := ensure(xs[0] > 0, fmt.Errorf("bad list %v", xs)); err != nil { // want "eagerarg"
		return err
	}
	p := &xs[0]
	if len(xs) > 10 {
		p = nil
	}
	*notNil(p, show(xs))++         // want "eagerarg"
	expectEq(len(xs), 3, show(xs)) // want "eagerarg"
	invariant(xs[1] > 0, "second of %v", xs)
	xs[2] = mustGet(m, 1, show(xs))          // want "eagerarg"
	return inRange(xs[0], 0, 1298, show(xs)) // want "eagerarg"
}

func main() {
	xs := []int{1000, 2000, 3000}
	m := map[int]int{1: 4000}
	for range 300 {
		if err := work(xs, m); err != nil {
			fmt.Println(err)
		}
	}
}
