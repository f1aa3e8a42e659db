package html

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// contextLines is how many lines stay unfolded on each side of one that the page links to.
const contextLines = 4

// sources collects the files that the page mentions, in the order of first mention.
type sources struct {
	text   map[string]string
	byName map[string]*file
	files  []*file
}

type file struct {
	path  string
	lines []line
}

type line struct {
	Number int
	Anchor string
	Notes  []span
	text   string
	marks  []mark
	shown  bool
}

// A mark gives a CSS class to a range of bytes.
type mark struct {
	start, end int
	class      string
}

type span struct{ Text, Class string }

type listing struct {
	Path   string
	Blocks []block
}

// A block is a run of lines that are all shown or all folded.
type block struct {
	Folded bool
	Lines  []line
}

func newSources(p *saved.Profile) *sources {
	return &sources{text: p.Sources, byName: make(map[string]*file)}
}

// fileOf returns nil if the profile lacks the site's line.
func (s *sources) fileOf(site saved.Site) *file {
	f := s.byName[site.File]
	if text, ok := s.text[site.File]; ok && f == nil {
		f = &file{path: site.Path()}
		for text := range strings.Lines(text) {
			f.lines = append(f.lines, line{Number: len(f.lines) + 1, text: strings.TrimRight(text, "\r\n")})
		}
		s.byName[site.File], s.files = f, append(s.files, f)
	}
	if f == nil || site.Line < 1 || site.Line > len(f.lines) {
		return nil
	}
	return f
}

// link unfolds the site's line and returns its anchor, or "" if there is no such line.
func (s *sources) link(site saved.Site) string {
	f := s.fileOf(site)
	if f == nil {
		return ""
	}
	at := site.Line - 1
	for i := max(0, at-contextLines); i <= min(at+contextLines, len(f.lines)-1); i++ {
		f.lines[i].shown = true
	}
	f.lines[at].Anchor = fmt.Sprintf("f%d-%d", slices.Index(s.files, f), site.Line)
	return f.lines[at].Anchor
}

// annotate is link, and also highlights the site and puts a note under its first line.
func (s *sources) annotate(site saved.Site, class, note string) string {
	f := s.fileOf(site)
	if f == nil {
		return ""
	}
	for n := site.Line; n <= min(site.EndLine, len(f.lines)); n++ {
		l := &f.lines[n-1]
		m := mark{len(l.text) - len(strings.TrimLeft(l.text, " \t")), len(l.text), class}
		if n == site.Line {
			m.start = site.Col - 1
		}
		if n == site.EndLine {
			m.end = site.EndCol - 1
		}
		l.marks, l.shown = append(l.marks, m), true
	}
	first := &f.lines[site.Line-1]
	first.Notes = append(first.Notes, span{note, class})
	return s.link(site)
}

func (s *sources) listings() []listing {
	var all []listing
	for _, f := range s.files {
		var blocks []block
		for i, l := range f.lines {
			if i == 0 || l.shown != f.lines[i-1].shown {
				blocks = append(blocks, block{Folded: !l.shown})
			}
			last := &blocks[len(blocks)-1]
			last.Lines = append(last.Lines, l)
		}
		all = append(all, listing{f.path, blocks})
	}
	return all
}

// Spans cuts the line where its marks begin and end. Of nested marks, the innermost shows.
func (l line) Spans() []span {
	var spans []span
	start := 0
	for i := 1; i <= len(l.text); i++ {
		if class := l.classAt(start); i == len(l.text) || l.classAt(i) != class {
			spans = append(spans, span{l.text[start:i], class})
			start = i
		}
	}
	return spans
}

func (l line) classAt(i int) string {
	var innermost mark
	for _, m := range l.marks {
		if m.start <= i && i < m.end && (innermost.class == "" || m.end-m.start < innermost.end-innermost.start) {
			innermost = m
		}
	}
	return innermost.class
}
