package e2e

import (
	"encoding/json"
	"fmt"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

// A finding reads "file.go:line check".
func finding(file string, line any, message string) string {
	check, _, _ := strings.Cut(message, ":")
	return fmt.Sprintf("%s:%v %s", filepath.Base(file), line, check)
}

// marked returns the findings that the program's comments ask for.
func marked(t *testing.T) (want []string) {
	archive, err := txtar.ParseFile("testdata/program.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range archive.Files {
		for i, line := range strings.Split(string(file.Data), "\n") {
			if _, check, ok := strings.Cut(line, "// want "); ok {
				want = append(want, finding(file.Name, i+1, check))
			}
		}
	}
	slices.Sort(want)
	return want
}

// analysisFindings runs a command that prints the JSON of go/analysis.
func (s shell) analysisFindings(command ...string) (found []string) {
	s.t.Helper()
	stdout, _ := s.run(0, command...)
	for dec := json.NewDecoder(strings.NewReader(stdout)); dec.More(); {
		var tree map[string]map[string][]struct{ Posn, Message string }
		if err := dec.Decode(&tree); err != nil {
			s.t.Fatalf("%v\n%s", err, stdout)
		}
		for _, analyzers := range tree {
			for _, diagnostics := range analyzers {
				for _, d := range diagnostics {
					parts := strings.Split(filepath.Base(d.Posn), ":")
					found = append(found, finding(parts[0], parts[1], d.Message))
				}
			}
		}
	}
	slices.Sort(found)
	return found
}

func (s shell) golangciFindings(flags ...string) (found []string) {
	s.t.Helper()
	stdout, _ := s.run(0, append([]string{golangciLint(s.t), "run", "--allow-parallel-runners",
		"--issues-exit-code=0", "--show-stats=false", "--output.json.path=stdout"}, flags...)...)
	var output struct {
		Issues []struct {
			Text string
			Pos  token.Position
		}
	}
	if err := json.Unmarshal([]byte(stdout), &output); err != nil {
		s.t.Fatalf("%v\n%s", err, stdout)
	}
	for _, issue := range output.Issues {
		found = append(found, finding(issue.Pos.Filename, issue.Pos.Line, issue.Text))
	}
	slices.Sort(found)
	return found
}

func TestDriversAgree(t *testing.T) {
	s, want := newProgram(t), marked(t)
	for _, cache := range []string{"cold", "warm"} {
		for driver, got := range map[string][]string{
			"lazyvet":       s.analysisFindings(lazyvet(t), "-json", "./..."),
			"go vet":        s.analysisFindings("go", "vet", "-vettool="+lazyvet(t), "-json", "./..."),
			"golangci-lint": s.golangciFindings(),
		} {
			if !slices.Equal(got, want) {
				t.Errorf("%s, %s:\ngot  %q\nwant %q", driver, cache, got, want)
			}
		}
	}
}

// Each driver must leave a program that builds and prints the same, and only
// the findings whose fix is beyond its reach.
func TestDriversFix(t *testing.T) {
	for _, tc := range []struct {
		driver string
		fix    func(shell)
		left   int
	}{
		{"golangci-lint", func(s shell) { s.golangciFindings("--fix") }, 2},
		{"go vet", func(s shell) { s.run(0, "go", "vet", "-vettool="+lazyvet(s.t), "-fix", "./...") }, 2},
		{"go fix", func(s shell) { s.run(0, "go", "fix", "-fixtool="+lazyvet(s.t), "./...") }, 2},
		{"lazyvet", func(s shell) { s.run(0, lazyvet(s.t), "-fix", "-api", "./...") }, 0},
	} {
		t.Run(tc.driver, func(t *testing.T) {
			s := newProgram(t)
			before, _ := s.run(0, "go", "run", ".")
			tc.fix(s)
			if after, _ := s.run(0, "go", "run", "."); after != before {
				t.Error("the output of the program has changed")
			}
			if left := s.analysisFindings(lazyvet(t), "-json", "./..."); len(left) != tc.left {
				t.Errorf("left %q, want %d findings", left, tc.left)
			}
		})
	}
}

// The go command's cache key has no file that the build leaves out.
func TestReplayedFixBreaksNoBuild(t *testing.T) {
	s := newProgram(t)
	originals := map[string][]byte{}
	for _, name := range []string{"order/order.go", "order/words.go"} {
		text, err := os.ReadFile(filepath.Join(s.dir, name))
		if err != nil {
			t.Fatal(err)
		}
		originals[name] = text
	}
	vet := []string{"go", "vet", "-vettool=" + lazyvet(t)}
	s.run(0, append(vet, "-fix", "./order")...)
	for name, text := range originals {
		testmod.Write(t, s.dir, "-- "+name+" --\n"+string(text))
	}
	testmod.Write(t, s.dir, "-- order/extra.go --\n//go:build extra\n\npackage order\n\nvar _ = words(\"more\")\n")
	s.run(0, append(vet, "-fix", "./order")...)
	s.run(0, "go", "build", "-tags", "extra", "./order")
	if _, stderr := s.run(1, append(vet, "./order")...); !strings.Contains(stderr, "lazyvet -fix may mend it: parameter s") {
		t.Errorf("the finding does not say why it has no fix:\n%s", stderr)
	}
}

func TestGolangciSettings(t *testing.T) {
	s := newProgram(t)
	plain, err := os.ReadFile(filepath.Join(s.dir, ".golangci.yml"))
	if err != nil {
		t.Fatal(err)
	}
	configure := func(settings string) {
		const line = "        type: module\n"
		testmod.Write(t, s.dir, "-- .golangci.yml --\n"+strings.Replace(string(plain), line, line+"        settings: "+settings+"\n", 1))
	}

	configure("{checks: [eagerlocal, alwaysforced]}")
	want := slices.DeleteFunc(marked(t), func(f string) bool {
		return !strings.HasSuffix(f, "eagerlocal") && !strings.HasSuffix(f, "alwaysforced")
	})
	if got := s.golangciFindings(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}

	configure("{cheks: all}")
	if _, stderr := s.run(3, golangciLint(t), "run", "--allow-parallel-runners"); !strings.Contains(stderr, `"cheks": there is no such setting`) {
		t.Errorf("a wrong setting gave %s", stderr)
	}
}
