package instrument

import (
	"go/ast"
	"go/types"
	"strconv"

	"github.com/lazyvet/lazyvet/internal/profile/hook"
)

// A frame is a function being instrumented, or the body of a range over a function.
type frame struct {
	born string // a variable that holds the time of entry, once a closure needs it

	// The body of a range shares these with its function.
	mask    string // see hook.Enter
	results []result
	defers  bool // code may run after a return statement, and overwrite the context's Out
}

// A result is a result variable.
type result struct {
	*types.Var
	// store is the variable for its label if it has no name, or for its
	// address if it is resident. Its own name may be hidden at a return.
	store string
}

func isNamed(v *types.Var) bool { return v.Name() != "" && v.Name() != "_" }

func tagOf(method string, sig *types.Signature) hook.Tag {
	return hook.TagOf(method, sig.Params().Len(), sig.Results().Len())
}

func (em *emitter) functionLiteral(lit *ast.FuncLit) string {
	bulk := em.inBulk
	em.inBulk = false
	body := em.function(em.Info.TypeOf(lit).(*types.Signature), "", lit.Body)
	em.inBulk = bulk
	return em.directive(lit.Pos()) + string(em.between(lit.Pos(), lit.Body.Pos())) + body
}

// function returns the new body of a function.
func (em *emitter) function(sig *types.Signature, name string, body *ast.BlockStmt) string {
	if sig.Recv() == nil {
		name = ""
	}
	f := &frame{mask: em.fresh(), defers: sig.Results().Len() > 0 && em.runsAfterReturn(body)}
	text := em.capture(func() {
		em.at = body.Lbrace
		em.enter(f, f.mask, tagOf(name, sig), func() {
			em.parameters(sig)
			em.declareResults(sig)
			em.statements(body.List)
		})
	})
	return "{\n" + text + em.directive(body.Rbrace) + "}"
}

// enter emits the entry to a frame, and then what body emits.
func (em *emitter) enter(f *frame, mask string, tag hook.Tag, body func()) {
	outer := em.frame
	em.frame = f
	text := em.capture(body)
	em.frame = outer
	em.emit("%s, %s := %s.Enter(%#x); _, _ = %[1]s, %[2]s", ctx, mask, hookName, tag)
	if f.born != "" {
		em.emit("%s := %s.Now()", f.born, ctx)
	}
	em.out.WriteString(text)
}

// runsAfterReturn reports whether a function defers, or may return from within a range over a function.
func (em *emitter) runsAfterReturn(body *ast.BlockStmt) (found bool) {
	ast.PreorderStack(body, nil, func(n ast.Node, stack []ast.Node) bool {
		switch n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.DeferStmt:
			found = true
		case *ast.ReturnStmt:
			for _, outer := range stack {
				loop, ok := outer.(*ast.RangeStmt)
				found = found || ok && is[*types.Signature](em.Info.TypeOf(loop.X))
			}
		}
		return !found
	})
	return found
}

func (em *emitter) parameters(sig *types.Signature) {
	mask := em.frame.mask
	if recv := sig.Recv(); recv != nil && isNamed(recv) {
		if pointee(recv.Type()) != nil {
			em.declare(recv, ctx+".Recv&"+mask)
		} else {
			em.declare(recv, em.bind("%s.Self(%s, %s, &%s)", hookName, ctx, mask, recv.Name()))
		}
	}
	for i := range sig.Params().Len() {
		v, label := sig.Params().At(i), slot(i, mask)
		if sig.Variadic() && i == sig.Params().Len()-1 && isNamed(v) {
			label = em.bind("%s.Unpack(%s, %s, %s, %s)", hookName, ctx, v.Name(), mask, label)
		}
		em.declare(v, label)
	}
}

// slot returns the code for the label of argument i.
func slot(i int, mask string) string {
	if i >= hook.Slots {
		return "0"
	}
	return ctx + ".In[" + strconv.Itoa(i) + "]&" + mask
}

