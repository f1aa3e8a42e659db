package heat

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// This file tells the heat of functions whose callers are out of sight.

// entry returns the heat that fn has apart from its links, if any. isEntry means that unseen code may call it.
func (e *Estimator) entry(fn *ssa.Function, isEntry bool) (Heat, bool) {
	because := func(level Level, cause string) (Heat, bool) {
		return Heat{Level: level, Cause: ir.FuncName(fn) + " " + cause, Pos: fn.Pos()}, true
	}
	isFunc := fn.Object() != nil && fn.Signature.Recv() == nil
	switch {
	case e.isTest(fn):
		return inTests(fn), true
	case e.pkg.IR.IsInitializer(fn) || isFunc && fn.Object().Name() == "init":
		return Heat{Level: AtInit, Cause: "the package's initialization leads to it", Pos: fn.Pos()}, true
	case isFunc && fn.Name() == "main" && e.pkg.IR.IsMain():
		return because(Once, "leads to it by no loop")
	case !isEntry:
		return Heat{}, false
	case takes(fn, names.IsCommandType):
		return command(fn), true
	case takes(fn, names.IsListenerType):
		return because(SetUp, "is given a listener to serve")
	case isOption(fn):
		return because(SetUp, "is an option")
	case takes(fn, names.IsResponseWriter):
		return handler(fn, "request"), true
	case fn.Signature.Recv() != nil && len(fn.Params) == 1 && names.WordsError(fn.Name()):
		return because(AfterFailure, "words an error")
	case takes(fn, names.IsRequestType) && !names.IsConstructor(fn.Name()):
		return handler(fn, "request"), true
	case fn.Parent() == nil && names.IsLifecycle(fn.Name()), isFunc && names.IsConstructor(fn.Name()):
		return because(SetUp, "is named for that")
	case takes(fn, names.IsMessageType):
		return handler(fn, "message"), true
	case e.startsServer(fn):
		return because(SetUp, "starts a server's loop")
	}
	return unseenCallers(fn), true
}

func handler(fn *ssa.Function, each string) Heat {
	return Heat{Level: Hot, Each: each, Cause: ir.FuncName(fn) + " has the signature of a handler", Pos: fn.Pos()}
}

// isCommand recognizes the literal that a library for command lines runs.
func isCommand(fn *ssa.Function) bool { return fn.Parent() != nil && takes(fn, names.IsCommandType) }

func command(fn *ssa.Function) Heat {
	return Heat{Level: Once, Cause: ir.FuncName(fn) + " runs a command", Pos: fn.Pos()}
}

func unseenCallers(fn *ssa.Function) Heat {
	return Heat{Level: Unknown, Cause: "the callers of " + ir.FuncName(fn) + " are out of sight", Pos: fn.Pos()}
}

func inTests(fn *ssa.Function) Heat {
	return Heat{Level: InTests, Cause: ir.FuncName(fn) + " is test code", Pos: fn.Pos()}
}

func (e *Estimator) isTest(fn *ssa.Function) bool {
	takesTest := func(param *ssa.Parameter) bool { return stdlib.TypeHas(ir.Deref(param.Type()), stdlib.RunsTest) }
	if fn == nil {
		return names.SupportsTests(e.pkg.IR.Types.Path())
	}
	return e.pkg.IR.InTest(fn.Pos()) || slices.ContainsFunc(fn.Params, takesTest) || e.isTest(fn.Parent())
}

// takes reports whether a parameter of fn, other than its receiver, has a type whose name passes a test.
func takes(fn *ssa.Function, test func(pkg, name string) bool) bool {
	for param := range fn.Signature.Params().Variables() {
		if named, ok := types.Unalias(ir.Deref(param.Type())).(*types.Named); ok && named.Obj().Pkg() != nil &&
			test(named.Obj().Pkg().Name(), named.Obj().Name()) {
			return true
		}
	}
	return false
}

func isContext(param *ssa.Parameter) bool { return stdlib.IsContext(param.Type()) }

// isOption recognizes a function that returns an option, and the literals in it.
func isOption(fn *ssa.Function) bool {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	if results := fn.Signature.Results(); results.Len() == 1 {
		named, ok := types.Unalias(results.At(0).Type()).(*types.Named)
		return ok && names.IsOptionType(named.Obj().Name())
	}
	return false
}

// startsServer reports whether fn runs a function that has a server's loop.
func (e *Estimator) startsServer(fn *ssa.Function) bool {
	for instr := range ir.Instructions(fn) {
		if call, ok := instr.(ssa.CallInstruction); ok && e.serverLoop(call.Common().StaticCallee()) != nil {
			return true
		}
	}
	return false
}
