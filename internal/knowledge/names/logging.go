package names

import (
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
)

var levelWords = map[string]loggers.Level{
	"trace": loggers.Trace, "tracing": loggers.Trace, "finest": loggers.Trace,
	"debug": loggers.Debug, "debugging": loggers.Debug, "dbg": loggers.Debug, "verbose": loggers.Debug,
	"vlog": loggers.Debug, "dprint": loggers.Debug, "dlog": loggers.Debug,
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

// AsksIfRecording reports whether a function is one like the IsRecording of a span.
func AsksIfRecording(name string) bool { return hasWord(name, "recording") }

// IsLogger reports whether an identifier, such as logLevel or klog, is about logging.
func IsLogger(name string) bool { return slices.ContainsFunc(Words(name), isLoggerWord) }

func isLoggerWord(word string) bool {
	switch word {
	case "logs", "logger", "logging", "loglevel", "logr", "logrus", "zap", "zapcore", "tracer", "verbosity":
		return true
	case "catalog", "dialog":
		return false
	}
	return strings.HasSuffix(word, "log") && len(word) <= len("zerolog")
}

// LevelOfMessage is like LevelOf, for a method that takes a message. Debugf, DebugContext
// and LogDebug log; SaveTrace, and a name of more words such as SetDebugPrefix, do something else.
func LevelOfMessage(name string) loggers.Level {
	switch words := Words(name); {
	case len(words) == 0 || len(words) > 2:
		return loggers.NoLevel
	case TakesRecord(words[0]):
		return LevelOf(name)
	default:
		return LevelOf(words[0])
	}
}

// IsOneWord tells Debug(ctx), which starts a message, from WithError(err), which only mentions a level.
func IsOneWord(name string) bool { return len(Words(name)) == 1 }

// IsV reports whether a function is glog's V, whose argument is a level whatever that is called.
func IsV(name string) bool { return name == "V" || name == "v" }

// TakesVerbosity reports whether a higher number means a less important message to a function such as V or Verbosef.
func TakesVerbosity(name string) bool {
	return startsWithWord(name, "v", "vlog", "vlogf", "verbose", "verbosef")
}

// AsksIfEnabled reports whether a function that returns a bool is one like Enabled
// or IsDebug. That serves findings; no fix rests on it.
func AsksIfEnabled(name string) bool {
	return IsSwitch(name) || LevelOf(name) != loggers.NoLevel || name == "V"
}

// IsLogMethod reports whether a method makes its type a logger. Error and Warn do not: other things have them too.
func IsLogMethod(name string) bool {
	return LevelOf(name) >= loggers.Info || strings.HasPrefix(strings.ToLower(name), "log")
}

// TakesRecord reports whether a method, such as Log or Printf, takes a message and leaves the level to its receiver.
func TakesRecord(name string) bool {
	return IsOneWord(name) && hasWord(name, "log", "logf", "print", "printf", "println")
}

// DerivesLogger reports whether a function, such as With or Named, makes a logger with more fields.
func DerivesLogger(name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, "with") || name == "named"
}

// AffirmsLevel returns the level that a test such as DebugEnabled or IsTrace says is on.
func AffirmsLevel(name string) loggers.Level {
	for _, word := range Words(name) {
		if levelWords[word] == loggers.NoLevel && !slices.Contains([]string{"is", "enabled", "on", "level", "log", "logging"}, word) {
			return loggers.NoLevel
		}
	}
	return LevelOf(name)
}
