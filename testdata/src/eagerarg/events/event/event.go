// Package event logs by chains of calls.
package event

import (
	"fmt"
	"strconv"
)

type Logger struct{ debug bool }

type Event struct{ buf []byte }

var Counted int

func New(debug bool) *Logger { return &Logger{debug} }

func (l *Logger) Info() *Event { return &Event{} }

func (l *Logger) Debug() *Event {
	if !l.debug {
		return nil
	}
	return &Event{}
}

func (e *Event) Enabled() bool { return e != nil }

func (e *Event) Str(key, value string) *Event {
	if e == nil {
		return e
	}
	e.buf = append(e.buf, key+"="+value+" "...)
	return e
}

func (e *Event) Int(key string, n int) *Event {
	if e == nil {
		return nil
	}
	return e.Str(key, strconv.Itoa(n))
}

func (e *Event) Time() *Event { return e.Str("time", "noon") }

func (e *Event) Msg(msg string) {
	if e != nil {
		fmt.Println(string(e.buf) + msg)
	}
}

func (e *Event) Msgf(format string, args ...any) {
	if e.Enabled() {
		e.Msg(fmt.Sprintf(format, args...))
	}
}

func (e *Event) Send() { e.Msg("") }

// Count has an effect even on a nil event.
func (e *Event) Count() {
	Counted++
	e.Send()
}
