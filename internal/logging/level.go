// Package logging knows the vocabulary of log levels, and the loggers whose
// guards are declared and not inferred.
package logging

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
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

var levelWords = map[string]Level{
	"trace": Trace, "tracing": Trace, "finest": Trace,
	"debug": Debug, "debugging": Debug, "dbg": Debug, "verbose": Debug, "vlog": Debug, "dprint": Debug, "dlog": Debug,
	"info": Info, "notice": Info,
	"warn": Warn, "warning": Warn,
	"error": Error, "fatal": Error, "panic": Error, "critical": Error,
}

// LevelOf returns the level that an identifier such as Debugf or levelWarn names.
func LevelOf(name string) Level {
	for _, word := range Words(name) {
		for _, suffix := range []string{"", "f", "ln", "w"} {
			if stem, ok := strings.CutSuffix(word, suffix); ok && levelWords[stem] != NoLevel {
				return levelWords[stem]
			}
		}
	}
	return NoLevel
}

// NamesThreshold reports whether an identifier is about some log level, without saying which.
func NamesThreshold(name string) bool {
	return hasWord(name, "level", "lvl", "lv", "loglevel", "verbosity", "severity", "threshold")
}

// NamesSwitch reports whether an identifier says that a facility is on or off.
func NamesSwitch(name string) bool {
	return hasWord(name, "enabled", "disabled", "recording", "sampled", "quiet", "silent", "muted")
}

// NamesLogger reports whether an identifier, such as logLevel or klog, is about logging.
func NamesLogger(name string) bool {
	return slices.ContainsFunc(Words(name), func(word string) bool {
		const longestPrefix = len("zero")
		return word == "verbosity" || word == "zap" || word == "zapcore" || word == "tracer" ||
			strings.HasSuffix(word, "log") && len(word) <= longestPrefix+len("log") && word != "catalog" && word != "dialog" ||
			slices.Contains([]string{"logs", "logger", "logging", "loglevel", "logr", "logrus"}, word)
	})
}

func hasWord(name string, words ...string) bool {
	return slices.ContainsFunc(Words(name), func(word string) bool { return slices.Contains(words, word) })
}

// Words splits an identifier into words in lower case.
func Words(name string) []string {
	var words []string
	runes := []rune(name)
	start := 0
	for i := 0; i <= len(runes); i++ {
		ends := i == len(runes) || !unicode.IsLetter(runes[i])
		begins := !ends && i > start && unicode.IsUpper(runes[i]) &&
			(unicode.IsLower(runes[i-1]) || i+1 < len(runes) && unicode.IsLower(runes[i+1]))
		if (ends || begins) && i > start {
			words = append(words, strings.ToLower(string(runes[start:i])))
			start = i
		}
		if ends {
			start = i + 1
		}
	}
	return words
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
