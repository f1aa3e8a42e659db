package settings

import (
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
)

func TestSetChecks(t *testing.T) {
	for list, want := range map[string][3]bool{ // eagerarg, eagerlocal, reforce
		"eagerarg":             {true, false, false},
		"all":                  {true, true, true},
		"all,-eagerarg":        {false, true, true},
		"default, reforce":     {true, true, true},
		"-eagerlocal,+reforce": {true, false, true},
	} {
		s := Default()
		if err := s.SetChecks(list); err != nil {
			t.Fatal(err)
		}
		if got := [3]bool{s.Checks[EagerArg], s.Checks[EagerLocal], s.Checks[Reforce]}; got != want {
			t.Errorf("%q turns on %v, want %v", list, got, want)
		}
	}
}

func TestWrongSettingsNameTheCause(t *testing.T) {
	s := Default()
	for cause, err := range map[string]error{
		`unknown check "eager"`:   s.SetChecks("eagerarg,eager"),
		`unknown level "loud"`:    s.SetLevel("loud"),
		"want NAME=LEVEL":         s.AddLoggers("Debugf"),
		"not a Go expression":     s.AddLoggers("a.B=debug:$0.On("),
		`guard "On": want a name`: s.AddGuards("On"),
	} {
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
	if s.Key() != Default().Key() {
		t.Errorf("a wrong setting changed %s", s.Key())
	}
}

func TestKeyFollowsSettings(t *testing.T) {
	s := Default()
	s.Level = loggers.Debug
	if s.Key() == Default().Key() {
		t.Error("the key ignores the level")
	}
}
