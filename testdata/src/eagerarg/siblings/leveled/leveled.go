// Package leveled has loggers that keep their levels to themselves.
package leveled

import "fmt"

type Level int8

const (
	Trace Level = iota
	Debug
	Info
	Warn
)

type Logger struct{ least Level }

var std = New(Info)

func New(least Level) *Logger { return &Logger{least} }
func SetLevel(least Level)    { std.least = least }
func Default() *Logger        { return std }

func (l *Logger) Wants(level Level) bool {
	if l == nil {
		return false
	}
	return l.least <= level
}

func (l *Logger) Log(level Level, msg string) {
	if l == nil || level < l.least {
		return
	}
	fmt.Println(level, msg)
}

func (l *Logger) logf(level Level, format string, args ...any) {
	if l.Wants(level) {
		fmt.Printf(format+"\n", args...)
	}
}

func (l *Logger) Debugf(format string, args ...any) { l.logf(Debug, format, args...) }
func (l *Logger) Infof(format string, args ...any)  { l.logf(Info, format, args...) }
func Debugf(format string, args ...any)             { std.Debugf(format, args...) }

type Plain struct{ level Level }

func NewPlain(level Level) *Plain { return &Plain{level} }
func (p *Plain) Level() Level     { return p.level }

func (p *Plain) Debug(msg string) {
	if p.level > Debug {
		return
	}
	fmt.Println(msg)
}

type Hushed struct{ level Level }

func NewHushed(level Level) *Hushed { return &Hushed{level} }
func (h *Hushed) Quiet() bool       { return h.level >= Info }

func (h *Hushed) Debug(msg string) {
	if h.level <= Debug {
		fmt.Println(msg)
	}
}

// Odd has a DebugEnabled that is false at a level where Debug prints.
type Odd struct{ level Level }

func NewOdd(level Level) *Odd     { return &Odd{level} }
func (o *Odd) DebugEnabled() bool { return o.level == Debug }

func (o *Odd) Debug(msg string) {
	if o.level <= Debug {
		fmt.Println(msg)
	}
}
