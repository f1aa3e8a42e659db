// Check and Write take a message apart, so that a sampler sees it once.
package main

import (
	"example/eagerarg/checked/zlog"
	"example/eagerarg/work"
)

func handle(l *zlog.Logger, xs []int) {
	l.Debug("fields", zlog.Int("n", len(xs)), zlog.String("all", work.Dump(xs))) // want "eagerarg"
	l.Debug("lines",
		zlog.String("head", work.Dump(xs[:1])), // want "eagerarg"
		zlog.String("tail", work.Dump(xs[1:])), // want "eagerarg"
	)
	l.Debug("message " + work.Dump(xs)) // want "eagerarg"
	l.Info("info", zlog.String("all", work.Dump(xs)))
	if ce := l.Check(zlog.DebugLevel, "checked"); ce != nil {
		ce.Write(zlog.String("all", work.Dump(xs)))
	}
}

func main() {
	for i := range 4 {
		handle(zlog.New(zlog.Level(i/2)), work.Data(i))
	}
}
