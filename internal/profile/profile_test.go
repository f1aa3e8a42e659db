package profile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func run(args ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = Main(args, Console{Stdout: &out, Stderr: &errs})
	return status, out.String(), errs.String()
}

func TestRunThenShow(t *testing.T) {
	dir := t.TempDir()
	file, page := filepath.Join(dir, "p.json"), filepath.Join(dir, "p.html")
	status, stdout, summary := run("-json", file, "run", "-C", "record/testdata/cases", "./rng")
	if status != 0 || stdout != "5\n" || !strings.Contains(summary, "2 of 1,000 results used") {
		t.Fatalf("status %d, output %q:\n%s", status, stdout, summary)
	}
	if status, again, stderr := run("show", file); status != 0 || again != summary {
		t.Errorf("shown again, with status %d:\n%s%s", status, again, stderr)
	}
	if status, merged, stderr := run("-html", page, "show", file, file); status != 0 || !strings.Contains(merged, "4 of 2,000 results used") {
		t.Errorf("merged, with status %d:\n%s%s", status, merged, stderr)
	}
	if text, err := os.ReadFile(page); err != nil || !strings.Contains(string(text), "span(f, ") {
		t.Errorf("the page lacks the site: %v", err)
	}
}

func TestWrongCalls(t *testing.T) {
	dir := t.TempDir()
	out := filepath.Join(dir, "out.json")
	for _, test := range []struct {
		args   []string
		status int
		want   string
	}{
		{[]string{"-h"}, 0, "-max-values"},
		{nil, exitUsage, "say run, test or show"},
		{[]string{"walk"}, exitUsage, `"walk" is not`},
		{[]string{"show"}, exitUsage, "needs a file"},
		{[]string{"test", "-cover"}, exitUsage, "cannot profile with -cover"},
		{[]string{"-max-values=-1", "test"}, exitUsage, "must lie between"},
		{[]string{"-json", filepath.Join(dir, "main.go"), "run", "./never"}, exitUsage, "refusing to write"},
		{[]string{"-html", filepath.Join(dir, "go.mod"), "run", "./never"}, exitFailure, "is source"},
		{[]string{"-json", out, "show", "profile.go"}, exitFailure, "profile.go: not a lazyvet profile"},
		{[]string{"-json", filepath.Join(dir, "absent", "p.json"), "run", "./never"}, exitFailure, "p.json"},
	} {
		if status, stdout, stderr := run(test.args...); status != test.status || !strings.Contains(stdout+stderr, test.want) {
			t.Errorf("%q: status %d:\n%s%s", test.args, status, stdout, stderr)
		}
	}
	if _, err := os.Stat(out); err == nil {
		t.Error("a failure left a file behind")
	}
}
