package rewrite

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"slices"
	"sort"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/settings"
)

// An editor gathers the edits of one change.
//
// Edits nest, in any order: text from quote stands for a range of the source with all
// the edits inside it, so a replacement can wrap or move code that is itself edited.
// Only the outermost edits come out, each whole, so two changes never share a bracket.
// The first error sticks, and finish returns it.
type editor struct {
	prog          *Program
	edits         []*edit
	made          map[edit]bool
	quotes        []quotation
	quoteID       map[quotation]int
	imports       map[*file][]importSpec // wanted by new text, by canonical file
	names         map[newName]bool
	claims        map[token.Pos]bool
	relies        map[token.Pos]bool // declarations that must not be claimed, beyond those in the text edited
	spelledFields map[token.Pos]bool // of struct types that new text writes out
	err           error
}

// An edit replaces a range, in canonical positions.
type edit struct {
	span
	text   string
	age    int
	active bool // being rendered, so a quote of its own range means what lies beneath it
}

// A quotation is a range of source that new text refers to.
type quotation struct {
	span
	inner bool // leave out the edits of the whole range
}

// quoteMark delimits a quote in new text. Go source cannot hold it.
const quoteMark = "\x00"

// newEditor starts a change.
func (p *Program) newEditor() *editor {
	return &editor{
		prog:          p,
		made:          map[edit]bool{},
		quoteID:       map[quotation]int{},
		imports:       map[*file][]importSpec{},
		names:         map[newName]bool{},
		claims:        map[token.Pos]bool{},
		spelledFields: map[token.Pos]bool{},
		relies:        map[token.Pos]bool{},
	}
}

// fail records a refusal, if err is the first.
func (ed *editor) fail(err error) {
	if ed.err == nil {
		ed.err = err
	}
}

// quote returns a stand-in, for use in new text, for the source of n as edited.
// Insertions at the very ends of n are not part of it.
func (ed *editor) quote(n ast.Node) string { return ed.mark(quotation{ed.prog.extent(n), false}) }

// quoteInner is like quote, but without the edits that replace or wrap the whole of n.
func (ed *editor) quoteInner(n ast.Node) string { return ed.mark(quotation{ed.prog.extent(n), true}) }

func (ed *editor) mark(s quotation) string {
	id, ok := ed.quoteID[s]
	if !ok {
		id = len(ed.quotes)
		ed.quotes, ed.quoteID[s] = append(ed.quotes, s), id
	}
	return quoteMark + strconv.Itoa(id) + quoteMark
}

// replace puts text in the place of n. Of two edits of one range, the later is the outer.
// An edit that was already made, say through another view, is made once.
func (ed *editor) replace(n ast.Node, text string) {
	if e := (edit{span: ed.prog.extent(n), text: text}); !ed.made[e] {
		ed.made[e] = true
		e.age = len(ed.edits)
		ed.edits = append(ed.edits, &e)
	}
}

// wrap puts text on either side of n.
func (ed *editor) wrap(n ast.Node, before, after string) { ed.replace(n, before+ed.quote(n)+after) }

// insert adds text at pos, after earlier insertions there.
func (ed *editor) insert(pos token.Pos, text string) { ed.replace(span{pos, pos}, text) }

// remove deletes n, and its lines too if nothing else is on them.
func (ed *editor) remove(n ast.Node) {
	ed.replace(ed.prog.fileAt(n.Pos()).wholeLines(n), "")
}

// removeThrough deletes the code from s to end, and a comment that trails it.
func (ed *editor) removeThrough(s site, end token.Pos) {
	whole := span{s.Pos(), s.endOfLine(end)}
	if s.wholeLines(whole) == whole {
		whole.end = end // the comment is about the rest of the line too
	}
	ed.remove(whole)
}

// removeStatement deletes a simple statement or declaration, if it stands in a block and has
// one target. It returns all that goes: for the only variable of a var statement, that statement.
func (ed *editor) removeStatement(s site) (removed site, ok bool) {
	inGroup := false
	switch n := s.node().(type) {
	case *ast.AssignStmt:
		if len(n.Lhs) > 1 {
			return s, false
		}
	case *ast.ValueSpec:
		if len(n.Names) > 1 {
			return s, false
		}
		if inGroup = s.parent().node().(*ast.GenDecl).Lparen.IsValid(); !inGroup {
			s = s.parent().parent()
		}
	}
	if !inGroup && !s.isListed() {
		return s, false
	}
	ed.removeThrough(s, s.node().End())
	return s, true
}

// wholeLines widens n to take in its lines, if it has them to itself.
func (f *file) wholeLines(n ast.Node) span {
	data, err := f.content()
	if err != nil {
		return span{n.Pos(), n.End()}
	}
	from, to := f.tok.Offset(n.Pos()), f.tok.Offset(n.End())
	for from > 0 && (data[from-1] == ' ' || data[from-1] == '\t') {
		from--
	}
	for to < len(data) && strings.IndexByte(" \t\r;", data[to]) >= 0 {
		to++
	}
	if bytes.HasSuffix(data[:from], []byte("\n")) && bytes.HasPrefix(data[to:], []byte("\n")) {
		return span{f.tok.Pos(from), f.tok.Pos(to + 1)}
	}
	return span{n.Pos(), n.End()}
}

