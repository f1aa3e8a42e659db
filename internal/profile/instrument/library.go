package instrument

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// describeFunc returns what is known of an uninstrumented function, or nil.
func describeFunc(fn *types.Func) *stdlib.Func {
	switch {
	case fn == nil:
		return nil
	case isLazy(fn):
		// A body that runs reports for itself.
		return &stdlib.Func{Work: stdlib.Trivial, Shallow: true}
	}
	if f := stdlib.LookupAlone(fn); f != nil {
		return f
	}
	return stdlib.LookupEnclosed(fn)
}

func isHarmless(f *stdlib.Func) bool {
	return f != nil && f.World != stdlib.Acts && len(f.Writes)+len(f.Invokes) == 0
}

// isLazy reports whether fn makes, holds or forces a thunk.
func isLazy(fn *types.Func) bool {
	return fn != nil && (thunkapi.Of(fn).MakesThunk() || fn.Pkg() != nil && fn.Pkg().Path() == thunkapi.LazyPath)
}

// countThunk numbers a call that makes a thunk, and returns a function that
// wraps the code of its body. It returns nil for any other call.
func (em *emitter) countThunk(e *ast.CallExpr) func(body string) string {
	fn, ok := typeutil.Callee(em.Info, e).(*types.Func)
	if !ok || !thunkapi.Of(fn).MakesThunk() || em.generated {
		return nil
	}
	// The hook's type parameters are inferred from the body alone.
	sig, ok := core(em.Info.TypeOf(e.Args[0])).(*types.Signature)
	if !ok || sig.TypeParams().Len() > 0 || em.isInferred(e.Args[0]) {
		return nil
	}
	site, kind := len(em.result.Thunks), fn.Pkg().Name()+"."+fn.Name()
	em.result.Thunks = append(em.result.Thunks, saved.Thunk{Site: em.describe(e, em.name), Kind: kind})
	counter := []string{"Thunk0", "Thunk", "Thunk2"}[sig.Results().Len()]
	return func(body string) string { return fmt.Sprintf("%s.%s(%d, %s)", hookName, counter, site, body) }
}

// functionOf returns the function that e names, or nil.
func (em *emitter) functionOf(e ast.Expr) *types.Func {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		fn, _ := em.Info.Uses[e].(*types.Func)
		return fn
	case *ast.SelectorExpr:
		return em.functionOf(e.Sel)
	}
	return nil
}

// isInferred reports whether e names a generic function, whose type arguments come from its context.
func (em *emitter) isInferred(e ast.Expr) bool {
	fn := em.functionOf(e)
	return fn != nil && fn.Signature().TypeParams().Len() > 0
}

// functionValue returns a named function or a method expression, used as a value.
func (em *emitter) functionValue(e ast.Expr) operand {
	op := operand{code: "(" + em.source(e) + ")"}
	if !is[*types.Signature](em.Info.TypeOf(e)) {
		panic(fmt.Sprintf("it has an unexpected %T", e))
	}
	if fn := em.functionOf(e); fn != nil && !em.isInferred(e) && isHarmless(stdlib.LookupAlone(fn)) {
		op.then("%s.Harmless(%s)", hookName, op.code)
	}
	if _, explicit := e.(*ast.Ident); explicit || em.isInferred(e) {
		op.code = em.source(e)
	}
	return op
}

func (em *emitter) invokeLibrary(c *call, wanted bool) []operand {
	f := describeFunc(c.callee)
	weight := stdlib.Copies.Weight()
	if f != nil {
		weight = f.Work.Weight()
	}
	var sized []string
	for _, op := range c.operands() {
		if weight.SizePerStep > 0 && isSized(op.typ) {
			em.pin(op)
			sized = append(sized, op.code)
		}
	}
	em.handOperands(c)
	count := em.countThunk(c.CallExpr)
	if count != nil {
		c.args[0].code = count(c.args[0].code)
	}
	em.flushCall(c)
	em.effects(c)
	results := em.emitCall(c, wanted)
	for _, result := range results {
		if weight.SizePerStep > 0 && isSized(result.typ) {
			sized = append(sized, result.code)
		}
		if f != nil {
			em.libraryResult(c.callee, f, result)
		}
	}
	if len(sized) > 0 {
		em.emit("%s.Worked(%d, %d, %s)", ctx, weight.Steps, weight.SizePerStep, strings.Join(sized, ", "))
	} else {
		em.emit("%s.Work += %d", ctx, weight.Steps)
	}
	return results
}

