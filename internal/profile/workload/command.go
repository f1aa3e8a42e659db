package workload

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// A Build says how a workload's build differs from a plain one.
type Build struct {
	Overlay string   // a file for the go command's -overlay, or ""
	Env     []string // settings to add to the environment
}

// Go returns the command "go verb", with the workload's build flags and then args.
func (w *Workload) Go(ctx context.Context, b Build, verb string, args ...string) *exec.Cmd {
	words := append([]string{verb}, w.BuildFlags...)
	if b.Overlay != "" {
		words = append(words, "-overlay="+b.Overlay)
	}
	cmd := exec.CommandContext(ctx, "go", append(words, args...)...)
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
	cmd := exec.CommandContext(ctx, exe, w.Args...)
	cmd.Dir = w.Dir
	cmd.Env = append(cmd.Environ(), b.Env...)
	return cmd, nil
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

// Output runs a command. If it fails, the error is what it wrote to its standard error.
func Output(cmd *exec.Cmd) ([]byte, error) {
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		return nil, errors.New(strings.TrimSpace(string(exit.Stderr)))
	}
	return out, err
}
