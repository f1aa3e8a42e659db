// Evaluate prints the table of docs/evaluation.md. It runs lazyvet profile -fix on
// a copy of each program in examples/strict, and benchmarks it before and after.
//
// Usage, from anywhere in the repository:
//
//	go run ./examples/evaluate [folder...]
package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/lazyvet/lazyvet/internal/profile/report"
)

func main() {
	if err := evaluate(os.Stdout, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "evaluate:", err)
		os.Exit(1)
	}
}

const heading = `| Program | The thesis suggests | lazyvet suggests (results used) | CPU time, ms | Allocations |
| --- | --- | --- | --- | --- |
`

func evaluate(w io.Writer, folders []string) error {
	chosen, err := choose(folders)
	if err != nil {
		return err
	}
	s, err := newScratch()
	if err != nil {
		return err
	}
	defer s.remove()
	if _, err := io.WriteString(w, heading); err != nil {
		return err
	}
	for _, p := range chosen {
		t, err := s.try(p.folder)
		if err != nil {
			return fmt.Errorf("%s: %w", p.folder, err)
		}
		if _, err := io.WriteString(w, row(p, t)); err != nil {
			return err
		}
	}
	return nil
}

func choose(folders []string) ([]program, error) {
	if len(folders) == 0 {
		return programs, nil
	}
	var chosen []program
	for _, folder := range folders {
		i := slices.IndexFunc(programs, func(p program) bool { return p.folder == folder })
		if i < 0 {
			return nil, fmt.Errorf("%q is not a folder of examples/strict", folder)
		}
		chosen = append(chosen, programs[i])
	}
	return chosen, nil
}

func row(p program, t *trial) string {
	var advice []string
	for _, s := range t.profile.Ranked() {
		text := fmt.Sprintf("`%s` (%s/%s)", strings.ReplaceAll(s.Expr, "|", `\|`), report.Number(s.Used), report.Number(s.Created))
		if !t.kept(s) {
			text += ", not kept"
		}
		advice = append(advice, text)
	}
	if len(advice) == 0 {
		advice = []string{"nothing"}
	}
	milliseconds := func(ns int64) string { return fmt.Sprintf("%.2f", float64(ns)/float64(time.Millisecond)) }
	times, allocs := milliseconds(t.before.ns)+", unchanged", report.Number(t.before.allocs)+", unchanged"
	if t.after != nil {
		times, allocs = change(t.before.ns, t.after.ns, milliseconds), change(t.before.allocs, t.after.allocs, report.Number)
	}
	return fmt.Sprintf("| [%s](../examples/strict/%s) | %s | %s | %s | %s |\n", p.title, p.folder, p.thesis, strings.Join(advice, "<br>"), times, allocs)
}

func change(before, after int64, format func(int64) string) string {
	return fmt.Sprintf("%s → %s (**%.1fx**)", format(before), format(after), float64(before)/float64(after))
}
