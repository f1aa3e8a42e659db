// Package loggers knows the log levels, and the loggers whose guards are
// declared and not inferred.
package loggers

import (
	"fmt"
	"strconv"
	"strings"
)

// A Level says how verbose a message is, or which messages count as enabled.
// The numbers of V(n) take every other place on the scale. The named levels lie
// between them, so that a message keeps the name that its code gives it.
type Level int

const (
	NoLevel Level = iota // not known
	Error
	Warn
	Info // V(0)

	// Default is the most verbose level that counts as enabled: V(2).
	Default = Info + 2*step
	// Muted is the info of a logger that discards it by default.
	Muted = Default + 1
	Debug = Info + 4*step - 1
	Trace = Info + 6*step - 1

	step = 2
)

// V returns the level of numeric verbosity n.
func V(n int) Level { return Info + step*Level(max(n, 0)) }

var levelNames = map[Level]string{
	NoLevel: "unknown", Error: "error", Warn: "warn", Info: "info", Muted: "muted", Debug: "debug", Trace: "trace",
}

// String returns the name of the level, or its verbosity. That of Default is "info", as in [ParseLevel].
func (l Level) String() string {
	if l == Default {
		return levelNames[Info]
	}
	if name, ok := levelNames[l]; ok && l != Info {
		return name
	}
	return strconv.Itoa(int(l-Info) / step)
}

// ParseLevel reads the most verbose level that counts as enabled. A name takes
// in the verbosities that go with it: 2 for info, 4 for debug and 6 for trace.
func ParseLevel(text string) (Level, error) {
	level, err := parseMessageLevel(text)
	switch {
	case level == Debug || level == Trace:
		return level + 1, nil
	case strings.EqualFold(text, levelNames[Info]):
		return Default, nil
	}
	return level, err
}

func parseMessageLevel(text string) (Level, error) {
	if n, err := strconv.Atoi(text); err == nil && n >= 0 {
		return V(n), nil
	}
	for level, name := range levelNames {
		if level != NoLevel && strings.EqualFold(text, name) {
			return level, nil
		}
	}
	return NoLevel, fmt.Errorf("unknown level %q: want error, warn, info, debug, trace or a verbosity such as 4", text)
}

// Describe names the level of a message.
func (l Level) Describe() string {
	if l == Muted {
		return levelNames[Info]
	}
	if name, ok := levelNames[l]; ok {
		return name
	}
	return "V(" + strconv.Itoa(int(l-Info)/step) + ")"
}
