package instrument

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// A literal is a composite literal. One whose type is elided cannot be bound to
// a temporary, so its allocations are recorded by way of the outer literal.
//
//	[]*T{{x}}  =>  t := []*T{{x}}; MadeSlice(c, t); Made(c, t[0], twin)
type literal struct {
	operand
	labels  []string // of its fields or elements, by index
	records []record // of the allocations within it
}

// A record is a statement with a gap, for an expression that gives the literal.
type record struct{ head, tail string }

// recordFirst makes a call of a hook function the first thing that the literal records.
func (lit *literal) recordFirst(function, labels string) {
	lit.records = slices.Insert(lit.records, 0, record{hookName + "." + function + "(" + ctx + ", ", labels + ")"})
}

// recordsAt returns the records of a literal that is reached as before + OUTER + after.
func (lit *literal) recordsAt(before, after string) (records []record) {
	for _, rec := range lit.records {
		records = append(records, record{rec.head + before, after + rec.tail})
	}
	return records
}

// composite returns a literal that spells its type, or its address.
func (em *emitter) composite(e *ast.CompositeLit, addressed bool) operand {
	lit := em.literal(e, em.Info.TypeOf(e), addressed)
	if addressed {
		lit.code, lit.typ = "&"+lit.code, types.NewPointer(lit.typ)
	}
	lit.code = "(" + lit.code + ")"
	for _, rec := range lit.records {
		em.pin(&lit.operand)
		lit.before = append(lit.before, rec.head+lit.code+rec.tail)
	}
	return lit.operand
}

// element returns an element or key of an array, slice or map.
func (em *emitter) element(e ast.Expr) literal {
	inner, ok := e.(*ast.CompositeLit)
	if !ok || inner.Type != nil {
		return literal{operand: em.bound(e)}
	}
	t := em.Info.TypeOf(inner)
	addressed := pointee(t) != nil
	if addressed {
		t = pointee(t)
	}
	lit := em.literal(inner, t, addressed)
	lit.typ = nil
	return lit
}

func (em *emitter) literal(e *ast.CompositeLit, t types.Type, addressed bool) literal {
	inner := em.inBulk
	em.inBulk = inner || size(e) > limits.NodesInDetailedLiteral
	var lit literal
	var codes []string
	switch u := core(t).(type) {
	case *types.Struct:
		codes = em.structFields(e, u, &lit)
	case *types.Map:
		codes = em.mapEntries(e, &lit)
	default:
		codes = em.listElements(e, &lit)
	}
	em.inBulk = inner
	if e.Type != nil {
		lit.code = em.source(e.Type)
	}
	lit.code, lit.typ = lit.code+"{"+strings.Join(codes, ", ")+"}", t
	labels := labelList(lit.labels)
	if inner && labels == "" && lit.records == nil {
		return lit
	}
	switch {
	case is[*types.Slice](t):
		lit.recordFirst("MadeSlice", labels)
		labels = ""
	case is[*types.Map](t):
		lit.recordFirst("MadeMap", "")
	case !addressed && labels != "":
		em.setLabel(&lit.operand, "%s.Bundle(%s)", ctx, labels[len(", "):])
	}
	if addressed {
		lit.records = lit.recordsAt("(*", ")")
		lit.recordFirst("Made", labels)
	}
	return lit
}

// add takes in part i.
func (lit *literal) add(i int, part operand) {
	if i > limits.LastLabelledElement {
		part.useAll()
	}
	lit.before = append(lit.before, part.before...)
	if part.label != "" {
		lit.labels = append(lit.labels, make([]string, max(0, i+1-len(lit.labels)))...)
		lit.labels[i] = part.label
	}
}

func (em *emitter) structFields(e *ast.CompositeLit, t *types.Struct, lit *literal) (codes []string) {
	for i, elt := range e.Elts {
		var key string
		if kv, ok := elt.(*ast.KeyValueExpr); ok {
			name := kv.Key.(*ast.Ident).Name
			for i = 0; t.Field(i).Name() != name; {
				i++
			}
			key, elt = name+": ", kv.Value
		}
		field := t.Field(i)
		exposed := !em.program.covers(field.Pkg())
		op := em.values([]ast.Expr{elt}, 1, func(int) bool { return !exposed && !field.Embedded() })[0]
		em.admit(&op, field.Type(), field.Embedded(), exposed)
		lit.add(i, op)
		codes = append(codes, key+op.code)
	}
	return codes
}

func (em *emitter) listElements(e *ast.CompositeLit, lit *literal) (codes []string) {
	i := 0
	for _, elt := range e.Elts {
		var key string
		if kv, ok := elt.(*ast.KeyValueExpr); ok {
			n, _ := constant.Int64Val(constant.ToInt(em.Info.Types[kv.Key].Value))
			i, key, elt = int(n), em.constant(kv.Key).code+": ", kv.Value
		}
		part := em.element(elt)
		lit.records = append(lit.records, part.recordsAt("", "["+strconv.Itoa(i)+"]")...)
		lit.add(i, part.operand)
		codes = append(codes, key+part.code)
		i++
	}
	return codes
}

func (em *emitter) mapEntries(e *ast.CompositeLit, lit *literal) (codes []string) {
	for _, elt := range e.Elts {
		kv := elt.(*ast.KeyValueExpr)
		key, value := em.element(kv.Key), em.element(kv.Value)
		key.abandon()
		if keyLit, ok := kv.Key.(*ast.CompositeLit); ok && keyLit.Type == nil { // the key cannot be written again
			value.abandon()
		}
		if value.label != "" {
			tail := fmt.Sprintf(").Label(%s, %s, %s)", ctx, key.code, value.label)
			lit.records = append(lit.records, record{hookName + ".MapOf(", tail})
		}
		lit.records = append(lit.records, value.recordsAt("", "["+key.code+"]")...)
		lit.before = append(append(lit.before, key.before...), value.before...)
		codes = append(codes, key.code+": "+value.code)
	}
	return codes
}

// abandon uses all of a literal that no expression can reach, in place of its records.
func (lit *literal) abandon() {
	lit.useAll()
	for _, label := range lit.labels {
		if label != "" && lit.records != nil {
			lit.then("%s.UseAll(%s)", ctx, label)
		}
	}
	lit.records = nil
}
