package edit

import (
	"bytes"
	"go/ast"
	"go/token"
	"go/types"
	"sort"
	"strings"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// Text returns the source of n as written, with its comments.
// It is empty if the file cannot be read, which CheckEditable reports.
func (f *File) Text(n ast.Node) string {
	data, err := f.content()
	if err != nil {
		return ""
	}
	return string(data[f.tok.Offset(n.Pos()):f.tok.Offset(n.End())])
}

// Brief returns e in a form that fits in a message.
func (f *File) Brief(e ast.Expr) string {
	const most = limits.QuotedExpressionLength
	text := f.Text(e)
	if strings.Contains(text, "\n") {
		text = types.ExprString(e)
	}
	if call, ok := e.(*ast.CallExpr); ok && len(text) > most {
		text = types.ExprString(call.Fun) + "(...)"
	}
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "..."
	}
	return text
}

// Line returns the line of pos, whatever //line directives say.
func (f *File) Line(pos token.Pos) int { return f.tok.PositionFor(pos, false).Line }

// OnlySpace reports whether nothing but white space lies between two positions.
func (f *File) OnlySpace(from, to token.Pos) bool {
	return strings.TrimSpace(f.Text(Span{from, to})) == ""
}

// StartsLine reports whether only indentation comes before pos on its line.
func (f *File) StartsLine(pos token.Pos) bool { return f.OnlySpace(f.tok.LineStart(f.Line(pos)), pos) }

// EndOfLine moves pos past the comments that follow it on its line.
func (f *File) EndOfLine(pos token.Pos) token.Pos {
	for _, group := range f.commentsNear(pos) {
		for _, c := range group.List {
			if c.Pos() >= pos && f.Line(c.Pos()) == f.Line(pos) && f.OnlySpace(pos, c.Pos()) {
				pos = c.End()
			}
		}
	}
	return pos
}

// WholeLines widens n to take in its lines, if it has them to itself.
func (f *File) WholeLines(n ast.Node) Span {
	data, err := f.content()
	if err != nil {
		return Span{n.Pos(), n.End()}
	}
	from, to := f.tok.Offset(n.Pos()), f.tok.Offset(n.End())
	for from > 0 && (data[from-1] == ' ' || data[from-1] == '\t') {
		from--
	}
	for to < len(data) && strings.IndexByte(" \t\r;", data[to]) >= 0 {
		to++
	}
	if bytes.HasSuffix(data[:from], []byte("\n")) && bytes.HasPrefix(data[to:], []byte("\n")) {
		return Span{f.tok.Pos(from), f.tok.Pos(to + 1)}
	}
	return Span{n.Pos(), n.End()}
}

// WithComments returns the extent of the statement at s, with the comments on the
// lines just above it and at the end of its last.
func (s Cursor) WithComments() Span {
	whole := Span{s.Pos(), s.EndOfLine(s.Node().End())}
	if !s.StartsLine(whole.From) {
		return whole
	}
	for _, group := range s.commentsNear(whole.From) {
		justAbove := s.Line(group.End()) == s.Line(whole.From)-1 && s.OnlySpace(group.End(), whole.From)
		if justAbove && s.StartsLine(group.Pos()) && !strings.Contains(s.Text(group), "//line ") {
			whole.From = group.Pos()
			break
		}
	}
	return whole
}

// commentGroups returns the groups of comments that touch the range from pos to end.
func (f *File) commentGroups(pos, end token.Pos) []*ast.CommentGroup {
	all := f.Syntax.Comments
	all = all[sort.Search(len(all), func(i int) bool { return all[i].End() >= pos }):]
	return all[:sort.Search(len(all), func(i int) bool { return all[i].Pos() > end })]
}

// commentsNear returns the groups of comments that touch the line of pos, or the one before.
func (f *File) commentsNear(pos token.Pos) []*ast.CommentGroup {
	line, end := f.Line(pos), f.Syntax.FileEnd
	if line < f.tok.LineCount() {
		end = f.tok.LineStart(line + 1)
	}
	return f.commentGroups(f.tok.LineStart(max(1, line-1)), end)
}

// Comments returns the comments that lie within n.
func (f *File) Comments(n ast.Node) []*ast.Comment {
	var list []*ast.Comment
	for _, group := range f.commentGroups(n.Pos(), n.End()) {
		for _, c := range group.List {
			if Contains(n, c.Pos()) {
				list = append(list, c)
			}
		}
	}
	return list
}
