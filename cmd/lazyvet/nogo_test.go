package main

import (
	"flag"
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

// asUnderNogo hides from the analyzers, until the test ends, what Bazel's nogo does not provide.
func asUnderNogo(t *testing.T, analyzers []*analysis.Analyzer) {
	for _, a := range analyzers {
		run := a.Run
		t.Cleanup(func() { a.Run = run })
		a.Run = func(pass *analysis.Pass) (any, error) {
			pass.ReadFile, pass.Module, pass.IgnoredFiles, pass.OtherFiles = nil, nil, nil, nil
			return run(pass)
		}
		asUnderNogo(t, a.Requires)
	}
}

// Like nogo, the driver has no facts for the standard library.
func TestNogoConditions(t *testing.T) {
	d := checks.Driver(settings.Default(), nil)
	asUnderNogo(t, d.Analyzers)
	dir := testmod.New(t, program+"-- subtitle.go --\n"+subtitle+`-- words.go --
package m

import (
	"cmp"
	"strings"
)

func Words(name string, words []string) string { return cmp.Or(name, strings.Join(words, " ")) }
`)
	graph, err := load.List(t.Context(), load.Config{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	if out, err := d.Run(t.Context(), graph.Roots); err != nil || len(out.Findings) != 3 || len(out.Notices) > 0 {
		t.Errorf("got %+v, %v; want three findings", out, err)
	}
}

func TestNogoFindsTheFilesOfOtherBuilds(t *testing.T) {
	d := checks.Driver(settings.Default(), nil)
	asUnderNogo(t, d.Analyzers)
	const source = `-- go.mod --
module m

go 1.26.0
-- a.go --
package m

import (
	"fmt"
	"sync"
)

var word = sync.OnceValue(func() string { return fmt.Sprint(1, 2) })
`
	for others, want := range map[string]int{"": 1, "-- a_plan9.go --\npackage m\n\nvar _ = word()\n": 0} {
		graph, err := load.List(t.Context(), load.Config{Dir: testmod.New(t, source+others)})
		if err != nil {
			t.Fatal(err)
		}
		if out, err := d.Run(t.Context(), graph.Roots); err != nil || len(out.Findings) != want {
			t.Errorf("got %+v, %v; want %d findings", out, err, want)
		}
	}
}

// nogo can set only the flags of an analyzer.
func TestSettingsAreAnalyzerFlags(t *testing.T) {
	var flags flag.FlagSet
	new(settings.Default()).Register(&flags)
	for _, a := range checks.Driver(settings.Default(), nil).Analyzers {
		flags.VisitAll(func(f *flag.Flag) {
			if a.Flags.Lookup(f.Name) == nil {
				t.Errorf("%s has no flag %s", a.Name, f.Name)
			}
		})
	}
}
