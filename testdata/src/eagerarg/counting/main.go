// A logger that counts what it drops must still be called.
package main

import (
	"fmt"

	"example/eagerarg/work"
)

type logger struct {
	debug          bool
	calls, dropped int
	recent         []string
}

func (l *logger) Debug(msg string) {
	l.calls++
	if !l.debug {
		l.dropped++
		return
	}
	fmt.Println(msg)
}

func (l *logger) Debugf(format string, args ...any) {
	l.calls++
	if l.debug {
		fmt.Println(fmt.Sprintf(format, args...))
	}
}

// Trace keeps every message, so it needs them all.
func (l *logger) Trace(msg string) {
	l.recent = append(l.recent, msg)
	if l.debug {
		fmt.Println(msg)
	}
}

// DebugFlip changes the level before it looks at it.
func (l *logger) DebugFlip(msg string) {
	l.debug = !l.debug
	if l.debug {
		fmt.Println(msg)
	}
}

// DebugFirst looks into its argument at any level.
func (l *logger) DebugFirst(text string) {
	l.calls++
	first := text[0]
	if l.debug {
		fmt.Println(first)
	}
}

func handle(l *logger, xs []int) {
	l.Debug(work.Dump(xs))                     // want "eagerarg"
	l.Debugf("%d: %s", len(xs), work.Dump(xs)) // want "eagerarg"
	l.Trace(work.Dump(xs))
	l.DebugFirst(work.Dump(xs)) // want `eagerarg.*no fix: .*does other things`
	l.DebugFlip(work.Dump(xs))  // want `eagerarg.*no fix: .*cannot tell`
}

func main() {
	l := new(logger)
	for i := range 4 {
		handle(l, work.Data(i))
	}
	fmt.Println(l.calls, l.dropped, l.recent)
}
