package instrument

import (
	"go/ast"
	"go/types"
	"strconv"

	"github.com/lazyvet/lazyvet/internal/profile/hook"
)

// A frame is a function being rewritten, or the body of a range over a function.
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

func (r *rewriter) functionLiteral(lit *ast.FuncLit) string {
	bulk := r.inBulk
	r.inBulk = false
	body := r.function(r.Info.TypeOf(lit).(*types.Signature), "", lit.Body)
	r.inBulk = bulk
	return r.directive(lit.Pos()) + string(r.between(lit.Pos(), lit.Body.Pos())) + body
}

// function returns the new body of a function.
func (r *rewriter) function(sig *types.Signature, name string, body *ast.BlockStmt) string {
	if sig.Recv() == nil {
		name = ""
	}
	f := &frame{mask: r.fresh(), defers: sig.Results().Len() > 0 && r.runsAfterReturn(body)}
	text := r.capture(func() {
		r.at = body.Lbrace
		r.enter(f, f.mask, tagOf(name, sig), func() {
			r.parameters(sig)
			r.declareResults(sig)
			r.statements(body.List)
		})
	})
	return "{\n" + text + r.directive(body.Rbrace) + "}"
}

// enter emits the entry to a frame, and then what body emits.
func (r *rewriter) enter(f *frame, mask string, tag hook.Tag, body func()) {
	outer := r.frame
	r.frame = f
	text := r.capture(body)
	r.frame = outer
	r.emit("%s, %s := %s.Enter(%#x); _, _ = %[1]s, %[2]s", ctx, mask, hookName, tag)
	if f.born != "" {
		r.emit("%s := %s.Now()", f.born, ctx)
	}
	r.out.WriteString(text)
}

// runsAfterReturn reports whether a function defers, or may return from within a range over a function.
func (r *rewriter) runsAfterReturn(body *ast.BlockStmt) (found bool) {
	ast.PreorderStack(body, nil, func(n ast.Node, stack []ast.Node) bool {
		switch n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.DeferStmt:
			found = true
		case *ast.ReturnStmt:
			for _, outer := range stack {
				loop, ok := outer.(*ast.RangeStmt)
				found = found || ok && is[*types.Signature](r.Info.TypeOf(loop.X))
			}
		}
		return !found
	})
	return found
}

func (r *rewriter) parameters(sig *types.Signature) {
	mask := r.frame.mask
	if recv := sig.Recv(); recv != nil && isNamed(recv) {
		if pointee(recv.Type()) != nil {
			r.declare(recv, ctx+".Recv&"+mask)
		} else {
			r.declare(recv, r.bind("%s.Self(%s, %s, &%s)", hookName, ctx, mask, recv.Name()))
		}
	}
	for i := range sig.Params().Len() {
		v, label := sig.Params().At(i), slot(i, mask)
		if sig.Variadic() && i == sig.Params().Len()-1 && isNamed(v) {
			label = r.bind("%s.Unpack(%s, %s, %s, %s)", hookName, ctx, v.Name(), mask, label)
		}
		r.declare(v, label)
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
func (r *rewriter) declare(v *types.Var, label string) {
	switch {
	case !isNamed(v):
	case r.resident[v]:
		r.emit("%s.Declared(%s, &%s, %s)", hookName, ctx, v.Name(), label)
	default:
		r.emit("var %s %s.Label = %s; _ = %[1]s", r.newTwin(v), hookName, label)
	}
}

func (r *rewriter) newTwin(v *types.Var) string {
	twin := r.fresh() + "_" + v.Name()
	r.locals[v] = local{twin, r.frame}
	return twin
}

// declareResults prepares the results. If code may run after a return
// statement, their labels are delivered by the deferred call that runs last.
func (r *rewriter) declareResults(sig *types.Signature) {
	f := r.frame
	for v := range sig.Results().Variables() {
		res := result{Var: v}
		r.declare(v, "0")
		switch {
		case !f.defers:
		case !isNamed(v):
			res.store = r.bind("%s.Label(0)", hookName)
		case r.resident[v]:
			res.store = r.bind("&%s", v.Name())
		}
		f.results = append(f.results, res)
	}
	if f.defers {
		r.emit("defer func() {")
		r.deliver(r.currentResults())
		r.emit("}()")
	}
}

// currentResults returns the result variables.
func (r *rewriter) currentResults() []operand {
	ops := make([]operand, len(r.frame.results))
	for i, res := range r.frame.results {
		if isNamed(res.Var) {
			ops[i] = r.load(r.variable(res.Var, res.Name()))
		} else {
			ops[i].label = res.store
		}
		r.flush(&ops[i])
	}
	return ops
}

// deliver passes the labels of the results to an instrumented caller, or hands the results to any other.
func (r *rewriter) deliver(ops []operand) {
	if len(ops) == 0 {
		return
	}
	r.emit("if %s != 0 {", r.frame.mask)
	for i, op := range ops {
		if i < hook.Slots {
			r.emit("%s.Out[%d] = %s", ctx, i, op.labelOrZero())
		} else {
			r.handResult(i, op)
		}
	}
	r.emit("} else {")
	for i, op := range ops {
		r.handResult(i, op)
	}
	r.emit("}")
}

func (r *rewriter) handResult(i int, op operand) {
	r.hand(&op, depthFor(r.frame.results[i].Type()))
	r.flush(&op)
}

func (r *rewriter) returnStmt(s *ast.ReturnStmt) {
	f := r.frame
	if len(s.Results) == 0 {
		if !f.defers {
			r.deliver(r.currentResults())
		}
		r.emit("return")
		return
	}
	ops := r.values(s.Results, len(f.results), noSites)
	hasLiteral := false
	for n := range ast.Preorder(s) {
		_, isLiteral := n.(*ast.FuncLit)
		hasLiteral = hasLiteral || isLiteral
	}
	for i := range ops {
		if hasLiteral && ops[i].typ != nil && r.program.leadsToLabels(ops[i].typ) {
			r.pin(&ops[i]) // so that it is written out once
		}
		if f.defers {
			r.pinLabel(&ops[i])
		}
		r.flush(&ops[i])
	}
	if f.defers {
		r.keepResults(ops)
	} else {
		r.deliver(ops)
	}
	r.emit("return %s", r.evaluate(ops...))
}

// keepResults gives the result variables their labels.
func (r *rewriter) keepResults(ops []operand) {
	for i, res := range r.frame.results {
		switch label := ops[i].labelOrZero(); {
		case !isNamed(res.Var):
			r.emit("%s = %s", res.store, label)
			r.block("if "+r.frame.mask+" == 0 ", func() { r.handResult(i, ops[i]) })
		case r.resident[res.Var]:
			r.emit("%s.Store(%s, %s, %s)", hookName, ctx, res.store, label)
		default:
			r.emit("%s = %s", r.locals[res.Var].twin, label)
		}
	}
}
