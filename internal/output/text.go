package output

import (
	"bytes"
	"fmt"
	"go/token"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxLine is the longest source line that is worth showing.
const maxLine = 400

// WriteText writes each finding with its source line, its flow and its fix.
// File names within dir are relative to it.
func WriteText(w io.Writer, dir string, findings []Finding) error {
	var buf bytes.Buffer
	var files Files
	located := func(s Step) string {
		if !s.Pos.IsValid() {
			return printable(s.Message)
		}
		s.Pos.Filename = ShortPath(dir, s.Pos.Filename)
		return printable(s.Pos.String() + ": " + s.Message)
	}
	for i, f := range findings {
		if i > 0 {
			buf.WriteByte('\n')
		}
		fmt.Fprintf(&buf, "%s\n", located(f.Step))
		buf.WriteString(excerpt(files.Line(f.Pos), f.Step))
		for _, step := range f.Flow {
			fmt.Fprintf(&buf, "    %s\n", located(step))
		}
		if cpu, allocations := f.Shares(); cpu != nil {
			fmt.Fprintf(&buf, "    cpu: %.2f%% of the profile\n", 100**cpu)
		} else if allocations != nil {
			fmt.Fprintf(&buf, "    allocations: %.2f%% of the profile\n", 100**allocations)
		}
		if len(f.Fixes) > 0 {
			fmt.Fprintf(&buf, "    fix: %s\n", printable(f.Fixes[0].Message))
		}
	}
	_, err := buf.WriteTo(w)
	return err
}

// excerpt returns the line without its indentation, and below it a mark on the range of s.
func excerpt(line string, s Step) string {
	code := strings.TrimLeft(line, " \t\ufeff")
	if code == "" || len(code) > maxLine {
		return ""
	}
	text := fmt.Sprintf("%8d | %s\n", s.Pos.Line, printable(code))
	indent := len(line) - len(code)
	start, end := s.Pos.Column-1-indent, len(code)
	if s.End.Line == s.Pos.Line {
		end = min(end, s.End.Column-1-indent)
	}
	if start < 0 || start > end { // as after a //line directive, which need not give columns
		return text
	}
	return text + fmt.Sprintf("%8s | %s%s\n", "",
		strings.Repeat(" ", utf8.RuneCountInString(code[:start])),
		strings.Repeat("^", max(1, utf8.RuneCountInString(code[start:end]))))
}

// printable keeps source text from acting on the terminal.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return ' '
		}
		return r
	}, s)
}

// ShortPath returns path relative to dir if it lies within dir.
func ShortPath(dir, path string) string {
	if rel, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(rel) {
		return rel
	}
	return path
}

// Files reads source lines, each file once. The zero value is ready to use.
type Files struct{ lines map[string][]string }

// Line returns the line of pos without its ending, or "" if it cannot be read.
func (f *Files) Line(pos token.Position) string {
	lines, ok := f.lines[pos.Filename]
	if !ok {
		// A //line directive can name anything, a device too.
		if info, err := os.Stat(pos.Filename); err == nil && info.Mode().IsRegular() {
			content, _ := os.ReadFile(pos.Filename)
			lines = strings.Split(string(content), "\n")
		}
		if f.lines == nil {
			f.lines = make(map[string][]string)
		}
		f.lines[pos.Filename] = lines
	}
	if pos.Line < 1 || pos.Line > len(lines) {
		return ""
	}
	return strings.TrimSuffix(lines[pos.Line-1], "\r")
}
