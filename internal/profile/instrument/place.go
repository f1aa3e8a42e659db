package instrument

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strconv"
)

// A place is an expression that denotes data, which has not been read yet.
type place struct {
	operand // the label is that of the root, for a twin or a value
	kind    placeKind
	path    []string // from the root to the data: the indexes of fields and elements
	frame   *frame   // that declares the twin
	mapped  string   // for a map's element, the hook.Map
	key     string

	embedded bool // an embedded field, which the compiler's wrappers read unseen
	exposed  bool // uninstrumented code may read it
}

type placeKind int

const (
	inValue  placeKind = iota // a part of a value, which cannot be assigned to
	inTwin                    // a part of a local variable that has a twin
	inMemory                  // has an address
	inMap
	untracked // an element of a type parameter that has no core type
)

func (r *rewriter) place(e ast.Expr) place {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		if v, ok := r.Info.ObjectOf(e).(*types.Var); ok {
			return r.variable(v, e.Name)
		}
	case *ast.StarExpr:
		return r.deref(r.place(e.X))
	case *ast.SelectorExpr:
		sel := r.Info.Selections[e]
		if v, ok := r.Info.Uses[e.Sel].(*types.Var); ok && sel == nil {
			return r.variable(v, e.X.(*ast.Ident).Name+"."+e.Sel.Name)
		}
		if sel != nil && sel.Kind() == types.FieldVal {
			x := r.place(e.X)
			p := r.fields(x, sel.Index())
			p.code = x.code + "." + e.Sel.Name // the embedded fields may be hidden
			return p
		}
	case *ast.IndexExpr:
		if !is[*types.Signature](r.Info.TypeOf(e.X)) {
			return r.index(e)
		}
	}
	return place{operand: r.value(e)}
}

func (r *rewriter) variable(v *types.Var, code string) place {
	p := place{operand: operand{code: code, typ: v.Type()}, kind: inMemory, exposed: r.program.isExposed(v)}
	if l, ok := r.locals[v]; ok {
		p.kind, p.label, p.frame = inTwin, l.twin, l.frame
	}
	return p
}

// through returns memory of type t that is reached by way of the reference in ref.
func (r *rewriter) through(ref place, t types.Type) place {
	op := operand{code: ref.code, before: ref.before}
	if !ref.embedded || ref.kind != inMemory {
		op = r.load(ref)
		op.use()
	}
	op.typ = t
	return place{operand: op, kind: inMemory, exposed: ref.exposed}
}

func (r *rewriter) deref(ptr place) place {
	p := r.through(ptr, pointee(ptr.typ))
	p.code = "(*" + p.code + ")"
	return p
}

// part returns a field or element of the struct or array in p.
func (r *rewriter) part(p place, index, code string, t types.Type) place {
	switch p.kind {
	case inMemory:
		if !p.embedded {
			p.then("%s.Within(%s, &%s)", hookName, ctx, p.code)
		}
	case inMap, untracked:
		p = place{operand: r.load(p), exposed: p.exposed}
		fallthrough
	default:
		p.path = append(slices.Clip(p.path), index)
	}
	p.code, p.typ, p.embedded = code, t, false
	return p
}

// fields follows a path of field indexes, and the pointers on the way.
func (r *rewriter) fields(p place, path []int) place {
	for _, i := range path {
		if pointee(p.typ) != nil {
			hidden := p.embedded
			p = r.deref(p)
			p.embedded = hidden
		}
		field := core(p.typ).(*types.Struct).Field(i)
		p = r.part(p, strconv.Itoa(i), p.code+"."+field.Name(), field.Type())
		p.embedded = field.Embedded()
		p.exposed = p.exposed || !r.program.covers(field.Pkg())
	}
	return p
}

