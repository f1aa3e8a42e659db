package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// sh is run for a line of the shell. In it, $L is the binary.
func (s *shell) sh(status int, line string) output {
	s.t.Helper()
	script := filepath.Join(s.t.TempDir(), "script")
	if err := os.WriteFile(script, fmt.Appendf(nil, "L=%q\n%s\n", self, line), 0o666); err != nil {
		s.t.Fatal(err)
	}
	return s.run(status, "sh "+script)
}

func needPatch(t *testing.T) {
	if _, err := exec.LookPath("patch"); err != nil {
		t.Skip(err)
	}
}

const emptyProfile = `-- empty.json --
{"version": 1, "suggestions": []}
`

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	const old = `{"lazyvet_baseline": 1}` + "\n"
	s := newShell(t, program+emptyProfile+"-- out/old --\n"+old)
	for _, args := range []string{
		"-write-baseline out/old .", "-sarif out/old .", "-cpuprofile out/old .",
		"profile -json out/old show empty.json", "profile -html out/old show empty.json", "profile -pprof out/old show empty.json",
	} {
		s.sh(1, "ulimit -f 0; $L "+args).says("cannot write out/old: file too large")
		if left := s.run(0, "ls -A out").stdout; left != "old\n" || s.read("out/old") != old {
			t.Errorf("%s left %q, and the text %q", args, left, s.read("out/old"))
		}
	}
}

func TestNoReportReplacesSource(t *testing.T) {
	s := newShell(t, program+emptyProfile)
	before := s.read("title.go") + s.read("go.mod")
	s.run(0, "ln -s title.go link")
	for _, form := range []string{
		"-write-baseline %s .", "-fix -sarif %s .", "-cpuprofile %s .",
		"profile -json %s run .", "profile -html %s test .", "profile -pprof %s show empty.json",
	} {
		for name, status := range map[string]int{"title.go": 2, "link": 1, "go.mod": 1} {
			s.run(status, "lazyvet "+fmt.Sprintf(form, name)).says(name).prints("")
		}
	}
	if s.read("title.go")+s.read("go.mod") != before {
		t.Error("source has changed")
	}
}

func TestReportsToStandardOutput(t *testing.T) {
	s := newShell(t, program+emptyProfile)
	s.run(0, "lazyvet -write-baseline /dev/stdout ./...").prints(`"dir": "."`)
	s.run(0, "lazyvet profile -json /dev/stdout show empty.json").prints(`"suggestions"`)
	s.sh(0, "$L -sarif /dev/stdout . >log; cat log").prints(finding).prints(`"2.1.0"`)
}

func TestFullStandardOutput(t *testing.T) {
	s := newShell(t, program+emptyProfile+"-- subtitle.go --\n"+subtitle)
	for _, args := range []string{
		".", "-json .", "-diff .", "-sarif /dev/stdout ./text", "-h", "help", "version", "explain", "explain eagerarg",
		"why -h", "why title.go:9", "why title.go:1", "profile -h", "profile show empty.json",
	} {
		s.sh(1, "$L "+args+" >/dev/full").says("no space left")
	}
}

func TestDiffFromAnotherDirectory(t *testing.T) {
	needPatch(t)
	s := newShell(t, program+"-- subtitle.go --\n"+subtitle)
	s.sh(0, "cd text && $L -checks eagerlocal -diff .. | patch -p0 -d ..").says("start at " + s.dir + ";")
	s.run(0, "lazyvet -checks eagerlocal .")
}

func TestFileLinkedTwice(t *testing.T) {
	needPatch(t)
	s := newShell(t, program+"-- a/subtitle.go --\n"+subtitle)
	s.sh(0, "mkdir b c && ln -s ../a/subtitle.go b && ln -s ../a/subtitle.go c")
	s.sh(0, "$L -diff ./b ./c | patch -p0 --dry-run").says("would make 1 change in 1 file;")
	s.run(0, "lazyvet -fix ./a ./b ./c").says("made 1 change in 1 file;")
	s.run(0, "lazyvet ./a ./b ./c")
}

func TestManyFixesInOneFile(t *testing.T) {
	const fixes = 150
	head, function, _ := strings.Cut(subtitle, "func Subtitle")
	for i := range fixes {
		head += fmt.Sprintf("func Subtitle%d%s\n", i, function)
	}
	s := newShell(t, program+"-- subtitle.go --\n"+strings.TrimSuffix(head, "\n"))
	out := s.run(0, "lazyvet -checks eagerlocal -diff .")
	if removed := strings.Count(out.stdout, "\n-"); removed != fixes {
		t.Errorf("the diff removes %d lines, want %d", removed, fixes)
	}
}
