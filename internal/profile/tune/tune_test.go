package tune_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/profile"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
	"github.com/lazyvet/lazyvet/internal/profile/tune"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

// enter makes a module of an archive in testdata, and makes that the working directory.
func enter(t *testing.T, name string) {
	t.Helper()
	dir := testmod.New(t, read(t, filepath.Join("testdata", name+".txtar")))
	testmod.Write(t, dir, "-- go.mod --\nmodule m\ngo 1.26.0\n")
	testmod.RequireLazy(t, dir, "../../..")
	t.Chdir(dir)
}

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func lazyvetProfile(t *testing.T, input string, wantStatus int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	if status := profile.Main(args, profile.Console{Stdin: strings.NewReader(input), Stdout: &out, Stderr: &errs}); status != wantStatus {
		t.Fatalf("exit status %d, want %d\n%s%s", status, wantStatus, &out, &errs)
	}
	return out.String(), errs.String()
}

func expect(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func TestFix(t *testing.T) {
	enter(t, "evens")
	stdout, stderr := lazyvetProfile(t, "2000", 0, "-fix", "run", ".")
	if stdout != "2\n" {
		t.Errorf("standard output is %q, want that of one run", stdout)
	}
	expect(t, stderr, "will run several times", "kept: delay span(", "kept: delay evens(", "allocations", "x less", "made 2 changes in 1 file")
	expect(t, read(t, "main.go"), "tail lazy.Thunk[*list]", "return span(lo+1, hi) })", "return evens(l.tail.Force()) })")
}

func TestNeedsAWholeRun(t *testing.T) {
	_, err := tune.Run(t.Context(), nil, &saved.Profile{Partial: "tests failed"}, tune.Options{Write: true})
	if err == nil || err.Error() != "no file was changed: tests failed" {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestNeedsTheProfiledText(t *testing.T) {
	enter(t, "evens")
	p := &saved.Profile{
		Suggestions: []saved.Suggestion{{Site: saved.Site{Posn: "main.go:1:1", File: "m/main.go", Line: 1, Col: 1}}},
		Sources:     map[string]string{"m/main.go": "package main"},
	}
	_, err := tune.Run(t.Context(), nil, p, tune.Options{Write: true})
	if err == nil || !strings.Contains(err.Error(), "main.go has changed since it was profiled") {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestWrongCalls(t *testing.T) {
	_, stderr := lazyvetProfile(t, "", 2, "-fix", "show", "saved.json")
	expect(t, stderr, "need run or test")
	_, stderr = lazyvetProfile(t, "", 2, "-api", "run", ".")
	expect(t, stderr, "-api needs -fix")
}
