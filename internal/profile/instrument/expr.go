package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// expr emits the calls within e, and returns the rest.
func (em *emitter) expr(e ast.Expr) operand { return em.load(em.locate(e)) }

// used is like expr, for an expression whose value is needed.
func (em *emitter) used(e ast.Expr) operand {
	op := em.expr(e)
	op.use()
	return op
}

// bound is like expr, for an argument, binding, field or element. A call there is a site.
func (em *emitter) bound(e ast.Expr) operand { return em.values([]ast.Expr{e}, 1, allSites)[0] }

func allSites(int) bool { return true }
func noSites(int) bool  { return false }

// values returns the n operands that a list of expressions yields.
// isSite says whether a call that yields operand i is a site.
func (em *emitter) values(list []ast.Expr, n int, isSite func(i int) bool) []operand {
	var ops []operand
	for i, e := range list {
		call, isCall := ast.Unparen(e).(*ast.CallExpr)
		switch {
		case isCall && em.isFunctionCall(call):
			site := isSite(i)
			for j := len(list); j < n; j++ {
				site = site || isSite(j)
			}
			ops = append(ops, em.call(call, site, true)...)
		case len(list) < n:
			return em.commaOK(ast.Unparen(e))
		default:
			ops = append(ops, em.expr(e))
		}
	}
	return ops
}

func (em *emitter) isFunctionCall(call *ast.CallExpr) bool {
	fun := em.Info.Types[call.Fun]
	return !fun.IsType() && !fun.IsBuiltin()
}

// commaOK returns the two results of a map index, a type assertion or a receive.
func (em *emitter) commaOK(e ast.Expr) []operand {
	var op, channel operand
	switch e := e.(type) {
	case *ast.TypeAssertExpr:
		op = em.assertion(e)
	case *ast.UnaryExpr:
		channel = em.channel(e.X)
		op.code = "<-" + channel.code
	default:
		op = em.expr(e)
	}
	value, ok := em.fresh(), em.fresh()
	em.emit("%s, %s := %s", value, ok, em.evaluate(op))
	if channel.code != "" {
		op.label = em.received(channel, value)
	}
	return []operand{{code: value, typ: em.Info.TypeOf(e).(*types.Tuple).At(0).Type(), label: op.label}, okOperand(ok)}
}

// okOperand is an untyped boolean, like the second result that it stands for. It avoids "true", which may be hidden.
func okOperand(name string) operand { return operand{code: "(" + name + " == (0 == 0))"} }

// hoist evaluates an operand now.
func (em *emitter) hoist(op operand) operand {
	em.pin(&op)
	em.flush(&op)
	return op
}

// value is like expr, for all that is not a location.
func (em *emitter) value(e ast.Expr) operand {
	e = ast.Unparen(e)
	tv := em.Info.Types[e]
	if tv.Value != nil || tv.IsNil() {
		return em.constant(e)
	}
	switch e := e.(type) {
	case *ast.FuncLit:
		op := operand{code: em.functionLiteral(e), typ: tv.Type}
		op.allocates()
		return op
	case *ast.CompositeLit:
		return em.composite(e, false)
	case *ast.CallExpr:
		return em.callValue(e)
	case *ast.UnaryExpr:
		return em.unary(e)
	case *ast.BinaryExpr:
		return em.binary(e)
	case *ast.SliceExpr:
		return em.slice(e)
	case *ast.TypeAssertExpr:
		return em.hoist(em.assertion(e))
	case *ast.SelectorExpr:
		if sel := em.Info.Selections[e]; sel != nil && sel.Kind() == types.MethodVal {
			return em.methodValue(e, sel)
		}
	}
	return em.functionValue(e)
}

func (em *emitter) constant(e ast.Expr) operand {
	code := em.source(e)
	switch e.(type) {
	case *ast.BasicLit, *ast.Ident:
	default:
		code = "(" + code + ")"
	}
	if strings.Contains(code, "\n") {
		code += em.directive(e.End())
	}
	return operand{code: code}
}

func (em *emitter) callValue(e *ast.CallExpr) operand {
	switch fun := em.Info.Types[e.Fun]; {
	case fun.IsType():
		return em.conversion(e)
	case fun.IsBuiltin():
		return em.builtin(e)
	}
	return em.call(e, false, true)[0]
}

func (em *emitter) unary(e *ast.UnaryExpr) operand {
	switch e.Op {
	case token.AND:
		if lit, ok := ast.Unparen(e.X).(*ast.CompositeLit); ok {
			return em.composite(lit, true)
		}
		return address(em.locate(e.X))
	case token.ARROW:
		channel := em.channel(e.X)
		value := em.bind("<-%s", channel.code)
		return operand{code: value, typ: core(channel.typ).(*types.Chan).Elem(), label: em.received(channel, value)}
	}
	x := em.used(e.X)
	return derived(em.Info.TypeOf(e), "("+e.Op.String()+x.code+")", x)
}

