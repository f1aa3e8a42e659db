// Package cli is the command line of lazyvet.
package cli

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/pprof"

	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/vettool"
	"github.com/lazyvet/lazyvet/internal/output/safefile"
	"github.com/lazyvet/lazyvet/internal/profile"
	"github.com/lazyvet/lazyvet/internal/settings"
)

const (
	exitOK       = 0
	exitFailure  = 1
	exitUsage    = 2
	exitFindings = 3
)

// Main runs the command with the given arguments, and returns its exit status.
func Main(args []string) int {
	if len(args) == 0 {
		fmt.Fprint(os.Stderr, usageText())
		return exitUsage
	}
	switch args[0] {
	case "explain":
		return explain(args[1:])
	case "why":
		return why(args[1:])
	case "profile":
		return runProfile(args[1:])
	case "help":
		return help(args[1:])
	case "version":
		return Main([]string{"-version"})
	}

	defer collectLess()()
	if vettool.Invoked(args) {
		vettool.Main(checks.Driver(settings.Default(), nil)) // does not return
	}
	o, err := parseOptions(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		return help(nil)
	case err != nil:
		return usageError(err)
	case o.version:
		return show(fmt.Sprintf("lazyvet %s %s %s/%s\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH))
	}
	if o.cpuProfile != "" {
		return profileSelf(o.cpuProfile, o.run)
	}
	return o.run()
}

func profileSelf(name string, run func() int) (status int) {
	var samples bytes.Buffer
	err := safefile.CheckReport(name)
	if err == nil {
		err = pprof.StartCPUProfile(&samples)
	}
	if err == nil {
		status = run()
		pprof.StopCPUProfile()
		err = safefile.WriteReport(name, samples.Bytes())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "-cpuprofile:", err)
		return exitFailure
	}
	return status
}

func runProfile(args []string) int {
	line := newProgress(os.Stderr)
	defer line.clear()
	return profile.Main(args, profile.Console{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Progress: line.show})
}

// show prints the whole answer of a command, and returns its exit status.
func show(text string) int {
	if _, err := fmt.Print(text); err != nil {
		fmt.Fprintln(os.Stderr, "lazyvet:", err)
		return exitFailure
	}
	return exitOK
}

func usageError(err error) int {
	fmt.Fprintf(os.Stderr, "lazyvet: %v\nRun 'lazyvet -h' for help.\n", err)
	return exitUsage
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// collectLess has the collector treat the heap as larger than it is, until
// release is called. The analysis makes much garbage beside a small live heap,
// which would be marked over and over. A higher GOGC would cure that too, but
// it would multiply the peak on a large package, where this only adds to it.
func collectLess() (release func()) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return func() {}
	}
	ballast := make([]byte, 96<<20) // never touched, so it takes no memory itself
	return func() { runtime.KeepAlive(ballast) }
}
