package names_test

import (
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
)

func TestWords(t *testing.T) {
	for name, want := range map[string]string{
		"": "", "_": "", "debugf": "debugf", "IsDebugEnabled": "is debug enabled",
		"parseHTTPHeader": "parse http header", "LOG_LEVEL": "log level", "utf8Name": "utf name",
		"größeÄndern": "größe ändern",
	} {
		if got := strings.Join(names.Words(name), " "); got != want {
			t.Errorf("Words(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestLevelOf(t *testing.T) {
	for _, test := range []struct {
		name             string
		level, ofMessage loggers.Level
	}{
		{"Debugf", loggers.Debug, loggers.Debug},
		{"Infow", loggers.Info, loggers.Info},
		{"Warningln", loggers.Warn, loggers.Warn},
		{"TraceContext", loggers.Trace, loggers.Trace},
		{"debugError", loggers.Debug, loggers.Debug},
		{"SetDebugPrefix", loggers.Debug, loggers.NoLevel},
		{"LogDebug", loggers.Debug, loggers.Debug},
		{"SaveTrace", loggers.Trace, loggers.NoLevel},
		{"Information", loggers.NoLevel, loggers.NoLevel},
		{"Printf", loggers.NoLevel, loggers.NoLevel},
	} {
		if got := names.LevelOf(test.name); got != test.level {
			t.Errorf("LevelOf(%q) = %v, want %v", test.name, got, test.level)
		}
		if got := names.LevelOfMessage(test.name); got != test.ofMessage {
			t.Errorf("LevelOfMessage(%q) = %v, want %v", test.name, got, test.ofMessage)
		}
	}
}

func TestGuessesOfSummaries(t *testing.T) {
	for name, test := range map[string]struct {
		guess   func(string) bool
		yes, no string
	}{
		"IsThreshold":    {names.IsThreshold, "Level minLvl loglevel verbosity", "leveled solve"},
		"IsSwitch":       {names.IsSwitch, "Enabled IsRecording quiet", "Enable on"},
		"IsLogger":       {names.IsLogger, "log klog zerolog logLevel zapcore myLogger", "catalog dialog changelog login"},
		"IsOneWord":      {names.IsOneWord, "Debug V", "WithError _"},
		"IsV":            {names.IsV, "V v", "Value VLog"},
		"TakesVerbosity": {names.TakesVerbosity, "V VLog vlogf Verbosef", "Log Value logV _"},
		"AsksIfEnabled":  {names.AsksIfEnabled, "Enabled IsDebug V", "v Ready"},
		"IsLogMethod":    {names.IsLogMethod, "Info Debugf Log logAttrs", "Error Warn Print"},
		"DerivesLogger":  {names.DerivesLogger, "With WithFields withName Named", "Name NamedError New"},
		"IsAssertion":    {names.IsAssertion, "Assertf assertSorted requireAdmin", "assertion mustAssert _"},
		"MakesError":     {names.MakesError, "Err Errorf wrapError errNotFound", "Close interrupt"},
		"ReportsError":   {names.ReportsError, "Error errorf Fatalln", "Err logError"},
		"IsStringMethod": {names.IsStringMethod, "String", "string GoString"},
		"FillsBuffer":    {names.FillsBuffer, "Read ReadAt", "ReadFrom Write"},
	} {
		for want, list := range map[bool]string{true: test.yes, false: test.no} {
			for word := range strings.FieldsSeq(list) {
				if test.guess(word) != want {
					t.Errorf("%s(%q) = %v", name, word, !want)
				}
			}
		}
	}
}
