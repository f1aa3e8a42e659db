package safety

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// UnderRecover reports whether a function of this package can be seen to
// recover from a panic in fn.
func (c *Checker) UnderRecover(fn *ssa.Function) bool {
	if c.recovered == nil {
		c.recovered = map[*ssa.Function]bool{}
		for _, fn := range c.pkg.Funcs {
			if c.recovers(fn) {
				c.markRecovered(fn)
			}
		}
	}
	return c.recovered[fn]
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
		passesCode := slices.ContainsFunc(call.Common().Args, func(arg ssa.Value) bool { return ir.IsFunc(arg.Type()) })
		if (deferred || passesCode) && slices.ContainsFunc(c.callGraph.Targets(call.Common()).Callees, func(callee callgraph.Callee) bool {
			return (deferred || callee.Func == nil) && c.effects.Of(callee).Flags&effect.Recovers != 0
		}) {
			return true
		}
	}
	return false
}

// markRecovered marks fn, and all that it calls, forces or mentions, or has other code call back.
func (c *Checker) markRecovered(fn *ssa.Function) {
	if fn == nil || c.recovered[fn] {
		return
	}
	c.recovered[fn] = true
	for instr := range ir.Instructions(fn) {
		for _, operand := range instr.Operands(nil) {
			if mentioned, ok := (*operand).(*ssa.Function); ok {
				c.markRecovered(ir.Origin(mentioned))
			}
		}
		if call, ok := instr.(ssa.CallInstruction); ok {
			c.markCallees(call)
		}
	}
}

func (c *Checker) markCallees(call ssa.CallInstruction) {
	targets := c.callGraph.Triggers(call.Common())
	unknown := targets.Unknown
	if !c.pkg.Skipped(call.Parent()) {
		unknown = unknown || c.callsBackUnseen(call)
		targets.Callees = slices.Concat(targets.Callees, c.effects.Frame(call.Parent()).Callees(call))
	}
	for _, callee := range targets.Callees {
		c.markRecovered(callee.Func)
		if method, ok := callee.Object.(*types.Func); ok && ir.IsAbstract(method) {
			c.markMethods(method)
		}
	}
	if unknown {
		c.markValues()
	}
}

// callsBackUnseen reports whether a call runs code out of sight that is given the means to call back.
func (c *Checker) callsBackUnseen(call ssa.CallInstruction) bool {
	isUnknown := func(callee callgraph.Callee) bool {
		return callee.Func == nil && c.effects.Of(callee).Flags&(effect.Unknown|effect.Encodes) != 0
	}
	leadsToCode := func(arg ssa.Value) bool {
		t := ir.Unboxed(arg).Type()
		return slices.Contains(c.effects.Behind(t), effect.Anywhere) || ir.Unboxed(arg) != arg && types.NewMethodSet(t).Len() > 0
	}
	return slices.ContainsFunc(c.callGraph.Targets(call.Common()).Callees, isUnknown) && slices.ContainsFunc(call.Common().Args, leadsToCode)
}

// markMethods marks the methods that a call of an interface's method may run.
func (c *Checker) markMethods(method *types.Func) {
	iface, _ := method.Signature().Recv().Type().Underlying().(*types.Interface)
	for _, fn := range c.callGraph.MethodsNamed(method.Name()) {
		if iface == nil || ir.MayImplement(fn.Signature.Recv().Type(), iface) {
			c.markRecovered(fn)
		}
	}
}

// markValues marks the function values that cannot be followed.
func (c *Checker) markValues() {
	if c.recovered[nil] {
		return
	}
	c.recovered[nil] = true
	for _, fn := range c.pkg.Funcs {
		if c.callGraph.Escapes(fn) && (fn.Object() == nil || c.pkg.Closed() || fn.Synthetic != "" || c.isBoxedMethod(fn)) {
			c.markRecovered(fn)
		}
	}
}

// isBoxedMethod reports whether fn is a method of a type that the package puts in an interface.
func (c *Checker) isBoxedMethod(fn *ssa.Function) bool {
	return fn.Signature.Recv() != nil && slices.ContainsFunc(c.pkg.Boxes(), func(box *ssa.MakeInterface) bool {
		return ir.Method(box.X.Type(), fn.Object().Pkg(), fn.Name()) == fn.Object()
	})
}
