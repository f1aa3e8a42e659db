package instrument

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/profile/hook"
)

// A call is a function call whose operands' own calls have been emitted.
type call struct {
	*ast.CallExpr
	kind   callKind
	sig    *types.Signature
	callee *types.Func // or nil
	fun    operand     // the function, if it is not a method
	recv   *operand    // or nil
	args   []operand
}

type callKind int

const (
	toInstrumented callKind = iota
	toLibrary               // or to any other function that is not instrumented
	toFuncValue
	toInterface
)

// classify says what a call calls, and emits nothing.
func (r *rewriter) classify(e *ast.CallExpr) *call {
	c := &call{CallExpr: e, kind: toFuncValue, sig: core(r.Info.TypeOf(e.Fun)).(*types.Signature)}
	if _, ok := ast.Unparen(e.Fun).(*ast.FuncLit); ok {
		c.kind = toInstrumented
	}
	_, sel := r.selection(e.Fun)
	callee, ok := typeutil.Callee(r.Info, e).(*types.Func)
	if !ok || sel != nil && sel.Kind() == types.MethodExpr {
		return c
	}
	c.callee, c.kind = callee, toLibrary
	switch recv := callee.Signature().Recv(); {
	case recv != nil && types.IsInterface(recv.Type()):
		if r.canSpellPath(sel) {
			c.kind = toInterface
		}
	case r.program.function(callee) != nil:
		c.kind = toInstrumented
	}
	return c
}

func (r *rewriter) selection(e ast.Expr) (*ast.SelectorExpr, *types.Selection) {
	selector, _ := ast.Unparen(e).(*ast.SelectorExpr)
	return selector, r.Info.Selections[selector]
}

// canSpellPath reports whether this package can name the embedded fields that lead to a method.
func (r *rewriter) canSpellPath(sel *types.Selection) bool {
	t, path := sel.Recv(), sel.Index()
	for _, i := range path[:len(path)-1] {
		if pointee(t) != nil {
			t = pointee(t)
		}
		field := core(t).(*types.Struct).Field(i)
		if !field.Exported() && field.Pkg() != r.Pkg {
			return false
		}
		t = field.Type()
	}
	return true
}

// receiver returns the operand that a method gets as its receiver.
func (r *rewriter) receiver(e *ast.SelectorExpr, sel *types.Selection) operand {
	p := r.place(e.X)
	if p.typ == nil { // a constant
		return p.operand
	}
	if !r.canSpellPath(sel) {
		op := address(p)
		if p.kind != inMemory || pointee(p.typ) != nil {
			op = r.load(p)
		}
		r.hand(&op, deep)
		return op
	}
	path := sel.Index()
	p = r.fields(p, path[:len(path)-1])
	isPointer := !isTypeParam(p.typ) && pointee(p.typ) != nil
	switch {
	case wantsPointer(sel) && !isPointer:
		op := address(p)
		if isAggregate(p.typ) && !r.program.covers(sel.Obj().Pkg()) {
			op.then("%s.Within(%s, %s)", hookName, ctx, op.code)
		}
		return op
	case !wantsPointer(sel) && isPointer:
		p = r.deref(p)
	}
	return r.load(p)
}

// methodValue returns a method bound to its receiver, whose label is its one part.
func (r *rewriter) methodValue(e *ast.SelectorExpr, sel *types.Selection) operand {
	recv := r.receiver(e, sel)
	if r.program.function(sel.Obj().(*types.Func)) == nil {
		r.hand(&recv, depthFor(sel.Recv()))
	}
	op := derived(r.Info.TypeOf(e), recv.code+"."+e.Sel.Name, recv)
	if recv.label != "" {
		r.setLabel(&op, "%s.Bundle(%s)", ctx, recv.label)
	}
	op.allocates()
	return op
}

// prepare emits the calls within a call's operands.
func (r *rewriter) prepare(c *call, argsAreSites bool) {
	switch selector, sel := r.selection(c.Fun); {
	case c.callee != nil && sel != nil:
		recv := r.receiver(selector, sel)
		c.recv = &recv
	case c.callee != nil:
		c.fun.code = r.source(c.Fun)
	default:
		c.fun = r.opened(c.Fun)
	}
	c.args = r.arguments(c.CallExpr, func(int) bool { return argsAreSites && c.kind != toLibrary })
}

// operands returns the receiver, if any, and the arguments.
func (c *call) operands() []*operand {
	var ops []*operand
	if c.recv != nil {
		ops = append(ops, c.recv)
	}
	for i := range c.args {
		ops = append(ops, &c.args[i])
	}
	return ops
}

func (r *rewriter) flushCall(c *call) {
	r.flush(&c.fun)
	for _, op := range c.operands() {
		r.flush(op)
	}
}

// code returns the call itself, once it has been flushed.
func (r *rewriter) code(c *call) string {
	fun := c.fun.code
	if c.recv != nil {
		fun = c.recv.code + "." + c.callee.Name()
	}
	return fun + r.directive(c.Lparen) + "(" + r.evaluate(c.args...) + ellipsis(c.CallExpr) + ")"
}

// call emits a call, and returns its results if they are wanted.
func (r *rewriter) call(e *ast.CallExpr, isSite, wanted bool) []operand {
	c := r.classify(e)
	n := c.sig.Results().Len()
	var evaluation string
	if isSite && r.mayBeSuggested(c) {
		r.result.Sites = append(r.result.Sites, r.describe(e, r.name))
		evaluation = r.bind("%s.Begin(%d)", ctx, len(r.result.Sites))
	}
	r.prepare(c, true)
	results := r.invoke(c, wanted)
	switch {
	case evaluation != "" && n == 1:
		results[0].label = r.bind("%s.End(%s)", ctx, evaluation)
		return results
	case evaluation != "":
		r.emit("%s.EndAll(%s, %d)", ctx, evaluation, n)
	case c.kind == toLibrary:
		return results
	}
	r.takeResults(c, results)
	return results
}

