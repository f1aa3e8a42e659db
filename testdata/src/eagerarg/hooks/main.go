// A method that does nothing unless a hook is set.
package main

import (
	"fmt"
)

type stats interface {
	Observe(name string, detail string)
}

type engine struct {
	hook stats
}

func (e *engine) observe(name, detail string) {
	if e.hook == nil {
		return
	}
	e.hook.Observe(name, detail)
}

type printer struct{}

func (printer) Observe(n, d string) { fmt.Println(n, d) }

func plan(xs []int) string {
	s := ""
	for _, x := range xs {
		s += fmt.Sprintf("scan(%d) ", x)
	}
	return s
}

func (e *engine) run(xs []int) int {
	e.observe("plan", plan(xs)) // want "eagerarg"
	return len(xs)
}

func main() {
	e := &engine{}
	xs := []int{1000, 2000}
	for range 300 {
		e.run(xs)
	}
	e.hook = printer{}
	e.run(xs)
}
