package settings

import (
	"flag"
	"maps"
	"slices"
	"strings"
)

// Register adds the flags that set s.
func (s *Settings) Register(flags *flag.FlagSet) {
	flags.Var(value{s.SetChecks, s.checkList}, "checks",
		"the checks to run: a `list` of names, \"all\", or changes to the default such as -eagerlocal,+reforce")
	flags.Var(value{s.SetLevel, func() string { return s.Level.String() }}, "level",
		"the lowest log `level` that counts as enabled: error, warn, info, debug, trace, or a verbosity")
	flags.Func("logger", "declare a logging function, as `NAME=LEVEL[:GUARD]`; may be repeated", s.AddLoggers)
	flags.Func("guard", "the `NAME` of a function that tells whether logging is on; may be repeated", s.AddGuards)
	flags.BoolVar(&s.Cold, "cold", s.Cold, "also report waste in tests, and in code that seldom runs")
}

func (s *Settings) checkList() string {
	if maps.Equal(s.Checks, Default().Checks) {
		return "default"
	}
	names := slices.Sorted(maps.Keys(s.Checks))
	return strings.Join(slices.DeleteFunc(names, func(name string) bool { return !s.Checks[name] }), ",")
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
