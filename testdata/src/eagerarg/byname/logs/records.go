package logs

import (
	"fmt"
	"maps"
)

type Logger interface{ Log(pairs ...any) error }

type Printer struct{}

func (Printer) Log(pairs ...any) error {
	_, err := fmt.Println(pairs...)
	return err
}

type tagged struct {
	tag  any
	next Logger
}

func (t tagged) Log(pairs ...any) error { return t.next.Log(append([]any{t.tag}, pairs...)...) }

func Verbose(l Logger) Logger       { return tagged{"debug", l} }
func Info(l Logger) Logger          { return tagged{"info", l} }
func With(l Logger, tag any) Logger { return tagged{tag, l} }

type Filter struct{ Next Logger }

func (f Filter) Log(pairs ...any) error {
	if pairs[0] == "debug" {
		return nil
	}
	return f.Next.Log(pairs...)
}

type Fields map[string]any

type Merger struct {
	debug      bool
	base, last Fields
}

func (m *Merger) Debug(msg string, fields Fields) {
	all := Fields{}
	maps.Copy(all, m.base)
	maps.Copy(all, fields)
	m.debugAll(msg, all)
}

// Trace keeps its fields, whatever the level.
func (m *Merger) Trace(msg string, fields Fields) {
	m.last = fields
	m.debugAll(msg, fields)
}

func (m *Merger) debugAll(msg string, all Fields) {
	if m.debug {
		fmt.Println(msg, all)
	}
}
