package main

import (
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

func TestCounts(t *testing.T) {
	dir := testmod.New(t, `
-- go.mod --
module m

go 1.26
-- m.go --
package m

var calls int

func or(first, second string) string {
	if first != "" {
		return first
	}
	return second
}

func counted(words []string) (s string) {
	for _, word := range words {
		s += word + " "
		calls++
	}
	return s
}

func Often(name string, words []string) string { return or(name, counted(words)) }

func init() { println(or(name, counted(nil))) }

var name string
`)
	c, err := count(t.Context(), load.Config{Dir: dir, Patterns: []string{"."}}, settings.Default(), "runs-once")
	if err != nil {
		t.Fatal(err)
	}
	for rule, want := range map[finding.Rule]tally{"needed-effect": {2, 1}, "runs-once": {1, 0}} {
		if got := c.byRule[key{settings.EagerArg, rule}]; got != want {
			t.Errorf("%s hides %+v, want %+v", rule, got, want)
		}
	}
	if len(c.sites) != 1 || !strings.Contains(c.sites[0], "m.go:22:") {
		t.Errorf("the sites of runs-once are %q", c.sites)
	}
}