func (r *rewriter) index(e *ast.IndexExpr) place {
	x := r.place(e.X)
	if x.typ == nil { // a constant string
		x.typ = types.Typ[types.String]
	}
	if pointee(x.typ) != nil {
		x = r.deref(x)
	}
	index := r.expr(e.Index)
	index.useAll()
	code, exposed := x.code+"["+index.code+"]", x.exposed || r.program.isLibraryType(x.typ)
	var p place
	switch t := core(x.typ).(type) {
	case *types.Array:
		x.before = slices.Concat(x.before, index.before)
		p = r.part(x, hookName+".Int("+index.code+")", code, t.Elem())
		index.before = nil
	case *types.Slice:
		p = r.through(x, t.Elem())
	case *types.Map:
		p = r.through(x, t.Elem())
		p.kind, p.mapped, p.key = inMap, hookName+".MapOf("+x.code+")", index.code
	case *types.Basic:
		p = r.through(x, types.Typ[types.Byte])
		p.kind = inValue
	default:
		op := r.load(x)
		if t := r.Info.TypeOf(e); isByte(t) {
			op.use()
		} else {
			op.then("%s.Hand(%s, %s, %s.%s)", ctx, op.labelOrZero(), op.code, hookName, elements)
		}
		p = place{operand: derived(r.Info.TypeOf(e), "", op), kind: untracked}
	}
	p.code, p.exposed, p.before = code, exposed, slices.Concat(p.before, index.before)
	return p
}

// partLabel returns the code for the label at the end of a path.
func partLabel(root string, path []string) string {
	for _, index := range path {
		root = fmt.Sprintf("%s.Part(%s, %s)", ctx, root, index)
	}
	return root
}

// load reads a place.
func (r *rewriter) load(p place) operand {
	op := p.operand
	switch {
	case p.kind == inMap:
		r.setLabel(&op, "%s.Get(%s)", p.mapped, p.key)
	case p.kind != inMemory:
		if op.label != "" && len(p.path) > 0 {
			r.setLabel(&op, "%s", partLabel(op.label, p.path))
		}
	case !isWord(p.typ):
		r.setLabel(&op, "%s.Load(%s, &%s)", hookName, ctx, p.code)
	case !isByte(p.typ):
		r.setLabel(&op, "%s.LoadWord(%[1]s.Pointer(&%s))", hookName, p.code)
	}
	return op
}

// admit prepares an operand to be put in a place that cannot keep all of its label.
func (r *rewriter) admit(op *operand, t types.Type, embedded, exposed bool) {
	switch {
	case exposed:
		r.hand(op, depthFor(t))
	case op.label == "":
	case embedded && !isAggregate(t):
		op.useAll()
	case embedded:
		r.setLabel(op, "%s.Open(%s)", ctx, op.label)
	}
}

// store emits the bookkeeping for an assignment of data with the given label, which is yet to be made.
func (r *rewriter) store(p place, label string) {
	switch {
	case p.kind == inTwin:
		if p.frame != r.frame {
			if p.frame.born == "" {
				p.frame.born = r.fresh()
			}
			r.emit("%s.Changed(%s)", ctx, p.frame.born)
		}
		for i := len(p.path) - 1; i >= 0; i-- {
			label = fmt.Sprintf("%s.With(%s, %s, %s)", ctx, partLabel(p.label, p.path[:i]), p.path[i], label)
		}
		r.emit("%s = %s", p.label, label)
	case p.kind == inMap:
		r.emit("%s.Label(%s, %s, %s)", p.mapped, ctx, p.key, label)
	case p.kind == untracked:
		r.emit("%s.UseAll(%s); %[1]s.Effect()", ctx, label)
	case !isWord(p.typ):
		r.emit("%s.Store(%s, &%s, %s)", hookName, ctx, p.code, label)
	case isByte(p.typ):
		r.emit("%s.Use(%s); %[1]s.Write(%[3]s.Pointer(&%s))", ctx, label, hookName, p.code)
	default:
		r.emit("%s.StoreWord(%s.Pointer(&%s), %s)", ctx, hookName, p.code, label)
	}
}

// address returns the address of a place.
func address(p place) operand {
	return derived(types.NewPointer(p.typ), "(&"+p.code+")", p.operand)
}
