package instrument

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strconv"
)

// A location is an expression that denotes data, which has not been read yet.
type location struct {
	operand // the label is that of the root, for a twin or a value
	kind    locationKind
	path    []string // from the root to the data: the indexes of fields and elements
	frame   *frame   // that declares the twin
	mapped  string   // for a map's element, the hook.Map
	key     string

	embedded bool // an embedded field, which the compiler's wrappers read unseen
	exposed  bool // uninstrumented code may read it
}

type locationKind int

const (
	inValue  locationKind = iota // a part of a value, which cannot be assigned to
	inTwin                       // a part of a local variable that has a twin
	inMemory                     // has an address
	inMap
	untracked // an element of a type parameter that has no core type
)

func (em *emitter) locate(e ast.Expr) location {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		if v, ok := em.Info.ObjectOf(e).(*types.Var); ok {
			return em.variable(v, e.Name)
		}
	case *ast.StarExpr:
		return em.deref(em.locate(e.X))
	case *ast.SelectorExpr:
		sel := em.Info.Selections[e]
		if v, ok := em.Info.Uses[e.Sel].(*types.Var); ok && sel == nil {
			return em.variable(v, e.X.(*ast.Ident).Name+"."+e.Sel.Name)
		}
		if sel != nil && sel.Kind() == types.FieldVal {
			x := em.locate(e.X)
			loc := em.fields(x, sel.Index())
			loc.code = x.code + "." + e.Sel.Name // the embedded fields may be hidden
			return loc
		}
	case *ast.IndexExpr:
		if !is[*types.Signature](em.Info.TypeOf(e.X)) {
			return em.index(e)
		}
	}
	return location{operand: em.value(e)}
}

func (em *emitter) variable(v *types.Var, code string) location {
	loc := location{operand: operand{code: code, typ: v.Type()}, kind: inMemory, exposed: em.program.isExposed(v)}
	if l, ok := em.locals[v]; ok {
		loc.kind, loc.label, loc.frame = inTwin, l.twin, l.frame
	}
	return loc
}

// through returns memory of type t that is reached by way of the reference in ref.
func (em *emitter) through(ref location, t types.Type) location {
	op := operand{code: ref.code, before: ref.before}
	if !ref.embedded || ref.kind != inMemory {
		op = em.load(ref)
		op.use()
	}
	op.typ = t
	return location{operand: op, kind: inMemory, exposed: ref.exposed}
}

func (em *emitter) deref(ptr location) location {
	loc := em.through(ptr, pointee(ptr.typ))
	loc.code = "(*" + loc.code + ")"
	return loc
}

// part returns a field or element of the struct or array in loc.
func (em *emitter) part(loc location, index, code string, t types.Type) location {
	switch loc.kind {
	case inMemory:
		if !loc.embedded {
			loc.then("%s.Within(%s, &%s)", hookName, ctx, loc.code)
		}
	case inMap, untracked:
		loc = location{operand: em.load(loc), exposed: loc.exposed}
		fallthrough
	default:
		loc.path = append(slices.Clip(loc.path), index)
	}
	loc.code, loc.typ, loc.embedded = code, t, false
	return loc
}

// fields follows a path of field indexes, and the pointers on the way.
func (em *emitter) fields(loc location, path []int) location {
	for _, i := range path {
		if pointee(loc.typ) != nil {
			hidden := loc.embedded
			loc = em.deref(loc)
			loc.embedded = hidden
		}
		field := core(loc.typ).(*types.Struct).Field(i)
		loc = em.part(loc, strconv.Itoa(i), loc.code+"."+field.Name(), field.Type())
		loc.embedded = field.Embedded()
		loc.exposed = loc.exposed || !em.program.covers(field.Pkg())
	}
	return loc
}

