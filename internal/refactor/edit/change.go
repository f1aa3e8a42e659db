package edit

import (
	"bytes"
	"cmp"
	"fmt"
	"go/format"
	"go/token"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/astutil"

	"github.com/lazyvet/lazyvet/internal/settings"
)

// A Change is a set of edits to be applied all or none. Its text is valid Go, not yet formatted.
type Change struct {
	Message string
	Edits   []analysis.TextEdit
	// Assumptions are what it takes for granted about unseen code. With any, it is for -unsafe-fixes only.
	Assumptions []string

	reach    settings.Reach
	claims   map[token.Pos]bool // declarations moved, retyped or removed
	mentions map[token.Pos]bool // declarations named in the text replaced
	names    map[newName]bool
	// What becomes of imports, by file and name.
	needs, thins, removes map[newName]bool
	importEdits           map[Span]bool
}

func (ed *Editor) newChange(message string) *Change {
	return &Change{
		Message: message, reach: ed.Prog.Reach, claims: ed.claims, names: ed.names,
		mentions: ed.relies, importEdits: map[Span]bool{},
		needs: map[newName]bool{}, thins: map[newName]bool{}, removes: map[newName]bool{},
	}
}

// noteMentions records the declarations that the text in a range names.
func (c *Change) noteMentions(f *File, text Span) {
	if text.From == text.To {
		return
	}
	around := f.declAt(text.From)
	if inner, ok := around.cur.FindByPos(text.From, text.To); ok {
		around.cur = inner
	}
	for _, id := range around.Idents() {
		if obj := f.Info.ObjectOf(id); obj != nil && Contains(text, id.Pos()) {
			c.mentions[f.Prog.Canonical(obj.Pos())] = true
		}
	}
}

// Conflict reports whether two changes to one Program may not both be applied,
// because their edits meet or because one relies on what the other alters.
func Conflict(a, b *Change) bool {
	if editsCollide(a, b) {
		return true
	}
	// Together they might take an import's last use, and golangci-lint would leave it there.
	if a.reach == settings.InFile && meet(a.thins, b.thins) {
		return true
	}
	return meet(a.claims, b.claims) || meet(a.names, b.names) || a.undermines(b) || b.undermines(a)
}

func editsCollide(a, b *Change) bool {
	for _, x := range a.Edits {
		for _, y := range b.Edits {
			if x.Pos > y.End || y.Pos > x.End {
				continue
			}
			// Imports inserted at one place are all kept, and equal edits merge.
			bothImports := a.importEdits[Span{x.Pos, x.End}] && b.importEdits[Span{y.Pos, y.End}]
			bothInsert := x.Pos == x.End && y.Pos == y.End
			if merge := bothImports && (bothInsert || compareTextEdits(x, y) == 0); !merge {
				return true
			}
		}
	}
	return false
}

// undermines reports whether c alters a declaration, or removes an import, that the other change relies on.
func (c *Change) undermines(other *Change) bool {
	return meet(c.claims, other.mentions) || meet(c.removes, other.needs)
}

func compareTextEdits(a, b analysis.TextEdit) int {
	return cmp.Or(cmp.Compare(a.Pos, b.Pos), cmp.Compare(a.End, b.End), bytes.Compare(a.NewText, b.NewText))
}

func meet[K comparable](a, b map[K]bool) bool {
	for k := range a {
		if b[k] {
			return true
		}
	}
	return false
}

// Apply returns the new text of each file that the changes edit, by name: formatted, and
// without the imports that they leave unused. No two of the changes may conflict.
func (p *Program) Apply(changes ...*Change) (map[string][]byte, error) {
	byFile := map[*File][]analysis.TextEdit{}
	for _, c := range changes {
		for _, e := range c.Edits {
			f := p.FileAt(e.Pos)
			if f == nil {
				return nil, fmt.Errorf("%q edits a file of another program", c.Message)
			}
			byFile[f] = append(byFile[f], e)
		}
	}
	out := map[string][]byte{}
	for f, edits := range byFile {
		data, err := f.edited(edits)
		if err != nil {
			return nil, fmt.Errorf("editing %s: %w", f.Name(), err)
		}
		out[f.Name()] = data
	}
	return out, nil
}

// splice appends to out a range of f with the edits made. Equal edits are made once.
func (f *File) splice(out []byte, text Span, edits []analysis.TextEdit) ([]byte, error) {
	data, err := f.content()
	if err != nil {
		return nil, err
	}
	edits = slices.SortedFunc(slices.Values(edits), compareTextEdits)
	edits = slices.CompactFunc(edits, func(a, b analysis.TextEdit) bool { return compareTextEdits(a, b) == 0 })
	done := f.tok.Offset(text.From)
	for _, e := range edits {
		from := f.tok.Offset(e.Pos)
		if from < done {
			return nil, ErrOverlap
		}
		out = append(append(out, data[done:from]...), e.NewText...)
		done = f.tok.Offset(e.End)
	}
	return append(out, data[done:f.tok.Offset(text.To)]...), nil
}

// edited returns the text of f with the edits of several changes, formatted,
// and without the imports that none of them alone has left unused.
func (f *File) edited(edits []analysis.TextEdit) ([]byte, error) {
	fset := token.NewFileSet()
	after, err := f.parseEdited(fset, "", Span{f.Syntax.FileStart, f.Syntax.FileEnd}, edits)
	if err != nil {
		return nil, err
	}
	uses := map[string]int{}
	f.countQualifiers(uses, after)
	for _, spec := range f.Syntax.Imports {
		if name := f.importName(spec); name != "" && !isDotImport(spec) && uses[name] == 0 {
			if spec.Name == nil {
				name = ""
			}
			astutil.DeleteNamedImport(fset, after, name, importPath(spec))
		}
	}
	var out bytes.Buffer
	if err := format.Node(&out, fset, after); err != nil {
		return nil, err
	}
	// One pass is not always enough for code that was written on one line and does not fit.
	return format.Source(out.Bytes())
}
