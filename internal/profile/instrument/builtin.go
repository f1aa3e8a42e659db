package instrument

import (
	"go/ast"
	"go/types"
)

func (em *emitter) builtinName(e *ast.CallExpr) string {
	fun := ast.Unparen(e.Fun)
	if sel, ok := fun.(*ast.SelectorExpr); ok {
		fun = sel.Sel
	}
	return em.Info.Uses[fun.(*ast.Ident)].Name()
}

// arguments returns the operands of a call, where one argument may yield them all.
func (em *emitter) arguments(e *ast.CallExpr, isSite func(i int) bool) []operand {
	n := len(e.Args)
	if n == 1 {
		if tuple, ok := em.Info.TypeOf(e.Args[0]).(*types.Tuple); ok {
			n = tuple.Len()
		}
	}
	return em.values(e.Args, n, isSite)
}

func ellipsis(e *ast.CallExpr) string {
	if e.Ellipsis.IsValid() {
		return "..."
	}
	return ""
}

// builtin emits a call of a built-in function, and returns its result if it has one.
func (em *emitter) builtin(e *ast.CallExpr) operand {
	name := em.builtinName(e)
	switch name {
	case "make", "new":
		return em.allocation(e, name)
	case "append":
		return em.appendCall(e)
	}
	args := em.arguments(e, noSites)
	for i := range args {
		if name == "panic" {
			em.hand(&args[i], deep)
		}
		args[i].useAll()
	}
	switch name {
	case "copy":
		return em.copyCall(args[0], args[1])
	case "delete":
		em.evaluate(args...)
		em.emit("%s.MapOf(%s).Delete(%s, %s)", hookName, args[0].code, ctx, args[1].code)
		return operand{}
	case "clear":
		return em.clearCall(args[0])
	case "close":
		args[0].then("%s.Closed(%s, %s)", hookName, ctx, args[0].code)
	case "panic", "print", "println":
		em.emit("%s.Effect()", ctx)
	}
	code := em.source(e.Fun) + "(" + em.evaluate(args...) + ")"
	if em.Info.Types[e].IsVoid() {
		em.at = e.Lparen
		em.emit("%s", code)
		return operand{}
	}
	return em.hoist(operand{code: code, typ: em.Info.TypeOf(e)})
}

func (em *emitter) allocation(e *ast.CallExpr, name string) operand {
	args := []operand{{code: em.source(e.Args[0])}}
	if !em.Info.Types[e.Args[0]].IsType() {
		args[0] = em.bound(e.Args[0])
	}
	for _, size := range e.Args[1:] {
		args = append(args, em.used(size))
	}
	op := em.hoist(operand{code: name + "(" + em.evaluate(args...) + ")", typ: em.Info.TypeOf(e)})
	switch core(op.typ).(type) {
	case *types.Slice:
		em.emit("%s.MadeSlice(%s, %s)", hookName, ctx, op.code)
	case *types.Map:
		em.emit("%s.MadeMap(%s, %s)", hookName, ctx, op.code)
	case *types.Chan:
		em.emit("%s.MadeChannel(%s, %s)", hookName, ctx, op.code)
	default:
		op.allocates()
		op.then("%s.Declared(%s, %s, %s)", hookName, ctx, op.code, args[0].labelOrZero())
		em.flush(&op)
	}
	return op
}

func (em *emitter) appendCall(e *ast.CallExpr) operand {
	t, spread := em.Info.TypeOf(e), e.Ellipsis.IsValid()
	args := em.arguments(e, func(i int) bool { return i > 0 && !spread && !isByteSlice(t) })
	for i := range args {
		if i == 0 || spread {
			args[i].use()
			em.pin(&args[i])
		} else if isByteSlice(t) {
			args[i].use()
		}
	}
	old := args[0].code
	op := em.hoist(operand{code: "append(" + em.evaluate(args...) + ellipsis(e) + ")", typ: t})
	if spread && !isByteSlice(t) && args[1].typ != nil {
		em.emit("%s.AppendedSlice(%s, %s, %s, %s)", hookName, ctx, old, op.code, args[1].code)
		return op
	}
	var labels string
	if !spread && !isByteSlice(t) {
		for _, arg := range args[1:] {
			labels += ", " + arg.labelOrZero()
		}
	}
	em.emit("%s.Appended(%s, %s, %s%s)", hookName, ctx, old, op.code, labels)
	return op
}

func (em *emitter) copyCall(dst, src operand) operand {
	em.pin(&dst)
	em.pin(&src)
	n := em.hoist(operand{code: "copy(" + em.evaluate(dst, src) + ")", typ: types.Typ[types.Int]})
	if isByteSlice(dst.typ) { // the source may be a string, and has no labels anyway
		src = dst
	}
	em.emit("%s.Copied(%s, %s, %s, %s)", hookName, ctx, dst.code, src.code, n.code)
	return n
}

func (em *emitter) clearCall(x operand) operand {
	em.flush(&x)
	switch core(x.typ).(type) {
	case *types.Map:
		em.emit("%s.MapOf(%s).Clear(%s)", hookName, x.code, ctx)
	case *types.Slice:
		em.emit("%s.Cleared(%s, %s); clear(%[3]s)", hookName, ctx, x.code)
	default:
		em.emit("%s.Written(%s); clear(%[2]s)", ctx, x.code)
	}
	return operand{}
}
