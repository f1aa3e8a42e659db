package slots

import (
	"go/token"
	"go/types"
	"strings"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A Graph holds the slots of a program, and the uses that join them.
type Graph struct {
	Prog     *edit.Program
	vars     map[token.Pos]*Slot
	outside  map[*types.Var]*Slot
	named    map[token.Pos]*shape
	written  map[edit.Span]*shape     // by type expression
	unnamed  map[string]*types.Struct // by the names of the fields
	uses     map[edit.Span]*Use
	escapes  *escapes
	watchers []watcher
	err      error // if set, nothing may be retyped
}

// Of returns the graph of a program, which is built on first use. It refuses if nothing may be retyped.
func Of(p *edit.Program) (*Graph, error) {
	g := edit.Cached(p, newGraph)
	return g, g.err
}

func newGraph(p *edit.Program) *Graph {
	g := &Graph{
		Prog:    p,
		vars:    map[token.Pos]*Slot{},
		outside: map[*types.Var]*Slot{},
		named:   map[token.Pos]*shape{},
		written: map[edit.Span]*shape{},
		unnamed: map[string]*types.Struct{},
		uses:    map[edit.Span]*Use{},
	}
	g.escapes = newEscapes(g)
	for _, f := range p.Files() {
		if f.PkgPath() != thunkapi.LazyPath {
			g.addFile(f)
		}
	}
	g.escapes.settle()
	// Borders come last, so that a reason which no flag lifts is the one given.
	g.pinBorders()
	g.escapes.settle()
	return g
}

// UseAt returns the use at s, which has no parentheses, or nil.
func (g *Graph) UseAt(s edit.Cursor) *Use { return g.uses[g.Prog.Extent(s.Node())] }

func (g *Graph) owns(obj types.Object) bool {
	return obj.Pkg() != nil && obj.Pkg().Path() != thunkapi.LazyPath && g.Prog.InView(obj)
}

// SlotOf returns the slot of a variable, parameter, result or field.
func (g *Graph) SlotOf(v *types.Var) *Slot {
	v = v.Origin()
	if !g.owns(v) {
		return g.outsideSlot(v)
	}
	pos := g.Prog.Canonical(v.Pos())
	s := g.vars[pos]
	if s == nil {
		s = &Slot{Kind: kindOf(v), name: v.Name(), Pos: pos, Type: v.Type()}
		g.vars[pos] = s
		s.shape = g.shapeOf(v.Type())
		_, isLiteral := v.Type().(interface{ Elem() types.Type })
		if isLiteral && s.shape != nil && len(s.shape.slots) == 1 {
			if elem := s.shape.slots[0]; elem.Kind == Element && elem.name == "" {
				elem.name = v.Name()
			}
		}
	}
	return s
}

func (g *Graph) outsideSlot(v *types.Var) *Slot {
	s := g.outside[v]
	if s == nil {
		s = &Slot{Kind: kindOf(v), name: v.Name(), Type: v.Type(), pin: g.outsidePin(v)}
		g.outside[v] = s
		if v.Kind() != types.ResultVar && v.Pkg() != nil && !strings.HasPrefix(v.Pkg().Path(), thunkapi.LazyPath) {
			g.watch(v.Type(), &pin{why: "package " + v.Pkg().Name() + " may get hold of the thunk", wider: s.pin.wider})
		}
	}
	return s
}

func kindOf(v *types.Var) Kind {
	switch v.Kind() {
	case types.ParamVar, types.RecvVar:
		return Param
	case types.ResultVar:
		return Result
	case types.FieldVar:
		return Field
	case types.PackageVar:
		return Global
	}
	return Local
}
