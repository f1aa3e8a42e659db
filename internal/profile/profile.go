// Package profile is the subcommand "lazyvet profile".
package profile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/lazyvet/lazyvet/internal/output/safefile"
	"github.com/lazyvet/lazyvet/internal/profile/html"
	"github.com/lazyvet/lazyvet/internal/profile/pprof"
	"github.com/lazyvet/lazyvet/internal/profile/record"
	"github.com/lazyvet/lazyvet/internal/profile/report"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

// A Console is where the subcommand and its workload read and write.
type Console struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Progress, if set, shows the stage of the work, or nothing if that is "".
	Progress func(stage string)
}

// Main runs the subcommand with the arguments that follow "profile", and returns the exit status.
func Main(args []string, c Console) int {
	o, err := parseOptions(args)
	status := 0
	switch {
	case err == nil:
		status, err = o.run(c)
	case errors.Is(err, flag.ErrHelp):
		err = printUsage(c.Stdout)
	default:
		_, _ = fmt.Fprintf(c.Stderr, "lazyvet profile: %v\nRun 'lazyvet profile -h' for help.\n", err)
		return exitUsage
	}
	if err != nil {
		_, _ = fmt.Fprintf(c.Stderr, "lazyvet profile: %v\n", err)
		return cmp.Or(status, exitFailure)
	}
	return status
}

func (o *options) run(c Console) (status int, err error) {
	// A long run must not end in the news that its profile cannot be written.
	for _, out := range o.outputs() {
		if err := safefile.CheckReport(out.file); err != nil {
			return 0, err
		}
	}
	if o.workload == nil {
		p, err := readAll(o.files)
		if err != nil {
			return 0, err
		}
		return 0, o.write(p, c.Stdout)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if o.fix || o.diff {
		return o.recordAndFix(ctx, c)
	}
	_, status, err = o.record(ctx, c)
	return status, err
}

// record profiles the workload, and writes the summary and the files asked for.
func (o *options) record(ctx context.Context, c Console) (*saved.Profile, int, error) {
	p, status, err := record.Record(ctx, o.workload, record.Options{
		MaxValues: o.maxValues, Stdin: c.Stdin, Stdout: c.Stdout, Stderr: c.Stderr, Progress: c.Progress,
	})
	if err != nil {
		return nil, 0, err
	}
	return p, status, o.write(p, c.Stderr)
}

func readAll(files []string) (*saved.Profile, error) {
	var profiles []*saved.Profile
	for _, name := range files {
		p, err := saved.ReadFile(name)
		if err != nil {
			return nil, err
		}
		profiles = append(profiles, p)
	}
	return saved.Merge(profiles...)
}

// An output is a file that the flags ask for.
type output struct {
	file  string
	write func(io.Writer, *saved.Profile) error
}

func (o *options) outputs() (asked []output) {
	for _, out := range []output{{o.json, saved.Write}, {o.html, html.Write}, {o.pprof, pprof.Write}} {
		if out.file != "" {
			asked = append(asked, out)
		}
	}
	return asked
}

// write writes the summary and all the files that it can.
func (o *options) write(p *saved.Profile, summary io.Writer) error {
	errs := []error{report.Write(summary, p)}
	for _, out := range o.outputs() {
		var text bytes.Buffer
		err := out.write(&text, p)
		if err == nil {
			err = safefile.WriteReport(out.file, text.Bytes())
		}
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}
