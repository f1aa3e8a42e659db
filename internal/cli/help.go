package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/settings"
)

const usage = `Lazyvet finds work that a Go program does and never needs, and mends it.

Usage:

  lazyvet [flags] packages                     report findings
  lazyvet -fix [-diff] [-api] packages         fix what can be fixed safely
  lazyvet explain [check]                      list the checks, or describe one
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

func printUsage(w io.Writer) {
	_, _ = io.WriteString(w, usage) // there is nowhere else to say so
	flags := new(options).flags()
	flags.SetOutput(w)
	flags.PrintDefaults()
}

func help(topics []string) int {
	switch {
	case len(topics) == 0:
		printUsage(os.Stdout)
		return exitOK
	case topics[0] == "profile" || topics[0] == "explain":
		return Main([]string{topics[0], "-h"})
	}
	return explain(topics)
}

func explain(args []string) int {
	if len(args) > 1 {
		return usageError(errors.New("explain takes one check"))
	}
	if len(args) == 0 || strings.HasPrefix(args[0], "-") {
		for _, c := range settings.Checks {
			fmt.Printf("%-14s%s\n", c.Name, c.Summary)
		}
		fmt.Println("\nRun 'lazyvet explain CHECK' for the details of one.")
		return exitOK
	}
	page, err := check.Explain(args[0])
	if err != nil {
		return usageError(err)
	}
	fmt.Println(strings.TrimRight(page, "\n"))
	return exitOK
}
