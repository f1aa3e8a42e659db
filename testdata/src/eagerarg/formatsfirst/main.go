// A wrapper formats before the function that it calls looks at the level.
package main

import (
	"fmt"

	"example/eagerarg/work"
)

type Level int

const (
	LevelDebug Level = iota
	LevelInfo
)

type Logger struct {
	level  Level
	prefix string
}

func (l *Logger) output(level Level, msg string) error {
	if level < l.level {
		return nil
	}
	_, err := fmt.Println(l.prefix + msg)
	return err
}

func (l *Logger) print(level Level, msg string) {
	if level >= l.level {
		fmt.Println(l.prefix + msg)
	}
}

func (l *Logger) Debugf(format string, args ...any) {
	msg := fmt.Sprintf(format, args...) // want "eagerarg"
	l.print(LevelDebug, msg)
}

func (l *Logger) Debugln(args ...any) {
	_ = l.output(LevelDebug, fmt.Sprintln(args...)) // want "eagerarg"
}

func (l *Logger) Logf(level Level, format string, args ...any) error {
	return l.output(level, fmt.Sprintf(format, args...)) // want "eagerarg"
}

func (l *Logger) Infof(format string, args ...any) { l.print(LevelInfo, fmt.Sprintf(format, args...)) }

func main() {
	for level := range Level(2) {
		l, xs := &Logger{level, "> "}, work.Data(int(level))
		l.Debugf("%v", xs)
		l.Debugln(xs)
		fmt.Println(l.Logf(LevelDebug, "%v", xs))
		l.Infof("%v", xs)
	}
}
