package edit

import (
	"go/ast"
	"go/scanner"
	"go/token"
	"regexp"
	"strings"
)

// directive matches a comment that is meant for a tool, such as //nolint, //lazyvet:ignore or // #nosec.
var directive = regexp.MustCompile(`^//([a-z0-9]+:\S| ?nolint\b|line |export | ?#nosec\b)`)

// IsDirective reports whether a comment is meant for a tool.
func IsDirective(comment string) bool { return directive.MatchString(comment) }

// QuoteAgain is Quote for a further copy of n. See [WithoutProse].
func (ed *Editor) QuoteAgain(n ast.Node) string {
	return ed.mark(quotation{Span: ed.Prog.Extent(n), again: true})
}

// WithoutProse returns code as a further copy of it is written. What a comment
// tells a reader is said once; a directive is needed on each copy.
func WithoutProse(code string) string {
	file := token.NewFileSet().AddFile("", -1, len(code))
	var s scanner.Scanner
	s.Init(file, []byte(code), nil, scanner.ScanComments)
	kept, done := "", 0
	for pos, tok, text := s.Scan(); tok != token.EOF; pos, tok, text = s.Scan() {
		if tok != token.COMMENT || IsDirective(text) {
			continue
		}
		from := file.Offset(pos)
		kept += strings.TrimRight(code[done:from], " \t")
		done = from + commentLength(code[from:])
		startsLine := kept == "" || strings.HasSuffix(kept, "\n")
		switch {
		case startsLine && strings.HasPrefix(code[done:], "\n"):
			done++
		case strings.Contains(text, "\n"): // it may end a statement
			kept += "\n"
		default:
			kept += " "
		}
	}
	return kept + code[done:]
}

// commentLength measures the comment that code starts with. The scanner's text lacks its carriage returns.
func commentLength(code string) int {
	if body, isBlock := strings.CutPrefix(code, "/*"); isBlock {
		return len("/*") + strings.Index(body, "*/") + len("*/")
	}
	line, _, _ := strings.Cut(code, "\n")
	return len(line)
}

// CommentLines returns the comments within n, but for those within except, each on a line of its own.
func (f *File) CommentLines(n, except ast.Node) string {
	var lines strings.Builder
	for _, c := range f.Comments(n) {
		if !Contains(except, c.Pos()) {
			lines.WriteString(c.Text + "\n")
		}
	}
	return lines.String()
}
