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
func (em *emitter) classify(e *ast.CallExpr) *call {
	c := &call{CallExpr: e, kind: toFuncValue, sig: core(em.Info.TypeOf(e.Fun)).(*types.Signature)}
	if _, ok := ast.Unparen(e.Fun).(*ast.FuncLit); ok {
		c.kind = toInstrumented
	}
	_, sel := em.selection(e.Fun)
	callee, ok := typeutil.Callee(em.Info, e).(*types.Func)
	if !ok || sel != nil && sel.Kind() == types.MethodExpr {
		return c
	}
	c.callee, c.kind = callee, toLibrary
	switch recv := callee.Signature().Recv(); {
	case recv != nil && types.IsInterface(recv.Type()):
		if em.canSpellPath(sel) {
			c.kind = toInterface
		}
	case em.program.function(callee) != nil:
		c.kind = toInstrumented
	}
	return c
}

func (em *emitter) selection(e ast.Expr) (*ast.SelectorExpr, *types.Selection) {
	selector, _ := ast.Unparen(e).(*ast.SelectorExpr)
	return selector, em.Info.Selections[selector]
}

// canSpellPath reports whether this package can name the embedded fields that lead to a method.
func (em *emitter) canSpellPath(sel *types.Selection) bool {
	t, path := sel.Recv(), sel.Index()
	for _, i := range path[:len(path)-1] {
		if pointee(t) != nil {
			t = pointee(t)
		}
		field := core(t).(*types.Struct).Field(i)
		if !field.Exported() && field.Pkg() != em.Pkg {
			return false
		}
		t = field.Type()
	}
	return true
}

// receiver returns the operand that a method gets as its receiver.
func (em *emitter) receiver(e *ast.SelectorExpr, sel *types.Selection) operand {
	loc := em.locate(e.X)
	if loc.typ == nil { // a constant
		return loc.operand
	}
	if !em.canSpellPath(sel) {
		op := address(loc)
		if loc.kind != inMemory || pointee(loc.typ) != nil {
			op = em.load(loc)
		}
		em.hand(&op, deep)
		return op
	}
	path := sel.Index()
	loc = em.fields(loc, path[:len(path)-1])
	isPointer := !isTypeParam(loc.typ) && pointee(loc.typ) != nil
	switch {
	case wantsPointer(sel) && !isPointer:
		op := address(loc)
		if isAggregate(loc.typ) && !em.program.covers(sel.Obj().Pkg()) {
			op.then("%s.Within(%s, %s)", hookName, ctx, op.code)
		}
		return op
	case !wantsPointer(sel) && isPointer:
		loc = em.deref(loc)
	}
	return em.load(loc)
}

// methodValue returns a method bound to its receiver, whose label is its one part.
func (em *emitter) methodValue(e *ast.SelectorExpr, sel *types.Selection) operand {
	recv := em.receiver(e, sel)
	if em.program.function(sel.Obj().(*types.Func)) == nil {
		em.hand(&recv, depthFor(sel.Recv()))
	}
	op := derived(em.Info.TypeOf(e), recv.code+"."+e.Sel.Name, recv)
	if recv.label != "" {
		em.setLabel(&op, "%s.Bundle(%s)", ctx, recv.label)
	}
	op.allocates()
	return op
}

