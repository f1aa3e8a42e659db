// Package loggers knows the log levels, and the loggers whose guards are
// declared and not inferred.
package loggers

import (
	"fmt"
	"strconv"
	"strings"
)

// A Level says how verbose a message is. Named levels and the numbers of V(n)
// share one scale.
type Level int

const (
	NoLevel Level = iota // not known
	Error
	Warn
	Info  // V(0)
	Debug = Info + 4
	Trace = Info + 6

	// Default is the most verbose level that counts as enabled: V(2).
	Default = Info + 2
)

// V returns the level of numeric verbosity n.
func V(n int) Level { return Info + Level(max(n, 0)) }

// String returns the level in the form that ParseLevel takes.
func (l Level) String() string {
	switch l {
	case NoLevel:
		return "unknown"
	case Error:
		return "error"
	case Warn:
		return "warn"
	case Default:
		return "info"
	case Debug:
		return "debug"
	case Trace:
		return "trace"
	}
	return strconv.Itoa(int(l - Info))
}

// ParseLevel reads the name of a level, or a verbosity. As a threshold, "info"
// takes in the verbosities below debug output, 1 and 2.
func ParseLevel(text string) (Level, error) {
	if n, err := strconv.Atoi(text); err == nil && n >= 0 {
		return V(n), nil
	}
	for _, level := range []Level{Error, Warn, Default, Debug, Trace} {
		if strings.EqualFold(text, level.String()) {
			return level, nil
		}
	}
	return NoLevel, fmt.Errorf("unknown level %q: want error, warn, info, debug, trace or a verbosity such as 4", text)
}

// Describe names the level of a message.
func (l Level) Describe() string {
	switch {
	case l == Info:
		return "info"
	case l == Debug || l == Trace || l < Info:
		return l.String()
	}
	return fmt.Sprintf("V(%d)", l-Info)
}
