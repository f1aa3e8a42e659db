package rewrite

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// A slot holds values, and has a type that is written or inferred in one spot.
type slot struct {
	kind  slotKind
	name  string
	pos   token.Pos // canonical
	typ   types.Type
	shape *shape

	decl     site     // the *ast.Field or *ast.ValueSpec, if any
	typeExpr ast.Expr // unless the type is inferred

	pin     *reason // nil if the type may change
	ties    []*slot // those that must have the same type
	reads   []*use
	stores  []*use
	updates []site // statements such as x += y and x++
}

// A slotKind says what declares a slot.
type slotKind int

// The kinds of slot.
const (
	localSlot slotKind = iota
	paramSlot
	resultSlot
	fieldSlot
	globalSlot
	elementSlot
)

func (s *slot) String() string {
	kind := [...]string{"variable", "parameter", "result", "field", "variable", "element"}[s.kind]
	switch {
	case !s.isNamed():
		return "the " + kind
	case s.kind == elementSlot:
		return "each element of " + s.name
	}
	return kind + " " + s.name
}

// isFrameLocal reports whether the slot is a local variable or a parameter, and so ends with its call.
func (s *slot) isFrameLocal() bool { return s.kind == localSlot || s.kind == paramSlot }

// isLoneLocal reports whether the slot is a local variable that is tied to nothing, and not pinned.
func (s *slot) isLoneLocal() bool { return s.kind == localSlot && len(s.ties) == 0 && s.pin == nil }

func (s *slot) isNamed() bool { return s.name != "" && s.name != "_" }

// A shape lists the slots inside a type: the element of a slice, array, map or channel, or the
// parameters and then the results of a function. A pointer has the shape of what it points to.
// Fields are not part of it, as each has one slot for the whole program.
// A nil shape has no slots, or none that can be reached; whatever meets it is pinned.
type shape struct {
	slots  []*slot
	merged *shape // union-find
	pin    *reason
}

// fixedType refuses to change a type that other code relies on.
const fixedType finding.Rule = "fixed-type"

// A reason says why a slot must keep its type.
type reason struct {
	why   string
	rule  finding.Rule // fixedType, if empty
	pos   token.Pos    // of the code to blame, if any
	wider bool         // a wider reach would lift it
}

// A use is an expression that reads a slot, is stored in one, or both.
type use struct {
	site                // without parentheses
	from, to *slot      // nil for a computed value, and for a strict position
	want     types.Type // the type that its destination wants
	dropped  bool       // the value is thrown away
}

// copies reports whether the value goes to a slot as it is, with no conversion.
func (u *use) copies() bool { return u.to != nil && types.Identical(u.typ(), u.want) }

// isAssignment reports whether the value is the right side of an assignment or declaration.
func (u *use) isAssignment() bool {
	kind := u.outsideParens().Edge()
	return kind == edge.AssignStmt_Rhs || kind == edge.ValueSpec_Values
}

// declares reports whether the value is the one that its variable is declared with.
func (u *use) declares() bool {
	return u.isAssignment() && u.outsideParens().parent().Holds(u.to.pos)
}

// A graph holds the slots of a program, and the uses that join them.
type graph struct {
	prog    *Program
	vars    map[token.Pos]*slot
	outside map[*types.Var]*slot
	named   map[token.Pos]*shape
	written map[span]*shape          // by type expression
	unnamed map[string]*types.Struct // by the names of the fields
	uses    map[span]*use
	escapes *escapes
	err     error // if set, nothing may be retyped
}

// graphOf returns the graph of a program, which is built on first use. It refuses if nothing may be retyped.
func graphOf(p *Program) (*graph, error) {
	g := cached(p, newGraph)
	return g, g.err
}

func newGraph(p *Program) *graph {
	g := &graph{
		prog:    p,
		vars:    map[token.Pos]*slot{},
		outside: map[*types.Var]*slot{},
		named:   map[token.Pos]*shape{},
		written: map[span]*shape{},
		unnamed: map[string]*types.Struct{},
		uses:    map[span]*use{},
	}
	g.escapes = newEscapes(g)
	for _, f := range p.allFiles() {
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

// useAt returns the use at s, which has no parentheses, or nil.
func (g *graph) useAt(s site) *use { return g.uses[g.prog.extent(s.node())] }

func (g *graph) owns(obj types.Object) bool {
	return obj.Pkg() != nil && obj.Pkg().Path() != thunkapi.LazyPath && g.prog.inView(obj)
}

// varSlot returns the slot of a variable, parameter, result or field.
func (g *graph) varSlot(v *types.Var) *slot {
	v = v.Origin()
	if !g.owns(v) {
		return g.outsideSlot(v)
	}
	pos := g.prog.canon(v.Pos())
	s := g.vars[pos]
	if s == nil {
		s = &slot{kind: kindOf(v), name: v.Name(), pos: pos, typ: v.Type()}
		g.vars[pos] = s
		s.shape = g.shapeOf(v.Type())
		_, isLiteral := v.Type().(interface{ Elem() types.Type })
		if isLiteral && s.shape != nil && len(s.shape.slots) == 1 {
			if elem := s.shape.slots[0]; elem.kind == elementSlot && elem.name == "" {
				elem.name = v.Name()
			}
		}
	}
	return s
}

func (g *graph) outsideSlot(v *types.Var) *slot {
	s := g.outside[v]
	if s == nil {
		s = &slot{kind: kindOf(v), name: v.Name(), typ: v.Type(), pin: g.outsideReason(v)}
		g.outside[v] = s
	}
	return s
}

func kindOf(v *types.Var) slotKind {
	switch v.Kind() {
	case types.ParamVar, types.RecvVar:
		return paramSlot
	case types.ResultVar:
		return resultSlot
	case types.FieldVar:
		return fieldSlot
	case types.PackageVar:
		return globalSlot
	}
	return localSlot
}

// shapeOf returns a shape for t. Its elements are new slots, unless t is named.
func (g *graph) shapeOf(t types.Type) *shape {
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
				sh.slots = append(sh.slots, g.varSlot(v))
			}
		}
		return sh
	case interface{ Elem() types.Type }:
		return &shape{slots: []*slot{{kind: elementSlot, typ: t.Elem(), shape: g.shapeOf(t.Elem())}}}
	}
	return nil
}

