package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// expr emits the calls within e, and returns the rest.
func (r *rewriter) expr(e ast.Expr) operand { return r.load(r.place(e)) }

// used is like expr, for an expression whose value is needed.
func (r *rewriter) used(e ast.Expr) operand {
	op := r.expr(e)
	op.use()
	return op
}

// bound is like expr, for an argument, binding, field or element. A call there is a site.
func (r *rewriter) bound(e ast.Expr) operand { return r.values([]ast.Expr{e}, 1, allSites)[0] }

func allSites(int) bool { return true }
func noSites(int) bool  { return false }

// values returns the n operands that a list of expressions yields.
// isSite says whether a call that yields operand i is a site.
func (r *rewriter) values(list []ast.Expr, n int, isSite func(i int) bool) []operand {
	var ops []operand
	for i, e := range list {
		call, isCall := ast.Unparen(e).(*ast.CallExpr)
		switch {
		case isCall && r.isFunctionCall(call):
			site := isSite(i)
			for j := len(list); j < n; j++ {
				site = site || isSite(j)
			}
			ops = append(ops, r.call(call, site, true)...)
		case len(list) < n:
			return r.commaOK(ast.Unparen(e))
		default:
			ops = append(ops, r.expr(e))
		}
	}
	return ops
}

func (r *rewriter) isFunctionCall(call *ast.CallExpr) bool {
	fun := r.Info.Types[call.Fun]
	return !fun.IsType() && !fun.IsBuiltin()
}

// commaOK returns the two results of a map index, a type assertion or a receive.
func (r *rewriter) commaOK(e ast.Expr) []operand {
	var op, channel operand
	switch e := e.(type) {
	case *ast.TypeAssertExpr:
		op = r.assertion(e)
	case *ast.UnaryExpr:
		channel = r.channel(e.X)
		op.code = "<-" + channel.code
	default:
		op = r.expr(e)
	}
	value, ok := r.fresh(), r.fresh()
	r.emit("%s, %s := %s", value, ok, r.evaluate(op))
	if channel.code != "" {
		op.label = r.received(channel, value).label
	}
	return []operand{{code: value, typ: r.Info.TypeOf(e).(*types.Tuple).At(0).Type(), label: op.label}, okOperand(ok)}
}

// okOperand is an untyped boolean, like the second result that it stands for.
func okOperand(name string) operand { return operand{code: "(" + name + " == (0 == 0))"} }

// hoist evaluates an operand now.
func (r *rewriter) hoist(op operand) operand {
	r.pin(&op)
	r.flush(&op)
	return op
}

// value is like expr, for all that is not a place.
func (r *rewriter) value(e ast.Expr) operand {
	e = ast.Unparen(e)
	tv := r.Info.Types[e]
	if tv.Value != nil || tv.IsNil() {
		return r.constant(e)
	}
	switch e := e.(type) {
	case *ast.FuncLit:
		op := operand{code: r.functionLiteral(e), typ: tv.Type}
		op.allocates()
		return op
	case *ast.CompositeLit:
		return r.composite(e, false)
	case *ast.CallExpr:
		return r.callValue(e)
	case *ast.UnaryExpr:
		return r.unary(e)
	case *ast.BinaryExpr:
		return r.binary(e)
	case *ast.SliceExpr:
		return r.slice(e)
	case *ast.TypeAssertExpr:
		return r.hoist(r.assertion(e))
	case *ast.SelectorExpr:
		if sel := r.Info.Selections[e]; sel != nil && sel.Kind() == types.MethodVal {
			return r.methodValue(e, sel)
		}
	}
	return r.functionValue(e)
}

func (r *rewriter) constant(e ast.Expr) operand {
	code := r.source(e)
	switch e.(type) {
	case *ast.BasicLit, *ast.Ident:
	default:
		code = "(" + code + ")"
	}
	if strings.Contains(code, "\n") {
		code += r.directive(e.End())
	}
	return operand{code: code}
}

func (r *rewriter) callValue(e *ast.CallExpr) operand {
	switch fun := r.Info.Types[e.Fun]; {
	case fun.IsType():
		return r.conversion(e)
	case fun.IsBuiltin():
		return r.builtin(e)
	}
	return r.call(e, false, true)[0]
}

func (r *rewriter) unary(e *ast.UnaryExpr) operand {
	switch e.Op {
	case token.AND:
		if lit, ok := ast.Unparen(e.X).(*ast.CompositeLit); ok {
			return r.composite(lit, true)
		}
		return address(r.place(e.X))
	case token.ARROW:
		channel := r.channel(e.X)
		return r.received(channel, r.bind("<-%s", channel.code))
	}
	x := r.used(e.X)
	return derived(r.Info.TypeOf(e), "("+e.Op.String()+x.code+")", x)
}

