package slots

import (
	"go/token"
	"go/types"
)

// A shape lists the slots inside a type: the element of a slice, array, map or channel, or the
// parameters and then the results of a function. A pointer has the shape of what it points to.
// Fields are not part of it, as each has one slot for the whole program.
// A nil shape has no slots, or none that can be reached; whatever meets it is pinned.
type shape struct {
	slots  []*Slot
	merged *shape // union-find
	pin    *pin
}

// shapeOf returns a shape for t. Its elements are new slots, unless t is named.
func (g *Graph) shapeOf(t types.Type) *shape {
	switch t := t.(type) {
	case *types.Alias:
		return g.namedShape(t.Origin().Obj())
	case *types.Named:
		if isIterator(t) {
			return g.iteratorShape(t)
		}
		return g.namedShape(t.Origin().Obj())
	case *types.Pointer:
		return g.shapeOf(t.Elem())
	case *types.Signature:
		sh := &shape{}
		for _, list := range []*types.Tuple{t.Params(), t.Results()} {
			for v := range list.Variables() {
				sh.slots = append(sh.slots, g.SlotOf(v))
			}
		}
		return sh
	case interface{ Elem() types.Type }:
		return &shape{slots: []*Slot{{Kind: Element, Type: t.Elem(), shape: g.shapeOf(t.Elem())}}}
	}
	return nil
}

func (g *Graph) funcShape(fn *types.Func) *shape { return g.shapeOf(fn.Origin().Type()) }

// isIterator reports whether t is an iter.Seq or iter.Seq2. Those are treated like
// the function types that they stand for, since what they yield is written where they are used.
func isIterator(t types.Type) bool {
	named, ok := t.(*types.Named)
	return ok && named.TypeArgs().Len() > 0 && named.Obj().Pkg().Path() == "iter"
}

func (g *Graph) iteratorShape(t *types.Named) *shape {
	fixed := &pin{why: "package iter decides it"}
	yieldType := t.Underlying().(*types.Signature).Params().At(0).Type()
	yield := &Slot{Kind: Param, Type: yieldType, shape: &shape{}, pin: fixed}
	for arg := range t.TypeArgs().Types() {
		yield.shape.slots = append(yield.shape.slots, &Slot{Kind: Param, Type: arg, shape: g.shapeOf(arg)})
	}
	yield.shape.slots = append(yield.shape.slots, &Slot{Kind: Result, Type: types.Typ[types.Bool], pin: fixed})
	return &shape{slots: []*Slot{yield}}
}

// namedShape returns the one shape that all values of a named type have.
func (g *Graph) namedShape(obj *types.TypeName) *shape {
	switch obj.Type().Underlying().(type) {
	case *types.Slice, *types.Array, *types.Map, *types.Chan, *types.Signature:
	default:
		return nil
	}
	if !g.owns(obj) {
		return nil
	}
	pos := g.Prog.Canonical(obj.Pos())
	sh := g.named[pos]
	if sh == nil {
		sh = &shape{}
		g.named[pos] = sh // first, as the type may be recursive
		sh.slots = g.shapeOf(obj.Type().Underlying()).slots
	}
	return sh
}

// at returns the i'th slot of the shape, or a pinned one if that cannot be reached.
func (sh *shape) at(i int) *Slot {
	if sh == nil || i >= len(sh.slots) {
		return &Slot{Kind: Element, pin: &pin{why: "the type that holds it is generic or comes from elsewhere"}}
	}
	return sh.slots[i]
}

func (sh *shape) find() *shape {
	for sh != nil && sh.merged != nil {
		if sh.merged.merged != nil {
			sh.merged = sh.merged.merged
		}
		sh = sh.merged
	}
	return sh
}

// unify notes that the code at pos needs two shapes to stay the same.
func unify(a, b *shape, pos token.Pos) {
	a, b = a.find(), b.find()
	switch {
	case a == b:
	case a == nil || b == nil || len(a.slots) != len(b.slots):
		why := &pin{why: "other code needs the type that it is part of", pos: pos}
		a.pinAll(why)
		b.pinAll(why)
	default:
		// Both keep their slots, so a pin on either reaches the other by the ties.
		b.merged = a
		for i, s := range a.slots {
			tie(s, b.slots[i], pos)
		}
	}
}

// tie notes that the code at pos needs two slots to have one type.
func tie(a, b *Slot, pos token.Pos) {
	if a == b {
		return
	}
	a.Ties, b.Ties = append(a.Ties, b), append(b.Ties, a)
	unify(a.shape, b.shape, pos)
}

// SpelledWithin returns a slot of the set whose type is written out within that of s, or nil.
func (s *Slot) SpelledWithin(set *Set) *Slot {
	t := pointee(s.Type)
	if _, isNamed := t.(interface{ Obj() *types.TypeName }); isNamed && !isIterator(t) || s.shape == nil {
		return nil
	}
	for _, part := range s.shape.slots {
		if set.Has(part) {
			return part
		}
		if inner := part.SpelledWithin(set); inner != nil {
			return inner
		}
	}
	return nil
}

// pointee returns t without the stars that it is written with.
func pointee(t types.Type) types.Type {
	if ptr, ok := t.(*types.Pointer); ok {
		return pointee(ptr.Elem())
	}
	return t
}
