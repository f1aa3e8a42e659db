package tune

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/profile/report"
)

// A Result is what Run did, or would do.
type Result struct {
	Files []patch.File

	changes       []*change
	untried       int // changes beyond the most promising
	before, after reading
	runs          int
	unsteady      bool // the output could not be compared
	fixedTurns    bool // benchmarks ran with fixedBenchtime
	written       bool
}

// Describe prints what became of each change, and the costs before and after.
func (r *Result) Describe(w io.Writer) error {
	text := new(strings.Builder)
	kept := 0
	for _, c := range r.changes {
		verb := "delay"
		if c.undelay {
			verb = "take out"
		}
		if c.left == nil {
			kept++
			fmt.Fprintf(text, "\n%s: kept: %s %s", c.Posn, verb, c.Expr)
		} else {
			fmt.Fprintf(text, "\n%s: left: %s %s\n\t%v", c.Posn, verb, c.Expr, c.left)
		}
	}
	if len(r.changes) > 0 {
		text.WriteString("\n\n")
	}
	if kept > 0 {
		r.describeCosts(text)
	}
	r.describeLimits(text)
	verb := "would make"
	if r.written {
		verb = "made"
	}
	if kept == 0 {
		text.WriteString("lazyvet: no file was changed\n")
	} else {
		changes, files := report.Count(int64(kept), "change"), report.Count(int64(len(patch.Distinct(r.Files))), "file")
		fmt.Fprintf(text, "lazyvet: %s %s in %s\n", verb, changes, files)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (r *Result) describeCosts(text *strings.Builder) {
	table := tabwriter.NewWriter(text, 0, 0, 3, ' ', tabwriter.AlignRight)
	row := func(name string, before, after int64, format func(int64) string) {
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\t%s\t\n", name, format(before), format(after), ratio(before, after))
	}
	_, _ = fmt.Fprint(table, "\tbefore\tafter\t\t\n") // writing to a Builder cannot fail
	row("allocations", r.before.allocs, r.after.allocs, report.Number)
	row("bytes", r.before.bytes, r.after.bytes, report.Number)
	row("CPU time", r.before.cpu.Microseconds(), r.after.cpu.Microseconds(), func(us int64) string {
		return fmt.Sprintf("%.1f ms", float64(us)/1000)
	})
	_ = table.Flush()
	text.WriteString("\n")
}

func ratio(before, after int64) string {
	switch low, high := float64(min(before, after)), float64(max(before, after)); {
	case low == 0 || high < 1.05*low:
		return ""
	case after < before:
		return fmt.Sprintf("%.1fx less", high/low)
	default:
		return fmt.Sprintf("%.1fx more", high/low)
	}
}

func (r *Result) describeLimits(text *strings.Builder) {
	if r.unsteady {
		text.WriteString("lazyvet: the output differs from run to run, so only the exit status was compared\n")
	}
	if r.fixedTurns && r.runs > 0 {
		fmt.Fprintf(text, "lazyvet: benchmarks were compared with %s, so that all runs do the same work\n", fixedBenchtime)
	}
	if r.untried > 0 {
		fmt.Fprintf(text, "lazyvet: the %d most promising changes were tried, and %d were not\n", limits.ChangesTried, r.untried)
	}
}
