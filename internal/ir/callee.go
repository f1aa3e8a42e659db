package ir

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/library"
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
func (c Callee) Library() *library.Func {
	if fn, ok := c.Object.(*types.Func); ok {
		return library.Lookup(fn)
	}
	return nil
}

// Name names the callee for a message.
func (c Callee) Name() string {
	if c.Func != nil {
		return FuncName(c.Func)
	}
	if fn, ok := c.Object.(*types.Func); ok && fn.Signature().Recv() != nil || c.Object.Pkg() == nil {
		return c.Object.Name()
	}
	return c.Object.Pkg().Name() + "." + c.Object.Name()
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
func (p *Package) Declared(fn *types.Func) Callee {
	fn = fn.Origin()
	if p.Holds(fn.Pkg()) && p.SSA != nil {
		if body := p.SSA.Prog.FuncValue(fn); body != nil && len(body.Blocks) > 0 {
			return Callee{Func: body}
		}
	}
	return Callee{Object: fn}
}

func funcCallee(fn *ssa.Function) Callee {
	if fn = Origin(fn); len(fn.Blocks) > 0 {
		return Callee{Func: fn}
	}
	return Callee{Object: fn.Object()}
}

// Targets returns what a call may run. A call of a builtin has none.
func (p *Package) Targets(call *ssa.CallCommon) Targets {
	if _, ok := call.Value.(*ssa.Builtin); ok {
		return Targets{}
	}
	if static := call.StaticCallee(); static != nil {
		callee := funcCallee(static)
		if callee == (Callee{}) {
			return Targets{Unknown: true}
		}
		return Targets{Callees: []Callee{callee}}
	}
	targets := p.targets(call, p.Sources(call.Value), true)
	// With no source at all, the caller is itself never called.
	targets.Unknown = targets.Unknown || len(targets.Callees) == 0
	return targets
}

// Runs returns what calling a function value, or forcing a thunk, may run.
func (p *Package) Runs(sources Sources) Targets { return p.runs(sources, map[*ssa.Call]bool{}) }

// Invokes returns what calling the named method of an interface value may run.
func (p *Package) Invokes(recv ssa.Value, name string) Targets {
	if concrete := Unboxed(recv); !types.IsInterface(concrete.Type()) {
		if method := Method(concrete.Type(), p.Types, name); method != nil {
			return Targets{Callees: []Callee{p.Declared(method)}}
		}
	} else if method := Method(concrete.Type(), p.Types, name); method != nil {
		return p.methods(method, p.Sources(concrete))
	}
	return Targets{Unknown: true}
}

// targets resolves a dynamic call. Only a finished flow can look into thunks.
func (p *Package) targets(call *ssa.CallCommon, sources Sources, finished bool) Targets {
	if call.IsInvoke() {
		return p.methods(call.Method, sources)
	}
	if finished {
		return p.Runs(sources)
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

func (p *Package) runs(sources Sources, seen map[*ssa.Call]bool) Targets {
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
			p.addResult(&targets, source, seen)
		}
	}
	return targets
}

func (p *Package) addResult(targets *Targets, source Source, seen map[*ssa.Call]bool) {
	call := source.Call.Common()
	switch PrimOf(call) {
	case Ready:
	case Delay, OnceValue, OnceFunc:
		bodies := p.runs(p.Sources(Body(call)), seen)
		targets.Unknown = targets.Unknown || bodies.Unknown
		for _, body := range bodies.Callees {
			body.Memo = true
			targets.add(body)
		}
	case NoPrim:
		targets.add(Callee{Object: StaticObject(call), Result: source.Index + 1})
	default:
		targets.Unknown = true
	}
}

func (p *Package) methods(method *types.Func, sources Sources) Targets {
	var targets Targets
	abstract := sources.Unknown
	for _, source := range sources.List {
		if source.Type != nil {
			// A method promoted from an embedded interface is abstract again.
			if found := Method(source.Type, method.Pkg(), method.Name()); found != nil && !IsAbstract(found) {
				targets.add(p.Declared(found))
				continue
			}
		} else if source.Call != nil {
			if maker := library.Lookup(StaticObject(source.Call.Common())); maker != nil && maker.Object {
				targets.add(Callee{Object: method, Own: true})
				continue
			}
		}
		abstract = true
	}
	if !abstract {
		return targets
	}
	implementations := p.Implementations(method)
	for _, callee := range implementations {
		targets.add(callee)
	}
	// No other package can implement an unexported method.
	if method.Exported() || p.Open(method) || len(implementations) == 0 {
		targets.add(Callee{Object: method.Origin()})
	}
	return targets
}

// Implementations lists this package's methods that a call of an interface's
// method may run. It leaves out those of the standard library's interfaces,
// which too many types implement.
func (p *Package) Implementations(method *types.Func) []Callee {
	if method.Pkg() == nil || !p.Holds(method.Pkg()) && library.IsStd(method.Pkg().Path()) {
		return nil
	}
	iface, _ := method.Signature().Recv().Type().Underlying().(*types.Interface)
	var found []Callee
	for _, fn := range p.methodsNamed(method.Name()) {
		recv := Deref(fn.Signature.Recv().Type())
		if fn.Signature.Params().Len() != method.Signature().Params().Len() || fn.Signature.Results().Len() != method.Signature().Results().Len() {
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

func (p *Package) methodsNamed(name string) []*ssa.Function {
	if p.methodsByName == nil {
		p.methodsByName = map[string][]*ssa.Function{}
		for _, fn := range p.Funcs {
			if fn.Signature.Recv() != nil && fn.Synthetic == "" {
				p.methodsByName[fn.Name()] = append(p.methodsByName[fn.Name()], fn)
			}
		}
	}
	return p.methodsByName[name]
}

// StaticObject returns the declared function that a call calls directly, or nil.
func StaticObject(call *ssa.CallCommon) *types.Func {
	if fn, ok := call.Value.(*ssa.Function); ok && !call.IsInvoke() {
		if obj, ok := fn.Object().(*types.Func); ok {
			return obj.Origin()
		}
	}
	return nil
}

// CalledObject is like StaticObject, but also returns the method of an interface.
func CalledObject(call *ssa.CallCommon) *types.Func {
	if call.IsInvoke() {
		return call.Method.Origin()
	}
	return StaticObject(call)
}

// IsDynamic reports whether a call is of a function value.
func IsDynamic(call *ssa.CallCommon) bool {
	switch call.Value.(type) {
	case *ssa.Function, *ssa.Builtin:
		return false
	}
	return !call.IsInvoke()
}

// Builtin returns the name of the builtin function that a call calls, or "".
func Builtin(call *ssa.CallCommon) string {
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		return builtin.Name()
	}
	return ""
}

// Args returns the arguments of a call, the receiver first.
func Args(call *ssa.CallCommon) []ssa.Value {
	if call.IsInvoke() {
		return append([]ssa.Value{call.Value}, call.Args...)
	}
	return call.Args
}

// Described returns what the library's table says of the function that a call names, or nil.
func Described(call *ssa.CallCommon) *library.Func {
	if obj := StaticObject(call); obj != nil {
		return library.Lookup(obj)
	}
	return nil
}
