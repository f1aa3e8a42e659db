package instrument

import (
	"go/ast"
	"go/types"
)

func (r *rewriter) builtinName(e *ast.CallExpr) string {
	fun := ast.Unparen(e.Fun)
	if sel, ok := fun.(*ast.SelectorExpr); ok {
		fun = sel.Sel
	}
	return r.Info.Uses[fun.(*ast.Ident)].Name()
}

// arguments returns the operands of a call, where one argument may yield them all.
func (r *rewriter) arguments(e *ast.CallExpr, isSite func(i int) bool) []operand {
	n := len(e.Args)
	if n == 1 {
		if tuple, ok := r.Info.TypeOf(e.Args[0]).(*types.Tuple); ok {
			n = tuple.Len()
		}
	}
	return r.values(e.Args, n, isSite)
}

func ellipsis(e *ast.CallExpr) string {
	if e.Ellipsis.IsValid() {
		return "..."
	}
	return ""
}

// builtin emits a call of a built-in function, and returns its result if it has one.
func (r *rewriter) builtin(e *ast.CallExpr) operand {
	name := r.builtinName(e)
	switch name {
	case "make", "new":
		return r.allocation(e, name)
	case "append":
		return r.appendCall(e)
	}
	args := r.arguments(e, noSites)
	for i := range args {
		if name == "panic" {
			r.hand(&args[i], deep)
		}
		args[i].useAll()
	}
	switch name {
	case "copy":
		return r.copyCall(args[0], args[1])
	case "delete":
		r.evaluate(args...)
		r.emit("%s.MapOf(%s).Delete(%s, %s)", hookName, args[0].code, ctx, args[1].code)
		return operand{}
	case "clear":
		return r.clearCall(args[0])
	case "close":
		args[0].then("%s.Closed(%s, %s)", hookName, ctx, args[0].code)
	case "panic", "print", "println":
		r.emit("%s.Effect()", ctx)
	}
	code := r.source(e.Fun) + "(" + r.evaluate(args...) + ")"
	if r.Info.Types[e].IsVoid() {
		r.at = e.Lparen
		r.emit("%s", code)
		return operand{}
	}
	return r.hoist(operand{code: code, typ: r.Info.TypeOf(e)})
}

func (r *rewriter) allocation(e *ast.CallExpr, name string) operand {
	args := []operand{{code: r.source(e.Args[0])}}
	if !r.Info.Types[e.Args[0]].IsType() {
		args[0] = r.bound(e.Args[0])
	}
	for _, size := range e.Args[1:] {
		args = append(args, r.used(size))
	}
	op := r.hoist(operand{code: name + "(" + r.evaluate(args...) + ")", typ: r.Info.TypeOf(e)})
	switch core(op.typ).(type) {
	case *types.Slice:
		r.emit("%s.MadeSlice(%s, %s)", hookName, ctx, op.code)
	case *types.Map:
		r.emit("%s.MadeMap(%s, %s)", hookName, ctx, op.code)
	case *types.Chan:
		r.emit("%s.MadeChannel(%s, %s)", hookName, ctx, op.code)
	default:
		op.allocates()
		op.then("%s.Declared(%s, %s, %s)", hookName, ctx, op.code, args[0].labelOrZero())
		r.flush(&op)
	}
	return op
}

func (r *rewriter) appendCall(e *ast.CallExpr) operand {
	t, spread := r.Info.TypeOf(e), e.Ellipsis.IsValid()
	args := r.arguments(e, func(i int) bool { return i > 0 && !spread && !isByteSlice(t) })
	for i := range args {
		if i == 0 || spread {
			args[i].use()
			r.pin(&args[i])
		} else if isByteSlice(t) {
			args[i].use()
		}
	}
	old := args[0].code
	op := r.hoist(operand{code: "append(" + r.evaluate(args...) + ellipsis(e) + ")", typ: t})
	if spread && !isByteSlice(t) && args[1].typ != nil {
		r.emit("%s.AppendedSlice(%s, %s, %s, %s)", hookName, ctx, old, op.code, args[1].code)
		return op
	}
	var labels string
	if !spread && !isByteSlice(t) {
		for _, arg := range args[1:] {
			labels += ", " + arg.labelOrZero()
		}
	}
	r.emit("%s.Appended(%s, %s, %s%s)", hookName, ctx, old, op.code, labels)
	return op
}

func (r *rewriter) copyCall(dst, src operand) operand {
	r.pin(&dst)
	r.pin(&src)
	n := r.hoist(operand{code: "copy(" + r.evaluate(dst, src) + ")", typ: types.Typ[types.Int]})
	if isByteSlice(dst.typ) { // the source may be a string, and has no labels anyway
		src = dst
	}
	r.emit("%s.Copied(%s, %s, %s, %s)", hookName, ctx, dst.code, src.code, n.code)
	return n
}

func (r *rewriter) clearCall(x operand) operand {
	r.flush(&x)
	switch core(x.typ).(type) {
	case *types.Map:
		r.emit("%s.MapOf(%s).Clear(%s)", hookName, x.code, ctx)
	case *types.Slice:
		r.emit("%s.Cleared(%s, %s); clear(%[3]s)", hookName, ctx, x.code)
	default:
		r.emit("%s.Written(%s); clear(%[2]s)", ctx, x.code)
	}
	return operand{}
}