// declare starts to follow a variable that has just come into scope.
func (em *emitter) declare(v *types.Var, label string) {
	switch {
	case !isNamed(v):
	case em.resident[v]:
		em.emit("%s.Declared(%s, &%s, %s)", hookName, ctx, v.Name(), label)
	default:
		em.emit("var %s %s.Label = %s; _ = %[1]s", em.newTwin(v), hookName, label)
	}
}

func (em *emitter) newTwin(v *types.Var) string {
	twin := em.fresh() + "_" + v.Name()
	em.locals[v] = local{twin, em.frame}
	return twin
}

// declareResults prepares the results. If code may run after a return
// statement, their labels are delivered by the deferred call that runs last.
func (em *emitter) declareResults(sig *types.Signature) {
	f := em.frame
	for v := range sig.Results().Variables() {
		res := result{Var: v}
		em.declare(v, "0")
		switch {
		case !f.defers:
		case !isNamed(v):
			res.store = em.bind("%s.Label(0)", hookName)
		case em.resident[v]:
			res.store = em.bind("&%s", v.Name())
		}
		f.results = append(f.results, res)
	}
	if f.defers {
		em.emit("defer func() {")
		em.deliver(em.currentResults())
		em.emit("}()")
	}
}

// currentResults returns the result variables.
func (em *emitter) currentResults() []operand {
	ops := make([]operand, len(em.frame.results))
	for i, res := range em.frame.results {
		if isNamed(res.Var) {
			ops[i] = em.load(em.variable(res.Var, res.Name()))
		} else {
			ops[i].label = res.store
		}
		em.flush(&ops[i])
	}
	return ops
}

// deliver passes the labels of the results to an instrumented caller, or hands the results to any other.
func (em *emitter) deliver(ops []operand) {
	if len(ops) == 0 {
		return
	}
	em.emit("if %s != 0 {", em.frame.mask)
	for i, op := range ops {
		if i < hook.Slots {
			em.emit("%s.Out[%d] = %s", ctx, i, op.labelOrZero())
		} else {
			em.handResult(i, op)
		}
	}
	em.emit("} else {")
	for i, op := range ops {
		em.handResult(i, op)
	}
	em.emit("}")
}

func (em *emitter) handResult(i int, op operand) {
	em.hand(&op, depthFor(em.frame.results[i].Type()))
	em.flush(&op)
}

func (em *emitter) returnStmt(s *ast.ReturnStmt) {
	f := em.frame
	if len(s.Results) == 0 {
		if !f.defers {
			em.deliver(em.currentResults())
		}
		em.emit("return")
		return
	}
	ops := em.values(s.Results, len(f.results), noSites)
	hasLiteral := false
	for n := range ast.Preorder(s) {
		_, isLiteral := n.(*ast.FuncLit)
		hasLiteral = hasLiteral || isLiteral
	}
	for i := range ops {
		if hasLiteral && ops[i].typ != nil && em.program.leadsToLabels(ops[i].typ) {
			em.pin(&ops[i]) // so that it is written out once
		}
		if f.defers {
			em.pinLabel(&ops[i])
		}
		em.flush(&ops[i])
	}
	if f.defers {
		em.keepResults(ops)
	} else {
		em.deliver(ops)
	}
	em.emit("return %s", em.evaluate(ops...))
}

// keepResults gives the result variables their labels.
func (em *emitter) keepResults(ops []operand) {
	for i, res := range em.frame.results {
		switch label := ops[i].labelOrZero(); {
		case !isNamed(res.Var):
			em.emit("%s = %s", res.store, label)
			em.block("if "+em.frame.mask+" == 0 ", func() { em.handResult(i, ops[i]) })
		case em.resident[res.Var]:
			em.emit("%s.Store(%s, %s, %s)", hookName, ctx, res.store, label)
		default:
			em.emit("%s = %s", em.locals[res.Var].twin, label)
		}
	}
}
