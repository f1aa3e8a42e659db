package callgraph

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// A Callee is something that a call may run. Either Func or Object is set.
type Callee struct {
	// Func is a function whose body is in view.
	Func *ssa.Function
	// Object is a function of another package, a method of an interface, or a
	// variable of another package that holds a function.
	Object types.Object
	// Result, if positive, means the function or thunk that Object returns as
	// its result number Result-1.
	Result int
	// Memo means that it is the body of a thunk, and runs at most once.
	Memo bool
	// Own means that Object is a method of a library object, such as a hash,
	// that touches nothing but its receiver.
	Own bool
}

// Library returns what the table of the standard library says of c, or nil.
func (c Callee) Library() *stdlib.Func {
	if fn, ok := c.Object.(*types.Func); ok {
		return stdlib.Lookup(fn)
	}
	return nil
}

// Name names the callee for a message.
func (c Callee) Name() string {
	if c.Func != nil {
		return ir.FuncName(c.Func)
	}
	if fn, ok := c.Object.(*types.Func); ok && fn.Signature().Recv() != nil || c.Object.Pkg() == nil {
		return c.Object.Name()
	}
	return c.Object.Pkg().Name() + "." + c.Object.Name()
}

// FullName is like Name, with the package and the receiver: sync.Pool.Get.
func (c Callee) FullName() string {
	obj := c.Object
	if c.Func != nil {
		obj = c.Func.Object()
	}
	if fn, ok := obj.(*types.Func); ok && fn.Pkg() != nil {
		return fn.Pkg().Name() + strings.TrimPrefix(stdlib.Name(fn), fn.Pkg().Path())
	}
	return c.Name()
}

// Targets lists what a call or a force may run.
type Targets struct {
	Callees []Callee
	Unknown bool // it may also run something else
}

func (t *Targets) add(c Callee) {
	if !slices.Contains(t.Callees, c) {
		t.Callees = append(t.Callees, c)
	}
}

// Declared returns the callee that stands for a declared function or method.
func (g *Graph) Declared(fn *types.Func) Callee {
	fn = fn.Origin()
	if g.pkg.Holds(fn.Pkg()) && g.pkg.SSA != nil {
		if body := g.pkg.SSA.Prog.FuncValue(fn); body != nil && len(body.Blocks) > 0 {
			return Callee{Func: body}
		}
	}
	return Callee{Object: fn}
}

func funcCallee(fn *ssa.Function) Callee {
	if fn = ir.Origin(fn); len(fn.Blocks) > 0 {
		return Callee{Func: fn}
	}
	return Callee{Object: fn.Object()}
}

// resolve works out what a call may run.
func (g *Graph) resolve(call *ssa.CallCommon) Targets {
	if static := call.StaticCallee(); static != nil {
		callee := funcCallee(static)
		if callee == (Callee{}) {
			return Targets{Unknown: true}
		}
		return Targets{Callees: []Callee{callee}}
	}
	targets := g.targets(call, g.Sources(call.Value), true)
	// With no source at all, the caller is itself never called.
	targets.Unknown = targets.Unknown || len(targets.Callees) == 0
	return targets
}

// Runs returns what calling a function value, or forcing a thunk, may run.
func (g *Graph) Runs(sources Sources) Targets { return g.runs(sources, map[*ssa.Call]bool{}) }

// Invokes returns what calling the named method of an interface value may run.
func (g *Graph) Invokes(recv ssa.Value, name string) Targets {
	if concrete := ir.Unboxed(recv); !types.IsInterface(concrete.Type()) {
		if method := ir.Method(concrete.Type(), g.pkg.Types, name); method != nil {
			return Targets{Callees: []Callee{g.Declared(method)}}
		}
	} else if method := ir.Method(concrete.Type(), g.pkg.Types, name); method != nil {
		return g.methods(method, g.Sources(concrete))
	}
	return Targets{Unknown: true}
}

// targets resolves a dynamic call. Only a finished flow can look into thunks.
func (g *Graph) targets(call *ssa.CallCommon, sources Sources, finished bool) Targets {
	if call.IsInvoke() {
		return g.methods(call.Method, sources)
	}
	if finished {
		return g.Runs(sources)
	}
	targets := Targets{Unknown: sources.Unknown}
	for _, source := range sources.List {
		if source.Func == nil {
			targets.Unknown = true
		} else {
			targets.add(funcCallee(source.Func))
		}
	}
	return targets
}

func (g *Graph) runs(sources Sources, seen map[*ssa.Call]bool) Targets {
	targets := Targets{Unknown: sources.Unknown}
	for _, source := range sources.List {
		switch {
		case source.Func != nil:
			targets.add(funcCallee(source.Func))
		case source.Var != nil:
			targets.add(Callee{Object: source.Var})
		case source.Call == nil:
			targets.Unknown = true
		case !seen[source.Call]:
			seen[source.Call] = true
			g.addResult(&targets, source, seen)
		}
	}
	return targets
}

