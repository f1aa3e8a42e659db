// Package settings holds the settings that all drivers share.
package settings

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
)

// Settings say what is reported, and how far a fix may go.
type Settings struct {
	// Checks has the names of the checks that are on.
	Checks map[string]bool
	// Level is the most verbose log level that counts as enabled.
	Level loggers.Level
	// Loggers and Guards are the user's own.
	Loggers []loggers.Logger
	Guards  []string
	// Cold asks for the waste in tests, and in code that seldom runs.
	Cold bool
	// Reach is what the driver can apply of a fix. It is no flag.
	Reach Reach
}

// Current is read by the analyzers, whose API leaves no other place for
// settings. It must not change once they run.
var Current = Default()

// Default returns the settings with no flag given.
func Default() Settings {
	s := Settings{Checks: map[string]bool{}, Level: loggers.Default, Reach: InPackage}
	for _, c := range Checks {
		s.Checks[c.Name] = c.Default
	}
	return s
}

// Key is equal for settings that give equal results.
func (s Settings) Key() string { return fmt.Sprint(s) }

// SetChecks reads a list such as "eagerarg,earlyforce", "all", or
// "-eagerlocal,+reforce". A list that begins with a sign starts from the default.
func (s *Settings) SetChecks(list string) error {
	checks := map[string]bool{}
	for i, item := range strings.Split(list, ",") {
		item = strings.TrimSpace(item)
		name := strings.TrimLeft(item, "+-")
		if i == 0 && name != item {
			checks = Default().Checks
		}
		if _, err := LookupCheck(name); err != nil && name != "all" && name != "default" {
			return err
		}
		for _, c := range Checks {
			if name == c.Name || name == "all" || name == "default" && c.Default {
				checks[c.Name] = !strings.HasPrefix(item, "-")
			}
		}
	}
	s.Checks = checks
	return nil
}

// SetLevel reads the name of a log level, or a verbosity.
func (s *Settings) SetLevel(text string) error {
	level, err := loggers.ParseLevel(text)
	if err == nil {
		s.Level = level
	}
	return err
}

// AddLoggers reads declarations of loggers, separated by semicolons.
func (s *Settings) AddLoggers(list string) error {
	for text := range strings.SplitSeq(list, ";") {
		logger, err := loggers.ParseLogger(text)
		if err != nil {
			return err
		}
		s.Loggers = append(s.Loggers, logger)
	}
	return nil
}

// AddGuards reads names of guard functions, separated by commas.
func (s *Settings) AddGuards(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		if name = strings.TrimSpace(name); !strings.Contains(name, ".") {
			return fmt.Errorf("guard %q: want a name such as example.com/log.Logger.Wants", name)
		}
		s.Guards = append(s.Guards, name)
	}
	return nil
}

// Register adds the flags that set Current.
func Register(flags *flag.FlagSet) {
	flags.Var(value{Current.SetChecks, checkList}, "checks",
		"the checks to run: a `list` of names, \"all\", or changes to the default such as -eagerlocal,+reforce")
	flags.Var(value{Current.SetLevel, func() string { return Current.Level.String() }}, "level",
		"the lowest log `level` that counts as enabled: error, warn, info, debug, trace, or a verbosity")
	flags.Func("logger", "declare a logging function, as `NAME=LEVEL[:GUARD]`; may be repeated", Current.AddLoggers)
	flags.Func("guard", "the `NAME` of a function that tells whether logging is on; may be repeated", Current.AddGuards)
	flags.BoolVar(&Current.Cold, "cold", Current.Cold, "also report waste in tests, and in code that seldom runs")
}

func checkList() string {
	if maps.Equal(Current.Checks, Default().Checks) {
		return "default"
	}
	names := slices.Sorted(maps.Keys(Current.Checks))
	return strings.Join(slices.DeleteFunc(names, func(name string) bool { return !Current.Checks[name] }), ",")
}

// A value is a flag that shows its current setting.
type value struct {
	set  func(string) error
	show func() string
}

func (v value) Set(text string) error { return v.set(text) }

func (v value) String() string {
	if v.show == nil { // package flag asks the zero value
		return ""
	}
	return v.show()
}
