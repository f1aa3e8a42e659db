package tune

import (
	"context"
	"crypto/sha256"
	"fmt"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/profile/overlay"
	"github.com/lazyvet/lazyvet/internal/profile/tune/meter"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
)

// A runner runs the workload with some files replaced, and no instrumentation but the meter.
type runner struct {
	workload *workload.Workload
	tools    *overlay.Toolchain
	entries  []string // the files that import the meter
	input    string   // the file for standard input
	dir      string   // for temporary files
}

func newRunner(ctx context.Context, w *workload.Workload, entries []string, input string) (*runner, error) {
	tools, err := overlay.FindToolchain(ctx, w)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "lazyvet-tune-")
	return &runner{w, tools, entries, input, dir}, err
}

func (r *runner) close() { _ = os.RemoveAll(r.dir) }

// An outcome is what one successful run did.
type outcome struct {
	reading
	output [sha256.Size]byte // a digest of standard output
}

// run runs the workload once, and stops it after limit, unless that is zero.
func (r *runner) run(ctx context.Context, edited []patch.File, limit time.Duration) (outcome, error) {
	dir, err := os.MkdirTemp(r.dir, "run-")
	if err != nil {
		return outcome{}, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	files, err := r.overlaid(edited)
	if err != nil {
		return outcome{}, err
	}
	build, err := r.tools.Write(dir, files)
	if err != nil {
		return outcome{}, err
	}
	readings := filepath.Join(dir, "readings")
	if err := os.Mkdir(readings, 0o700); err != nil {
		return outcome{}, err
	}
	build.Env = append(build.Env, meter.DirVar+"="+readings)
	if limit > 0 {
		build.Env = append(build.Env, meter.LimitVar+"="+limit.String())
	}
	return r.execute(ctx, build, readings)
}

func (r *runner) execute(ctx context.Context, build workload.Build, readings string) (o outcome, err error) {
	// Every version of a program has the same name, as it may print that. The go
	// command does not link it again for a second run of one version.
	cmd, err := r.workload.Command(ctx, build, filepath.Join(r.dir, "bin"))
	if err != nil {
		return o, err
	}
	input, err := os.Open(r.input)
	if err != nil {
		return o, err
	}
	defer func() { _ = input.Close() }()
	digest, complaint := sha256.New(), new(head)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = input, digest, complaint, time.Second
	if r.workload.Test {
		cmd.Stdout = complaint // it holds timings, and the tests judge for themselves
	}
	failure := cmd.Run()
	o.reading, err = readMeters(readings)
	if failure != nil && err != errOverdue {
		return o, fmt.Errorf("the workload failed (%w)%s", failure, complaint.reason())
	}
	copy(o.output[:], digest.Sum(nil))
	return o, err
}

// overlaid returns the edited files and the meter's, by name.
func (r *runner) overlaid(edited []patch.File) (files map[string][]byte, err error) {
	files = r.tools.StdPackage(meter.Path, meter.Source)
	files[r.tools.StdFile(meter.Path, "register.go")] = []byte(meter.Register)
	for _, f := range edited {
		files[f.Path] = f.New
	}
	for _, name := range r.entries {
		text, ok := files[name]
		if !ok {
			if text, err = os.ReadFile(name); err != nil {
				return nil, err
			}
		}
		if files[name], err = importMeter(name, text); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// importMeter adds the import to the line of the package clause, so that no line moves.
func importMeter(name string, text []byte) ([]byte, error) {
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.PackageClauseOnly)
	if err != nil {
		return nil, err
	}
	at := file.Name.End() - file.FileStart
	return slices.Concat(text[:at], []byte(`; import _ "`+meter.Path+`"`), text[at:]), nil
}

// A head keeps the beginning of what is written to it.
type head struct{ text []byte }

func (h *head) Write(p []byte) (int, error) {
	const limit = 1 << 20
	h.text = append(h.text, p[:min(len(p), limit-len(h.text))]...)
	return len(p), nil
}

// reason returns the line that tells of a failed test or a crash, after a colon, or "".
func (h *head) reason() string {
	for line := range strings.Lines(string(h.text)) {
		for _, prefix := range []string{"--- FAIL", "FAIL", "panic: ", "fatal error: "} {
			if strings.HasPrefix(line, prefix) {
				return fmt.Sprintf(": %.200q", strings.TrimSpace(line))
			}
		}
	}
	return ""
}

// fixedBenchtime is how often each benchmark runs, unless the workload says.
var fixedBenchtime = fmt.Sprintf("-benchtime=%dx", limits.TurnsOfBenchmark)

// withFixedWork returns w with a set number of turns for its benchmarks, and whether that is a change.
func withFixedWork(w *workload.Workload) (*workload.Workload, bool) {
	end := slices.IndexFunc(w.Args, func(arg string) bool { return arg == "-args" || arg == "--args" || arg == "--" })
	if end < 0 {
		end = len(w.Args)
	}
	benchmarks, counted, last := false, false, 0
	for i, arg := range w.Args[:end] {
		switch name, value, _ := strings.Cut(arg, "="); name {
		case "-bench":
			benchmarks, last = true, i
		case "-benchtime":
			counted, last = strings.HasSuffix(value, "x"), i
		}
	}
	if !w.Test || !benchmarks || counted {
		return w, false
	}
	fixed := *w
	fixed.Args = slices.Insert(slices.Clone(w.Args), last+1, fixedBenchtime)
	return &fixed, true
}
