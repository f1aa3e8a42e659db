// Package setup stands between a sampler and its users.
package setup

import (
	"context"
	"fmt"
	"log/slog"

	"example/eagerarg/samplingbelow/sample"
)

func Logger() *slog.Logger { return slog.New(new(sample.Handler)) }

type Wrapper struct{ all []*slog.Logger }

func Wrap(all ...*slog.Logger) *Wrapper { return &Wrapper{all} }

func (w *Wrapper) DebugEnabled() bool {
	for _, l := range w.all {
		if l.Enabled(context.Background(), slog.LevelDebug) {
			return true
		}
	}
	return false
}

func (w *Wrapper) Debug(msg string) {
	if w.DebugEnabled() {
		fmt.Println(msg)
	}
}

func (w *Wrapper) Trace(msg string) { w.Debug(msg) }

// TraceFunc asks twice.
func (w *Wrapper) TraceFunc(msg func() string) {
	if w.DebugEnabled() {
		w.Trace(msg())
	}
}
