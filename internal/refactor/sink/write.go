package sink

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// land returns the change that moves origin, and what derives from it, to the landings.
func land(p *edit.Program, origin *binding, landings []landing) (*edit.Change, error) {
	ed := p.NewEditor()
	var lifted Cargo
	for _, l := range landings {
		written := lifted
		for _, b := range l.cargo {
			if !slices.Contains(lifted, b) {
				lifted = append(lifted, b)
				lift(ed, b, l.takesSnapshots)
			}
		}
		put(ed, l, written)
	}
	where := "to where it is needed"
	if len(landings) == 1 && landings[0].inThunk {
		where = "into the thunk that needs it"
	}
	return ed.Finish(fmt.Sprintf("Move the computation of %s %s", origin, where))
}

// lift takes b out of its place, and leaves its snapshots there if it needs them.
func lift(ed *edit.Editor, b *binding, takesSnapshots bool) {
	for _, v := range b.vars {
		ed.Claim(v.Pos())
	}
	snapshots := ""
	if takesSnapshots {
		snapshots = ed.TakeSnapshots(b.snapshots)
	}
	if b.isInit() {
		next, _ := b.Next()
		gap := edit.Between(b.Node().End(), next.Pos())
		if len(b.Comments(gap)) > 0 {
			ed.Fail(ErrNotInList)
		}
		ed.Replace(edit.Between(b.Pos(), gap.To), "")
		return
	}
	lines := b.WholeLines(b.WithComments())
	if prev, ok := b.Prev(); snapshots == "" && (!ok || prev.Edge() != b.Edge() || b.leads) {
		lines.To = skipBlankLine(b.File, lines.To) // no block should start with one
	}
	ed.Replace(lines, "")
	if snapshots != "" {
		ed.Insert(lines.From, snapshots)
	}
}

// put writes the bindings of l at their new place. Those that are written elsewhere already have their comments there.
func put(ed *edit.Editor, l landing, written Cargo) {
	if l.kind == asOperand {
		putOperand(ed, l, slices.Contains(written, l.cargo[0]))
		return
	}
	var text strings.Builder
	for i, b := range l.cargo {
		text.WriteString(bindingText(ed, l, i, slices.Contains(written, b)) + "\n")
	}
	at := l.at.Node()
	switch {
	case l.kind == beforeOperand:
		ed.Replace(edit.Between(l.at.Parent().Node().(*ast.BinaryExpr).X.End(), at.Pos()), " {\n"+text.String()+"if ")
		ed.Insert(l.readers[1].Node().End(), "\n}")
	case l.kind == underTest:
		lines := l.at.WithComments()
		ed.Insert(lines.From, "if "+l.test(ed)+" {\n"+text.String())
		ed.Insert(lines.To, "\n}")
	case l.kind == asDefault:
		putDefault(ed, l, text.String())
	case l.at.Edge() == edge.IfStmt_Else:
		ed.Insert(at.Pos(), "{\n"+text.String())
		ed.Insert(at.End(), "\n}")
	default:
		ed.InsertBefore(l.at, text.String())
	}
}

func putOperand(ed *edit.Editor, l landing, again bool) {
	b, value := l.cargo[0], l.cargo[0].values[0]
	if len(b.Comments(value)) > 0 {
		ed.Fail(ErrNotInList)
	}
	for _, c := range b.Comments(b.WithComments()) {
		if !again || edit.IsDirective(c.Text) {
			ed.InsertLines(b.File, l.readers[0].WithComments().From, c.Text+"\n")
		}
	}
	ed.Replace(l.at.Node(), ed.Quote(value))
}

func putDefault(ed *edit.Editor, l landing, text string) {
	stmt := l.at
	for stmt.Edge() == edge.LabeledStmt_Stmt {
		stmt = stmt.Parent()
	}
	if v := l.cargo[0].vars[0]; l.cargo.declares(v) {
		ed.InsertBefore(stmt, fmt.Sprintf("var %s %s\n", v.Name(), ed.Spell(stmt.File, stmt.Pos(), v.Type())))
	}
	if _, ok := l.at.Node().(*ast.IfStmt); ok {
		ed.Insert(stmt.Node().End(), " else {\n"+text+"}")
	} else {
		ed.InsertLines(stmt.File, forkOf(l.at).body.Rbrace, "default:\n"+text)
	}
}

// bindingText returns the i-th binding of l as it is written there: with its comments, unless it is written again.
func bindingText(ed *edit.Editor, l landing, i int, again bool) string {
	head, tail := bindingParts(ed, l, i)
	if again {
		return edit.WithoutProse(head) + ed.QuoteAgain(tail)
	}
	return head + ed.Quote(tail)
}

// bindingParts returns the new text that the i-th binding of l starts with, and the source that follows it.
func bindingParts(ed *edit.Editor, l landing, i int) (string, edit.Span) {
	b := l.cargo[i]
	whole := b.WithComments()
	if b.fills != nil {
		return "", whole
	}
	if b.isInit() {
		whole = edit.Between(b.Pos(), b.Node().End())
	}
	text := b.Text(edit.Between(whole.From, b.Pos()))
	if l.kind == asDefault {
		value := b.values[0]
		for _, c := range b.Comments(edit.Between(b.Pos(), value.Pos())) {
			text += c.Text + "\n"
		}
		if _, isDecl := b.Node().(*ast.DeclStmt); isDecl && value.End() != b.Node().End() {
			ed.Fail(ErrNotInList)
		}
		return text + b.names[0].Name + " = ", edit.Between(value.Pos(), whole.To)
	}
	if _, isSpec := b.Node().(*ast.ValueSpec); isSpec {
		text += "var "
	}
	from := b.Pos()
	for _, id := range b.names {
		for _, v := range b.vars {
			if b.Info.Defs[id] == v && !l.reads(i, v) {
				text, from = text+b.Text(edit.Between(from, id.Pos()))+"_", id.End()
			}
		}
	}
	namesEnd := b.names[len(b.names)-1].End()
	return text + b.Text(edit.Between(from, namesEnd)), edit.Between(namesEnd, whole.To)
}

// skipBlankLine returns the end of the empty line that starts at pos, or pos.
func skipBlankLine(f *edit.File, pos token.Pos) token.Pos {
	if f.StartsLine(pos) && f.Text(edit.Between(pos, pos+1)) == "\n" {
		return pos + 1
	}
	return pos
}

// Unload takes the bindings out of their places, and returns their lines.
func (c Cargo) Unload(ed *edit.Editor) string {
	var lines strings.Builder
	for _, b := range c {
		lines.WriteString(ed.Quote(b.WithComments()) + "\n")
		lift(ed, b, false)
	}
	return lines.String()
}
