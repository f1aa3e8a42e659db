package edit

import (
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

// An Editor gathers the edits of one change.
//
// Edits nest, in any order: text from Quote stands for a range of the source with all
// the edits inside it, so a replacement can wrap or move code that is itself edited.
// Only the outermost edits come out, each whole, so two changes never share a bracket.
// The first error sticks, and Finish returns it.
type Editor struct {
	Prog          *Program
	edits         []*replacement
	made          map[replacement]bool
	quotes        []quotation
	quoteID       map[quotation]int
	imports       map[*File][]importSpec // wanted by new text, by canonical file
	names         map[newName]bool
	claims        map[token.Pos]bool
	relies        map[token.Pos]bool // declarations that must not be claimed, beyond those in the text edited
	spelledFields map[token.Pos]bool // of struct types that new text writes out
	err           error
}

// An replacement replaces a range, in canonical positions.
type replacement struct {
	Span
	text   string
	age    int
	active bool // being rendered, so a quote of its own range means what lies beneath it
}

// A quotation is a range of source that new text refers to.
type quotation struct {
	Span
	inner bool // leave out the edits of the whole range
	again bool // leave out the comments, which another copy has
}

// quoteMark delimits a quote in new text. Go source cannot hold it.
const quoteMark = "\x00"

// NewEditor starts a change.
func (p *Program) NewEditor() *Editor {
	return &Editor{
		Prog:          p,
		made:          map[replacement]bool{},
		quoteID:       map[quotation]int{},
		imports:       map[*File][]importSpec{},
		names:         map[newName]bool{},
		claims:        map[token.Pos]bool{},
		spelledFields: map[token.Pos]bool{},
		relies:        map[token.Pos]bool{},
	}
}

// Fail records a refusal, if err is the first.
func (ed *Editor) Fail(err error) {
	if ed.err == nil {
		ed.err = err
	}
}

// Quote returns a stand-in, for use in new text, for the source of n as edited.
// Insertions at the very ends of n are not part of it.
func (ed *Editor) Quote(n ast.Node) string { return ed.mark(quotation{Span: ed.Prog.Extent(n)}) }

// QuoteInner is like Quote, but without the edits that replace or wrap the whole of n.
func (ed *Editor) QuoteInner(n ast.Node) string {
	return ed.mark(quotation{Span: ed.Prog.Extent(n), inner: true})
}

func (ed *Editor) mark(s quotation) string {
	id, ok := ed.quoteID[s]
	if !ok {
		id = len(ed.quotes)
		ed.quotes, ed.quoteID[s] = append(ed.quotes, s), id
	}
	return quoteMark + strconv.Itoa(id) + quoteMark
}

// Replace puts text in the place of n. Of two edits of one range, the later is the outer.
// An edit that was already made, say through another view, is made once.
func (ed *Editor) Replace(n ast.Node, text string) {
	if e := (replacement{Span: ed.Prog.Extent(n), text: text}); !ed.made[e] {
		ed.made[e] = true
		e.age = len(ed.edits)
		ed.edits = append(ed.edits, &e)
	}
}

// Wrap puts text on either side of n.
func (ed *Editor) Wrap(n ast.Node, before, after string) { ed.Replace(n, before+ed.Quote(n)+after) }

// Insert adds text at pos, after earlier insertions there.
func (ed *Editor) Insert(pos token.Pos, text string) { ed.Replace(Span{pos, pos}, text) }

// Claim notes that the change moves, retypes or removes what is declared at pos,
// and so conflicts with any change to code that mentions it.
func (ed *Editor) Claim(pos token.Pos) {
	if pos.IsValid() {
		ed.claims[ed.Prog.Canonical(pos)] = true
	}
}

// RelyOn notes that new text needs what is declared at pos to stay as it is.
func (ed *Editor) RelyOn(pos token.Pos) {
	if pos.IsValid() {
		ed.relies[ed.Prog.Canonical(pos)] = true
	}
}

// Finish returns the change, with imports added and removed as its text needs.
func (ed *Editor) Finish(message string) (*Change, error) {
	byFile := map[*File][]analysis.TextEdit{}
	for _, e := range ed.edits {
		f := ed.Prog.FileAt(e.From)
		if f == nil {
			return nil, BeyondReach("code outside the packages in view would have to change")
		}
		ed.Fail(f.CheckEditable())
		byFile[f] = nil
	}
	if ed.Prog.Reach == settings.InFile && len(byFile) > 1 {
		ed.Fail(BeyondReach("other files would have to change"))
	}
	if ed.Fail(ed.checkUnhashed()); ed.err != nil {
		return nil, ed.err
	}
	slices.SortFunc(ed.edits, compareEdits)
	for _, e := range ed.outermost(ed.edits) {
		f := ed.Prog.FileAt(e.From)
		byFile[f] = append(byFile[f], analysis.TextEdit{Pos: e.From, End: e.To, NewText: []byte(ed.render(e))})
	}
	c := ed.newChange(message)
	for _, e := range ed.edits {
		c.noteMentions(ed.Prog.FileAt(e.From), e.Span)
	}
	for _, q := range ed.quotes {
		c.noteMentions(ed.Prog.FileAt(q.From), q.Span)
	}
	byName := func(a, b *File) int { return cmp.Compare(a.Name(), b.Name()) }
	for _, f := range slices.SortedFunc(maps.Keys(byFile), byName) {
		edits := joinTouching(byFile[f])
		importEdits, err := c.mendImports(f, edits, ed.imports[f])
		ed.Fail(err)
		c.Edits = slices.Concat(c.Edits, importEdits, edits)
	}
	if ed.err != nil {
		return nil, ed.err
	}
	return c, nil
}

// compareEdits orders edits by position, and the outer before the inner.
func compareEdits(a, b *replacement) int {
	switch {
	case a.From != b.From:
		return cmp.Compare(a.From, b.From)
	case a.From == a.To || b.From == b.To: // insertions first, as they were made
		return cmp.Or(cmp.Compare(a.To, b.To), a.age-b.age)
	}
	return cmp.Or(cmp.Compare(b.To, a.To), b.age-a.age)
}

// outermost returns those of the sorted edits that lie within no other.
func (ed *Editor) outermost(sorted []*replacement) []*replacement {
	var out []*replacement
	end := token.NoPos
	for _, e := range sorted {
		if e.From >= end {
			out, end = append(out, e), e.To
		} else if e.To > end {
			ed.Fail(fmt.Errorf("%w at %s", ErrOverlap, ed.Prog.Where(e.From)))
		}
	}
	return out
}

// render returns the text of e with its quotes filled in.
func (ed *Editor) render(e *replacement) string {
	e.active = true
	defer func() { e.active = false }()
	parts := strings.Split(e.text, quoteMark)
	for i := 1; i < len(parts); i += 2 {
		id, _ := strconv.Atoi(parts[i])
		if parts[i] = ed.renderSource(ed.quotes[id]); ed.quotes[id].again {
			parts[i] = WithoutProse(parts[i])
		}
	}
	return strings.Join(parts, "")
}

func (ed *Editor) renderSource(q quotation) string {
	s := q.Span
	var inside []*replacement
	first := sort.Search(len(ed.edits), func(i int) bool { return ed.edits[i].From >= s.From })
	for _, e := range ed.edits[first:] {
		if e.From > s.To {
			break
		}
		atEnd := e.From == e.To && (e.From == s.From || e.From == s.To)
		// Quoting code that is also removed is how it is moved.
		leftOut := e.Span == s && (e.text == "" || q.inner)
		if e.To <= s.To && !atEnd && !leftOut && !e.active {
			inside = append(inside, e)
		}
	}
	f := ed.Prog.FileAt(s.From)
	var b strings.Builder
	for _, e := range ed.outermost(inside) {
		b.WriteString(f.Text(Span{s.From, e.From}))
		b.WriteString(ed.render(e))
		s.From = e.To
	}
	b.WriteString(f.Text(s))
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
