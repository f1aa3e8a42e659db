// Package vlog has two loggers that go by numbers.
package vlog

import "fmt"

var Verbosity int

type Verbose bool

func V(level int) Verbose { return Verbosity >= level }

func (v Verbose) Infof(format string, args ...any) {
	if v {
		fmt.Printf(format+"\n", args...)
	}
}

type Sink interface {
	Enabled(level int) bool
	Info(msg string, pairs ...any)
}

type Printer struct{ Most int }

func (p Printer) Enabled(level int) bool        { return level <= p.Most }
func (p Printer) Info(msg string, pairs ...any) { fmt.Println(msg, pairs) }

type Logger struct {
	sink  Sink
	level int
}

func New(sink Sink) Logger { return Logger{sink: sink} }

func (l Logger) V(level int) Logger {
	l.level += level
	return l
}

func (l Logger) Enabled() bool { return l.sink != nil && l.sink.Enabled(l.level) }

func (l Logger) Info(msg string, pairs ...any) {
	if l.sink == nil {
		return
	}
	if l.sink.Enabled(l.level) {
		l.sink.Info(msg, pairs...)
	}
}
