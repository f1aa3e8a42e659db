package effect

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// A Place is a kind of location. Structs and arrays are not places: their
// fields and elements are.
type Place struct {
	Kind  PlaceKind
	Name  string // of the field or variable
	Owner string // the path of the only package that can name it, if there is one
	Type  string // of its values; empty if that depends on a type parameter
}

// A PlaceKind says how a location is reached.
type PlaceKind uint8

const (
	AnyPlace PlaceKind = iota
	Pointee            // through a pointer, which may point at any field, element or variable of its type
	Field
	Element // of a slice or an array
	Entry   // of a map
	Global
	Captured // a local variable that only closures share
)

// Anywhere overlaps every place.
var Anywhere = Place{}

// Overlaps reports whether one location can be of both kinds.
func (p Place) Overlaps(q Place) bool {
	switch {
	case p.Kind == Captured || q.Kind == Captured:
		return p == q || p == Anywhere || q == Anywhere
	case p == Anywhere || q == Anywhere:
		return true
	case p.Type != q.Type && p.Type != "" && q.Type != "":
		return false
	case p.Kind == Pointee || q.Kind == Pointee:
		return p.Kind != Entry && q.Kind != Entry
	}
	return p.Kind == q.Kind && p.Name == q.Name && p.Owner == q.Owner
}

// Generic reports whether p is a field whose type is a type parameter. If that
// is a struct, then writes to its own fields change p too, though they do not
// overlap it.
func (p Place) Generic() bool { return p.Kind == Field && p.Type == "" }

// HoldsCollection reports whether the values of p are slices or maps.
func (p Place) HoldsCollection() bool { return p.Type == "[]" || p.Type == "map" }

func isGeneric(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// String names the place for a message.
func (p Place) String() string {
	switch p.Kind {
	case Field:
		return "the field " + p.Name
	case Element:
		return "a slice's elements"
	case Entry:
		return "a map"
	case Global, Captured:
		name, _, _ := strings.Cut(p.Name, " ")
		return "the variable " + name
	}
	return "memory behind a pointer"
}

// places computes places from types, and remembers them.
type places struct {
	names     map[types.Type]string
	pointers  map[types.Type]bool
	reachable map[types.Type][]Place
}

func newPlaces() *places {
	return &places{map[types.Type]string{}, map[types.Type]bool{}, map[types.Type][]Place{}}
}

func (ps *places) typeName(t types.Type) string {
	name, ok := ps.names[t]
	if !ok {
		name = shapeName(t)
		ps.names[t] = name
	}
	return name
}

// shapeName is the same for all types whose values can share a location, by
// conversion or by instantiation.
func shapeName(t types.Type) string {
	if isGeneric(t) {
		return ""
	}
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].Name() // byte is uint8
	case *types.Pointer:
		return "*"
	case *types.Slice:
		return "[]"
	case *types.Map:
		return "map"
	case *types.Interface:
		return "interface"
	case *types.Struct:
		return "struct"
	}
	return "other"
}

func (ps *places) entry(m types.Type) Place {
	place := Place{Kind: Entry}
	if t, ok := ir.Underlying(m).(*types.Map); ok && ps.typeName(t.Key()) != "" && ps.typeName(t.Elem()) != "" {
		place.Type = ps.typeName(t.Key()) + ":" + ps.typeName(t.Elem())
	}
	return place
}

// FieldPlace returns the place of a field, with values of any type.
func FieldPlace(field *types.Var) Place {
	place := Place{Kind: Field, Name: field.Name()}
	if !field.Exported() {
		place.Owner = field.Pkg().Path()
	}
	return place
}

func globalPlace(global *ssa.Global) Place {
	return Place{Kind: Global, Name: global.Name(), Owner: global.Pkg.Pkg.Path()}
}

