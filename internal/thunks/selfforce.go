package thunks

import (
	"fmt"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/subject"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// define records the places that a thunk is kept in.
func (c *checker) define(t thunk) {
	for _, place := range c.homes(t) {
		c.bodies[place] = append(c.bodies[place], t.body)
	}
}

// homes returns the names of a thunk: its own, and the places where it is put and then left.
func (c *checker) homes(t thunk) []ir.Ref {
	places := []ir.Ref{{Root: t.Call.Call}}
	for _, v := range c.copies(t.Call.Call) {
		for _, user := range ir.Users(v) {
			place, value := c.IR.Assignment(user)
			if value != v || place == c.IR.OriginOf(v) || c.isReplaced(user, place) {
				continue
			}
			places = append(places, place)
			places = append(places, c.otherNames(place, t.Parent())...)
		}
	}
	return places
}

func (c *checker) isReplaced(store ssa.Instruction, place ir.Ref) bool {
	return slices.ContainsFunc(c.IR.Assigners(store.Parent(), place), func(other ssa.Instruction) bool {
		_, value := c.IR.Assignment(other)
		return other != store && c.IR.OriginOf(value) != place && c.IR.Graph(store.Parent()).Dominates(store, other)
	})
}

// otherNames returns the names that a field of a new object gets when the object is put somewhere.
func (c *checker) otherNames(field ir.Ref, fn *ssa.Function) []ir.Ref {
	var names []ir.Ref
	for instr := range ir.Instructions(fn) {
		place, value := c.IR.Assignment(instr)
		if _, isNew := field.Root.(*ssa.Alloc); isNew && value != nil && place.Root != field.Root && place.Index == nil &&
			c.IR.OriginOf(value) == (ir.Ref{Root: field.Root}) && !c.isReplaced(instr, place) && c.IR.Graph(fn).Loop(instr.Block()) == nil {
			names = append(names, place.Then(field.Path))
		}
	}
	return names
}

// selfForcingThunk finds the calls in the body of a thunk that force that thunk.
func (c *checker) selfForcingThunk(t thunk) {
	outcome := "which panics"
	if t.prim != thunkapi.Delay && t.prim != thunkapi.Chain {
		outcome = "which deadlocks"
	}
	homes := c.homes(t)
	if c.findReentry(t.Call, t.body, "thunk", outcome, func(ref ir.Ref) bool {
		// What a wrapper returns has the thunk somewhere inside.
		return slices.ContainsFunc(homes, func(home ir.Ref) bool {
			return ref == home || t.prim == thunkapi.None && t.isPlain() && ref.Within(home)
		})
	}) {
		c.faulted[t.Call.Call] = true
	}
}

// selfForcingOnce finds the calls in the body of a sync.Once that lead to its Do.
func (c *checker) selfForcingOnce(call subject.Call) {
	if !slices.ContainsFunc(call.Common().Args, func(arg ssa.Value) bool { return ir.IsFunc(arg.Type()) }) {
		return
	}
	for _, do := range c.Demand.ReachesAt(call.Call) {
		if do.Body != nil && slices.Contains(call.Common().Args, do.Body) {
			c.findReentry(call, do.Body, "sync.Once", "which deadlocks", func(ref ir.Ref) bool { return ref == do.Ref })
		}
	}
}

// findReentry reports each call in body that may force what self accepts, and whether there is one.
func (c *checker) findReentry(start subject.Call, body ssa.Value, kind, outcome string, self func(ir.Ref) bool) (found bool) {
	report := func(at ast.Node, what string, steps []demand.Step) {
		found = c.report(&check.Finding{
			Check: settings.SelfForce, Pos: at.Pos(), End: at.End(), Flow: check.Steps(at.Pos(), steps),
			Message: fmt.Sprintf("%s runs in the body of the %s at %s, and asks for that same %s (%s), %s; pass on what is ready so far, or move the call out of the body",
				what, kind, c.IR.Where(start.Pos()), kind, steps[len(steps)-1].Where, outcome),
		})
	}
	callee, recv := c.CallGraph.Literal(body)
	if callee.Func == nil {
		if steps := c.wayBack(c.Demand.ReachesOf(body), self, map[ir.Ref]bool{}); steps != nil {
			report(start.Expr, callee.Name(), steps)
		}
		return found
	}
	for _, call := range c.callsIn(callee.Func) {
		expr := c.IR.CallExpr(call.Common())
		var reaches []demand.Reach
		for _, r := range c.Demand.ReachesAt(call) {
			if ref, ok := c.outside(r.Ref, callee.Func, recv); ok && !c.isRenewed(call, r.Ref) {
				reaches = append(reaches, demand.Reach{Ref: ref, Steps: r.Steps})
			}
		}
		if steps := c.wayBack(reaches, self, map[ir.Ref]bool{}); steps != nil && expr != nil {
			report(expr, ir.Describe(expr), steps)
		}
	}
	return found
}

// callsIn lists the calls of fn, with those in its range-over-func loops.
func (c *checker) callsIn(fn *ssa.Function) []ssa.CallInstruction {
	var calls []ssa.CallInstruction
	for instr := range ir.Instructions(fn) {
		if call, ok := instr.(ssa.CallInstruction); ok {
			calls = append(calls, call)
		}
	}
	for _, inner := range fn.AnonFuncs {
		if ir.IsLoopBody(inner) {
			calls = append(calls, c.callsIn(inner)...)
		}
	}
	return calls
}

// outside renames what a body knows as ref for the function that makes the thunk.
func (c *checker) outside(ref ir.Ref, body *ssa.Function, recv ssa.Value) (ir.Ref, bool) {
	if recv == nil {
		return c.Demand.Rebase(ref, body, nil)
	}
	return c.Demand.Rebase(ref, body, []ssa.Value{recv})
}

// isRenewed reports whether a body puts another thunk in the place before the call forces it.
func (c *checker) isRenewed(call ssa.Instruction, place ir.Ref) bool {
	for instr := range ir.Instructions(call.Parent()) {
		if assigned, value := c.IR.Assignment(instr); value != nil && place.Within(assigned) && c.IR.Graph(call.Parent()).Dominates(instr, call) {
			if store, ok := instr.(*ssa.Store); !ok || c.IR.CellOf(store.Addr).Value() == nil {
				return true
			}
		}
	}
	return false
}

// wayBack returns the steps from one of the reaches to self, through the bodies of other thunks too.
func (c *checker) wayBack(reaches []demand.Reach, self func(ir.Ref) bool, seen map[ir.Ref]bool) []demand.Step {
	for _, r := range reaches {
		if self(r.Ref) {
			return r.Steps
		}
		if bodies := c.bodies[r.Ref]; len(bodies) == 1 && !seen[r.Ref] {
			seen[r.Ref] = true
			if rest := c.wayBack(c.Demand.ReachesOf(bodies[0]), self, seen); rest != nil {
				return slices.Concat(r.Steps, rest)
			}
		}
	}
	return nil
}
