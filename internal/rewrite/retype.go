package rewrite

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// A slotSet is a set of slots that keeps their order, so that results are repeatable.
type slotSet struct {
	list []*slot // only Add may change it
	has  map[*slot]bool
}

// Has reports whether s, which may be nil, is in the set.
func (set *slotSet) Has(s *slot) bool { return set.has[s] }

// add adds the slots, and returns those that are new.
func (set *slotSet) add(slots ...*slot) []*slot {
	if set.has == nil {
		set.has = map[*slot]bool{}
	}
	n := len(set.list)
	for _, s := range slots {
		if !set.has[s] {
			set.list, set.has[s] = append(set.list, s), true
		}
	}
	return slices.Clone(set.list[n:])
}

// String names the slots for a message.
func (set *slotSet) String() string {
	var names []string
	for _, s := range set.list {
		// A slot with no name goes without saying if it is tied to one that has.
		namedAlike := func(t *slot) bool { return t.kind == s.kind && t.isNamed() }
		implied := !s.isNamed() && slices.ContainsFunc(s.class(), namedAlike)
		if name := s.String(); !implied && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if most := limits.RetypedNamesListed; len(names) > most {
		names = append(names[:most], fmt.Sprintf("%d more", len(names)-most))
	}
	if n := len(names) - 1; n > 0 {
		return strings.Join(names[:n], ", ") + " and " + names[n]
	}
	return strings.Join(names, "")
}

// retype rewrites the written types of the slots. newType gives the text for a type expression of a file.
func (g *graph) retype(ed *editor, set *slotSet, newType func(*file, *slot) string) {
	for _, s := range set.list {
		// New text spells types as they were.
		if ed.spellsField(s.pos) {
			ed.fail(unnameableType.Because("the struct that has %s would have to be written out", s))
		}
		ed.claim(s.pos)
		s.shape.relyOn(ed, map[*shape]bool{})
		if s.typeExpr == nil {
			continue
		}
		text := newType(ed.prog.fileAt(s.typeExpr.Pos()), s)
		names := s.declaredNames()
		changes := func(i int) bool { return set.has[g.vars[names[i].Pos()]] }
		if len(names) == 0 || changes(len(names)-1) {
			ed.replace(s.typeExpr, text)
		}
		// In "a, b T", each run of names that change, or that do not, gets a type of its own.
		for i := range len(names) - 1 {
			if changes(i) != changes(i+1) {
				own := ed.quoteInner(s.typeExpr)
				if changes(i) {
					own = text
				}
				ed.splitNames(s.decl, span{names[i].End(), names[i+1].Pos()}, own)
			}
		}
	}
}

// relyOn notes that new text spells the types within a shape as they are now.
func (sh *shape) relyOn(ed *editor, seen map[*shape]bool) {
	if sh == nil || seen[sh] {
		return
	}
	seen[sh] = true
	for _, inner := range sh.slots {
		for _, s := range inner.class() {
			ed.relyOn(s.pos)
		}
		inner.shape.relyOn(ed, seen)
	}
}

// declaredNames returns all the names of the declaration of s, such as a and b in "a, b int".
func (s *slot) declaredNames() []*ast.Ident {
	if s.decl.file == nil {
		return nil
	}
	if field, ok := s.decl.node().(*ast.Field); ok {
		return field.Names
	}
	return s.decl.node().(*ast.ValueSpec).Names
}

// splitNames ends a declaration, with the given type, in the gap between two of its names.
func (ed *editor) splitNames(decl site, gap span, typ string) {
	separator := ","
	if gen, ok := decl.parent().node().(*ast.GenDecl); ok && !gen.Lparen.IsValid() {
		separator = "; var"
	} else if ok || decl.parent().Edge() == edge.StructType_Fields {
		separator = ";"
	}
	ed.replace(gap, " "+typ+strings.Replace(decl.text(gap), ",", separator, 1))
}
