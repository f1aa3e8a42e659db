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
func (r *rewriter) forStmt(s *ast.ForStmt, label string) {
	var header string
	var carried []string
	if init, ok := s.Init.(*ast.AssignStmt); ok && init.Tok == token.DEFINE {
		header, carried = r.loopVariables(init)
	} else {
		r.statement(s.Init, "")
	}
	r.at = s.Pos()
	started := r.bind("0")
	r.block(fmt.Sprintf("%sfor %s; ; %s = 1 ", label, header, started), func() {
		for _, stmt := range carried {
			r.emit("%s", stmt)
		}
		if s.Post != nil {
			r.block("if "+started+" != 0 ", func() { r.statement(s.Post, "") })
		}
		if s.Cond != nil {
			r.at = s.Cond.Pos()
			r.block("", func() { r.emit("if !(%s) { break }", r.evaluate(r.used(s.Cond))) })
		}
		r.emit("%s.Work++", ctx)
		r.body(s.Body)
	})
}

// loopVariables returns the loop's init statement, and the statements that start each turn.
func (r *rewriter) loopVariables(init *ast.AssignStmt) (header string, carried []string) {
	targets := r.targets(init.Lhs)
	ops := r.values(init.Rhs, len(targets), r.sitesFor(targets))
	left, right := codes(targets), r.transfer(targets, ops)
	for i, t := range targets {
		switch label := ops[i].labelOrZero(); {
		case t.declared == nil:
		case r.resident[t.declared]:
			last := r.fresh()
			r.emit("var %s %s.Pointer", last, hookName)
			carry := fmt.Sprintf("%s = %s.Carried(%s, &%s, %[1]s, %[5]s)", last, hookName, ctx, t.code, label)
			carried = append(carried, carry)
		default:
			twin := r.newTwin(t.declared)
			left, right = left+", "+twin, fmt.Sprintf("%s, %s.Label(%s)", right, hookName, label)
			carried = append(carried, "_ = "+twin)
		}
	}
	return left + " := " + right, carried
}

// A rangeLoop is a range statement with its header worked out.
type rangeLoop struct {
	*ast.RangeStmt
	label string
	vars  []ast.Expr // the key and the value, as far as they are present
	names []string   // of the variables in the header
}

func (r *rewriter) rangeStmt(s *ast.RangeStmt, label string) {
	l := rangeLoop{RangeStmt: s, label: label}
	for _, e := range []ast.Expr{s.Key, s.Value} {
		if e == nil {
			break
		}
		name := r.fresh()
		if id, ok := e.(*ast.Ident); ok && s.Tok == token.DEFINE && id.Name != "_" {
			name = id.Name
		}
		l.vars, l.names = append(l.vars, e), append(l.names, name)
	}
	t := r.Info.TypeOf(s.X)
	switch u := core(t).(type) {
	case *types.Signature:
		r.rangeFunc(l, core(u.Params().At(0).Type()).(*types.Signature))
	case *types.Chan:
		if len(l.names) == 0 {
			l.names = []string{r.fresh()}
		}
		channel := r.channel(s.X)
		r.emitRange(l, channel.code, func() []string { return []string{r.received(channel, l.names[0]).label} })
	case *types.Basic:
		r.rangeBasic(l)
	default:
		r.rangeElements(l, t)
	}
}

// rangeBasic emits a range over a string or an integer.
func (r *rewriter) rangeBasic(l rangeLoop) {
	x := r.evaluate(r.used(l.X))
	if tv := r.Info.Types[l.X]; l.Tok == token.ASSIGN && tv.Value != nil && !isString(tv.Type) {
		if id, ok := l.Key.(*ast.Ident); ok && id.Name != "_" { // an untyped count takes the variable's type
			x = "(" + id.Name + "*0 + " + x + ")"
		}
	}
	r.emitRange(l, x, noLabels)
}

// rangeElements emits a range over a slice, a map, an array or a pointer to one.
func (r *rewriter) rangeElements(l rangeLoop, t types.Type) {
	wantsValue := len(l.vars) == 2
	if !wantsValue && (is[*types.Array](t) || pointee(t) != nil) && !r.hasCall(l.X) {
		r.emitRange(l, "("+r.source(l.X)+")", noLabels) // only its length is needed, and it is not evaluated
		return
	}
	x := r.place(l.X)
	var held operand // leads to the elements' labels, whatever the body assigns to
	switch {
	case !is[*types.Array](t):
		held = r.load(x)
		held.use()
		held = r.hoist(held)
		x.code = held.code
	case x.kind == inMemory:
		held = r.hoist(address(x))
		x.code = "*" + held.code
	default:
		held = r.load(x)
		r.pinLabel(&held)
		held = r.hoist(held)
		x.code = held.code
	}
	if !wantsValue {
		held.use()
		r.flush(&held)
		r.emitRange(l, x.code, noLabels)
		return
	}
	r.emitRange(l, x.code, func() []string {
		element := r.load(r.rangeElement(held, l.names[0]))
		r.flush(&element)
		return []string{"", element.label}
	})
}

// rangeElement returns the element of x that a turn of a loop is about.
func (r *rewriter) rangeElement(x operand, key string) place {
	p, code := place{operand: x}, x.code+"["+key+"]"
	if pointee(x.typ) != nil {
		p = r.deref(p)
	}
	switch t := core(p.typ).(type) {
	case *types.Array:
		return r.part(p, key, code, t.Elem())
	case *types.Map:
		return place{kind: inMap, mapped: hookName + ".MapOf(" + x.code + ")", key: key}
	default:
		return place{kind: inMemory, operand: operand{code: code, typ: t.(*types.Slice).Elem()}}
	}
}

func noLabels() []string { return nil }

// emitRange emits the loop. labels emits the start of a turn, and returns the labels of its variables.
func (r *rewriter) emitRange(l rangeLoop, x string, labels func() []string) {
	r.block(r.rangeHeader(l, x), func() {
		r.emit("%s.Work++", ctx)
		r.rangeBody(l, labels())
	})
}

func (r *rewriter) rangeHeader(l rangeLoop, x string) string {
	r.at = l.For
	if len(l.names) == 0 {
		return fmt.Sprintf("%sfor range (%s) ", l.label, x)
	}
	return fmt.Sprintf("%sfor %s := range (%s) ", l.label, strings.Join(l.names, ", "), x)
}

func (r *rewriter) rangeBody(l rangeLoop, labels []string) {
	ops := make([]operand, len(l.vars))
	for i := range ops {
		r.emit("_ = %s", l.names[i])
		ops[i].code = l.names[i]
		if i < len(labels) {
			ops[i].label = labels[i]
		}
	}
	if targets := r.targets(l.vars); l.Tok == token.DEFINE {
		r.declareAll(targets, ops)
	} else if len(targets) > 0 {
		r.assign(targets, token.ASSIGN, ops)
	}
	r.body(l.Body)
}

// rangeFunc treats the body as the function that it is compiled to.
func (r *rewriter) rangeFunc(l rangeLoop, yield *types.Signature) {
	seq := r.expr(l.X)
	seq.useAll()
	r.block(r.rangeHeader(l, r.evaluate(seq)), func() {
		body, mask := *r.frame, r.fresh()
		body.born = ""
		r.enter(&body, mask, tagOf("", yield), func() {
			var labels []string
			for i := range l.vars {
				labels = append(labels, r.bind("%s", slot(i, mask)))
			}
			r.rangeBody(l, labels)
		})
	})
}
