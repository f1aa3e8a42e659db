// Package api hides its loggers behind an interface.
package api

import "fmt"

type Level int

const (
	LevelDebug Level = iota
	LevelInfo
)

type Logger interface {
	Debug(msg string)
	Enabled(level Level) bool
}

func New(level Level) Logger { return &printer{level} }
func Nop() Logger            { return nop{} }

type printer struct{ level Level }

func (p *printer) Enabled(level Level) bool { return level >= p.level }

func (p *printer) Debug(msg string) {
	if p.level <= LevelDebug {
		fmt.Println(msg)
	}
}

type nop struct{}

func (nop) Enabled(Level) bool { return false }
func (nop) Debug(string)       {}