// prepare emits the calls within a call's operands.
func (em *emitter) prepare(c *call, argsAreSites bool) {
	switch selector, sel := em.selection(c.Fun); {
	case c.callee != nil && sel != nil:
		recv := em.receiver(selector, sel)
		c.recv = &recv
	case c.callee != nil:
		c.fun.code = em.source(c.Fun)
	default:
		c.fun = em.opened(c.Fun)
	}
	c.args = em.arguments(c.CallExpr, func(int) bool { return argsAreSites && c.kind != toLibrary })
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

func (em *emitter) flushCall(c *call) {
	em.flush(&c.fun)
	for _, op := range c.operands() {
		em.flush(op)
	}
}

// code returns the call itself, once it has been flushed.
func (em *emitter) code(c *call) string {
	fun := c.fun.code
	if c.recv != nil {
		fun = c.recv.code + "." + c.callee.Name()
	}
	return fun + em.directive(c.Lparen) + "(" + em.evaluate(c.args...) + ellipsis(c.CallExpr) + ")"
}

// call emits a call, and returns its results if they are wanted.
func (em *emitter) call(e *ast.CallExpr, isSite, wanted bool) []operand {
	c := em.classify(e)
	n := c.sig.Results().Len()
	var evaluation string
	if isSite && em.mayBeSuggested(c) {
		em.result.Sites = append(em.result.Sites, em.describe(e, em.name))
		evaluation = em.bind("%s.Begin(%d)", ctx, len(em.result.Sites))
	}
	em.prepare(c, true)
	results := em.invoke(c, wanted)
	switch {
	case evaluation != "" && n == 1:
		results[0].label = em.bind("%s.End(%s)", ctx, evaluation)
		return results
	case evaluation != "":
		em.emit("%s.EndAll(%s, %d)", ctx, evaluation, n)
	case c.kind == toLibrary:
		return results
	}
	em.takeResults(c, results)
	return results
}

// takeResults gives the results their labels, or drops the labels if there are no results to give them to.
func (em *emitter) takeResults(c *call, results []operand) {
	for i := range min(c.sig.Results().Len(), hook.Slots) {
		if label := em.bind("%s.Take(%d)", ctx, i); results != nil {
			results[i].label = label
		}
	}
}

// invoke emits a prepared call, and leaves the labels of its results in the context.
func (em *emitter) invoke(c *call, wanted bool) []operand {
	switch c.kind {
	case toLibrary:
		return em.invokeLibrary(c, wanted)
	case toInstrumented:
		em.passLabels(c)
		if c.recv != nil {
			em.emit("%s.Recv = %s", ctx, c.recv.labelOrZero())
		}
		em.emit("%s.Call()", ctx)
		return em.emitCall(c, wanted)
	}
	return em.invokeDynamic(c, wanted)
}

func (em *emitter) emitCall(c *call, wanted bool) (results []operand) {
	if !wanted {
		em.emit("%s", em.code(c))
		return nil
	}
	for v := range c.sig.Results().Variables() {
		results = append(results, operand{code: em.fresh(), typ: v.Type()})
	}
	em.emit("%s := %s", em.evaluate(results...), em.code(c))
	return results
}

// passLabels flushes a call, and puts the labels of its arguments in the context.
func (em *emitter) passLabels(c *call) {
	n := c.sig.Params().Len()
	for i := range c.args {
		if min(i, n-1) >= hook.Slots {
			c.args[i].useAll()
		}
	}
	em.flushCall(c)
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
		em.emit("%s.In[%d] = %s", ctx, i, label)
	}
}

// invokeDynamic learns only afterwards whether the callee was instrumented,
// and so keeps the operands until then.
//
//	f(x)  =>  outer := c.CallFunc(...); f(x); if !c.Returned(outer) { c.Hand(label, x, Deep) }
func (em *emitter) invokeDynamic(c *call, wanted bool) []operand {
	em.pin(&c.fun)
	em.pinLabel(&c.fun)
	for _, op := range c.operands() {
		if op == c.recv || op.typ != nil && em.program.leadsToLabels(op.typ) {
			em.pin(op)
		}
		em.pinLabel(op)
	}
	em.passLabels(c)
	var outer string
	if c.kind == toInterface {
		tag := tagOf(c.callee.Name(), c.sig)
		outer = em.bind("%s.CallMethod(%#x, %s, %s)", ctx, tag, c.recv.labelOrZero(), c.recv.code)
	} else {
		outer = em.bind("%s.CallFunc(%#x, %s)", ctx, tagOf("", c.sig), c.fun.labelOrZero())
	}
	results := em.emitCall(c, wanted)
	em.block(fmt.Sprintf("if !%s.Returned(%s) ", ctx, outer), func() {
		foreign := c.clone()
		em.handOperands(foreign)
		em.flushCall(foreign)
		em.effects(foreign)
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
func (em *emitter) deferStmt(keyword string, e *ast.CallExpr) {
	if !em.isFunctionCall(e) {
		args := em.arguments(e, noSites)
		for i := range args {
			if em.builtinName(e) == "close" { // what is in the channel is still followed
				args[i].use()
			} else {
				em.hand(&args[i], deep)
			}
		}
		em.emit("%s.Effect(); %s %s(%s)", ctx, keyword, em.source(e.Fun), em.evaluate(args...))
		return
	}
	c := em.classify(e)
	em.prepare(c, false)
	if c.kind == toInstrumented {
		for _, op := range c.operands() {
			op.useAll()
		}
		em.flushCall(c)
	} else {
		em.pin(&c.fun)
		em.handOperands(c)
		em.flushCall(c)
		em.effects(c)
	}
	em.emit("%s %s", keyword, em.code(c))
}

// goStmt evaluates the operands, and makes the call from a closure that passes their labels on.
//
//	go f(x)  =>  t, label := x, twin; go func() { c := Current(); c.In[0] = label; c.Call(); f(t) }()
func (em *emitter) goStmt(e *ast.CallExpr) {
	em.emit("%s.Effect()", ctx)
	canBindArgs := len(e.Args) > 0 && !slices.ContainsFunc(e.Args, takesTypeFromContext)
	if !em.isFunctionCall(e) || !canBindArgs || em.classify(e).kind == toLibrary {
		em.deferStmt("go", e)
		return
	}
	c := em.classify(e)
	em.prepare(c, true)
	em.pin(&c.fun)
	for _, op := range c.operands() {
		em.pin(op)
		em.pinLabel(op)
	}
	em.flushCall(c)
	em.emit("go func() { %s := %s.Current()", ctx, hookName)
	em.takeResults(c, em.invoke(c, false))
	em.emit("}()")
}
