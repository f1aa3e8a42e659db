// Package record runs a workload with instrumentation, and returns its profile.
//
// The instrumented files and the hook reach the compiler through the go
// command's -overlay, so no file of the user's changes, and the build cache
// keeps them apart from those of a plain build.
package record

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"

	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/profile/hook"
	"github.com/lazyvet/lazyvet/internal/profile/instrument"
	"github.com/lazyvet/lazyvet/internal/profile/overlay"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
)

// Options say how to run a workload.
type Options struct {
	MaxValues      int // 0 for the default
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Progress, if set, is told each stage, and "" before the workload has the terminal and at the end.
	Progress func(stage string)
}

// Record profiles a workload, and returns the workload's exit status as well.
// If ctx ends while the workload runs, the workload is interrupted, and the profile is partial.
func Record(ctx context.Context, w *workload.Workload, o Options) (p *saved.Profile, status int, err error) {
	if o.Progress == nil {
		o.Progress = func(string) {}
	}
	defer o.Progress("")
	dir, err := os.MkdirTemp("", "lazyvet-profile-")
	if err == nil {
		dir, err = filepath.Abs(dir)
	}
	if err != nil {
		return nil, 0, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	r := &recorder{Options: o, workload: w, dir: dir}
	cmd, err := r.prepare(ctx)
	if ctx.Err() != nil {
		return nil, 0, context.Cause(ctx)
	} else if err != nil {
		return nil, 0, err
	}
	o.Progress("")
	status, partial, err := r.run(ctx, cmd)
	if err != nil {
		return nil, 0, err
	}
	p, err = r.analyze(partial)
	return p, status, err
}

type recorder struct {
	Options
	workload *workload.Workload
	dir      string // for temporary files
	tools    *overlay.Toolchain
	files    []*instrument.File
	program  *instrument.Result
}

// prepare builds the instrumented workload, and returns the command that runs it.
func (r *recorder) prepare(ctx context.Context) (cmd *exec.Cmd, err error) {
	r.Progress("loading packages")
	if r.tools, err = overlay.FindToolchain(ctx, r.workload); err != nil {
		return nil, err
	}
	if err := r.load(ctx); err != nil {
		return nil, err
	}
	r.Progress(fmt.Sprintf("instrumenting and building %d files", len(r.files)))
	build, err := r.build(ctx)
	if err != nil {
		return nil, err
	}
	if r.MaxValues == 0 {
		r.MaxValues = limits.RecordedValuesOfRun
		if r.workload.Test {
			r.MaxValues = limits.RecordedValuesOfTest
		}
	}
	header := filepath.Join(r.dir, "header")
	if err := writeHeader(header, r.MaxValues, len(r.program.Thunks)); err != nil {
		return nil, err
	}
	build.Env = append(build.Env, hook.LogVariable+"="+header)
	return r.workload.Command(ctx, build, filepath.Join(r.dir, "bin"))
}

// run runs the workload. If it does not end well, partial says why.
func (r *recorder) run(ctx context.Context, cmd *exec.Cmd) (status int, partial string, err error) {
	cmd.Stdin, cmd.Stdout, cmd.Stderr = r.Stdin, r.Stdout, r.Stderr
	cmd.WaitDelay = limits.GraceAfterInterrupt
	cmd.Cancel = func() error {
		// Ctrl-C reaches the workload by itself, and a second signal at once might cut short its
		// cleanup. Where there is no such signal, the workload is killed after the grace.
		time.AfterFunc(time.Second, func() { _ = cmd.Process.Signal(os.Interrupt) })
		return nil
	}
	err = cmd.Run()
	state := cmd.ProcessState
	if state == nil {
		return 0, "", errors.Join(err, context.Cause(ctx))
	}
	status = state.ExitCode()
	if wait, ok := state.Sys().(syscall.WaitStatus); ok && wait.Signaled() {
		status = 128 + int(wait.Signal())
	}
	switch {
	case ctx.Err() != nil:
		partial = "the run was interrupted"
	case status != 0 && r.workload.Test && state.Exited():
		partial = "tests failed"
	case status != 0:
		partial = "the run ended with " + state.String()
	}
	return status, partial, nil
}
