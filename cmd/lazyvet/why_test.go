package main

import (
	"fmt"
	"strings"
	"testing"
)

// silent has one call of each kind that why must explain. A comment names each line.
const silent = `
-- go.mod --
module m.test/m

go 1.26
-- text/text.go --
package text

var Calls int

func Join(words []string) (s string) {
	for _, word := range words {
		s += word + " "
	}
	return s
}

func Counted(words []string) string { return count(Join(words)) }

func count(s string) string { Calls++; return s }

func Hooked(words []string, hook interface{ Run() }) string { hook.Run(); return Join(words) }

func Checked(words []string) string {
	if words == nil {
		panic("no words")
	}
	return Join(words)
}
-- log/log.go --
package log

var Level int

const LevelInfo, LevelDebug = 1, 2

func Debug(s string) { if Level >= LevelDebug { println(s) } }

func Info(s string) { if Level >= LevelInfo { println(s) } }

type Logger interface{ Debug(s string) }

type loud struct{}

func (loud) Debug(s string) { println(s) }

func New() Logger { return loud{} }
-- m.go --
package m

import (
	"m.test/m/log"
	"m.test/m/text"
)

func Found(words []string)   { log.Debug(text.Join(words)) } // found
func Refused(words []string) { log.Debug(text.Checked(words)) } // refused
func Effect(words []string)  { log.Debug(text.Counted(words)) } // effect
func Cheap(words []string)   { log.Debug(first(words)) } // cheap
func Enabled(words []string) { log.Info(text.Join(words)) } // enabled
func Later(words []string)   { defer log.Debug(words[0]) } // deferred

func Unknown(words []string, hook interface{ Run() }) { log.Debug(text.Hooked(words, hook)) } // unknown
func Strict(words []string, l log.Logger)             { l.Debug(text.Join(words)) } // strict

func Ignored(words []string) {
	//lazyvet:ignore eagerarg it is wanted
	log.Debug(text.Join(words)) // ignored
}

func Guarded(words []string) {
	if log.Level >= log.LevelDebug {
		log.Debug(text.Join(words)) // guarded
	}
}

func init() { log.Debug(text.Counted(nil)) } // two rules

func pick(s string, n int) string {
	if n > 3 {
		return ""
	}
	return s
}

func Through(words []string, n int) string { return pick(text.Join(words), n) } // through
func Length(words []string) int            { return len(text.Join(words)) } // derived
func Defer(words []string)                 { defer log.Debug(text.Join(words)) } // deferred argument
func Make(n int) []string                  { return make([]string, n) } // builtin

func Long(words []string) {
	log.Debug(
		words[0], // inside
	)
}

func first(words []string) string { return words[0] } // no call
-- m_test.go --
package m_test

var _ = broken
-- parser.y --
%%
-- parser.go --
package m

func parse(words []string) {
//line parser.y:1
	Found(words)
}
-- m_windows.go --
package m
-- broken/broken.go --
package broken

func F() { missing() }
-- nested/go.mod --
module m.test/nested
-- nested/n.go --
package nested
`

// at returns the place of the line of m.go that has the given comment.
func (s *shell) at(comment string) string {
	text := s.read("m.go")
	return fmt.Sprint("m.go:", strings.Count(text[:strings.Index(text, "// "+comment+"\n")], "\n")+1)
}

func TestWhyNamesTheRule(t *testing.T) {
	s := newShell(t, silent)
	for comment, wants := range map[string][]string{
		"found": {
			"costly and heavy", "none that the program needs", "eagerarg:     finding: ", "fix: Make the call of Debug only if",
			"passed to log.Debug at m.go:8, which ignores it while the level debug is disabled",
		},
		"refused": {"no fix [deliberate-panic, seen]: text.Checked(words) may panic on purpose, at text.go:20"},
		"effect":  {"silent [needed-effect, seen]: it writes to the variable Calls (by way of text.Counted -> text.count)"},
		"unknown": {
			"unknown: it calls text.interface.Run, whose effects are not known (by way of text.Hooked)",
			"no fix [needs-unsafe-fixes]: the program needs no unseen effect",
		},
		"cheap":             {"silent [not-costly]: it is cheap"},
		"enabled":           {"silent [level-enabled]: log.Info logs it at a level that counts as enabled"},
		"strict":            {"silent [strict-implementation]", "one in package log"},
		"ignored":           {"silent [ignore-directive]"},
		"guarded":           {"silent [guarded]"},
		"deferred":          {"all checks:   silent [unchecked]: the call of a go or defer statement"},
		"two rules":         {"silent [needed-effect, seen]", "silent [runs-once]"},
		"through":           {"silent [unclear-skip]: pick skips it on some path"},
		"derived":           {"an input of a value that is returned"},
		"deferred argument": {"silent [deferred-argument]"},
		"builtin":           {"this use of the builtin make"},
		"inside":            {"it is a part of the call that starts on line"},
		"no call":           {"there is no call on this line"},
	} {
		out := s.run(0, "lazyvet why "+s.at(comment))
		for _, want := range wants {
			out.prints(want)
		}
	}
}

func TestWhyTakesBothNamesOfALine(t *testing.T) {
	s := newShell(t, silent)
	s.run(0, "lazyvet why parser.y:1").prints("Found(words)")
	s.run(0, "lazyvet why parser.go:5").prints("Found(words)")
}

func TestWhyTakesSettings(t *testing.T) {
	s := newShell(t, silent)
	s.run(0, "lazyvet why -level warn "+s.at("enabled")+":32:").prints("eagerarg:     finding: ")
	s.run(0, "lazyvet why -checks eagerlocal "+s.at("found")).prints("silent [check-off]")
}

func TestWhyNamesWhatIsWrongWithTheQuestion(t *testing.T) {
	s := newShell(t, silent)
	for _, c := range []struct {
		status         int
		argument, want string
	}{
		{2, "", "why takes one FILE:LINE"},
		{2, "m.go", `"m.go" is not FILE:LINE`},
		{2, "m.go:0", "is not FILE:LINE"},
		{1, "m.go:999", "m.go has no line 999"},
		{1, "none.go:1", "none.go"},
		{1, "go.mod:1", "go.mod is not a Go file"},
		{1, "m_windows.go:1", "is not part of this build"},
		{1, "nested/n.go:1", "nested/n.go is outside the main module"},
		{1, "m_test.go:3", "undefined: broken"},
		{1, "broken/broken.go:3", "does not build"},
		{1, "broken/broken.go:3", "undefined: missing"},
	} {
		if got := s.run(c.status, "lazyvet why "+c.argument).stderr; !strings.Contains(got, c.want) {
			t.Errorf("why %s: got %q, want %q", c.argument, got, c.want)
		}
	}
}
