// Package zlog logs typed fields, and drops every third message.
package zlog

import "fmt"

type Level int

const (
	DebugLevel Level = iota
	InfoLevel
)

type Field struct {
	Key, Text string
	Number    int
}

func String(key, text string) Field { return Field{Key: key, Text: text} }
func Int(key string, n int) Field   { return Field{Key: key, Number: n} }

type Logger struct {
	level Level
	seen  int
}

type CheckedEntry struct{ msg string }

func New(level Level) *Logger { return &Logger{level: level} }

func (l *Logger) Enabled(level Level) bool { return level >= l.level }

func (l *Logger) Check(level Level, msg string) *CheckedEntry { return l.check(level, msg) }

func (l *Logger) check(level Level, msg string) *CheckedEntry {
	if level < l.level {
		return nil
	}
	if l.seen++; l.seen%3 == 0 {
		return nil
	}
	return &CheckedEntry{msg}
}

func (ce *CheckedEntry) Write(fields ...Field) { fmt.Println(ce.msg, fields) }

func (l *Logger) Debug(msg string, fields ...Field) {
	if ce := l.check(DebugLevel, msg); ce != nil {
		ce.Write(fields...)
	}
}

func (l *Logger) Info(msg string, fields ...Field) {
	if ce := l.check(InfoLevel, msg); ce != nil {
		ce.Write(fields...)
	}
}
