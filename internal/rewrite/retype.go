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
	list []*slot
	has  map[*slot]bool
}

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
		if name := s.String(); !slices.Contains(names, name) && (s.isNamed() || !slices.ContainsFunc(s.class(), func(t *slot) bool { return t.kind == s.kind && t.isNamed() })) {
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
func (ed *editor) retype(g *graph, set *slotSet, newType func(*file, *slot) string) {
	for _, s := range set.list {
		// New text spells types as they were.
		if ed.spelledFields[s.pos] {
			ed.fail(fmt.Errorf("the struct that has %s would have to be written out", s))
		}
		if s.pos.IsValid() {
			ed.claims[s.pos] = true
		}
		ed.relyOn(s.shape, map[*shape]bool{})
		if s.typeExpr == nil {
			continue
		}
		text := newType(ed.prog.fileAt(s.typeExpr.Pos()), s)
		names := declaredNames(s.decl)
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
func (ed *editor) relyOn(sh *shape, seen map[*shape]bool) {
	if sh == nil || seen[sh] {
		return
	}
	seen[sh] = true
	for _, inner := range sh.slots {
		for _, s := range inner.class() {
			if s.pos.IsValid() {
				ed.relies[s.pos] = true
			}
		}
		ed.relyOn(inner.shape, seen)
	}
}

func declaredNames(decl site) []*ast.Ident {
	if decl.file == nil {
		return nil
	}
	if field, ok := decl.node().(*ast.Field); ok {
		return field.Names
	}
	return decl.node().(*ast.ValueSpec).Names
}

// splitNames ends a declaration, with the given type, in the gap between two of its names.
func (ed *editor) splitNames(decl site, gap span, typ string) {
	separator := ","
	if gen, ok := decl.parent().node().(*ast.GenDecl); ok && !gen.Lparen.IsValid() {
		separator = "; var"
	} else if ok || decl.parent().cur.ParentEdgeKind() == edge.StructType_Fields {
		separator = ";"
	}
	ed.replace(gap, " "+typ+strings.Replace(decl.text(gap), ",", separator, 1))
}
