package workload

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/driver/load"
)

// A Build says how a workload's build differs from a plain one.
type Build struct {
	Overlay string   // a file for the go command's -overlay, or ""
	Env     []string // settings to add to the environment
}

// Config returns the packages, flags and environment of a build of the workload.
func (w *Workload) Config(b Build) load.Config {
	c := load.Config{Dir: w.Dir, Patterns: w.Packages, Flags: slices.Clone(w.BuildFlags), Env: b.Env}
	if b.Overlay != "" {
		c.Flags = append(c.Flags, "-overlay="+b.Overlay)
	}
	return c
}

// Go returns the command "go verb", with the workload's build flags and then args.
func (w *Workload) Go(ctx context.Context, b Build, verb string, args ...string) *exec.Cmd {
	return w.command(ctx, b, "go", slices.Concat([]string{verb}, w.Config(b).Flags, args))
}

func (w *Workload) command(ctx context.Context, b Build, name string, args []string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir = w.Dir
	cmd.Env = append(cmd.Environ(), b.Env...)
	return cmd
}

// Command returns a command that runs the workload once, with no input or output attached.
// A program is built first, into dir, since "go run" would hide its exit status.
// Tests are never replayed from the cache, nor vetted.
func (w *Workload) Command(ctx context.Context, b Build, dir string) (*exec.Cmd, error) {
	if w.Test {
		return w.Go(ctx, b, "test", slices.Concat([]string{"-count=1", "-vet=off"}, w.Packages, w.Args)...), nil
	}
	exe := filepath.Join(dir, w.programName())
	build := w.Go(ctx, b, "build", append([]string{"-o", exe}, w.Packages...)...)
	build.Args = slices.Insert(build.Args, 2, "-buildvcs=false") // as for go run, unless a later flag says otherwise
	if out, err := build.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("go build: %w\n%s", err, bytes.TrimSpace(out))
	}
	return w.command(ctx, b, exe, w.Args), nil
}

// programName returns the name that "go run" would give the executable.
func (w *Workload) programName() string {
	pkg := w.Packages[0]
	if strings.HasPrefix(pkg, ".") {
		if abs, err := filepath.Abs(filepath.Join(w.Dir, strings.TrimSuffix(pkg, "..."))); err == nil {
			pkg = abs
		}
	}
	name := strings.Trim(strings.TrimSuffix(path.Base(filepath.ToSlash(pkg)), ".go"), "./")
	if name == "" {
		name = "main"
	}
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	return name
}
