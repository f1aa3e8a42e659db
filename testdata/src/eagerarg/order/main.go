// A guard keeps the effects of the other operands, and their order.
package main

import (
	"fmt"
	"strconv"
)

type lg struct{ on bool }

func (l *lg) Debug(args ...any) {
	if l.on {
		fmt.Println(args...)
	}
}

func dump(xs []int) string {
	s := ""
	for _, x := range xs {
		s += strconv.Itoa(x)
	}
	return s
}

var calls int

func tick() int { calls++; return calls }

func (l *lg) enable() bool { l.on = true; return true }

func pickLog(l *lg) *lg { calls += 10; return l }

func must(ok bool, msg string) {
	if !ok {
		panic(msg)
	}
}

func work(l *lg, xs []int) {
	l.Debug(tick(), dump(xs))  // want "eagerarg"
	pickLog(l).Debug(dump(xs)) // want "eagerarg"
	must(tick() > 0, dump(xs)) // want "eagerarg"
	if len(xs) > 5 {
		return
	} else if l.Debug(dump(xs)); len(xs) > 4 { // want "eagerarg"
		return
	}
	for i := 0; i < 2; l.Debug(dump(xs)) { // want "eagerarg"
		i++
	}
	go func() {}()
	l.Debug(dump(xs), l.enable()) // want "eagerarg"
	l.on = false
}

func main() {
	for range 2 {
		work(&lg{}, []int{1, 2})
	}
	fmt.Println(calls)
}
