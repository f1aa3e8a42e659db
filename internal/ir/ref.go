package ir

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// A Ref names a value by the way to it, as the source does: a.b[i].c. It does
// not tell a pointer from what it points to. Equal Refs name the same thing
// within one call of a function and the closures that it makes.
type Ref struct {
	Root  ssa.Value
	Path  string    // such as ".b[].c" or ".b[0]"
	Index ssa.Value // that of the one "[]" in Path
}

// Within reports whether r is outer, or is reached from it.
func (r Ref) Within(outer Ref) bool {
	rest, ok := strings.CutPrefix(r.Path, outer.Path)
	sameIndex := outer.Index == nil || r.Index == outer.Index
	atBoundary := rest == "" || rest[0] == '.' || rest[0] == '['
	return ok && r.Root == outer.Root && sameIndex && atBoundary
}

// Then returns the Ref of a part of r.
func (r Ref) Then(path string) Ref {
	r.Path += path
	return r
}

// RefOf returns the name of a value, or of the place at an address. A value
// that was loaded from a place that is then overwritten is a root of its own.
func (p *Package) RefOf(v ssa.Value) Ref { return refNamer{p, true}.name(v, 0) }

// OriginOf is like RefOf, but names a loaded value by its place in any case.
func (p *Package) OriginOf(v ssa.Value) Ref { return refNamer{p, false}.name(v, 0) }

type refNamer struct {
	*Package
	snapshots bool
}

func (n refNamer) name(v ssa.Value, depth int) Ref {
	if depth++; depth > limits.SelectionsInName {
		return Ref{Root: v}
	}
	switch v := v.(type) {
	case *ssa.ChangeType:
		return n.name(v.X, depth)
	case *ssa.MakeInterface:
		return n.name(v.X, depth)
	case *ssa.ChangeInterface:
		return n.name(v.X, depth)
	case *ssa.Field:
		return n.name(v.X, depth).Then("." + Field(v).Name())
	case *ssa.FieldAddr:
		return n.name(v.X, depth).Then("." + Field(v).Name())
	case *ssa.Index:
		return n.element(v, v.X, v.Index, depth)
	case *ssa.IndexAddr:
		return n.element(v, v.X, v.Index, depth)
	case *ssa.Lookup:
		return n.element(v, v.X, v.Index, depth)
	case *ssa.Extract:
		if lookup, ok := v.Tuple.(*ssa.Lookup); ok && v.Index == 0 {
			return n.name(lookup, depth)
		}
	}
	if addr := Loaded(v); addr != nil && !n.isSnapshot(v) {
		return n.name(addr, depth)
	}
	if cell := n.CellOf(v); cell != nil {
		if value := cell.Value(); value != nil && !isConstant(value) && n.isAssignedOnce(cell) {
			return n.name(value, depth)
		}
		return Ref{Root: cell.Allocs[0]}
	}
	return Ref{Root: v}
}

// isAssignedOnce reports whether the one store to a variable runs once in its life.
func (p *Package) isAssignedOnce(cell *Cell) bool {
	birth, store := cell.Allocs[0], cell.Stores[0]
	graph := p.Graph(birth.Parent())
	return store.Parent() == birth.Parent() && graph.Loop(store.Block()) == graph.Loop(birth.Block())
}

func isConstant(v ssa.Value) bool {
	_, ok := v.(*ssa.Const)
	return ok
}

func (n refNamer) element(v, container, index ssa.Value, depth int) Ref {
	if _, lookup := v.(*ssa.Lookup); lookup && n.isSnapshot(v) {
		return Ref{Root: v}
	}
	if ref, ok := n.Element(n.name(container, depth), index); ok {
		return ref
	}
	return Ref{Root: v}
}

// Element names an element of a slice or map. It reports false if the name would need two variable indexes.
func (p *Package) Element(container Ref, index ssa.Value) (Ref, bool) {
	index = p.Resolve(index)
	if c, ok := index.(*ssa.Const); ok && c.Value != nil {
		return container.Then("[" + c.Value.ExactString() + "]"), true
	}
	if cell := p.CellOf(Loaded(index)); cell != nil && cell.Settled {
		index = cell.Allocs[0]
	}
	return Ref{container.Root, container.Path + "[]", index}, container.Index == nil
}

// Assignment returns the place that an instruction assigns to, and the value.
func (p *Package) Assignment(instr ssa.Instruction) (place Ref, value ssa.Value) {
	switch v := instr.(type) {
	case *ssa.Store:
		return p.OriginOf(v.Addr), v.Val
	case *ssa.MapUpdate:
		if ref, ok := p.Element(p.OriginOf(v.Map), v.Key); ok {
			return ref, v.Value
		}
	}
	return Ref{}, nil
}

// isSnapshot reports whether the function that loads v goes on to overwrite its place.
func (n refNamer) isSnapshot(v ssa.Value) bool {
	if !n.snapshots {
		return false
	}
	load, ref := v.(ssa.Instruction), n.OriginOf(v)
	_, whole := Underlying(v.Type()).(*types.Struct)
	var births []ssa.Instruction
	if alloc, ok := Base(Loaded(v)).(*ssa.Alloc); ok {
		births = append(births, alloc)
	}
	if cell := n.CellOf(Loaded(v)); cell.Value() != nil && n.isAssignedOnce(cell) {
		return cell.Stores[0].Parent() == load.Parent() && n.Graph(load.Parent()).Dominates(load, cell.Stores[0])
	}
	return slices.ContainsFunc(n.assignments(load.Parent()), func(a assignment) bool {
		if _, value := n.Assignment(a.instr); value == v { // into a variable that is named after it
			return false
		}
		return (a.place == ref || whole && a.place.Within(ref)) && n.Graph(load.Parent()).ReachesAvoiding(load, a.instr, births...)
	})
}

type assignment struct {
	instr ssa.Instruction
	place Ref
}

func (p *Package) assignments(fn *ssa.Function) []assignment {
	graph := p.Graph(fn)
	if graph.assignments == nil {
		graph.assignments = []assignment{}
		for instr := range Instructions(fn) {
			if place, value := p.Assignment(instr); value != nil {
				graph.assignments = append(graph.assignments, assignment{instr, place})
			}
		}
	}
	return graph.assignments
}

// Assigners returns the instructions of fn that assign to a place.
func (p *Package) Assigners(fn *ssa.Function, place Ref) []ssa.Instruction {
	var list []ssa.Instruction
	for _, a := range p.assignments(fn) {
		if a.place == place {
			list = append(list, a.instr)
		}
	}
	return list
}
