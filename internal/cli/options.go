package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/output/safefile"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// options are the flags and arguments of a run.
type options struct {
	settings settings.Settings
	patterns []string
	build    buildFlags
	version  bool

	cpuProfile string

	fix, diff, api, unsafe bool

	json  bool
	sarif string

	baseline, writeBaseline string
	hot                     string
	hotMin                  float64
}

// buildFlags are handed on to the go command, which judges their values.
type buildFlags struct{ tags, mod string }

func (b *buildFlags) register(fs *flag.FlagSet) {
	fs.StringVar(&b.tags, "tags", "", "a comma-separated `list` of build tags")
	fs.StringVar(&b.mod, "mod", "", "the module download `mode`, as for go build: readonly, vendor or mod")
}

func (b *buildFlags) config(patterns ...string) load.Config {
	c := load.Config{Patterns: patterns, Tags: b.tags}
	if b.mod != "" {
		c.Flags = []string{"-mod=" + b.mod}
	}
	return c
}

func newOptions() *options { return &options{settings: settings.Default()} }

func (o *options) flags() *flag.FlagSet {
	fs := flag.NewFlagSet("lazyvet", flag.ContinueOnError)
	fs.SetOutput(io.Discard)
	o.build.register(fs)
	fs.BoolVar(&o.version, "version", false, "print the version")
	fs.BoolVar(&o.fix, "fix", false, "apply the safe fixes, across packages, until none is left")
	fs.BoolVar(&o.diff, "diff", false, "print what -fix would change, and write nothing")
	fs.BoolVar(&o.unsafe, "unsafe-fixes", false, "let -fix also make the changes that rest on an assumption about unseen code, and name each")
	fs.BoolVar(&o.api, "api", false, "let -fix change API that other modules can import")
	fs.BoolVar(&o.json, "json", false, "print the findings as JSON, and exit 0 even if there are some")
	fs.StringVar(&o.sarif, "sarif", "", "also write the findings to `file`, as SARIF")
	fs.StringVar(&o.baseline, "baseline", "", "report only the findings that the baseline `file` does not hold")
	fs.StringVar(&o.writeBaseline, "write-baseline", "", "record the findings in the baseline `file`, in place of reporting them")
	fs.StringVar(&o.hot, "hot", "", "choose and rank the findings by the profile of CPU time or allocations in `file`")
	fs.Float64Var(&o.hotMin, "hot-min", 0, "with -hot, hide findings below this `percentage` of the profile")
	fs.StringVar(&o.cpuProfile, "cpuprofile", "", "write a CPU profile of lazyvet itself to `file`")
	o.settings.Register(fs)
	return fs
}

func parseOptions(args []string) (*options, error) {
	o := newOptions()
	fs := o.flags()
	if err := fs.Parse(args); err != nil {
		return nil, err
	}
	o.patterns = fs.Args()
	o.fix = o.fix || o.diff
	if o.version {
		return o, nil
	}
	return o, o.validate()
}

func (o *options) validate() error {
	for _, pattern := range o.patterns {
		if strings.HasPrefix(pattern, "-") {
			return fmt.Errorf("%s must come before the packages", pattern)
		}
	}
	for _, output := range []string{o.sarif, o.writeBaseline, o.cpuProfile} {
		if err := safefile.CheckName(output); err != nil {
			return err
		}
	}
	switch {
	case len(o.patterns) == 0:
		return errors.New("name the packages to check; ./... names all")
	case o.api && !o.fix:
		return errors.New("-api needs -fix or -diff")
	case o.unsafe && !o.fix:
		return errors.New("-unsafe-fixes needs -fix or -diff")
	case o.diff && (o.json || o.sarif != ""):
		return errors.New("-diff cannot be used with -json or -sarif")
	case o.writeBaseline != "" && (o.baseline != "" || o.hot != "" || o.diff):
		return errors.New("-write-baseline cannot be used with -baseline, -hot or -diff")
	case o.hot != "" && o.fix:
		return errors.New("-hot cannot be used with -fix or -diff; to fix by measurement, see 'lazyvet profile -h'")
	case o.hotMin != 0 && o.hot == "":
		return errors.New("-hot-min needs -hot")
	case !(0 <= o.hotMin && o.hotMin <= 100):
		return errors.New("-hot-min takes a percentage from 0 to 100")
	}
	return nil
}
