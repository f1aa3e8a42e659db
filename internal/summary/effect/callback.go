package effect

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// This file finds the methods that a library function calls back.

func (f *Frame) addLibraryCallbacks(c *call, callee callgraph.Callee) {
	lib := callee.Library()
	if lib == nil || callee.Result > 0 {
		return
	}
	for _, invoke := range lib.Invokes {
		f.addInvocation(c, c.args[invoke.Param], invoke.Method)
	}
	for _, try := range lib.Tries {
		f.addIfPresent(c, c.args[try.Param], try.Method)
	}
	if lib.Relay != "" {
		f.addRelay(c, c.args[0], lib.Relay)
	}
	if lib.Decodes && !decodesPlainly(ir.Unboxed(c.args[len(c.args)-1]).Type(), map[types.Type]bool{}) {
		c.addUnknown("decodes into a type that may have its own decoder")
		f.addDecoders(c, c.args[len(c.args)-1])
	}
	if lib.Unwraps {
		f.addChain(c, c.args[0])
	}
	if lib.Formats && lib.HandsOver && lib.World == stdlib.Apart { // slog's With calls its handler
		c.own.Flags |= Encodes
	}
	if lib.Formats {
		for _, arg := range c.args[len(lib.Invokes):] {
			f.addPrinting(c, arg, stdlib.PrintingOf(callee.Object.(*types.Func)))
		}
	}
}

// addDecoders adds the package's methods by which the parts of target may fill themselves.
func (f *Frame) addDecoders(c *call, target ssa.Value) {
	for _, name := range stdlib.DecodingMethods {
		for _, method := range f.solver.callGraph.MethodsNamed(name) {
			recv, _ := types.Unalias(ir.Deref(method.Signature.Recv().Type())).(*types.Named)
			if recv != nil && leadsTo(ir.Unboxed(target).Type(), recv.Obj(), map[types.Type]bool{}) {
				f.addMethod(c, target, callgraph.Callee{Func: method})
			}
		}
	}
}

// addInvocation adds what calling a method of recv runs.
func (f *Frame) addInvocation(c *call, recv ssa.Value, name string) {
	targets := f.solver.callGraph.Invokes(recv, name)
	if targets.Unknown {
		c.addUnknown("calls " + name + " on a value of unknown type")
	}
	for _, method := range targets.Callees {
		f.addMethod(c, recv, method)
	}
}

func (f *Frame) addMethod(c *call, recv ssa.Value, method callgraph.Callee) {
	r := f.runOf(method)
	r.recv, r.back = recv, true
	c.runs = append(c.runs, r)
	f.addCalledReceiver(c, r)
	if lib := method.Library(); lib != nil && lib.Relay != "" {
		f.addRelay(c, recv, lib.Relay)
	} else {
		c.addUnseenCallbacks(method)
	}
}

// addCalledReceiver adds the functions that a method which is called back calls in turn, as that of http.HandlerFunc does.
func (f *Frame) addCalledReceiver(c *call, r run) {
	switch recv := ir.Unboxed(r.recv); {
	case r.effects.Calls == Direct(0) && ir.IsFunc(recv.Type()):
		f.callBack(c, recv, 0)
	case r.effects.Calls != 0:
		c.addUnknown("hands " + r.callee.Name() + " a function that is not in sight")
	}
}

// addUnseenCallbacks adds what a library function calls back when it is itself called back, with operands that are not in sight.
func (c *call) addUnseenCallbacks(callee callgraph.Callee) {
	switch lib := callee.Library(); {
	case lib == nil || callee.Result > 0:
	case lib.Invokes != nil || lib.Relay != "" || lib.Decodes:
		c.addUnknown("hands " + callee.Name() + " values of unknown type")
	case lib.CallsBack():
		c.own.Flags |= Formats
	}
}

// addIfPresent adds a method of each type that recv is known to hold, if that has it.
func (f *Frame) addIfPresent(c *call, recv ssa.Value, name string) {
	sources := f.solver.callGraph.Sources(recv).List
	if t := ir.Unboxed(recv).Type(); !types.IsInterface(t) {
		sources = []callgraph.Source{{Type: t}}
	}
	for _, source := range sources {
		if source.Type == nil {
			continue
		}
		if method := ir.Method(source.Type, nil, name); method != nil {
			f.addMethod(c, recv, f.solver.callGraph.Declared(method))
		}
	}
}

// addChain adds the methods that errors.Is and its like call on err. Those of
// an error whose type is not in sight count as formatting methods do.
func (f *Frame) addChain(c *call, err ssa.Value) {
	for _, name := range stdlib.ChainMethods {
		f.addIfPresent(c, err, name)
	}
	if t := ir.Unboxed(err).Type(); types.IsInterface(t) || ir.Method(t, nil, "Unwrap") != nil {
		c.own.Flags |= Formats
	}
}

// addRelay adds the call that a wrapper, such as a bufio.Writer, passes on. What
// it wraps is known only if it was made here, and only described functions get it.
func (f *Frame) addRelay(c *call, wrapper ssa.Value, name string) {
	made, ok := ir.Unboxed(wrapper).(*ssa.Call)
	if ok && ir.Described(made.Common()) != nil && ir.Described(made.Common()).Wraps && onlyDescribedUse(made) {
		f.addInvocation(c, made.Call.Args[0], name)
	} else {
		c.addUnknown("calls " + name + " on a value of unknown type")
	}
}

func onlyDescribedUse(v ssa.Value) bool {
	return ir.All(ir.Users(v), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.MakeInterface:
			return onlyDescribedUse(user)
		case ssa.CallInstruction:
			return ir.Described(user.Common()) != nil && !slices.ContainsFunc(user.Common().Args, isOwnCode)
		}
		return false
	})
}

// isOwnCode reports whether v is a function that the table does not describe.
// A wrapper may keep one, as a bufio.Scanner does, and call it at any later use.
func isOwnCode(v ssa.Value) bool {
	if !ir.IsFunc(v.Type()) {
		return false
	}
	if converted, ok := v.(*ssa.ChangeType); ok {
		v = converted.X
	}
	lib := ir.Described(&ssa.CallCommon{Value: v})
	return lib == nil || !changesNothing(lib)
}

// decodesPlainly reports whether filling a value of type t runs only the standard library's code.
func decodesPlainly(t types.Type, seen map[types.Type]bool) bool {
	if seen[t] || stdlib.TypeHas(t, stdlib.DecodesPlainly) {
		return true
	}
	seen[t] = true
	if types.IsInterface(t) { // it may hold a pointer to anything
		return false
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if slices.Contains(stdlib.DecodingMethods, method.Obj().Name()) {
			return false
		}
	}
	switch t := t.Underlying().(type) {
	case *types.Struct:
		return ir.All(slices.Collect(t.Fields()), func(field *types.Var) bool {
			filled := field.Exported() || field.Embedded()
			return !filled || decodesPlainly(field.Type(), seen)
		})
	case *types.Map: // its values are made anew
		return decodesPlainly(t.Key(), seen) && (types.IsInterface(t.Elem()) || decodesPlainly(t.Elem(), seen))
	case interface{ Elem() types.Type }:
		return decodesPlainly(t.Elem(), seen)
	}
	return true
}

// Running returns the effects that calling or forcing v would have, if that
// were done instead of the given call.
func (f *Frame) Running(at *ssa.Call, v ssa.Value) *Effects {
	c, e := &call{instr: at}, new(Effects)
	f.callBack(c, v, 0)
	f.addRuns(recorder{e, Everywhere}, c)
	return e
}
