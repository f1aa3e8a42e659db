// Package report writes the summary of a profile, for people to read.
package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// shown is the number of rows in each list of the summary.
const shown = 20

// Write writes the summary of p.
func Write(w io.Writer, p *saved.Profile) error {
	s := &summary{Profile: p}
	s.heading()
	s.suggestions()
	s.thunks()
	s.notices()
	_, err := io.WriteString(w, s.out.String())
	return err
}

type summary struct {
	*saved.Profile
	out strings.Builder
}

// line writes a line. A profile may come from anywhere, so its text must not steer the terminal.
func (s *summary) line(format string, args ...any) {
	s.out.WriteString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, fmt.Sprintf(format, args...)))
	s.out.WriteByte('\n')
}

func (s *summary) heading() {
	var avoided int64
	for _, row := range s.Suggestions {
		avoided += row.Avoided
	}
	s.line("")
	if len(s.Suggestions) == 0 {
		s.line("lazyvet profile: no call is worth delaying (%s followed).", Count(s.Values, "result"))
	} else {
		s.line("lazyvet profile: delaying %s would avoid %s.", Count(int64(len(s.Suggestions)), "call"), s.share(avoided))
	}
	if s.Partial != "" {
		s.line("This profile is partial: %s. A result that looks unused may have been needed later.", s.Partial)
	}
}

func (s *summary) suggestions() {
	rows, rank := s.Ranked(), map[saved.ID]int{}
	for i, row := range rows {
		rank[row.ID()] = i + 1
	}
	for i, row := range rows[:min(shown, len(rows))] {
		s.line("")
		s.site(strconv.Itoa(i+1)+".", "delay "+row.Expr, row.Site)
		s.line("    %s of %s used; delaying the call avoids %s.",
			Number(row.Used), Count(row.Created, "result"), s.share(row.Avoided))
		if inWaste := row.Used - row.Forced; inWaste > row.Forced && row.Unforced > 0 {
			s.line("    %s of those served only to compute the unused ones.", Number(inWaste))
		}
		if len(row.After) > 0 && rank[row.After[0].Site] > 0 && 10*row.After[0].Work > row.Avoided {
			part := "Some of this"
			if 10*row.After[0].Work > 9*row.Avoided {
				part = "This"
			}
			s.line("    %s waste shows only once call %d is delayed.", part, rank[row.After[0].Site])
		}
		if row.Uncovers > row.Avoided {
			s.line("    It lets other delays avoid %s.", s.share(row.Uncovers))
		}
		if row.Marginal() {
			s.line("    Its %s would cost about as much as that, so measure before and after.",
				Count(row.Forced+row.Unforced, "thunk"))
		}
	}
	s.rest(len(s.Suggestions))
}

// site writes where a site is, and its line of source.
func (s *summary) site(mark, text string, site saved.Site) {
	s.line("%-3s %s: %s", mark, site.Posn, text)
	if source := strings.TrimSpace(s.SourceLine(site)); source != "" {
		const longest = 140
		if runes := []rune(source); len(runes) > longest {
			source = string(runes[:longest-1]) + "…"
		}
		s.line("    %d | %s", site.Line, source)
	}
}

func (s *summary) rest(rows int) {
	if rows > shown {
		s.line("")
		s.line("... and %d more, which -json lists.", rows-shown)
	}
}

func (s *summary) thunks() {
	var paying, wasteful []saved.Thunk
	for _, t := range s.Thunks {
		if t.Pays {
			paying = append(paying, t)
		} else {
			wasteful = append(wasteful, t)
		}
	}
	if len(wasteful) > 0 {
		s.line("")
		s.line("Thunks that do not pay for themselves:")
	}
	for _, t := range wasteful[:min(shown, len(wasteful))] {
		why := "too few go unforced, for what their bodies cost"
		if t.Forced == t.Made {
			why = "the delay saves nothing"
		}
		s.line("")
		s.site("-", t.Kind, t.Site)
		s.line("    %s of %s forced: %s.", Number(t.Forced), Count(t.Made, "thunk"), why)
	}
	s.rest(len(wasteful))
	if len(paying) > 0 {
		s.line("")
		s.line("Thunks that pay, or are too few to matter:")
	}
	for _, t := range paying[:min(shown, len(paying))] {
		s.line("    %s: %s, %s of %s forced", t.Posn, t.Kind, Number(t.Forced), Number(t.Made))
	}
	s.rest(len(paying))
}

func (s *summary) notices() {
	if len(s.Notices) > 0 {
		s.line("")
	}
	for _, notice := range s.Notices[:min(shown, len(s.Notices))] {
		s.line("note: %s", notice)
	}
	s.rest(len(s.Notices))
}

// share returns an amount of work as a share of the whole.
func (s *summary) share(work int64) string {
	if s.Work == 0 {
		return Count(work, "step") + " of work"
	}
	switch percent := 100 * float64(work) / float64(s.Work); {
	case percent < 0.1:
		return "under 0.1% of the work"
	case percent > 99.9:
		return "over 99.9% of the work"
	default:
		return fmt.Sprintf("%.1f%% of the work", percent)
	}
}

// Count returns a number with its noun, such as "1,000 results".
func Count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(n) + " " + noun
}

// Number returns n with its thousands set off.
func Number(n int64) string {
	if n < 1000 {
		return strconv.FormatInt(n, 10)
	}
	return fmt.Sprintf("%s,%03d", Number(n/1000), n%1000)
}
