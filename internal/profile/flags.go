package profile

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"

	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/output/safefile"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
)

const usage = `lazyvet profile runs a program or its tests, and tells which calls compute what nobody needs.

Usage:
  lazyvet profile [flags] run  [go flags] package [arguments]
  lazyvet profile [flags] test [go flags] packages [test flags]
  lazyvet profile [flags] show FILE...

run and test pass on the workload's input, output and exit status, and write a summary to
standard error. show merges profiles that -json saved, and writes it to standard output.

Flags:
`

// options is a parsed command line.
type options struct {
	json, html, pprof string
	fix, diff, api    bool
	maxValues         int

	workload *workload.Workload // for run and test
	files    []string           // for show
}

func (o *options) flagSet() *flag.FlagSet {
	fs := flag.NewFlagSet("lazyvet profile", flag.ContinueOnError)
	fs.SetOutput(io.Discard)
	fs.BoolVar(&o.fix, "fix", false, "make the suggested changes that prove to pay; runs the workload several times")
	fs.BoolVar(&o.diff, "diff", false, "like -fix, but print the changes as a patch and write nothing")
	fs.BoolVar(&o.api, "api", false, "let -fix change what other modules can import")
	fs.StringVar(&o.json, "json", "", "save the profile to `FILE`")
	fs.StringVar(&o.html, "html", "", "write a report for a browser to `FILE`")
	fs.StringVar(&o.pprof, "pprof", "", "write the wasted work to `FILE`, for go tool pprof")
	fs.IntVar(&o.maxValues, "max-values", 0, fmt.Sprintf(
		"stop recording after `N` results of calls in a process (default %d for run, %d for test)",
		limits.RecordedValuesOfRun, limits.RecordedValuesOfTest))
	return fs
}

func printUsage(w io.Writer) error {
	text := bytes.NewBufferString(usage)
	fs := new(options).flagSet()
	fs.SetOutput(text)
	fs.PrintDefaults()
	_, err := text.WriteTo(w)
	return err
}

func parseOptions(args []string) (*options, error) {
	o := new(options)
	fs := o.flagSet()
	if err := fs.Parse(args); err != nil {
		return nil, err
	}
	if o.maxValues < 0 || o.maxValues > limits.RecordedValuesAtMost {
		return nil, fmt.Errorf("-max-values must lie between 1 and %d", limits.RecordedValuesAtMost)
	}
	if o.api && !o.fix && !o.diff {
		return nil, errors.New("-api needs -fix or -diff")
	}
	for _, out := range o.outputs() {
		if err := safefile.CheckName(out.file); err != nil {
			return nil, err
		}
	}
	var err error
	switch verb := fs.Arg(0); verb {
	case "run", "test":
		o.workload, err = workload.Parse(fs.Args())
	case "show":
		if o.files = fs.Args()[1:]; len(o.files) == 0 {
			err = errors.New("show needs a file that -json saved")
		} else if o.fix || o.diff {
			err = errors.New("-fix and -diff need run or test, as they measure each change")
		}
	case "":
		err = errors.New("say run, test or show")
	default:
		err = fmt.Errorf("%q is not run, test or show", verb)
	}
	return o, err
}