// claim notes that the change moves, retypes or removes what is declared at pos,
// and so conflicts with any change to code that mentions it.
func (ed *editor) claim(pos token.Pos) {
	if pos.IsValid() {
		ed.claims[ed.prog.canon(pos)] = true
	}
}

// relyOn notes that new text needs what is declared at pos to stay as it is.
func (ed *editor) relyOn(pos token.Pos) {
	if pos.IsValid() {
		ed.relies[ed.prog.canon(pos)] = true
	}
}

// finish returns the change, with imports added and removed as its text needs.
func (ed *editor) finish(message string) (*Change, error) {
	byFile := map[*file][]analysis.TextEdit{}
	for _, e := range ed.edits {
		f := ed.prog.fileAt(e.pos)
		if f == nil {
			return nil, beyondReach("code outside the packages in view would have to change")
		}
		ed.fail(f.editable())
		byFile[f] = nil
	}
	if ed.prog.reach == settings.InFile && len(byFile) > 1 {
		ed.fail(beyondReach("other files would have to change"))
	}
	if ed.err != nil {
		return nil, ed.err
	}
	slices.SortFunc(ed.edits, compareEdits)
	for _, e := range ed.outermost(ed.edits) {
		f := ed.prog.fileAt(e.pos)
		byFile[f] = append(byFile[f], analysis.TextEdit{Pos: e.pos, End: e.end, NewText: []byte(ed.render(e))})
	}
	c := ed.newChange(message)
	for _, e := range ed.edits {
		c.noteMentions(ed.prog.fileAt(e.pos), e.span)
	}
	for _, q := range ed.quotes {
		c.noteMentions(ed.prog.fileAt(q.pos), q.span)
	}
	byName := func(a, b *file) int { return cmp.Compare(a.Name(), b.Name()) }
	for _, f := range slices.SortedFunc(maps.Keys(byFile), byName) {
		edits := joinTouching(byFile[f])
		importEdits, err := c.mendImports(f, edits, ed.imports[f])
		ed.fail(err)
		c.Edits = slices.Concat(c.Edits, importEdits, edits)
	}
	if ed.err != nil {
		return nil, ed.err
	}
	return c, nil
}

// compareEdits orders edits by position, and the outer before the inner.
func compareEdits(a, b *edit) int {
	switch {
	case a.pos != b.pos:
		return cmp.Compare(a.pos, b.pos)
	case a.pos == a.end || b.pos == b.end: // insertions first, as they were made
		return cmp.Or(cmp.Compare(a.end, b.end), a.age-b.age)
	}
	return cmp.Or(cmp.Compare(b.end, a.end), b.age-a.age)
}

// outermost returns those of the sorted edits that lie within no other.
func (ed *editor) outermost(sorted []*edit) []*edit {
	var out []*edit
	end := token.NoPos
	for _, e := range sorted {
		if e.pos >= end {
			out, end = append(out, e), e.end
		} else if e.end > end {
			ed.fail(fmt.Errorf("%w at %s", errOverlap, ed.prog.where(e.pos)))
		}
	}
	return out
}

// render returns the text of e with its quotes filled in.
func (ed *editor) render(e *edit) string {
	e.active = true
	defer func() { e.active = false }()
	parts := strings.Split(e.text, quoteMark)
	for i := 1; i < len(parts); i += 2 {
		id, _ := strconv.Atoi(parts[i])
		parts[i] = ed.renderSource(ed.quotes[id])
	}
	return strings.Join(parts, "")
}

func (ed *editor) renderSource(q quotation) string {
	s := q.span
	var inside []*edit
	first := sort.Search(len(ed.edits), func(i int) bool { return ed.edits[i].pos >= s.pos })
	for _, e := range ed.edits[first:] {
		if e.pos > s.end {
			break
		}
		atEnd := e.pos == e.end && (e.pos == s.pos || e.pos == s.end)
		// Quoting code that is also removed is how it is moved.
		leftOut := e.span == s && (e.text == "" || q.inner)
		if e.end <= s.end && !atEnd && !leftOut && !e.active {
			inside = append(inside, e)
		}
	}
	f := ed.prog.fileAt(s.pos)
	var b strings.Builder
	for _, e := range ed.outermost(inside) {
		b.WriteString(f.text(span{s.pos, e.pos}))
		b.WriteString(ed.render(e))
		s.pos = e.end
	}
	b.WriteString(f.text(s))
	return b.String()
}

// joinTouching makes one edit of those that touch, as drivers do not keep their order.
func joinTouching(edits []analysis.TextEdit) []analysis.TextEdit {
	var out []analysis.TextEdit
	for _, e := range edits {
		if n := len(out); n > 0 && out[n-1].End == e.Pos {
			out[n-1].End = e.End
			out[n-1].NewText = append(out[n-1].NewText, e.NewText...)
		} else {
			out = append(out, e)
		}
	}
	return out
}