// channel evaluates a channel that is about to be sent on or received from.
func (em *emitter) channel(e ast.Expr) operand { return em.hoist(em.used(e)) }

func (em *emitter) received(channel operand, value string) (label string) {
	return em.bind("%s.Received(%s, %s, %s)", hookName, ctx, channel.code, value)
}

func (em *emitter) binary(e *ast.BinaryExpr) operand {
	if e.Op == token.LAND || e.Op == token.LOR {
		return em.logical(e)
	}
	x, y := em.expr(e.X), em.expr(e.Y)
	if x.typ == nil || y.typ == nil || is[*types.Basic](x.typ) && is[*types.Basic](y.typ) {
		x.use()
		y.use()
	} else {
		x.useAll()
		y.useAll()
	}
	op := derived(em.Info.TypeOf(e), fmt.Sprintf("(%s %s %s)", x.code, e.Op, y.code), x, y)
	if e.Op == token.ADD && isKind(op.typ, types.String) {
		op.allocates()
	}
	return op
}

// logical turns && and || into an if statement, should the right operand need statements of its own.
//
//	a && f()  =>  t := a; if t { u := f(); t = u }
func (em *emitter) logical(e *ast.BinaryExpr) operand {
	x := em.used(e.X)
	var y operand
	right := em.capture(func() {
		y = em.used(e.Y)
		em.flush(&y)
	})
	t := em.Info.TypeOf(e)
	if right == "" {
		return derived(t, fmt.Sprintf("(%s %s %s)", x.code, e.Op, y.code), x)
	}
	result := em.bind("%s == (0 == 0)", em.evaluate(x))
	test := result
	if e.Op == token.LOR {
		test = "!" + result
	}
	em.emit("if %s {\n%s%s = %s == (0 == 0)\n}", test, right, result, y.code)
	if _, plain := types.Unalias(t).(*types.Basic); plain {
		return operand{code: okOperand(result).code, typ: t}
	}
	// The result has a named type. An operand that is never evaluated lends it.
	lender := fmt.Sprintf("0 != 0 && (%s %s %s)", em.source(e.X), e.Op, em.source(e.Y))
	return operand{code: "(" + okOperand(result).code + " || " + lender + ")", typ: t}
}

func (em *emitter) slice(e *ast.SliceExpr) operand {
	var x operand
	if t := em.Info.TypeOf(e.X); is[*types.Array](t) {
		x = address(em.locate(e.X))
		x.then("%s.Within(%s, %s)", hookName, ctx, x.code)
	} else {
		x = em.used(e.X)
	}
	parts := []operand{x}
	bounds := []ast.Expr{e.Low, e.High}
	if e.Slice3 {
		bounds = append(bounds, e.Max)
	}
	codes := make([]string, len(bounds))
	for i, bound := range bounds {
		if bound != nil {
			op := em.used(bound)
			parts, codes[i] = append(parts, op), op.code
		}
	}
	return em.hoist(derived(em.Info.TypeOf(e), x.code+"["+strings.Join(codes, ":")+"]", parts...))
}

// opened returns an interface whose dynamic type is needed, or a function to call, with the label of what it holds.
func (em *emitter) opened(e ast.Expr) operand {
	x := em.expr(e)
	if x.label != "" {
		em.setLabel(&x, "%s.Open(%s)", ctx, x.label)
	}
	return x
}

func (em *emitter) assertion(e *ast.TypeAssertExpr) operand {
	x := em.opened(e.X)
	x.code, x.typ = x.code+".("+em.source(e.Type)+")", em.Info.TypeOf(e.Type)
	return x
}

func (em *emitter) conversion(e *ast.CallExpr) operand {
	x, to := em.expr(e.Args[0]), em.Info.TypeOf(e)
	from := em.Info.TypeOf(e.Args[0])
	switch {
	case x.typ == nil || keepsData(from, to):
	case is[*types.Slice](from) || is[*types.Pointer](from): // to a string, an array or an unsafe.Pointer
		em.hand(&x, elements)
	default:
		x.useAll()
	}
	x.code, x.typ = "("+em.source(e.Fun)+")("+x.code+")", to
	switch {
	case isString(from) && is[*types.Slice](to):
		x = em.hoist(x)
		em.emit("%s.MadeSlice(%s, %s)", hookName, ctx, x.code)
	case is[*types.Slice](from) && isKind(to, types.String):
		x.allocates()
		x = em.hoist(x)
	}
	return x
}

// keepsData reports whether a conversion only gives data another type.
func keepsData(from, to types.Type) bool {
	if isInterface(to) || types.Identical(from, to) {
		return true
	}
	a, b := core(from), core(to)
	if a == nil || b == nil {
		return false
	}
	return types.IdenticalIgnoreTags(a, b) || is[*types.Pointer](a) && is[*types.Pointer](b) || is[*types.Chan](a)
}
