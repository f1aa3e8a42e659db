package cli

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/settings"
)

const usage = `Lazyvet finds work that a Go program does and never needs, and mends it.

Usage:

  lazyvet [flags] packages                     report findings
  lazyvet -fix [-diff] [-api] packages         fix what can be fixed safely
  lazyvet explain [check]                      list the checks, or describe one
  lazyvet why [flags] FILE:LINE                tell why a line has no finding, or no fix
  lazyvet profile [flags] run|test ...         measure unused work; see 'lazyvet profile -h'
  go vet -vettool=$(which lazyvet) packages    run under go vet

For example:

  lazyvet ./...
  lazyvet -checks eagerarg,eagerlocal -diff ./server/...

To silence a finding, write above it or at the end of its line:

  //lazyvet:ignore CHECK reason

Exit status: 0 for nothing found, 3 for findings, 1 for a failure, 2 for a wrong call.

Flags:

`

func usageText() string { return usage + describeFlags(newOptions().flags()) }

func describeFlags(flags *flag.FlagSet) string {
	var text strings.Builder
	flags.SetOutput(&text)
	flags.Lookup("checks").DefValue = "" // it would read "(default default)"
	flags.PrintDefaults()
	return text.String()
}

func help(topics []string) int {
	switch {
	case len(topics) == 0:
		return show(usageText())
	case topics[0] == "profile" || topics[0] == "explain" || topics[0] == "why":
		return Main([]string{topics[0], "-h"})
	}
	return explain(topics)
}

// pageWidth fits the narrowest terminal in common use.
const pageWidth = 80

// terminalWidth returns the columns of a terminal, or 0 for any other file.
func terminalWidth(f *os.File) int {
	width, _, err := term.GetSize(int(f.Fd()))
	if err != nil {
		return 0
	}
	return width
}

func explain(args []string) int {
	if len(args) > 1 {
		return usageError(errors.New("explain takes one check"))
	}
	if len(args) == 0 || strings.HasPrefix(args[0], "-") {
		var list strings.Builder
		for _, c := range settings.Checks {
			fmt.Fprintf(&list, "%-14s%s\n", c.Name, c.Summary)
		}
		return show(list.String() + "\nRun 'lazyvet explain CHECK' for the details of one.\n")
	}
	page, err := checks.Page(args[0])
	if err != nil {
		return usageError(err)
	}
	return show(output.PlainPage(page, min(pageWidth, cmp.Or(terminalWidth(os.Stdout), pageWidth))))
}