// takeResults gives the results their labels, or drops the labels if there are no results to give them to.
func (r *rewriter) takeResults(c *call, results []operand) {
	for i := range min(c.sig.Results().Len(), hook.Slots) {
		if label := r.bind("%s.Take(%d)", ctx, i); results != nil {
			results[i].label = label
		}
	}
}

// invoke emits a prepared call, and leaves the labels of its results in the context.
func (r *rewriter) invoke(c *call, wanted bool) []operand {
	switch c.kind {
	case toLibrary:
		return r.invokeLibrary(c, wanted)
	case toInstrumented:
		r.passLabels(c)
		if c.recv != nil {
			r.emit("%s.Recv = %s", ctx, c.recv.labelOrZero())
		}
		r.emit("%s.Call()", ctx)
		return r.emitCall(c, wanted)
	}
	return r.invokeDynamic(c, wanted)
}

func (r *rewriter) emitCall(c *call, wanted bool) (results []operand) {
	if !wanted {
		r.emit("%s", r.code(c))
		return nil
	}
	for v := range c.sig.Results().Variables() {
		results = append(results, operand{code: r.fresh(), typ: v.Type()})
	}
	r.emit("%s := %s", r.evaluate(results...), r.code(c))
	return results
}

// passLabels flushes a call, and puts the labels of its arguments in the context.
func (r *rewriter) passLabels(c *call) {
	n := c.sig.Params().Len()
	for i := range c.args {
		if min(i, n-1) >= hook.Slots {
			c.args[i].useAll()
		}
	}
	r.flushCall(c)
	for i := range min(n, hook.Slots) {
		var label string
		switch {
		case !c.sig.Variadic() || i < n-1:
			label = c.args[i].labelOrZero()
		case c.Ellipsis.IsValid():
			label = fmt.Sprintf("%s.Spread(%s)", ctx, c.args[i].labelOrZero())
		default:
			label = fmt.Sprintf("%s.Pack(%s)", ctx, strings.TrimPrefix(labelList(labelsOf(c.args[i:])), ", "))
		}
		r.emit("%s.In[%d] = %s", ctx, i, label)
	}
}

// invokeDynamic learns only afterwards whether the callee was instrumented,
// and so keeps the operands until then.
func (r *rewriter) invokeDynamic(c *call, wanted bool) []operand {
	r.pin(&c.fun)
	r.pinLabel(&c.fun)
	for _, op := range c.operands() {
		if op == c.recv || op.typ != nil && r.program.leadsToLabels(op.typ) {
			r.pin(op)
		}
		r.pinLabel(op)
	}
	r.passLabels(c)
	var outer string
	if c.kind == toInterface {
		tag := tagOf(c.callee.Name(), c.sig)
		outer = r.bind("%s.CallMethod(%#x, %s, %s)", ctx, tag, c.recv.labelOrZero(), c.recv.code)
	} else {
		outer = r.bind("%s.CallFunc(%#x, %s)", ctx, tagOf("", c.sig), c.fun.labelOrZero())
	}
	results := r.emitCall(c, wanted)
	r.block(fmt.Sprintf("if !%s.Returned(%s) ", ctx, outer), func() {
		foreign := c.clone()
		r.handOperands(foreign)
		r.flushCall(foreign)
		r.effects(foreign)
	})
	return results
}

func (c *call) clone() *call {
	clone := *c
	clone.args = slices.Clone(c.args)
	if c.recv != nil {
		clone.recv = new(*c.recv)
	}
	return &clone
}

// deferStmt keeps the call as it is, since recover works only in the function deferred.
// The labels of its operands cannot wait for it, so they are used.
func (r *rewriter) deferStmt(keyword string, e *ast.CallExpr) {
	if !r.isFunctionCall(e) {
		args := r.arguments(e, noSites)
		for i := range args {
			if r.builtinName(e) == "close" { // what is in the channel is still followed
				args[i].use()
			} else {
				r.hand(&args[i], deep)
			}
		}
		r.emit("%s.Effect(); %s %s(%s)", ctx, keyword, r.source(e.Fun), r.evaluate(args...))
		return
	}
	c := r.classify(e)
	r.prepare(c, false)
	if c.kind == toInstrumented {
		for _, op := range c.operands() {
			op.useAll()
		}
		r.flushCall(c)
	} else {
		r.pin(&c.fun)
		r.handOperands(c)
		r.flushCall(c)
		r.effects(c)
	}
	r.emit("%s %s", keyword, r.code(c))
}

// goStmt evaluates the operands, and makes the call from a closure that passes their labels on.
func (r *rewriter) goStmt(e *ast.CallExpr) {
	r.emit("%s.Effect()", ctx)
	canBindArgs := len(e.Args) > 0 && !slices.ContainsFunc(e.Args, takesTypeFromContext)
	if !r.isFunctionCall(e) || !canBindArgs || r.classify(e).kind == toLibrary {
		r.deferStmt("go", e)
		return
	}
	c := r.classify(e)
	r.prepare(c, true)
	r.pin(&c.fun)
	for _, op := range c.operands() {
		r.pin(op)
		r.pinLabel(op)
	}
	r.flushCall(c)
	r.emit("go func() { %s := %s.Current()", ctx, hookName)
	r.takeResults(c, r.invoke(c, false))
	r.emit("}()")
}
