package safety

import (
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

// markRecovered marks fn, and all that it calls, forces or mentions.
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
		call, ok := instr.(ssa.CallInstruction)
		if !ok {
			continue
		}
		targets := c.callGraph.Triggers(call.Common())
		for _, callee := range targets.Callees {
			c.markRecovered(callee.Func)
		}
		if targets.Unknown {
			c.markValues()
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
		if c.callGraph.Escapes(fn) && (fn.Object() == nil || c.pkg.Closed() || fn.Synthetic != "") {
			c.markRecovered(fn)
		}
	}
}
