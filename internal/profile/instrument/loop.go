package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// forStmt moves the condition and the post statement into the body, where they
// have room for statements. The variables stay in the header, with their twins,
// so that each turn gets its own copies as it did before.
//
//	for i := 0; i < f(); i++ {  =>  for i, twin := 0, Label(0); ; started = 1 {
//	                                    if started != 0 { i++ }
//	                                    t := f(); if !(i < t) { break }
func (em *emitter) forStmt(s *ast.ForStmt, breakName string) {
	var header string
	var carried []string
	if init, ok := s.Init.(*ast.AssignStmt); ok && init.Tok == token.DEFINE {
		header, carried = em.loopVariables(init)
	} else {
		em.statement(s.Init, "")
	}
	em.at = s.Pos()
	started := em.bind("0")
	em.block(fmt.Sprintf("%sfor %s; ; %s = 1 ", breakName, header, started), func() {
		for _, stmt := range carried {
			em.emit("%s", stmt)
		}
		if s.Post != nil {
			em.block("if "+started+" != 0 ", func() { em.statement(s.Post, "") })
		}
		if s.Cond != nil {
			em.at = s.Cond.Pos()
			em.block("", func() { em.emit("if !(%s) { break }", em.evaluate(em.used(s.Cond))) })
		}
		em.emit("%s.Work++", ctx)
		em.body(s.Body)
	})
}

// loopVariables returns the loop's init statement, and the statements that start each turn.
func (em *emitter) loopVariables(init *ast.AssignStmt) (header string, carried []string) {
	targets := em.targets(init.Lhs)
	ops := em.values(init.Rhs, len(targets), em.sitesFor(targets))
	left, right := codes(targets), em.transfer(targets, ops)
	for i, t := range targets {
		switch label := ops[i].labelOrZero(); {
		case t.declared == nil:
		case em.resident[t.declared]:
			last := em.fresh()
			em.emit("var %s %s.Pointer", last, hookName)
			carry := fmt.Sprintf("%s = %s.Carried(%s, &%s, %[1]s, %[5]s)", last, hookName, ctx, t.code, label)
			carried = append(carried, carry)
		default:
			twin := em.newTwin(t.declared)
			left, right = left+", "+twin, fmt.Sprintf("%s, %s.Label(%s)", right, hookName, label)
			carried = append(carried, "_ = "+twin)
		}
	}
	return left + " := " + right, carried
}

// A rangeLoop is a range statement with its header worked out.
type rangeLoop struct {
	*ast.RangeStmt
	breakName string
	vars      []ast.Expr // the key and the value, as far as they are present
	names     []string   // of the variables in the header
}

func (em *emitter) rangeStmt(s *ast.RangeStmt, breakName string) {
	l := rangeLoop{RangeStmt: s, breakName: breakName}
	for _, e := range []ast.Expr{s.Key, s.Value} {
		if e == nil {
			break
		}
		name := em.fresh()
		if id, ok := e.(*ast.Ident); ok && s.Tok == token.DEFINE && id.Name != "_" {
			name = id.Name
		}
		l.vars, l.names = append(l.vars, e), append(l.names, name)
	}
	t := em.Info.TypeOf(s.X)
	switch u := core(t).(type) {
	case *types.Signature:
		em.rangeFunc(l, core(u.Params().At(0).Type()).(*types.Signature))
	case *types.Chan:
		if len(l.names) == 0 {
			l.names = []string{em.fresh()}
		}
		channel := em.channel(s.X)
		em.emitRange(l, channel.code, func() []string { return []string{em.received(channel, l.names[0])} })
	case *types.Basic:
		em.rangeBasic(l)
	default:
		em.rangeElements(l, t)
	}
}

// rangeBasic emits a range over a string or an integer.
func (em *emitter) rangeBasic(l rangeLoop) {
	x := em.evaluate(em.used(l.X))
	if tv := em.Info.Types[l.X]; l.Tok == token.ASSIGN && tv.Value != nil && !isString(tv.Type) {
		if id, ok := l.Key.(*ast.Ident); ok && id.Name != "_" { // an untyped count takes the variable's type
			x = "(" + id.Name + "*0 + " + x + ")"
		}
	}
	em.emitRange(l, x, noLabels)
}

