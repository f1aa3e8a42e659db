// Package cli is the command line of lazyvet.
package cli

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/pprof"

	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/vettool"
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
		printUsage(os.Stderr)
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
		fmt.Printf("lazyvet %s %s %s/%s\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
		return exitOK
	}
	if o.cpuProfile != "" {
		return profileSelf(o.cpuProfile, o.run)
	}
	return o.run()
}

func profileSelf(name string, run func() int) (status int) {
	f, err := os.Create(name)
	if err == nil {
		if err = pprof.StartCPUProfile(f); err == nil {
			status = run()
			pprof.StopCPUProfile()
		}
		err = errors.Join(err, f.Close())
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
