// A disabled level gives a nil event, whose methods do nothing.
package main

import (
	"fmt"

	"example/eagerarg/events/event"
	"example/eagerarg/work"
)

func chained(l *event.Logger, xs []int) {
	l.Debug().Int("n", len(xs)).Str("all", work.Dump(xs)).Time().Msg("chained") // want "eagerarg"
	l.Debug().
		Str("head", work.Dump(xs[:1])). // want "eagerarg"
		Str("tail", work.Dump(xs[1:])). // want "eagerarg"
		Send()
	l.Debug().Msgf("all %s", work.Dump(xs)) // want "eagerarg"
	l.Info().Str("all", work.Dump(xs)).Msg("info")
}

func stepwise(l *event.Logger, xs []int) {
	e := l.Debug()
	e = e.Str("all", work.Dump(xs)) // want "eagerarg"
	e.Msg("stepwise")
}

func counted(l *event.Logger, xs []int) {
	l.Debug().Str("all", work.Dump(xs)).Count() // want "eagerarg"
}

func guarded(l *event.Logger, xs []int) {
	if e := l.Debug(); e != nil {
		e.Str("all", work.Dump(xs)).Msg("guarded")
	}
}

func main() {
	for i := range 2 {
		l, xs := event.New(i == 1), work.Data(i)
		chained(l, xs)
		stepwise(l, xs)
		counted(l, xs)
		guarded(l, xs)
	}
	fmt.Println(event.Counted)
}
