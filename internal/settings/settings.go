// Package settings holds the settings that all drivers share.
package settings

import (
	"fmt"
	"go/ast"
	"go/token"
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

	// The rest is what the driver says of its run, and has no flags.

	// Profile, if set, is what the user has measured.
	Profile Profile
	// Reach is what it can apply of a fix.
	Reach Reach
	// ThisBuildOnly means that it keeps results under a key that has only the files of this build.
	ThisBuildOnly bool
	// FactsOnly means that no check will run on the package.
	FactsOnly bool
	// Explain, if set, picks the code for which the checks record why they are silent.
	Explain func(*token.FileSet, ast.Node) bool
}

// Default returns the settings with no flag given.
func Default() Settings {
	s := Settings{Checks: map[string]bool{}, Level: loggers.Default, Reach: InPackage}
	for _, c := range Checks {
		s.Checks[c.Name] = c.Default
	}
	return s
}

// Key is equal for settings that give equal findings.
func (s Settings) Key() string {
	var profile string
	if s.Profile != nil {
		profile = s.Profile.Key()
	}
	return fmt.Sprint(s.Checks, s.Level, s.Loggers, s.Guards, s.Cold, s.Reach, s.ThisBuildOnly, profile)
}

// FactsKey is equal for settings that give equal summaries.
func (s Settings) FactsKey() string { return fmt.Sprint(s.Loggers) }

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
			isDefault := name == "default" && c.Default
			if name == c.Name || name == "all" || isDefault {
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