// rangeElements emits a range over a slice, a map, an array or a pointer to one.
func (em *emitter) rangeElements(l rangeLoop, t types.Type) {
	wantsValue := len(l.vars) == 2
	if !wantsValue && (is[*types.Array](t) || pointee(t) != nil) && !em.hasCall(l.X) {
		em.emitRange(l, "("+em.source(l.X)+")", noLabels) // only its length is needed, and it is not evaluated
		return
	}
	x := em.locate(l.X)
	var held operand // leads to the elements' labels, whatever the body assigns to
	switch {
	case !is[*types.Array](t):
		held = em.load(x)
		held.use()
		held = em.hoist(held)
		x.code = held.code
	case x.kind == inMemory:
		held = em.hoist(address(x))
		x.code = "*" + held.code
	default:
		held = em.load(x)
		em.pinLabel(&held)
		held = em.hoist(held)
		x.code = held.code
	}
	if !wantsValue {
		held.use()
		em.flush(&held)
		em.emitRange(l, x.code, noLabels)
		return
	}
	em.emitRange(l, x.code, func() []string {
		element := em.load(em.rangeElement(held, l.names[0]))
		em.flush(&element)
		return []string{"", element.label}
	})
}

// rangeElement returns the element of x that a turn of a loop is about.
func (em *emitter) rangeElement(x operand, key string) location {
	loc, code := location{operand: x}, x.code+"["+key+"]"
	if pointee(x.typ) != nil {
		loc = em.deref(loc)
	}
	switch t := core(loc.typ).(type) {
	case *types.Array:
		return em.part(loc, key, code, t.Elem())
	case *types.Map:
		return location{kind: inMap, mapped: hookName + ".MapOf(" + x.code + ")", key: key}
	default:
		return location{kind: inMemory, operand: operand{code: code, typ: t.(*types.Slice).Elem()}}
	}
}

func noLabels() []string { return nil }

// emitRange emits the loop. labels emits the start of a turn, and returns the labels of its variables.
func (em *emitter) emitRange(l rangeLoop, x string, labels func() []string) {
	em.block(em.rangeHeader(l, x), func() {
		em.emit("%s.Work++", ctx)
		em.rangeBody(l, labels())
	})
}

func (em *emitter) rangeHeader(l rangeLoop, x string) string {
	em.at = l.For
	if len(l.names) == 0 {
		return fmt.Sprintf("%sfor range (%s) ", l.breakName, x)
	}
	return fmt.Sprintf("%sfor %s := range (%s) ", l.breakName, strings.Join(l.names, ", "), x)
}

func (em *emitter) rangeBody(l rangeLoop, labels []string) {
	ops := make([]operand, len(l.vars))
	for i := range ops {
		em.emit("_ = %s", l.names[i])
		ops[i].code = l.names[i]
		if i < len(labels) {
			ops[i].label = labels[i]
		}
	}
	if targets := em.targets(l.vars); l.Tok == token.DEFINE {
		em.declareAll(targets, ops)
	} else if len(targets) > 0 {
		em.assign(targets, token.ASSIGN, ops)
	}
	em.body(l.Body)
}

// rangeFunc treats the body as the function that it is compiled to.
func (em *emitter) rangeFunc(l rangeLoop, yield *types.Signature) {
	seq := em.expr(l.X)
	seq.useAll()
	em.block(em.rangeHeader(l, em.evaluate(seq)), func() {
		body, mask := *em.frame, em.fresh()
		body.born = ""
		em.enter(&body, mask, tagOf("", yield), func() {
			var labels []string
			for i := range l.vars {
				labels = append(labels, em.bind("%s", slot(i, mask)))
			}
			em.rangeBody(l, labels)
		})
	})
}
