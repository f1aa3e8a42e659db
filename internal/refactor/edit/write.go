package edit

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// Remove deletes n, and its lines too if nothing else is on them.
func (ed *Editor) Remove(n ast.Node) {
	ed.Replace(ed.Prog.FileAt(n.Pos()).WholeLines(n), "")
}

// RemoveThrough deletes the code from s to end, and a comment that trails it.
func (ed *Editor) RemoveThrough(s Cursor, end token.Pos) {
	whole := Span{s.Pos(), s.EndOfLine(end)}
	if s.WholeLines(whole) == whole {
		whole.To = end // the comment is about the rest of the line too
	}
	ed.Remove(whole)
}

// RemoveStatement deletes a simple statement or declaration, if it stands in a block and has
// one target. It returns all that goes: for the only variable of a var statement, that statement.
func (ed *Editor) RemoveStatement(s Cursor) (removed Cursor, ok bool) {
	inGroup := false
	switch n := s.Node().(type) {
	case *ast.AssignStmt:
		if len(n.Lhs) > 1 {
			return s, false
		}
	case *ast.ValueSpec:
		if len(n.Names) > 1 {
			return s, false
		}
		if inGroup = s.Parent().Node().(*ast.GenDecl).Lparen.IsValid(); !inGroup {
			s = s.Parent().Parent()
		}
	}
	if !inGroup && !s.IsListed() {
		return s, false
	}
	ed.RemoveThrough(s, s.Node().End())
	return s, true
}

// InsertBefore adds lines before the statement at s and its comment.
func (ed *Editor) InsertBefore(s Cursor, lines string) {
	pos := s.WithComments().From
	if pos != s.Pos() {
		lines += "\n"
	}
	ed.InsertLines(s.File, pos, lines)
}

// InsertLines adds whole lines at pos, and breaks the line there if it must.
func (ed *Editor) InsertLines(f *File, pos token.Pos, lines string) {
	if !f.StartsLine(pos) {
		lines = "\n" + lines
	}
	ed.Insert(pos, lines)
}

// KeepOnly replaces the code at outer by text, which stands for the part of it that is inner.
// The comments in the rest are kept, in a form that is safe in the middle of a line.
func (ed *Editor) KeepOnly(outer Cursor, inner ast.Node, text string) {
	for _, c := range outer.Comments(outer.Node()) {
		if words, isLine := strings.CutPrefix(c.Text, "//"); !Contains(inner, c.Pos()) {
			if !isLine {
				words = c.Text[2 : len(c.Text)-2]
			}
			text += " /* " + strings.ReplaceAll(strings.Join(strings.Fields(words), " "), "*/", "* /") + " */"
		}
	}
	ed.Replace(outer.Node(), text)
}

// Conversion returns the text that converts value to the type typ.
func Conversion(typ, value string) string {
	if strings.HasPrefix(typ, "*") || strings.HasPrefix(typ, "<-") || strings.Contains(typ, "func(") {
		typ = "(" + typ + ")"
	}
	return typ + "(" + value + ")"
}

// ZeroLiteral returns the zero value of a type that is not a struct, an array or a type parameter.
func ZeroLiteral(t types.Type) string {
	switch {
	case IsBasic(t, types.IsString):
		return `""`
	case IsBasic(t, types.IsBoolean):
		return "false"
	case IsBasic(t, types.IsNumeric):
		return "0"
	}
	return "nil"
}
