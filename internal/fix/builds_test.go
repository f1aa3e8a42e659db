package fix

import (
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

const notes = `
-- NOTES/notes.go --
package notes

import "github.com/lazyvet/lazyvet/lazy"

type Note struct {
	ID   int
	Text lazy.Thunk[string]
}

func New(next *int, text string) Note {
	*next++
	return Note{*next, lazy.Delay(func() string { return render([]string{text, text}) })}
}

func Several() (all []Note) {
	for range 3 {
		all = append(all, New(new(int), render([]string{"a", "b"})))
	}
	return all
}
` + render

func TestImportersAside(t *testing.T) {
	const importer = "package main\n\nimport \"m.test/internal/notes\"\n\nfunc main() { notes.New(new(int), \"text\") }\n"
	module := goMod + strings.Replace(notes, "NOTES", "internal/notes", 1)
	for _, test := range []struct{ about, files, left string }{
		{"none", module, ""},
		{"a nested module", module + "-- examples/go.mod --\nmodule m.test/examples\n-- examples/main.go --\n" + importer, "examples/main.go"},
		{"_examples", module + "-- _examples/a/main.go --\n" + importer, "_examples/a/main.go"},
		{"testdata", module + "-- internal/notes/testdata/main.go --\n" + importer, "testdata/main.go"},
		{"the module above", strings.Replace(goMod, "m.test", "m.test/internal/tools", 1) + strings.Replace(notes, "NOTES", "notes", 1), "-api"},
	} {
		t.Run(test.about, func(t *testing.T) {
			dir := testmod.New(t, test.files)
			testmod.RequireLazy(t, dir, "../..")
			result := run(t, options(dir), false)
			if wantLeft(t, result, strings.Fields(test.left)...); (len(result.Fixed) > 0) != (test.left == "") {
				t.Errorf("made %v", result.Fixed)
			}
		})
	}
}

func TestRecoverAboveALibrarysCallback(t *testing.T) {
	dir := testmod.New(t, goMod+`
-- lib/lib.go --
package lib

type Rows [][]string

func (r Rows) Len() int      { return len(r) }
func (r Rows) Swap(i, j int) { r[i], r[j] = r[j], r[i] }
func (r Rows) Less(i, j int) bool {
	key := render(r[i][1:])
	if len(r[i]) != len(r[j]) {
		return len(r[i]) < len(r[j])
	}
	return key < "m"
}
`+render+`
-- app/app.go --
package app

import (
	"sort"

	"m.test/lib"
)

func Try(rows lib.Rows) (failed bool) {
	defer func() { failed = recover() != nil }()
	sort.Sort(rows)
	return false
}
`)
	wantLeft(t, run(t, options(dir), false), "the defer at app.go:10 recovers")
}

const tryOnPlan9 = `
func Try(xs []string) (failed bool) {
	defer func() { failed = recover() != nil }()
	SHOW(xs, false)
	return false
}
`

func TestRecoverInAnotherBuild(t *testing.T) {
	module := goMod + strings.Replace(early, "xs[i]", "xs[2*i]", 1)
	importer := "-- app/try_plan9.go --\npackage app\n\nimport \"m.test/lib\"\n" + strings.Replace(tryOnPlan9, "SHOW", "lib.Show", 1)
	wantLeft(t, run(t, options(testmod.New(t, module+importer)), false), "the defer at try_plan9.go:6 recovers")

	o := options(testmod.New(t, module+"-- lib/try_plan9.go --\npackage lib\n"+strings.Replace(tryOnPlan9, "SHOW", "Show", 1)))
	wantLeft(t, run(t, o, false), "recovers")
	graph, err := load.List(t.Context(), o.Config)
	if err != nil {
		t.Fatal(err)
	}
	report, err := o.Driver.Run(t.Context(), graph.Roots)
	if err != nil || len(report.Findings) != 1 || len(report.Findings[0].Fixes) > 0 {
		t.Errorf("got %+v, %v; want one finding, with no fix", report, err)
	}
}
