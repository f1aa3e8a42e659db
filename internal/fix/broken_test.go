package fix

import (
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

func TestGoesOnPastBrokenCode(t *testing.T) {
	const (
		badTest  = "-- lib/bad_test.go --\npackage lib\n\nvar _ = absent\n"
		importer = "-- app/app.go --\npackage app\n\nimport \"m.test/lib\"\n\nfunc F() { lib.Show(absent, true) }\n"
		recovers = "\nfunc try() { defer func() { _ = recover() }() }\n"
	)
	mayPanic := strings.Replace(early, "xs[i]", "xs[2*i]", 1)
	for _, test := range []struct{ about, files, leftOut, refusal string }{
		{"a test", early + badTest, "bad_test.go of m.test/lib", ""},
		{"a test's syntax", early + badTest + "func f( {\n", "bad_test.go of m.test/lib", ""},
		{"a test's import", early + "-- lib/bad_test.go --\npackage lib\n\nimport _ \"m.test/absent\"\n", "bad_test.go", ""},
		{"an importer", mayPanic + importer, "build: m.test/app", ""},
		{"a stranger that recovers", mayPanic + "-- other/o.go --\npackage other\n\nvar _ = absent\n" + recovers, "m.test/other", ""},
		{"a test that recovers", mayPanic + badTest + recovers, "bad_test.go", "recover"},
		{"an importer that recovers", mayPanic + importer + recovers, "m.test/app", "app/app.go, which does not build, may recover"},
		{
			"a test, and another build", strings.Replace(early, "xs[i]", "clean(xs[i])", 1) + badTest +
				"-- lib/clean.go --\n//go:build !counted\n\npackage lib\n\nfunc clean(s string) string { return s }\n" +
				"-- lib/counted.go --\n//go:build counted\n\npackage lib\n\nvar n int\n\nfunc clean(s string) string { n++; return s }\n",
			"bad_test.go", "-tags counted",
		},
	} {
		t.Run(test.about, func(t *testing.T) {
			result := run(t, options(testmod.New(t, goMod+test.files)), true)
			if result.Broken == nil || !strings.Contains(result.Broken.Error(), test.leftOut) {
				t.Errorf("got %v, want %q left out", result.Broken, test.leftOut)
			}
			if test.refusal != "" {
				wantLeft(t, result, test.refusal)
			} else if wantLeft(t, result); len(result.Fixed) != 1 {
				t.Errorf("made %v, want one change", result.Fixed)
			}
		})
	}
}

func TestKeepsWhatBrokenCodeUses(t *testing.T) {
	module := goMod + strings.Replace(notes, "NOTES", "internal/notes", 1)
	const use = "\n\nimport \"m.test/internal/notes\"\n\nvar _ = notes.New(absent, \"text\")\n"
	for name, text := range map[string]string{
		"internal/notes/in_test.go":  "package notes\n\nvar _ = New(absent, \"text\")\n",
		"internal/notes/out_test.go": "package notes_test" + use,
		"app/app.go":                 "package app" + use,
	} {
		dir := testmod.New(t, module+"-- "+name+" --\n"+text)
		testmod.RequireLazy(t, dir, "../..")
		wantLeft(t, run(t, options(dir), false), name[strings.LastIndex(name, "/")+1:])
	}
}
