// What has an effect is still evaluated once, and in order.
package main

import (
	"fmt"

	"example/eagerarg/work"
)

type logger struct{ debug bool }

func (l *logger) Debug(args ...any) {
	if l.debug {
		fmt.Println(args...)
	}
}

var (
	std  = new(logger)
	last int
)

func next() int {
	last++
	return last
}

func current() *logger {
	fmt.Println("asked")
	return std
}

func toggle(l *logger) bool {
	l.debug = !l.debug
	return l.debug
}

func grow(xs []int) int {
	xs[0]++
	return xs[0]
}

func noisy(xs []int) string {
	fmt.Println("dumping")
	return work.Dump(xs)
}

func handle(l *logger, xs []int, ch chan int) {
	l.Debug(next(), work.Dump(xs))    // want "eagerarg"
	current().Debug(work.Dump(xs))    // want "eagerarg"
	l.Debug(toggle(l), work.Dump(xs)) // want "eagerarg"
	l.Debug(grow(xs), work.Dump(xs))  // want "eagerarg"
	l.Debug(work.Dump(xs), grow(xs))  // want `eagerarg.*no fix: .*may change`
	l.Debug(noisy(xs))
	ch <- 1
	l.Debug(<-ch, work.Dump(xs)) // want "eagerarg"
	defer l.Debug(work.Dump(xs))
	xs[1] = 0
}

func main() {
	for i := range 4 {
		handle(std, work.Data(i), make(chan int, 1))
	}
	fmt.Println(last)
}
