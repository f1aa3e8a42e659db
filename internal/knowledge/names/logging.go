package names

import (
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
)

var levelWords = map[string]loggers.Level{
	"trace": loggers.Trace, "tracing": loggers.Trace, "finest": loggers.Trace,
	"debug": loggers.Debug, "debugging": loggers.Debug, "dbg": loggers.Debug, "verbose": loggers.Debug, "vlog": loggers.Debug, "dprint": loggers.Debug, "dlog": loggers.Debug,
	"info": loggers.Info, "notice": loggers.Info,
	"warn": loggers.Warn, "warning": loggers.Warn,
	"error": loggers.Error, "fatal": loggers.Error, "panic": loggers.Error, "critical": loggers.Error,
}

// LevelOf returns the level that an identifier such as Debugf or levelWarn names.
func LevelOf(name string) loggers.Level {
	for _, word := range Words(name) {
		for _, suffix := range []string{"", "f", "ln", "w"} {
			if stem, ok := strings.CutSuffix(word, suffix); ok && levelWords[stem] != loggers.NoLevel {
				return levelWords[stem]
			}
		}
	}
	return loggers.NoLevel
}

// IsThreshold reports whether an identifier is about some log level, without saying which.
func IsThreshold(name string) bool {
	return hasWord(name, "level", "lvl", "lv", "loglevel", "verbosity", "severity", "threshold")
}

// IsSwitch reports whether an identifier says that a facility is on or off.
func IsSwitch(name string) bool {
	return hasWord(name, "enabled", "disabled", "recording", "sampled", "quiet", "silent", "muted")
}

// IsLogger reports whether an identifier, such as logLevel or klog, is about logging.
func IsLogger(name string) bool {
	return slices.ContainsFunc(Words(name), func(word string) bool {
		const longestPrefix = len("zero")
		return word == "verbosity" || word == "zap" || word == "zapcore" || word == "tracer" ||
			strings.HasSuffix(word, "log") && len(word) <= longestPrefix+len("log") && word != "catalog" && word != "dialog" ||
			slices.Contains([]string{"logs", "logger", "logging", "loglevel", "logr", "logrus"}, word)
	})
}
