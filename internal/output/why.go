package output

import (
	"cmp"
	"fmt"
	"go/token"
	"io"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// An Explanation is what lazyvet why says of one call.
type Explanation struct {
	Pos  token.Position
	Code string
	finding.Account
	Findings []Outcome
	Silences []finding.Silence
}

// An Outcome is a finding with the fate of its fix.
type Outcome struct {
	Check, Message string
	Fix            string // what it does, if there is one
	Refusal        error  // or else why there is none; nil if the check has no fix
}

// labelWidth is the column at which the text of an explanation starts.
const labelWidth = 16

// WriteExplanations writes the explanations, wrapped at the given width if that is positive.
// File names within dir are relative to it.
func WriteExplanations(w io.Writer, dir string, width int, list []Explanation) error {
	var out strings.Builder
	for i, e := range list {
		if i > 0 {
			out.WriteByte('\n')
		}
		e.Pos.Filename = ShortPath(dir, e.Pos.Filename)
		out.WriteString(printable(e.Pos.String()+": "+e.Code) + "\n")
		for _, row := range e.rows() {
			label := "  " + row.label + ":"
			for _, line := range row.lines {
				out.WriteString(wrap(printable(line), fmt.Sprintf("%-*s", labelWidth, label), strings.Repeat(" ", labelWidth+2), width))
				label = ""
			}
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

type row struct {
	label string
	lines []string
}

func (e Explanation) rows() []row {
	var rows []row
	if e.Cost != "" {
		rows = append(rows, row{"cost", []string{e.Cost}}, row{"heat", e.Heat}, row{"effects", e.Effects}, row{"needed", e.Uses})
	}
	if e.Unchecked != nil {
		rows = append(rows, row{"all checks", []string{"silent " + withRule(e.Unchecked)}})
	}
	var others []string
	for _, c := range settings.Checks {
		lines, isOtherKind := e.linesOf(c.Name)
		if isOtherKind {
			others = append(others, c.Name)
		}
		rows = append(rows, row{c.Name, lines})
	}
	if len(others) > 0 {
		text := fmt.Sprintf("silent [%s]: this is not the kind of call that they start from: %s", finding.OtherKind, strings.Join(others, ", "))
		rows = append(rows, row{"the others", []string{text}})
	}
	return rows
}

// linesOf tells what one check has made of the call, unless it has only passed over it as of another kind.
func (e Explanation) linesOf(check string) (lines []string, isOtherKind bool) {
	for _, f := range e.Findings {
		if f.Check == check {
			lines = append(lines, "finding: "+f.Message, f.fate())
		}
	}
	if lines != nil {
		return lines, false
	}
	for _, s := range e.Silences {
		for _, reason := range s.Reasons {
			switch line := "silent " + withRule(reason); {
			case s.Check != check:
			case finding.OtherKind.Is(reason):
				isOtherKind = true
			case !slices.Contains(lines, line):
				lines = append(lines, line)
			}
		}
	}
	return lines, isOtherKind && lines == nil
}

func (o Outcome) fate() string {
	switch {
	case o.Refusal != nil:
		return "no fix " + withRule(o.Refusal)
	case o.Fix != "":
		return "fix: " + o.Fix
	}
	return "no fix: the check has none for this, since any would change what the program does, or needs your judgement"
}

// withRule words a reason as "[rule]: text", with the answer if it is about safety.
func withRule(reason error) string {
	tag, text := string(cmp.Or(finding.RuleOf(reason), "failure")), reason.Error()
	if verdict := finding.VerdictOf(reason); !verdict.Safe() {
		tag += ", " + verdict.Answer().String()
		if gravest := verdict.Gravest(); gravest != verdict {
			text += "; above all, " + gravest.Err().Error()
		}
	}
	return "[" + tag + "]: " + text
}
