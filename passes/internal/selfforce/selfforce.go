// Package selfforce finds a thunk or sync.Once whose body forces itself.
package selfforce

import (
	_ "embed"
	"fmt"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// Page describes the check.
//
//go:embed doc.md
var Page string

// A Checker checks one package.
type Checker struct {
	*checkkit.Package
	bodies map[ir.Ref][]ssa.Value // of the thunks that are put in each place
}

// New returns a checker.
func New(pkg *checkkit.Package) *Checker { return &Checker{pkg, map[ir.Ref][]ssa.Value{}} }

const noWayBack finding.Rule = "no-way-back"

// Define records the places that a thunk is kept in. All are defined before any is checked.
func (c *Checker) Define(t checkkit.Thunk) {
	for _, place := range c.homes(t) {
		c.bodies[place] = append(c.bodies[place], t.Body)
	}
}

// homes returns the names of a thunk: its own, and the places where it is put and then left.
func (c *Checker) homes(t checkkit.Thunk) []ir.Ref {
	places := []ir.Ref{{Root: t.Call.Call}}
	for _, v := range c.IR.Copies(t.Call.Call) {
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

func (c *Checker) isReplaced(store ssa.Instruction, place ir.Ref) bool {
	return slices.ContainsFunc(c.IR.Assigners(store.Parent(), place), func(other ssa.Instruction) bool {
		_, value := c.IR.Assignment(other)
		return other != store && c.IR.OriginOf(value) != place && c.IR.Graph(store.Parent()).Dominates(store, other)
	})
}

// otherNames returns the names that a field of a new object gets when the object is put somewhere.
func (c *Checker) otherNames(field ir.Ref, fn *ssa.Function) []ir.Ref {
	if _, isNew := field.Root.(*ssa.Alloc); !isNew {
		return nil
	}
	var names []ir.Ref
	for instr := range ir.Instructions(fn) {
		place, value := c.IR.Assignment(instr)
		putsObject := value != nil && c.IR.OriginOf(value) == ir.Ref{Root: field.Root}
		elsewhere := place.Root != field.Root && place.Index == nil
		if !putsObject || !elsewhere {
			continue
		}
		if !c.isReplaced(instr, place) && c.IR.Graph(fn).Loop(instr.Block()) == nil {
			names = append(names, place.Then(field.Path))
		}
	}
	return names
}

// Check finds the calls in the body of a thunk that force that thunk.
func (c *Checker) Check(t checkkit.Thunk) ([]*refactor.Proposal, error) {
	outcome := "which panics"
	if t.Prim != thunkapi.Delay && t.Prim != thunkapi.Chain {
		outcome = "which deadlocks"
	}
	homes := c.homes(t)
	return orNoWayBack(c.findReentry(t.Call, t.Body, "thunk", outcome, func(ref ir.Ref) bool {
		// What a wrapper returns has the thunk somewhere inside.
		return slices.Contains(homes, ref) || t.IsPlainWrapper() && slices.ContainsFunc(homes, ref.Within)
	}))
}

// CheckOnce finds the calls in the body of a sync.Once that lead to its Do.
func (c *Checker) CheckOnce(call checkkit.Call) (found []*refactor.Proposal, err error) {
	args := call.Common().Args
	if !slices.ContainsFunc(args, func(arg ssa.Value) bool { return ir.IsFunc(arg.Type()) }) {
		return nil, checkkit.ErrNoThunk
	}
	isDo := false
	for _, do := range c.Demand.PossibleForcesAt(call.Call) {
		if do.Body != nil && slices.Contains(args, do.Body) {
			isDo = true
			found = append(found, c.findReentry(call, do.Body, "sync.Once", "which deadlocks", func(ref ir.Ref) bool { return ref == do.Ref })...)
		}
	}
	if !isDo {
		return nil, checkkit.ErrNoThunk
	}
	return orNoWayBack(found)
}

func orNoWayBack(found []*refactor.Proposal) ([]*refactor.Proposal, error) {
	if len(found) == 0 {
		return nil, noWayBack.Because("no call in its body is seen to lead back to it")
	}
	return found, nil
}

// findReentry returns a finding for each call in body that may force what self accepts.
func (c *Checker) findReentry(start checkkit.Call, body ssa.Value, kind, outcome string, self func(ir.Ref) bool) (found []*refactor.Proposal) {
	report := func(at *ast.CallExpr, what string, steps []demand.Step) {
		f := checkkit.FindingAt(at, settings.SelfForce, fmt.Sprintf(
			"%s runs in the body of the %s at %s, and asks for that same %s (%s), %s; "+
				"pass on what is ready so far, or move the call out of the body",
			what, kind, c.IR.Where(start.Pos()), kind, steps[len(steps)-1].Where, outcome))
		f.Flow = checkkit.Steps(at.Pos(), steps)
		found = append(found, f)
	}
	callee, recv := c.CallGraph.Literal(body)
	if callee.Func == nil {
		if steps := c.wayBack(c.Demand.PossibleForcesOf(body), self, map[ir.Ref]bool{}); steps != nil {
			report(start.Expr, callee.Name(), steps)
		}
		return found
	}
	for _, call := range c.callsIn(callee.Func) {
		expr := c.IR.CallExpr(call.Common())
		var forces []demand.PossibleForce
		for _, r := range c.Demand.PossibleForcesAt(call) {
			if ref, ok := c.outside(r.Ref, callee.Func, recv); ok && !c.IR.IsRenewed(call, r.Ref) {
				forces = append(forces, demand.PossibleForce{Ref: ref, Steps: r.Steps})
			}
		}
		if steps := c.wayBack(forces, self, map[ir.Ref]bool{}); steps != nil && expr != nil {
			report(expr, ir.Describe(expr), steps)
		}
	}
	return found
}

// callsIn lists the calls of fn, with those in its range-over-func loops.
func (c *Checker) callsIn(fn *ssa.Function) []ssa.CallInstruction {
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
func (c *Checker) outside(ref ir.Ref, body *ssa.Function, recv ssa.Value) (ir.Ref, bool) {
	if recv == nil {
		return c.Demand.Rebase(ref, body, nil)
	}
	return c.Demand.Rebase(ref, body, []ssa.Value{recv})
}

// wayBack returns the steps from one of the forces to self, through the bodies of other thunks too.
func (c *Checker) wayBack(forces []demand.PossibleForce, self func(ir.Ref) bool, seen map[ir.Ref]bool) []demand.Step {
	for _, r := range forces {
		if self(r.Ref) {
			return r.Steps
		}
		if bodies := c.bodies[r.Ref]; len(bodies) == 1 && !seen[r.Ref] {
			seen[r.Ref] = true
			if rest := c.wayBack(c.Demand.PossibleForcesOf(bodies[0]), self, seen); rest != nil {
				return slices.Concat(r.Steps, rest)
			}
		}
	}
	return nil
}
