package safety

import (
	"cmp"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file judges the loss of a panic. It matters where a path of calls leads to it from a recover.

// unrecovered says whether no recover can catch a panic of code in fn that has the given flags. The text completes "it ...".
func (c *Checker) unrecovered(fn *ssa.Function, flags effect.Flags) finding.Verdict {
	if flags&(effect.Panics|effect.Raises) == 0 {
		return finding.Verdict{}
	}
	if depth, under := c.belowRecover()[fn]; under {
		return RecoveredPanic(depth, flags, "may panic, and a caller recovers")
	}
	return finding.Verdict{}
}

// panicFlags returns the flags by which the loss of an instruction's panic is judged.
// A run-time fault behind an interface is not one that the caller can see.
func panicFlags(instr ssa.Instruction, e *effect.Effects) effect.Flags {
	if call, ok := instr.(ssa.CallInstruction); ok && call.Common().IsInvoke() {
		return e.Flags | effect.Unknown
	}
	return e.Flags
}

// RecoveredPanic is the verdict on losing the panic of code with the given flags, so many calls below a recover.
// One that is far above is there for any fault, and that of unknown code is only feared.
func RecoveredPanic(depth int, flags effect.Flags, text string) finding.Verdict {
	if depth > limits.CallsBelowRecover || flags&(effect.Unknown|effect.Raises) == effect.Unknown {
		return recovered.Assumed("%s", text)
	}
	return recovered.Seen("%s", text)
}

// quiet says whether an instruction with the effects e neither panics nor recovers on purpose. The text completes "it ...".
// A panic counts as seen where it is written in the callee, and that is of the same package.
func (c *Checker) quiet(instr ssa.Instruction, e *effect.Effects) finding.Verdict {
	if e.Flags&(effect.Raises|effect.Recovers) == 0 {
		return finding.Verdict{}
	}
	cause, _ := e.Cause(effect.Raises | effect.Observes)
	call, isCall := instr.(ssa.CallInstruction)
	if isCall && !c.isPanicOf(call, cause) {
		return deliberate.Assumed("%s", cause.What)
	}
	return deliberate.Seen("%s", cause.What)
}

func (c *Checker) isPanicOf(call ssa.CallInstruction, cause effect.Cause) bool {
	callee := call.Common().StaticCallee()
	return ir.Builtin(call.Common()) != "" || effect.SurelyPanics(call.Common()) || callee != nil && len(ir.Origin(callee).Blocks) > 0 && len(cause.Via) <= 1
}

// belowRecover returns the functions that run below a recover of this package, each with the length of the shortest path.
func (c *Checker) belowRecover() map[*ssa.Function]int {
	if c.recovered != nil {
		return c.recovered
	}
	c.recovered = map[*ssa.Function]int{}
	level := slices.DeleteFunc(slices.Clone(c.pkg.Funcs), func(fn *ssa.Function) bool { return !c.recovers(fn) })
	for depth := 0; len(level) > 0; depth++ {
		var next []*ssa.Function
		for _, fn := range level {
			if _, known := c.recovered[fn]; !known && fn != nil {
				c.recovered[fn] = depth
				next = append(next, c.leadsTo(fn)...)
			}
		}
		level = next
	}
	return c.recovered
}

// recovers reports whether fn defers a recover, or hands a function to code of
// another package that does.
func (c *Checker) recovers(fn *ssa.Function) bool {
	for instr := range ir.Instructions(fn) {
		call, ok := instr.(ssa.CallInstruction)
		if !ok {
			continue
		}
		_, deferred := call.(*ssa.Defer)
		if deferred && c.callGraph.Targets(call.Common()).Unknown && slices.ContainsFunc(c.valuesOfType(call.Common().Value.Type()), func(fn *ssa.Function) bool {
			return c.effects.Of(callgraph.Callee{Func: fn}).Flags&effect.Recovers != 0
		}) {
			return true
		}
		passesCode := slices.ContainsFunc(call.Common().Args, func(arg ssa.Value) bool { return ir.IsFunc(arg.Type()) })
		if (deferred || passesCode) && slices.ContainsFunc(c.callGraph.Targets(call.Common()).Callees, func(callee callgraph.Callee) bool {
			return (deferred || callee.Func == nil) && c.effects.Of(callee).Flags&effect.Recovers != 0
		}) {
			return true
		}
	}
	return false
}

// leadsTo returns all that fn calls, forces or mentions, or has other code call back. A recover does not reach into another goroutine.
func (c *Checker) leadsTo(fn *ssa.Function) (list []*ssa.Function) {
	for instr := range ir.Instructions(fn) {
		if isSpawned(instr) {
			continue
		}
		for _, operand := range instr.Operands(nil) {
			if mentioned, ok := (*operand).(*ssa.Function); ok {
				list = append(list, ir.Origin(mentioned))
			}
		}
		if call, ok := instr.(ssa.CallInstruction); ok {
			list = append(list, c.mayRun(call)...)
		}
	}
	return list
}

// isSpawned reports whether instr is a go statement, or makes a closure only for one.
func isSpawned(instr ssa.Instruction) bool {
	if closure, ok := instr.(*ssa.MakeClosure); ok {
		return len(ir.Users(closure)) == 1 && isSpawned(ir.Users(closure)[0])
	}
	_, ok := instr.(*ssa.Go)
	return ok
}

// mayRun returns the functions in view that a call may run before it returns.
func (c *Checker) mayRun(call ssa.CallInstruction) (list []*ssa.Function) {
	targets := c.callGraph.Triggers(call.Common())
	if targets.Unknown {
		list = c.valuesOfType(cmp.Or(c.callGraph.Forced(call.Common()), call.Common().Value).Type())
	}
	if !c.pkg.Skipped(call.Parent()) {
		targets.Callees = slices.Concat(targets.Callees, c.effects.Frame(call.Parent()).Callees(call))
	}
	callsBack := targets.Unknown
	for _, callee := range targets.Callees {
		list = append(list, callee.Func)
		if method, ok := callee.Object.(*types.Func); ok && ir.IsAbstract(method) {
			list = append(list, c.implementations(method)...)
		}
		callsBack = callsBack || callee.Func == nil && c.effects.Of(callee).Flags&(effect.Unknown|effect.Encodes) != 0
	}
	if callsBack {
		for _, arg := range ir.Args(call.Common()) {
			list = append(list, c.callableThrough(arg)...)
		}
	}
	return list
}

// callableThrough returns the functions in view that unseen code can call if it is given v.
func (c *Checker) callableThrough(v ssa.Value) (list []*ssa.Function) {
	if elems, literal := ir.Elements(v); literal {
		for _, elem := range elems {
			list = append(list, c.callableThrough(elem)...)
		}
		return list
	}
	if ir.IsFunc(v.Type()) || thunkapi.IsThunk(v.Type()) {
		targets := c.callGraph.Runs(c.callGraph.Sources(v))
		for _, callee := range targets.Callees {
			list = append(list, callee.Func)
		}
		return list
	}
	concrete := ir.Unboxed(v)
	for selection := range types.NewMethodSet(concrete.Type()).Methods() {
		switch method := selection.Obj().(*types.Func); {
		case ir.IsAbstract(method):
			list = append(list, c.implementations(method)...)
		case concrete != v && method.Exported():
			list = append(list, c.callGraph.Declared(method).Func)
		}
	}
	return list
}

// valuesOfType returns the function values that cannot be followed, and that a callee of type t may be.
func (c *Checker) valuesOfType(t types.Type) (list []*ssa.Function) {
	sig, _ := ir.Underlying(t).(*types.Signature)
	for _, fn := range c.pkg.Funcs {
		fits := sig == nil || fn.Signature.Params().Len() == sig.Params().Len() && fn.Signature.Results().Len() == sig.Results().Len()
		if fits && c.callGraph.Escapes(fn) && c.isValue(fn) {
			list = append(list, fn)
		}
	}
	return list
}

// isValue reports whether fn is used other than by calling it.
func (c *Checker) isValue(fn *ssa.Function) bool {
	return slices.ContainsFunc(c.pkg.Users(fn), func(user ssa.Instruction) bool {
		call, ok := user.(ssa.CallInstruction)
		return !ok || call.Common().StaticCallee() == nil || ir.Origin(call.Common().StaticCallee()) != fn
	})
}

// implementations returns the methods in view that a call of an interface's method may run.
func (c *Checker) implementations(method *types.Func) []*ssa.Function {
	iface, _ := method.Signature().Recv().Type().Underlying().(*types.Interface)
	return slices.DeleteFunc(slices.Clone(c.callGraph.MethodsNamed(method.Name())), func(fn *ssa.Function) bool {
		return iface != nil && !ir.MayImplement(fn.Signature.Recv().Type(), iface)
	})
}
