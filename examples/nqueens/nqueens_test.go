package nqueens_test

import (
	"os"
	"testing"

	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/fix"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

func TestAfterIsWhatFixMakesOfBefore(t *testing.T) {
	dir := testmod.New(t, "-- go.mod --\nmodule m\ngo 1.26.0\n-- main.go --\n"+read(t, "before/main.go"))
	testmod.RequireLazy(t, dir, "../..")
	options := workspace.Options{Config: load.Config{Dir: dir, Patterns: []string{"."}}, Driver: checks.Driver(settings.Default(), nil)}
	result, err := fix.Run(t.Context(), options, true)
	if err != nil {
		t.Fatal(err)
	}
	if got := read(t, dir+"/main.go"); got != read(t, "after/main.go") || len(result.Left) > 0 {
		t.Errorf("-fix leaves %d findings, and makes this, which should be after/main.go:\n%s", len(result.Left), got)
	}
}

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