func (em *emitter) index(e *ast.IndexExpr) location {
	x := em.locate(e.X)
	if x.typ == nil { // a constant string
		x.typ = types.Typ[types.String]
	}
	if pointee(x.typ) != nil {
		x = em.deref(x)
	}
	index := em.expr(e.Index)
	index.useAll()
	code, exposed := x.code+"["+index.code+"]", x.exposed || em.program.isLibraryType(x.typ)
	var loc location
	switch t := core(x.typ).(type) {
	case *types.Array:
		x.before = slices.Concat(x.before, index.before)
		loc = em.part(x, hookName+".Int("+index.code+")", code, t.Elem())
		index.before = nil
	case *types.Slice:
		loc = em.through(x, t.Elem())
	case *types.Map:
		loc = em.through(x, t.Elem())
		loc.kind, loc.mapped, loc.key = inMap, hookName+".MapOf("+x.code+")", index.code
	case *types.Basic:
		loc = em.through(x, types.Typ[types.Byte])
		loc.kind = inValue
	default:
		op := em.load(x)
		if t := em.Info.TypeOf(e); isByte(t) {
			op.use()
		} else {
			op.then("%s.Hand(%s, %s, %s.%s)", ctx, op.labelOrZero(), op.code, hookName, elements)
		}
		loc = location{operand: derived(em.Info.TypeOf(e), "", op), kind: untracked}
	}
	loc.code, loc.exposed, loc.before = code, exposed, slices.Concat(loc.before, index.before)
	return loc
}

// partLabel returns the code for the label at the end of a path.
func partLabel(root string, path []string) string {
	for _, index := range path {
		root = fmt.Sprintf("%s.Part(%s, %s)", ctx, root, index)
	}
	return root
}

// load reads a location.
func (em *emitter) load(loc location) operand {
	op := loc.operand
	switch {
	case loc.kind == inMap:
		em.setLabel(&op, "%s.Get(%s)", loc.mapped, loc.key)
	case loc.kind != inMemory:
		if op.label != "" && len(loc.path) > 0 {
			em.setLabel(&op, "%s", partLabel(op.label, loc.path))
		}
	case !isWord(loc.typ):
		em.setLabel(&op, "%s.Load(%s, &%s)", hookName, ctx, loc.code)
	case !isByte(loc.typ):
		em.setLabel(&op, "%s.LoadWord(%[1]s.Pointer(&%s))", hookName, loc.code)
	}
	return op
}

// admit prepares an operand to be put in a location that cannot keep all of its label.
func (em *emitter) admit(op *operand, t types.Type, embedded, exposed bool) {
	switch {
	case exposed:
		em.hand(op, depthFor(t))
	case op.label == "":
	case embedded && !isAggregate(t):
		op.useAll()
	case embedded:
		em.setLabel(op, "%s.Open(%s)", ctx, op.label)
	}
}

// store emits the bookkeeping for an assignment of data with the given label, which is yet to be made.
func (em *emitter) store(loc location, label string) {
	switch {
	case loc.kind == inTwin:
		if loc.frame != em.frame {
			if loc.frame.born == "" {
				loc.frame.born = em.fresh()
			}
			em.emit("%s.Changed(%s)", ctx, loc.frame.born)
		}
		for i := len(loc.path) - 1; i >= 0; i-- {
			label = fmt.Sprintf("%s.With(%s, %s, %s)", ctx, partLabel(loc.label, loc.path[:i]), loc.path[i], label)
		}
		em.emit("%s = %s", loc.label, label)
	case loc.kind == inMap:
		em.emit("%s.Label(%s, %s, %s)", loc.mapped, ctx, loc.key, label)
	case loc.kind == untracked:
		em.emit("%s.UseAll(%s); %[1]s.Effect()", ctx, label)
	case !isWord(loc.typ):
		em.emit("%s.Store(%s, &%s, %s)", hookName, ctx, loc.code, label)
	case isByte(loc.typ):
		em.emit("%s.Use(%s); %[1]s.Write(%[3]s.Pointer(&%s))", ctx, label, hookName, loc.code)
	default:
		em.emit("%s.StoreWord(%s.Pointer(&%s), %s)", ctx, hookName, loc.code, label)
	}
}

// address returns the address of a location.
func address(loc location) operand {
	return derived(types.NewPointer(loc.typ), "(&"+loc.code+")", loc.operand)
}
