// A promoted method is asked about through the field that it comes from, where the outer type has a namesake.
package main

import (
	"fmt"

	"example/eagerarg/work"
)

type logger struct{ debug bool }

func (l *logger) Enabled() bool { return l.debug }

func (l *logger) Debug(msg string) {
	if l.debug {
		fmt.Println(msg)
	}
}

type server struct{ *logger }

type feature struct {
	logger
	on bool
}

func (f *feature) Enabled() bool { return f.on }

func (s *server) handle(xs []int) {
	s.Debug(work.Dump(xs)) // want "eagerarg"
}

func (f *feature) handle(xs []int) {
	f.Debug(work.Dump(xs)) // want "eagerarg"
}

func main() {
	for i := range 2 {
		(&server{&logger{i == 1}}).handle(work.Data(i))
		(&feature{logger: logger{i == 1}}).handle(work.Data(i))
	}
}
