package instrument

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/profile/hook"
)

// Names in the added code.
const (
	prefix   = "_lv"
	hookName = prefix + "h"
	ctx      = prefix + "c" // the goroutine's *hook.Context
)

// An emitter instruments one function or initializer, with the literals within it.
type emitter struct {
	*fileEmitter
	name     string
	resident map[*types.Var]bool // locals whose labels are kept in shadow memory
	gotos    map[types.Object]bool
	breaks   map[types.Object]bool // labels that a break or continue names

	locals map[*types.Var]local
	frame  *frame
	out    *strings.Builder
	at     token.Pos // the position of what is emitted
	names  int
	inBulk bool // within a large literal
}

// A local is a variable whose label is kept in a twin variable.
type local struct {
	twin  string
	frame *frame
}

func (em *fileEmitter) newEmitter(root ast.Node, name string) *emitter {
	inner := &emitter{
		fileEmitter: em, name: name, resident: em.residents(root),
		gotos: map[types.Object]bool{}, breaks: map[types.Object]bool{}, locals: map[*types.Var]local{},
	}
	for n := range ast.Preorder(root) {
		if branch, ok := n.(*ast.BranchStmt); ok && branch.Label != nil {
			if branch.Tok == token.GOTO {
				inner.gotos[em.Info.Uses[branch.Label]] = true
			} else {
				inner.breaks[em.Info.Uses[branch.Label]] = true
			}
		}
	}
	return inner
}

// emit writes a line.
func (em *emitter) emit(format string, args ...any) {
	em.out.WriteString(em.directive(em.at))
	fmt.Fprintf(em.out, format, args...)
	em.out.WriteByte('\n')
}

// capture returns what f emits.
func (em *emitter) capture(f func()) string {
	out, at := em.out, em.at
	em.out = new(strings.Builder)
	f()
	text := em.out.String()
	em.out, em.at = out, at
	return text
}

// block emits what f emits, in braces after head.
func (em *emitter) block(head string, f func()) {
	em.emit("%s{", head)
	f()
	em.emit("}")
}

func (em *emitter) fresh() string {
	em.names++
	return prefix + strconv.Itoa(em.names)
}

// bind emits the evaluation of code, and returns the temporary that holds its value.
func (em *emitter) bind(format string, args ...any) string {
	name := em.fresh()
	em.emit("%s := %s; _ = %[1]s", name, fmt.Sprintf(format, args...))
	return name
}

// An operand is what is left of an expression once its calls have been emitted.
type operand struct {
	code   string     // has no effect, and may stand wherever a primary expression may
	typ    types.Type // nil if the code must not be bound to a variable, as for a constant
	label  string     // a variable that holds the label, or "" for none
	before []string   // statements to run right before the code is evaluated
}

// then adds a statement to run before the operand is evaluated.
func (op *operand) then(format string, args ...any) {
	op.before = append(slices.Clip(op.before), fmt.Sprintf(format, args...))
}

func (op *operand) labelOrZero() string { return cmp.Or(op.label, "0") }

// setLabel computes the operand's label when it is evaluated.
func (em *emitter) setLabel(op *operand, format string, args ...any) {
	code := fmt.Sprintf(format, args...)
	op.label = em.fresh()
	op.then("%s := %s; _ = %[1]s", op.label, code)
}

// pin makes the operand a temporary, so that later statements cannot change it.
func (em *emitter) pin(op *operand) {
	if op.typ != nil && !isTemporary(op.code) {
		name := em.fresh()
		op.then("%s := %s; _ = %[1]s", name, op.code)
		op.code = name
	}
}

// pinLabel does for the label what pin does for the code.
func (em *emitter) pinLabel(op *operand) {
	if op.label != "" && !isTemporary(op.label) {
		em.setLabel(op, "%s", op.label)
	}
}

func isTemporary(code string) bool {
	_, err := strconv.ParseUint(strings.TrimPrefix(code, prefix), 10, 32)
	return err == nil && strings.HasPrefix(code, prefix)
}

// flush emits what must run before the operand is evaluated.
func (em *emitter) flush(op *operand) {
	for _, stmt := range op.before {
		em.emit("%s", stmt)
	}
	op.before = nil
}

// evaluate flushes some operands, and returns their code as a list.
func (em *emitter) evaluate(ops ...operand) string {
	codes := make([]string, len(ops))
	for i := range ops {
		em.flush(&ops[i])
		codes[i] = ops[i].code
	}
	return strings.Join(codes, ", ")
}

// derived returns an operand with no label, computed from some others.
func derived(typ types.Type, code string, from ...operand) operand {
	op := operand{code: code, typ: typ}
	for _, part := range from {
		op.before = append(op.before, part.before...)
	}
	return op
}

// use records that the operand is needed, and leaves it without a label.
func (op *operand) use() { op.consume("Use") }

// useAll is like use, for the operand with all its fields and elements.
func (op *operand) useAll() { op.consume("UseAll") }

func (op *operand) consume(method string) {
	if op.label != "" {
		op.then("%s.%s(%s)", ctx, method, op.label)
		op.label = ""
	}
}

// allocates charges the operand with one allocation.
func (op *operand) allocates() { op.then("%s.Work += %d", ctx, hook.AllocationWork) }

// A depth names a hook.Depth.
type depth string

const (
	methods  depth = "Methods"
	elements depth = "Elements"
	deep     depth = "Deep"
)

// depthFor says how far unknown code may look into what it gets as a t.
func depthFor(t types.Type) depth {
	if stdlib.ShowsOnlyMethods(t) {
		return methods
	}
	return deep
}

// hand records that the operand reaches uninstrumented code.
func (em *emitter) hand(op *operand, d depth) {
	if op.typ == nil || !em.program.leadsToLabels(op.typ) {
		op.useAll()
		return
	}
	em.pin(op)
	op.then("%s.Hand(%s, %s, %s.%s)", ctx, op.labelOrZero(), op.code, hookName, d)
	op.label = ""
}

// labelList returns the arguments that pass some labels, each after a comma, without the zeros at the end.
func labelList(labels []string) string {
	for len(labels) > 0 && labels[len(labels)-1] == "" {
		labels = labels[:len(labels)-1]
	}
	var list strings.Builder
	for _, label := range labels {
		list.WriteString(", " + cmp.Or(label, "0"))
	}
	return list.String()
}

func labelsOf(ops []operand) []string {
	labels := make([]string, len(ops))
	for i, op := range ops {
		labels[i] = op.label
	}
	return labels
}
