// Package useslog wastes work on log/slog.
package useslog

import (
	"context"
	"log/slog"
	"os"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

// Run logs at one level.
func Run(level work.Level, xs []int) {
	log := slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{Level: slog.LevelWarn - 4*slog.Level(level), ReplaceAttr: withoutTime}))
	slog.SetDefault(log)
	ctx := context.Background()
	log.Debug("plain", "all", work.Dump(xs))                            // want
	log.Info("info", "all", work.Dump(xs))                              // want -level=warn
	log.DebugContext(ctx, "context", slog.String("all", work.Dump(xs))) // want
	log.Warn("warn", "all", work.Dump(xs))
	log.Log(ctx, slog.LevelDebug-4, "below debug", "all", work.Dump(xs)) // want
	log.With("all", work.Dump(xs)).Debug("with")                         // want no fix
	slog.Debug("default", "all", work.Dump(xs))                          // want
	wrapper{log}.debug("wrapped", "all", work.Dump(xs))                  // want
}

type wrapper struct{ log *slog.Logger }

func (w wrapper) debug(msg string, args ...any) { w.log.Debug(msg, args...) }

func withoutTime(_ []string, a slog.Attr) slog.Attr {
	if a.Key == slog.TimeKey {
		return slog.Attr{}
	}
	return a
}
