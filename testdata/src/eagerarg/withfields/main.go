// A logger that is made for one message is asked through the one that it is made from.
package main

import (
	"fmt"

	"example/eagerarg/withfields/fields"
	"example/eagerarg/work"
)

func handle(l *fields.Logger, e *fields.Entry, xs []int) {
	l.WithField("all", work.Dump(xs)).Debug("root") // want "eagerarg"
	fmt.Println("between")
	e.WithField("n", len(xs)).WithField("all", work.Dump(xs)).Debug("entry") // want "eagerarg"
	fmt.Println("between")
	e.WithField("n", len(xs)).Debug(work.Dump(xs)) // want "eagerarg" "eagerarg"
	l.WithField("all", work.Dump(xs)).Info("info")
}

func raised(e *fields.Entry, xs []int) {
	e.WithTrace(work.Dump(xs)).Debug("always") // want `eagerarg.*no fix: the test needs e.WithTrace`
}

func copied(c fields.Context, xs []int) {
	c.With("all", work.Dump(xs)).Debug("copied") // want "eagerarg"
}

func kept(l *fields.Logger, xs []int) {
	child := l.WithField("all", work.Dump(xs))
	child.Debug("first")
	child.Info("second")
}

func main() {
	for level := range fields.Level(2) {
		l, xs := &fields.Logger{Level: level}, work.Data(int(level))
		handle(l, l.WithField("id", 7), xs)
		raised(l.WithField("id", 8), xs)
		copied(fields.NewContext(level), xs)
		kept(l, xs)
	}
}