// within appends the places that make up a value of type t that is stored at at. It stops when they are too many.
func (ps *places) within(list []Place, at Place, t types.Type) []Place {
	ps.parts(at, t, func(part Place) bool {
		if !slices.Contains(list, part) {
			list = append(list, part)
		}
		return len(list) <= limits.PlacesInValue
	})
	return list
}

func (ps *places) parts(at Place, t types.Type, yield func(Place) bool) bool {
	if isGeneric(t) {
		// It may be a struct, whose fields are then accessed too.
		if at.Kind != Captured {
			at = Place{Kind: Pointee}
		}
	} else if !isOpaque(t) {
		switch u := t.Underlying().(type) {
		case *types.Struct:
			for field := range u.Fields() {
				// Generic code knows the field as a whole; see Place.Generic.
				if isGeneric(field.Origin().Type()) && !yield(FieldPlace(field)) || !ps.parts(FieldPlace(field), field.Type(), yield) {
					return false
				}
			}
			return true
		case *types.Array:
			return ps.parts(Place{Kind: Element}, u.Elem(), yield)
		}
	}
	at.Type = ps.typeName(t)
	return yield(at)
}

func bounded(list []Place) []Place {
	if len(list) > limits.PlacesInValue || slices.Contains(list, Anywhere) {
		return []Place{Anywhere}
	}
	return list
}

// behind returns the places that can be reached through the pointers in a value of type t.
func (ps *places) behind(t types.Type) []Place {
	list, ok := ps.reachable[t]
	if !ok {
		list = bounded(ps.follow(nil, t, map[types.Type]bool{}))
		ps.reachable[t] = list
	}
	return list
}

// contents returns the places that make up the elements of a slice or the entries of a map.
func (ps *places) contents(t types.Type) ([]Place, bool) {
	switch t := ir.Underlying(t).(type) {
	case *types.Slice:
		return bounded(ps.within(nil, Place{Kind: Element}, t.Elem())), true
	case *types.Map:
		return []Place{ps.entry(t)}, true
	}
	return []Place{Anywhere}, false
}

func (ps *places) follow(list []Place, t types.Type, seen map[types.Type]bool) []Place {
	if seen[t] || len(list) > limits.PlacesInValue || !ps.hasPointers(t) {
		return list
	}
	seen[t] = true
	if thunkapi.IsThunk(t) {
		return append(list, Anywhere)
	}
	switch u := t.Underlying().(type) {
	case *types.Struct:
		for field := range u.Fields() {
			list = ps.follow(list, field.Type(), seen)
		}
		return list
	case *types.Array:
		return ps.follow(list, u.Elem(), seen)
	case *types.Pointer:
		return ps.follow(ps.within(list, Place{Kind: Pointee}, u.Elem()), u.Elem(), seen)
	case *types.Slice:
		return ps.follow(ps.within(list, Place{Kind: Element}, u.Elem()), u.Elem(), seen)
	case *types.Map:
		return ps.follow(ps.follow(append(list, ps.entry(t)), u.Key(), seen), u.Elem(), seen)
	}
	return append(list, Anywhere)
}

// hasPointers reports whether memory that can change is reached through a value of type t.
func (ps *places) hasPointers(t types.Type) bool {
	switch t := t.(type) {
	case *types.Basic:
		return t.Kind() == types.UnsafePointer
	case *types.Tuple:
		return true
	}
	has, ok := ps.pointers[t]
	if ok {
		return has
	}
	switch u := t.Underlying().(type) {
	case *types.Basic:
		has = ps.hasPointers(u)
	case *types.Struct:
		for field := range u.Fields() {
			has = has || ps.hasPointers(field.Type())
		}
	case *types.Array:
		has = ps.hasPointers(u.Elem())
	default:
		has = true
	}
	has = has && !stdlib.TypeHas(t, stdlib.Immutable)
	ps.pointers[t] = has
	return has
}

// isOpaque reports whether t is a struct that is read and written only as a whole.
func isOpaque(t types.Type) bool { return thunkapi.IsThunk(t) || stdlib.TypeHas(t, stdlib.Opaque) }
