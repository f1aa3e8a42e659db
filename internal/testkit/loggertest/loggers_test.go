package loggertest

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the golden files")

const audit = "github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/declared/audit"

var (
	loggerFlags = []string{"-logger", audit + ".Log.Note=debug:$0.Keeps()", "-logger", audit + ".Log.Tagged=with"}
	guardFlags  = []string{"-guard", audit + ".Wanted"}
)

// The comments after "// want", which say when a line has a finding.
const (
	always      = ""
	anyLevel    = "at any level"
	unfixable   = "no fix"
	atWarn      = "-level=warn"
	declared    = "-logger"
	unlessGuard = "-logger, but not -guard"
)

func TestLoggers(t *testing.T) {
	tool := filepath.Join(t.TempDir(), "lazyvet.exe")
	run(t, "../../..", "go", "build", "-o", tool, "./cmd/lazyvet")
	t.Setenv("LAZYVET_CACHE", t.TempDir())

	t.Run("default", func(t *testing.T) { wantFindings(t, tool, ".", nil, always, anyLevel, unfixable) })
	t.Run("everything enabled", func(t *testing.T) { wantFindings(t, tool, ".", []string{"-level=8"}, anyLevel) })
	t.Run("logger", func(t *testing.T) {
		wantFindings(t, tool, ".", loggerFlags, always, anyLevel, unfixable, declared, unlessGuard)
	})

	all := slices.Concat([]string{"-level=warn"}, loggerFlags, guardFlags)
	t.Run("level warn and guard", func(t *testing.T) { wantFindings(t, tool, ".", all, always, anyLevel, unfixable, atWarn, declared) })
	for pattern, why := range map[string]string{
		"./sinks/...":       "an InterceptLogger is given a sink",
		"./sinks/job":       "an InterceptLogger is given a sink", // by an importer that is not named
		"./doubts/enabler":  "a guard may call the function at enabler.go",
		"./doubts/recorder": "the Logger at recorder.go",
	} {
		t.Run("doubt in "+pattern, func(t *testing.T) {
			out, _ := exec.Command(tool, "-diff", pattern).CombinedOutput()
			if !bytes.Contains(out, []byte("no fix: "+why)) || bytes.Contains(out, []byte("@@")) {
				t.Errorf("want no guard, since %s:\n%s", why, out)
			}
		})
	}
	t.Run("fix", func(t *testing.T) {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(".")); err != nil {
			t.Fatal(err)
		}
		before := output(t, dir)
		run(t, dir, tool, slices.Concat(all, []string{"-fix", "./programs/..."})...)
		compareGolden(t, dir)
		wantFindings(t, tool, dir, all, unfixable)
		if after := output(t, dir); after != before {
			t.Errorf("the programs printed\n%s\nand once fixed\n%s", before, after)
		}
	})
}

// run returns the standard output of a command. The status 3 only says that lazyvet has findings.
func run(t *testing.T, dir, name string, args ...string) []byte {
	t.Helper()
	cmd := exec.Command(name, args...)
	cmd.Dir = dir
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() != 3 {
		t.Fatalf("%s: %v\n%s", cmd, err, exit.Stderr)
	} else if !ok && err != nil {
		t.Fatal(err)
	}
	return out
}

// output returns what the programs print, and checks that each of them heeds its level.
func output(t *testing.T, dir string) string {
	t.Helper()
	out := string(run(t, dir, "go", "run", "./programs/all"))
	lines := map[string][]int{}
	for _, section := range strings.Split(out, "== ")[1:] {
		program, _, _ := strings.Cut(section, " at level")
		lines[program] = append(lines[program], strings.Count(section, "\n"))
	}
	for program, counts := range lines {
		if !slices.IsSorted(counts) || counts[0] == counts[len(counts)-1] {
			t.Errorf("%s prints %v lines as its level rises", program, counts)
		}
	}
	return out
}

// wantFindings checks that the findings are at the lines whose comments are of the given kinds.
func wantFindings(t *testing.T, tool, dir string, flags []string, kinds ...string) {
	t.Helper()
	var report map[string]map[string][]struct{ Posn, Message string }
	if err := json.Unmarshal(run(t, dir, tool, slices.Concat(flags, []string{"-json", "./programs/..."})...), &report); err != nil {
		t.Fatal(err)
	}
	found := map[string]string{}
	for _, analyzers := range report {
		for _, f := range slices.Concat(slices.Collect(maps.Values(analyzers))...) {
			place := filepath.Base(f.Posn)
			found[place[:strings.LastIndexByte(place, ':')]] = f.Message
		}
	}
	for _, file := range sources(t) {
		for i, line := range strings.Split(string(read(t, filepath.Join(dir, file))), "\n") {
			place := fmt.Sprintf("%s:%d", filepath.Base(file), i+1)
			_, kind, marked := strings.Cut(line, "// want")
			if want := marked && slices.Contains(kinds, strings.TrimSpace(kind)); want && !strings.HasPrefix(found[place], "eagerarg") {
				t.Errorf("%s: no finding at %s", place, strings.TrimSpace(line))
			} else if !want && found[place] != "" {
				t.Errorf("%s: unwanted finding: %s", place, found[place])
			}
		}
	}
}

func compareGolden(t *testing.T, dir string) {
	t.Helper()
	for _, file := range sources(t) {
		want, got := read(t, file), read(t, filepath.Join(dir, file))
		if *update && !bytes.Equal(got, want) {
			if err := os.WriteFile(file+".golden", got, 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if golden, err := os.ReadFile(file + ".golden"); err == nil {
			want = golden
		}
		if !bytes.Equal(got, want) {
			t.Errorf("%s is not as its golden file has it:\n%s", file, got)
		}
	}
}

func sources(t *testing.T) []string {
	t.Helper()
	var files []string
	err := filepath.WalkDir("programs", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".go") {
			files = append(files, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func read(t *testing.T, file string) []byte {
	t.Helper()
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return data
}
