package recovers

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// This file follows a recover through code that is out of view, and back.
//
//	lines := bufio.NewScanner(source)
//	defer func() { recover() }()
//	sort.Sort(table) // may call table.Less
//	lines.Scan()     // may call source.Read

// indexMaker notes the named types that a call returns.
func (g *Guarded) indexMaker(c code, call *ast.CallExpr) {
	results := []types.Type{c.info.TypeOf(call)}
	if tuple, ok := results[0].(*types.Tuple); ok {
		results = nil
		for v := range tuple.Variables() {
			results = append(results, v.Type())
		}
	}
	for _, t := range results {
		if name := nameOf(t); name != "" && len(call.Args) > 0 {
			g.makers[name] = append(g.makers[name], c)
		}
	}
}

// nameOf returns the full name of a package's type, or of what a pointer leads to, or "".
func nameOf(t types.Type) string {
	if t == nil {
		return ""
	}
	if named, ok := types.Unalias(ir.Deref(t)).(*types.Named); ok && named.Obj().Pkg() != nil {
		return named.Obj().Pkg().Path() + "." + named.Obj().Name()
	}
	return ""
}

// reachCallbacks marks what a call may run of its operands, if its callee is out of view.
func (g *Guarded) reachCallbacks(c code, by Catch) {
	call := c.Node().(*ast.CallExpr)
	fn, ok := typeutil.Callee(c.info, call).(*types.Func)
	if !ok || fn.Pkg() == nil || g.inView[fn.Pkg().Path()] || g.lent[call] {
		return
	}
	g.lent[call] = true
	var operands []types.Type
	if recv := fn.Signature().Recv(); recv != nil {
		operands = append(operands, recv.Type())
	}
	for i, arg := range call.Args {
		t := c.info.TypeOf(arg)
		if isFunc(t) {
			g.reach(code{c.Child(arg), c.info}, by)
		}
		for _, method := range callable(fn, paramType(fn, i), t) {
			g.reachObject(method, by)
		}
		operands = append(operands, t)
	}
	// A library's object may have kept what it was made from.
	for _, t := range operands {
		for _, maker := range g.makers[nameOf(t)] {
			g.reachCallbacks(maker, by)
		}
	}
}

// paramType returns the type that fn declares for its i'th argument.
func paramType(fn *types.Func, i int) types.Type {
	sig := fn.Origin().Signature()
	last := sig.Params().Len() - 1
	if last < 0 { // the receiver of a method expression
		return sig.Recv().Type()
	}
	t := sig.Params().At(min(i, last)).Type()
	if list, ok := t.(*types.Slice); ok && sig.Variadic() && i >= last {
		return list.Elem()
	}
	return t
}

// callable returns the methods of an argument that a library's function may call.
func callable(fn *types.Func, param, arg types.Type) (methods []types.Object) {
	iface, ok := param.Underlying().(*types.Interface)
	if !ok {
		return nil
	}
	_, isTypeParam := param.(*types.TypeParam)
	for sel := range types.NewMethodSet(arg).Methods() {
		method := sel.Obj()
		var mayCall bool
		switch {
		case iface.NumMethods() > 0 || isTypeParam:
			declared, _, _ := types.LookupFieldOrMethod(iface, false, method.Pkg(), method.Name())
			mayCall = declared != nil
		case stdlib.Has(fn, stdlib.PrintsOperands):
			mayCall = slices.Contains(stdlib.FormattingMethods, method.Name())
		default: // by a type assertion, or by reflection
			mayCall = method.Exported()
		}
		if mayCall {
			methods = append(methods, method)
		}
	}
	return methods
}