func (g *Graph) addResult(targets *Targets, source Source, seen map[*ssa.Call]bool) {
	call := source.Call.Common()
	switch ir.PrimOf(call) {
	case thunkapi.Ready:
	case thunkapi.Delay, thunkapi.OnceValue, thunkapi.OnceFunc:
		bodies := g.runs(g.Sources(ir.Body(call)), seen)
		targets.Unknown = targets.Unknown || bodies.Unknown
		for _, body := range bodies.Callees {
			body.Memo = true
			targets.add(body)
		}
	case thunkapi.None:
		targets.add(Callee{Object: ir.StaticObject(call), Result: source.Index + 1})
	default:
		targets.Unknown = true
	}
}

func (g *Graph) methods(method *types.Func, sources Sources) Targets {
	var targets Targets
	abstract := sources.Unknown
	for _, source := range sources.List {
		if source.Type != nil {
			// A method promoted from an embedded interface is abstract again.
			if found := ir.Method(source.Type, method.Pkg(), method.Name()); found != nil && !ir.IsAbstract(found) {
				targets.add(g.Declared(found))
				continue
			}
		} else if source.Call != nil {
			if maker := stdlib.Lookup(ir.StaticObject(source.Call.Common())); maker != nil && maker.Object {
				targets.add(Callee{Object: method, Own: true})
				continue
			}
		}
		abstract = true
	}
	if !abstract {
		return targets
	}
	implementations := g.Implementations(method)
	for _, callee := range implementations {
		targets.add(callee)
	}
	// No other package can implement an unexported method.
	if method.Exported() || g.pkg.Open(method) || len(implementations) == 0 {
		targets.add(Callee{Object: method.Origin()})
	}
	return targets
}

// Implementations lists this package's methods that a call of an interface's
// method may run. It leaves out those of the standard library's interfaces,
// which too many types implement, if the call counts as unknown anyway.
func (g *Graph) Implementations(method *types.Func) []Callee {
	if method.Pkg() != nil && !g.pkg.Holds(method.Pkg()) && stdlib.IsStd(method.Pkg().Path()) && stdlib.Lookup(method) == nil {
		return nil
	}
	iface, _ := method.Signature().Recv().Type().Underlying().(*types.Interface)
	var found []Callee
	for _, fn := range g.MethodsNamed(method.Name()) {
		recv := ir.Deref(fn.Signature.Recv().Type())
		own, wanted := fn.Signature, method.Signature()
		if own.Params().Len() != wanted.Params().Len() || own.Results().Len() != wanted.Results().Len() {
			continue
		}
		// An unexported method must not be missed, though its type may get the
		// rest of the interface by embedding, or be generic.
		if !method.Exported() || iface != nil && types.Implements(types.NewPointer(recv), iface) {
			found = append(found, Callee{Func: fn})
		}
	}
	return found
}

// MethodsNamed lists the methods in view that have the given name.
func (g *Graph) MethodsNamed(name string) []*ssa.Function {
	if g.methodsByName == nil {
		g.methodsByName = map[string][]*ssa.Function{}
		for _, fn := range g.pkg.Funcs {
			if fn.Signature.Recv() != nil && fn.Synthetic == "" {
				g.methodsByName[fn.Name()] = append(g.methodsByName[fn.Name()], fn)
			}
		}
	}
	return g.methodsByName[name]
}

// Forced returns the thunk that a call forces, or nil. A call of a function
// that can only be the result of sync.OnceValue is a force too.
func (g *Graph) Forced(call *ssa.CallCommon) ssa.Value {
	if ir.PrimOf(call) == thunkapi.Force {
		return call.Args[0]
	}
	if !ir.IsDynamic(call) || len(call.Args) > 0 || call.Signature().Results().Len() == 0 {
		return nil
	}
	sources := g.Sources(call.Value)
	for _, source := range sources.List {
		if source.Call == nil || ir.PrimOf(source.Call.Common()) != thunkapi.OnceValue {
			return nil
		}
	}
	if len(sources.List) == 0 {
		return nil
	}
	return call.Value
}

// Literal returns the function that v certainly is, if any. For a method value
// it returns the method, and its receiver.
func (g *Graph) Literal(v ssa.Value) (callee Callee, recv ssa.Value) {
	switch v := g.pkg.Resolve(v).(type) {
	case *ssa.Function:
		return funcCallee(v), nil
	case *ssa.MakeClosure:
		fn := v.Fn.(*ssa.Function)
		if method, ok := fn.Object().(*types.Func); ok && fn.Parent() == nil {
			return g.Declared(method), v.Bindings[0]
		}
		return Callee{Func: fn}, nil
	}
	return Callee{}, nil
}
