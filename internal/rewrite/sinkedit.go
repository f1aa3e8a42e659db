package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
)

// land returns the change that moves origin, and what derives from it, to the landings.
func (p *Program) land(origin *binding, landings []landing) (*Change, error) {
	ed := p.newEditor()
	var lifted cargo
	for _, l := range landings {
		for _, b := range l.cargo {
			if !slices.Contains(lifted, b) {
				lifted = append(lifted, b)
				ed.lift(b, l.frozen)
			}
		}
		ed.put(l)
	}
	where := "to where it is needed"
	if len(landings) == 1 && landings[0].inThunk {
		where = "into the thunk that needs it"
	}
	return ed.finish(fmt.Sprintf("Move the computation of %s %s", origin, where))
}

// lift takes b out of its place, and leaves its snapshots there if it needs them.
func (ed *editor) lift(b *binding, frozen bool) {
	for _, v := range b.vars {
		ed.claim(v.Pos())
	}
	snapshots := ""
	if frozen {
		snapshots = ed.takeSnapshots(b.snapshots)
	}
	if b.isInit() {
		next, _ := b.Next()
		gap := span{b.node().End(), next.Pos()}
		if len(b.comments(gap)) > 0 {
			ed.fail(errNotInList)
		}
		ed.replace(span{b.Pos(), gap.end}, "")
		return
	}
	lines := b.wholeLines(b.withComments())
	if prev, ok := b.Prev(); snapshots == "" && (!ok || prev.Edge() != b.Edge()) {
		lines.end = b.skipBlankLine(lines.end) // no block should start with one
	}
	ed.replace(lines, "")
	if snapshots != "" {
		ed.insert(lines.pos, snapshots)
	}
}

func (b *binding) isInit() bool {
	kind := b.Edge()
	return kind == edge.IfStmt_Init || kind == edge.SwitchStmt_Init || kind == edge.TypeSwitchStmt_Init
}

// put writes the bindings of l at their new place.
func (ed *editor) put(l landing) {
	if l.kind == asOperand {
		ed.putOperand(l)
		return
	}
	var text strings.Builder
	for i := range l.cargo {
		text.WriteString(ed.bindingText(l, i) + "\n")
	}
	at := l.at.node()
	switch {
	case l.kind == beforeOperand:
		ed.replace(span{l.at.parent().node().(*ast.BinaryExpr).X.End(), at.Pos()}, " {\n"+text.String()+"if ")
		ed.insert(l.readers[1].node().End(), "\n}")
	case l.kind == asDefault:
		ed.putDefault(l, text.String())
	case l.at.Edge() == edge.IfStmt_Else:
		ed.insert(at.Pos(), "{\n"+text.String())
		ed.insert(at.End(), "\n}")
	default:
		ed.insertBefore(l.at, text.String())
	}
}

func (ed *editor) putOperand(l landing) {
	b, value := l.cargo[0], l.cargo[0].values[0]
	if len(b.comments(span{value.Pos(), value.End()})) > 0 {
		ed.fail(errNotInList)
	}
	for _, c := range b.comments(b.withComments()) {
		ed.insertLines(b.file, l.readers[0].withComments().pos, c.Text+"\n")
	}
	ed.replace(span{l.at.Pos(), l.at.node().End()}, ed.quote(span{value.Pos(), value.End()}))
}

func (ed *editor) putDefault(l landing, text string) {
	stmt := l.at
	for stmt.Edge() == edge.LabeledStmt_Stmt {
		stmt = stmt.parent()
	}
	if v := l.cargo[0].vars[0]; l.cargo.declares(v) {
		ed.insertBefore(stmt, fmt.Sprintf("var %s %s\n", v.Name(), ed.spell(stmt.file, stmt.Pos(), v.Type())))
	}
	if _, ok := l.at.node().(*ast.IfStmt); ok {
		ed.insert(stmt.node().End(), " else {\n"+text+"}")
	} else {
		ed.insertLines(stmt.file, l.at.fork().body.Rbrace, "default:\n"+text)
	}
}

// insertBefore adds lines before the statement at s and its comment.
func (ed *editor) insertBefore(s site, lines string) {
	pos := s.withComments().pos
	if pos != s.Pos() {
		lines += "\n"
	}
	ed.insertLines(s.file, pos, lines)
}

// insertLines adds whole lines at pos, and breaks the line there if it must.
func (ed *editor) insertLines(f *file, pos token.Pos, lines string) {
	if !f.startsLine(pos) {
		lines = "\n" + lines
	}
	ed.insert(pos, lines)
}

// bindingText returns the i-th binding of l as it is written there, with its comments.
func (ed *editor) bindingText(l landing, i int) string {
	b := l.cargo[i]
	whole := b.withComments()
	if b.isInit() {
		whole = span{b.Pos(), b.node().End()}
	}
	text := b.text(span{whole.pos, b.Pos()})
	if l.kind == asDefault {
		value := b.values[0]
		for _, c := range b.comments(span{b.Pos(), value.Pos()}) {
			text += c.Text + "\n"
		}
		if _, isDecl := b.node().(*ast.DeclStmt); isDecl && value.End() != b.node().End() {
			ed.fail(errNotInList)
		}
		return text + b.names[0].Name + " = " + ed.quote(span{value.Pos(), whole.end})
	}
	if _, isSpec := b.node().(*ast.ValueSpec); isSpec {
		text += "var "
	}
	from := b.Pos()
	for _, id := range b.names {
		for _, v := range b.vars {
			if b.info.Defs[id] == v && !l.reads(i, v) {
				text, from = text+b.text(span{from, id.Pos()})+"_", id.End()
			}
		}
	}
	namesEnd := b.names[len(b.names)-1].End()
	return text + b.text(span{from, namesEnd}) + ed.quote(span{namesEnd, whole.end})
}

// withComments returns the extent of the statement at s, with the comments on the
// lines just above it and at the end of its last.
func (s site) withComments() span {
	whole := span{s.Pos(), s.endOfLine(s.node().End())}
	if !s.startsLine(whole.pos) {
		return whole
	}
	for _, group := range s.commentsNear(whole.pos) {
		justAbove := s.line(group.End()) == s.line(whole.pos)-1 && s.onlySpace(group.End(), whole.pos)
		if justAbove && s.startsLine(group.Pos()) && !strings.Contains(s.text(group), "//line ") {
			whole.pos = group.Pos()
			break
		}
	}
	return whole
}

// startsLine reports whether only indentation comes before pos on its line.
func (f *file) startsLine(pos token.Pos) bool { return f.onlySpace(f.tok.LineStart(f.line(pos)), pos) }

// skipBlankLine returns the end of the empty line that starts at pos, or pos.
func (f *file) skipBlankLine(pos token.Pos) token.Pos {
	if f.startsLine(pos) && f.text(span{pos, pos + 1}) == "\n" {
		return pos + 1
	}
	return pos
}
