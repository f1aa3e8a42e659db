package instrument

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"strings"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// A literal is a composite literal. One whose type is elided cannot be bound to
// a temporary, so its allocations are recorded by way of the outer literal.
type literal struct {
	operand
	labels []string // of its fields or elements, by index
	// record returns the statements that record the allocations within it,
	// given an expression for it. It is nil if there are none.
	record func(self string) []string
}

// composite returns a literal that spells its type, or its address.
func (r *rewriter) composite(e *ast.CompositeLit, addressed bool) operand {
	lit := r.literal(e, r.Info.TypeOf(e), addressed)
	if addressed {
		lit.code, lit.typ = "&"+lit.code, types.NewPointer(lit.typ)
	}
	lit.code = "(" + lit.code + ")"
	if lit.record != nil {
		r.pin(&lit.operand)
		lit.before = append(lit.before, lit.record(lit.code)...)
	}
	return lit.operand
}

// element returns an element or key of an array, slice or map.
func (r *rewriter) element(e ast.Expr) literal {
	inner, ok := e.(*ast.CompositeLit)
	if !ok || inner.Type != nil {
		return literal{operand: r.bound(e)}
	}
	t := r.Info.TypeOf(inner)
	addressed := pointee(t) != nil
	if addressed {
		t = pointee(t)
	}
	lit := r.literal(inner, t, addressed)
	lit.typ = nil
	return lit
}

func (r *rewriter) literal(e *ast.CompositeLit, t types.Type, addressed bool) literal {
	inner := r.inBulk
	r.inBulk = inner || size(e) > limits.NodesInDetailedLiteral
	var lit literal
	var codes []string
	switch u := core(t).(type) {
	case *types.Struct:
		codes = r.structFields(e, u, &lit)
	case *types.Map:
		codes = r.mapEntries(e, &lit)
	default:
		codes = r.listElements(e, &lit)
	}
	r.inBulk = inner
	if e.Type != nil {
		lit.code = r.source(e.Type)
	}
	lit.code, lit.typ = lit.code+"{"+strings.Join(codes, ", ")+"}", t
	labels := labelList(lit.labels)
	if inner && labels == "" && lit.record == nil {
		return lit
	}
	switch {
	case is[*types.Slice](t):
		lit.recordFirst("MadeSlice", labels)
		labels = ""
	case is[*types.Map](t):
		lit.recordFirst("MadeMap", "")
	case !addressed && labels != "":
		r.setLabel(&lit.operand, "%s.Bundle(%s)", ctx, labels[len(", "):])
	}
	if addressed {
		if within := lit.record; within != nil {
			lit.record = func(self string) []string { return within("(*" + self + ")") }
		}
		lit.recordFirst("Made", labels)
	}
	return lit
}

// recordFirst makes a call of a hook function the first thing that the literal records.
func (lit *literal) recordFirst(function, labels string) {
	rest := lit.record
	lit.record = func(self string) []string {
		stmts := []string{fmt.Sprintf("%s.%s(%s, %s%s)", hookName, function, ctx, self, labels)}
		if rest != nil {
			stmts = append(stmts, rest(self)...)
		}
		return stmts
	}
}

// recordAll sets what the literal records.
func (lit *literal) recordAll(steps []func(self string) []string) {
	if len(steps) > 0 {
		lit.record = func(self string) (stmts []string) {
			for _, step := range steps {
				stmts = append(stmts, step(self)...)
			}
			return stmts
		}
	}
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

func (r *rewriter) structFields(e *ast.CompositeLit, t *types.Struct, lit *literal) (codes []string) {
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
		exposed := !r.program.covers(field.Pkg())
		op := r.values([]ast.Expr{elt}, 1, func(int) bool { return !exposed && !field.Embedded() })[0]
		r.admit(&op, field.Type(), field.Embedded(), exposed)
		lit.add(i, op)
		codes = append(codes, key+op.code)
	}
	return codes
}

func (r *rewriter) listElements(e *ast.CompositeLit, lit *literal) (codes []string) {
	var steps []func(string) []string
	i := 0
	for _, elt := range e.Elts {
		var key string
		if kv, ok := elt.(*ast.KeyValueExpr); ok {
			n, _ := constant.Int64Val(constant.ToInt(r.Info.Types[kv.Key].Value))
			i, key, elt = int(n), r.constant(kv.Key).code+": ", kv.Value
		}
		part, index := r.element(elt), "["+itoa(i)+"]"
		if part.record != nil {
			steps = append(steps, func(self string) []string { return part.record(self + index) })
		}
		lit.add(i, part.operand)
		codes = append(codes, key+part.code)
		i++
	}
	lit.recordAll(steps)
	return codes
}

func (r *rewriter) mapEntries(e *ast.CompositeLit, lit *literal) (codes []string) {
	var steps []func(string) []string
	for _, elt := range e.Elts {
		kv := elt.(*ast.KeyValueExpr)
		key, value := r.element(kv.Key), r.element(kv.Value)
		key.useAll()
		if key.record != nil {
			key.before = append(key.before, key.useParts()...)
		}
		if keyLit, ok := kv.Key.(*ast.CompositeLit); ok && keyLit.Type == nil { // the key cannot be written again
			value.useAll()
			if value.record != nil {
				value.before = append(value.before, value.useParts()...)
			}
		} else {
			steps = append(steps, entrySteps(key.code, value)...)
		}
		lit.before = append(append(lit.before, key.before...), value.before...)
		codes = append(codes, key.code+": "+value.code)
	}
	lit.recordAll(steps)
	return codes
}

func entrySteps(key string, value literal) (steps []func(string) []string) {
	if value.label != "" {
		steps = append(steps, func(self string) []string {
			return []string{fmt.Sprintf("%s.MapOf(%s).Label(%s, %s, %s)", hookName, self, ctx, key, value.label)}
		})
	}
	if value.record != nil {
		steps = append(steps, func(self string) []string { return value.record(self + "[" + key + "]") })
	}
	return steps
}

// useParts stands in for the record of a literal that no expression can reach.
func (lit *literal) useParts() (stmts []string) {
	for _, label := range lit.labels {
		if label != "" {
			stmts = append(stmts, fmt.Sprintf("%s.UseAll(%s)", ctx, label))
		}
	}
	return stmts
}
