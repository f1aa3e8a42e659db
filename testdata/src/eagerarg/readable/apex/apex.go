// Package apex makes an entry before it tests the level.
package apex

import "fmt"

const DebugLevel = 0

type Logger struct{ Level int }

type Entry struct{ Logger *Logger }

func NewEntry(l *Logger) *Entry { return &Entry{l} }

func (l *Logger) Debug(msg string) { NewEntry(l).Debug(msg) }

func (e *Entry) Debug(msg string) {
	if DebugLevel >= e.Logger.Level {
		fmt.Println(msg)
	}
}
