package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lazyvet/lazyvet/internal/profile"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

const module = "github.com/lazyvet/lazyvet"

// benchmark leaves out the start of a process, which takes longer than most programs do once fixed.
const benchmark = `package main

import (
	"os"
	"testing"
)

func BenchmarkMain(b *testing.B) {
	defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
	os.Stdout = nil
	b.ReportAllocs()
	for b.Loop() {
		main()
	}
}
`

// rounds is how often each version is benchmarked. The fastest round counts.
const rounds = 5

// A scratch is a module that holds copies of the programs.
type scratch struct{ dir, repository string }

func newScratch() (*scratch, error) {
	out, err := output(exec.Command("go", "list", "-m", "-f", "{{.Dir}}", module))
	if err != nil {
		return nil, err
	}
	s := &scratch{repository: strings.TrimSpace(string(out))}
	sums, err := os.ReadFile(filepath.Join(s.repository, "go.sum"))
	if err != nil {
		return nil, err
	}
	if s.dir, err = os.MkdirTemp("", "lazyvet-evaluate-"); err != nil {
		return nil, err
	}
	goMod := fmt.Appendf(nil, "module strict\n\ngo 1.26.0\n\nrequire %s v0.0.0\n\nreplace %[1]s => %q\n", module, s.repository)
	if err := errors.Join(s.write("go.mod", goMod), s.write("go.sum", sums)); err != nil {
		s.remove()
		return nil, err
	}
	return s, nil
}

func (s *scratch) write(name string, text []byte) error {
	return os.WriteFile(filepath.Join(s.dir, name), text, 0o666)
}

func (s *scratch) remove() { _ = os.RemoveAll(s.dir) }

// A trial is what lazyvet profile -fix did to a program.
type trial struct {
	profile       *saved.Profile
	summary       string
	before, after *measure // after is nil if nothing was changed
}

type measure struct{ ns, allocs int64 }

func (t *trial) kept(s saved.Suggestion) bool {
	return strings.Contains(t.summary, s.Posn+": kept: delay "+s.Expr+"\n")
}

func (s *scratch) try(folder string) (*trial, error) {
	dir := filepath.Join(s.dir, folder)
	if err := os.CopyFS(dir, os.DirFS(filepath.Join(s.repository, "examples", "strict", folder))); err != nil {
		return nil, err
	}
	if err := s.write(filepath.Join(folder, "main_test.go"), []byte(benchmark)); err != nil {
		return nil, err
	}
	before, err := compile(dir, "before")
	if err != nil {
		return nil, err
	}
	t, err := fix(dir)
	if err != nil {
		return nil, err
	}
	after, err := compile(dir, "after")
	if err != nil {
		return nil, err
	}
	// The versions take turns, so that a busy spell slows both.
	for range rounds {
		if t.before, err = fastest(t.before, before); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(t.profile.Suggestions, t.kept) {
			if t.after, err = fastest(t.after, after); err != nil {
				return nil, err
			}
		}
	}
	return t, nil
}

func compile(dir, name string) (binary string, err error) {
	binary = filepath.Join(dir, name+".exe")
	_, err = output(exec.Command("go", "test", "-C", dir, "-vet=off", "-c", "-o", binary))
	return binary, err
}

func fix(dir string) (*trial, error) {
	var summary strings.Builder
	file := filepath.Join(dir, "profile.json")
	if profile.Main([]string{"-fix", "-json", file, "run", "-C", dir, "."}, profile.Console{Stderr: &summary}) != 0 {
		return nil, errors.New(summary.String())
	}
	p, err := saved.ReadFile(file)
	return &trial{profile: p, summary: summary.String()}, err
}

var benchmarkLine = regexp.MustCompile(`(\d+)\s+[\d.]+ ns/op.*\s(\d+) allocs/op`)

// fastest runs a benchmark, and returns the faster of its result and best, which may be nil.
// It takes processor time, which includes the collector's and depends less on what else is running.
func fastest(best *measure, binary string) (*measure, error) {
	cmd := exec.Command(binary, "-test.bench=.", "-test.benchtime=300ms")
	out, err := output(cmd)
	if err != nil {
		return nil, err
	}
	figures := benchmarkLine.FindStringSubmatch(string(out))
	if figures == nil {
		return nil, fmt.Errorf("no result in %q", out)
	}
	turns, err1 := strconv.ParseInt(figures[1], 10, 64)
	allocs, err2 := strconv.ParseInt(figures[2], 10, 64)
	ns := (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Nanoseconds() / max(turns, 1)
	if best == nil || ns < best.ns {
		best = &measure{ns, allocs}
	}
	return best, errors.Join(err1, err2)
}

// output runs a command. If it fails, the error is what it wrote to its standard error.
func output(cmd *exec.Cmd) ([]byte, error) {
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		return nil, errors.New(strings.TrimSpace(string(exit.Stderr)))
	}
	return out, err
}
