package slots

import (
	"go/ast"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// Retype rewrites the written types of the slots. newType gives the text for a type expression of a file.
func (g *Graph) Retype(ed *edit.Editor, set *Set, newType func(*edit.File, *Slot) string) {
	for _, s := range set.List {
		// New text spells types as they were.
		if ed.SpellsField(s.Pos) {
			ed.Fail(edit.UnnameableType.Because("the struct that has %s would have to be written out", s))
		}
		ed.Claim(s.Pos)
		s.shape.relyOn(ed, map[*shape]bool{})
		if s.TypeExpr == nil {
			continue
		}
		text := newType(ed.Prog.FileAt(s.TypeExpr.Pos()), s)
		names := s.DeclaredNames()
		changes := func(i int) bool { return set.has[g.vars[names[i].Pos()]] }
		if len(names) == 0 || changes(len(names)-1) {
			ed.Replace(s.TypeExpr, text)
		}
		// In "a, b T", each run of names that change, or that do not, gets a type of its own.
		for i := range len(names) - 1 {
			if changes(i) != changes(i+1) {
				own := ed.QuoteInner(s.TypeExpr)
				if changes(i) {
					own = text
				}
				splitNames(ed, s.Decl, edit.Between(names[i].End(), names[i+1].Pos()), own)
			}
		}
	}
}

// relyOn notes that new text spells the types within a shape as they are now.
func (sh *shape) relyOn(ed *edit.Editor, seen map[*shape]bool) {
	if sh == nil || seen[sh] {
		return
	}
	seen[sh] = true
	for _, inner := range sh.slots {
		for _, s := range inner.Class() {
			ed.RelyOn(s.Pos)
		}
		inner.shape.relyOn(ed, seen)
	}
}

// splitNames ends a declaration, with the given type, in the gap between two of its names.
func splitNames(ed *edit.Editor, decl edit.Cursor, gap edit.Span, typ string) {
	separator := ","
	if gen, ok := decl.Parent().Node().(*ast.GenDecl); ok && !gen.Lparen.IsValid() {
		separator = "; var"
	} else if ok || decl.Parent().Edge() == edge.StructType_Fields {
		separator = ";"
	}
	ed.Replace(gap, " "+typ+strings.Replace(decl.Text(gap), ",", separator, 1))
}
