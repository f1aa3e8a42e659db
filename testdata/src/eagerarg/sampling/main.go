// A handler whose Enabled counts must not be asked twice.
package main

import (
	"context"
	"fmt"
	"log/slog"

	"example/eagerarg/work"
)

type everyOther struct {
	slog.Handler
	asked int
}

func (h *everyOther) Enabled(context.Context, slog.Level) bool {
	h.asked++
	return h.asked%2 == 0
}

func (h *everyOther) Handle(_ context.Context, r slog.Record) error {
	fmt.Println(r.Message)
	return nil
}

func handle(l *slog.Logger, xs []int) {
	l.Debug(work.Dump(xs)) // want `eagerarg.*no fix: .*the Enabled method`
}

func main() {
	l := slog.New(new(everyOther))
	for i := range 4 {
		handle(l, work.Data(i))
	}
}
