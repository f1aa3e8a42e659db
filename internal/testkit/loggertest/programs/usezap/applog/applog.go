// Package applog wraps zap.
package applog

import (
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
)

// A Logger keeps its zap logger to itself.
type Logger struct{ inner *zap.Logger }

// New returns a logger.
func New(inner *zap.Logger) *Logger { return &Logger{inner} }

// Enabled reports whether messages of a level are logged.
func (l *Logger) Enabled(level zapcore.Level) bool { return l.inner.Core().Enabled(level) }

// Debug logs a message.
func (l *Logger) Debug(msg string, fields ...zap.Field) { l.inner.Debug(msg, fields...) }