// channel evaluates a channel that is about to be sent on or received from.
func (r *rewriter) channel(e ast.Expr) operand { return r.hoist(r.used(e)) }

func (r *rewriter) received(channel operand, value string) operand {
	label := r.bind("%s.Received(%s, %s, %s)", hookName, ctx, channel.code, value)
	return operand{code: value, typ: core(channel.typ).(*types.Chan).Elem(), label: label}
}

func (r *rewriter) binary(e *ast.BinaryExpr) operand {
	if e.Op == token.LAND || e.Op == token.LOR {
		return r.logical(e)
	}
	x, y := r.expr(e.X), r.expr(e.Y)
	if x.typ == nil || y.typ == nil || is[*types.Basic](x.typ) && is[*types.Basic](y.typ) {
		x.use()
		y.use()
	} else {
		x.useAll()
		y.useAll()
	}
	op := derived(r.Info.TypeOf(e), fmt.Sprintf("(%s %s %s)", x.code, e.Op, y.code), x, y)
	if e.Op == token.ADD && isKind(op.typ, types.String) {
		op.allocates()
	}
	return op
}

// logical turns && and || into an if statement, should the right operand need statements of its own.
func (r *rewriter) logical(e *ast.BinaryExpr) operand {
	x := r.used(e.X)
	var y operand
	right := r.capture(func() {
		y = r.used(e.Y)
		r.flush(&y)
	})
	t := r.Info.TypeOf(e)
	if right == "" {
		return derived(t, fmt.Sprintf("(%s %s %s)", x.code, e.Op, y.code), x)
	}
	result := r.bind("%s == (0 == 0)", r.evaluate(x))
	test := result
	if e.Op == token.LOR {
		test = "!" + result
	}
	r.emit("if %s {\n%s%s = %s == (0 == 0)\n}", test, right, result, y.code)
	if _, plain := types.Unalias(t).(*types.Basic); plain {
		return operand{code: okOperand(result).code, typ: t}
	}
	// The result has a named type. An operand that is never evaluated lends it.
	lender := fmt.Sprintf("0 != 0 && (%s %s %s)", r.source(e.X), e.Op, r.source(e.Y))
	return operand{code: "(" + okOperand(result).code + " || " + lender + ")", typ: t}
}

func (r *rewriter) slice(e *ast.SliceExpr) operand {
	var x operand
	if t := r.Info.TypeOf(e.X); is[*types.Array](t) {
		x = address(r.place(e.X))
		x.then("%s.Within(%s, %s)", hookName, ctx, x.code)
	} else {
		x = r.used(e.X)
	}
	parts := []operand{x}
	bounds := []ast.Expr{e.Low, e.High}
	if e.Slice3 {
		bounds = append(bounds, e.Max)
	}
	codes := make([]string, len(bounds))
	for i, bound := range bounds {
		if bound != nil {
			op := r.used(bound)
			parts, codes[i] = append(parts, op), op.code
		}
	}
	return r.hoist(derived(r.Info.TypeOf(e), x.code+"["+strings.Join(codes, ":")+"]", parts...))
}

// opened returns an interface whose dynamic type is needed, or a function to call, with the label of what it holds.
func (r *rewriter) opened(e ast.Expr) operand {
	x := r.expr(e)
	if x.label != "" {
		r.setLabel(&x, "%s.Open(%s)", ctx, x.label)
	}
	return x
}

func (r *rewriter) assertion(e *ast.TypeAssertExpr) operand {
	x := r.opened(e.X)
	x.code, x.typ = x.code+".("+r.source(e.Type)+")", r.Info.TypeOf(e.Type)
	return x
}

func (r *rewriter) conversion(e *ast.CallExpr) operand {
	x, to := r.expr(e.Args[0]), r.Info.TypeOf(e)
	from := r.Info.TypeOf(e.Args[0])
	switch {
	case x.typ == nil || keepsData(from, to):
	case is[*types.Slice](from) || is[*types.Pointer](from): // to a string, an array or an unsafe.Pointer
		r.hand(&x, elements)
	default:
		x.useAll()
	}
	x.code, x.typ = "("+r.source(e.Fun)+")("+x.code+")", to
	switch {
	case isString(from) && is[*types.Slice](to):
		x = r.hoist(x)
		r.emit("%s.MadeSlice(%s, %s)", hookName, ctx, x.code)
	case is[*types.Slice](from) && isKind(to, types.String):
		x.allocates()
		x = r.hoist(x)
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
