// Package applog wraps log/slog.
package applog

import (
	"context"
	"log/slog"
	"os"
)

type Logger struct{ inner *slog.Logger }

func New(inner *slog.Logger) *Logger { return &Logger{inner} }

func (l *Logger) Verbose() bool { return l.inner.Enabled(context.Background(), slog.LevelDebug) }

func (l *Logger) Debug(msg string, args ...any) { l.inner.Debug(msg, args...) }

// Plain returns a logger that prints no times.
func Plain(level slog.Level) *slog.Logger {
	return slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{Level: level, ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return a
	}}))
}