func isSized(t types.Type) bool {
	return t != nil && (isKind(t, types.String) || is[*types.Slice](t))
}

func (em *emitter) libraryResult(fn *types.Func, f *stdlib.Func, result operand) {
	if is[*types.Signature](result.typ) && isHarmless(f) {
		em.emit("%s.Harmless(%s)", hookName, result.code)
	}
	if f.Object {
		em.emit("%s.SelfContained(%s)", hookName, result.code)
	}
	if stdlib.ReturnsNewMemory(fn, f, result.typ) {
		em.emit("%s.Fresh(%s)", ctx, result.code)
	}
}

// handOperands hands the operands of a call to uninstrumented code.
func (em *emitter) handOperands(c *call) {
	f := describeFunc(c.callee)
	c.fun.useAll()
	if c.recv != nil {
		d := deep
		if c.kind == toInterface {
			d = methods
		} else if f != nil && f.Shallow {
			d = elements
		}
		em.hand(c.recv, d)
	}
	for i := range c.args {
		if isLazy(c.callee) {
			c.args[i].useAll() // it only keeps the data, whose memory is still followed
		} else {
			em.hand(&c.args[i], c.depthOf(i, f))
		}
	}
}

// depthOf says how far the callee may look into argument i.
func (c *call) depthOf(i int, f *stdlib.Func) depth {
	if !stdlib.HeedsTypes(c.callee) {
		return deep
	}
	sig := c.callee.Origin().Signature()
	t := sig.Params().At(min(i, sig.Params().Len()-1)).Type()
	if sig.Variadic() && i >= sig.Params().Len()-1 && !c.Ellipsis.IsValid() {
		t = t.Underlying().(*types.Slice).Elem()
	}
	writesAnother := f != nil && len(f.Writes) > 0 && !slices.Contains(f.Writes, i)
	switch {
	case stdlib.ShowsOnlyMethods(t):
		return methods
	case sig.TypeParams().Len() > 0 && writesAnother:
		return deep // it goes into a map or slice that may be a library's
	case sig.TypeParams().Len()+sig.RecvTypeParams().Len() > 0:
		return elements // it knows nothing of its type arguments
	case f == nil || stdlib.OpensOperands(c.callee, f):
		return deep
	case f.Shallow || isInterface(t):
		return elements
	}
	return deep
}

// effects emits the effects of a flushed call of uninstrumented code.
func (em *emitter) effects(c *call) {
	f := describeFunc(c.callee)
	switch {
	case c.kind == toFuncValue:
		em.emit("%s.CalledFunc(%s, %s)", hookName, ctx, c.fun.code)
	case f == nil && c.kind == toInterface:
		em.emit("%s.CalledMethod(%s)", ctx, c.recv.code)
	case f == nil || f.World == stdlib.Acts:
		em.emit("%s.Effect()", ctx)
		if stdlib.IsOSExit(c.callee) && !strings.HasSuffix(em.name, ".TestMain") {
			em.emit("%s.Exit()", ctx)
		}
	default:
		ops := c.operands()
		for _, i := range f.Writes {
			if i < len(ops) && ops[i].typ != nil {
				em.emit("%s.Written(%s)", ctx, ops[i].code)
			}
		}
		for _, invoke := range f.Invokes {
			if i := invoke.Param; i < len(ops) && ops[i].typ != nil {
				em.emit("%s.Invoked(%s)", ctx, ops[i].code)
			}
		}
	}
}