// isIterator reports whether t is an iter.Seq or iter.Seq2. Those are treated like
// the function types that they stand for, since what they yield is written where they are used.
func isIterator(t types.Type) bool {
	named, ok := t.(*types.Named)
	return ok && named.TypeArgs().Len() > 0 && named.Obj().Pkg().Path() == "iter"
}

func (g *graph) iteratorShape(t *types.Named) *shape {
	fixed := &reason{why: "package iter decides it"}
	yieldType := t.Underlying().(*types.Signature).Params().At(0).Type()
	yield := &slot{kind: paramSlot, typ: yieldType, shape: &shape{}, pin: fixed}
	for arg := range t.TypeArgs().Types() {
		yield.shape.slots = append(yield.shape.slots, &slot{kind: paramSlot, typ: arg, shape: g.shapeOf(arg)})
	}
	yield.shape.slots = append(yield.shape.slots, &slot{kind: resultSlot, typ: types.Typ[types.Bool], pin: fixed})
	return &shape{slots: []*slot{yield}}
}

// namedShape returns the one shape that all values of a named type have.
func (g *graph) namedShape(obj *types.TypeName) *shape {
	switch obj.Type().Underlying().(type) {
	case *types.Slice, *types.Array, *types.Map, *types.Chan, *types.Signature:
	default:
		return nil
	}
	if !g.owns(obj) {
		return nil
	}
	pos := g.prog.canon(obj.Pos())
	sh := g.named[pos]
	if sh == nil {
		sh = &shape{}
		g.named[pos] = sh // first, as the type may be recursive
		sh.slots = g.shapeOf(obj.Type().Underlying()).slots
	}
	return sh
}

// at returns the i'th slot of the shape, or a pinned one if that cannot be reached.
func (sh *shape) at(i int) *slot {
	if sh == nil || i >= len(sh.slots) {
		return &slot{kind: elementSlot, pin: &reason{why: "the type that holds it is generic or comes from elsewhere"}}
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
		why := &reason{why: "other code needs the type that it is part of", pos: pos}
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
func tie(a, b *slot, pos token.Pos) {
	if a == b {
		return
	}
	a.ties, b.ties = append(a.ties, b), append(b.ties, a)
	unify(a.shape, b.shape, pos)
}

// pinAll pins every slot within the shape.
func (sh *shape) pinAll(why *reason) {
	if sh == nil || sh.pin != nil {
		return
	}
	sh.pin = why
	for _, s := range sh.slots {
		s.pinAll(why)
	}
}

// pinAll pins the slot and every slot within it.
func (s *slot) pinAll(why *reason) {
	s.pinOnly(why)
	s.shape.pinAll(why)
}

func (s *slot) pinOnly(why *reason) {
	if s != nil && why.outranks(s.pin) {
		s.pin = why
	}
}

// outranks reports whether r is the better one to tell the user: the first that no wider reach lifts.
func (r *reason) outranks(old *reason) bool { return old == nil || old.wider && !r.wider }

// class returns s and all the slots that are tied to it.
func (s *slot) class() []*slot {
	class, seen := []*slot{s}, map[*slot]bool{s: true}
	for i := 0; i < len(class); i++ {
		for _, t := range class[i].ties {
			if !seen[t] {
				class, seen[t] = append(class, t), true
			}
		}
	}
	return class
}

// pinned refuses if any of the slots must keep its type.
func (g *graph) pinned(class []*slot) error {
	var pin *reason
	for _, s := range class {
		if s.pin != nil && s.pin.outranks(pin) {
			pin = s.pin
		}
	}
	if pin == nil {
		return nil
	}
	subject := class[max(0, slices.IndexFunc(class, (*slot).isNamed))]
	text := fmt.Sprintf("%s must keep its type, as %s", subject, pin.why)
	if pin.pos.IsValid() {
		text += " (" + g.prog.where(pin.pos) + ")"
	}
	if pin.wider {
		return beyondReach("%s", text)
	}
	return cmp.Or(pin.rule, fixedType).Because("%s", text)
}
