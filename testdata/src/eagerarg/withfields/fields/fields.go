// Package fields has loggers that gather fields.
package fields

import (
	"fmt"
	"slices"
)

type Level int

const (
	InfoLevel Level = iota
	DebugLevel
)

type Logger struct{ Level Level }

type Entry struct {
	Logger *Logger
	data   map[string]any
}

func NewEntry(l *Logger) *Entry { return &Entry{Logger: l} }

func (l *Logger) IsLevelEnabled(level Level) bool { return l.Level >= level }

func (l *Logger) WithField(key string, value any) *Entry { return NewEntry(l).WithField(key, value) }

func (e *Entry) WithField(key string, value any) *Entry {
	data := map[string]any{key: value}
	for k, v := range e.data {
		data[k] = v
	}
	return &Entry{Logger: e.Logger, data: data}
}

// WithTrace returns an entry that is enabled if there is a trace.
func (e *Entry) WithTrace(trace string) *Entry {
	if trace == "" {
		return e
	}
	return &Entry{Logger: &Logger{DebugLevel}, data: map[string]any{"trace": trace}}
}

func (e *Entry) Log(level Level, msg string) {
	if e.Logger.IsLevelEnabled(level) {
		fmt.Println(msg, e.data)
	}
}

func (e *Entry) Debug(msg string) { e.Log(DebugLevel, msg) }
func (e *Entry) Info(msg string)  { e.Log(InfoLevel, msg) }

type Context struct {
	level Level
	pairs []string
}

func NewContext(level Level) Context { return Context{level: level} }

func (c Context) With(key, value string) Context {
	c.pairs = append(slices.Clip(c.pairs), key, value)
	return c
}

func (c Context) DebugEnabled() bool { return c.level >= DebugLevel }

func (c Context) Debug(msg string) {
	if c.DebugEnabled() {
		fmt.Println(msg, c.pairs)
	}
}
