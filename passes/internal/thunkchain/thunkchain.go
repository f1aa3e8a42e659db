// Package thunkchain finds an accumulator that grows a chain of thunks.
package thunkchain

import (
	_ "embed"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// Page describes the check.
//
//go:embed doc.md
var Page string

// A Checker checks one package.
type Checker struct {
	*checkkit.Package
	Eagerness *checkkit.Eagerness
}

const noChain finding.Rule = "no-chain"

var errNoChain = noChain.Because("it is not seen to replace, again and again, a thunk that it always forces and nothing else does")

const chainMessage = "each of these thunks forces the one that it replaces, so they pile up in memory, " +
	"and the last force recurses through them all; compute each step in place"

// Check finds an accumulator that grows a chain of thunks.
func (c *Checker) Check(t checkkit.Thunk) (*refactor.Proposal, error) {
	closure, ok := c.IR.Resolve(t.Body).(*ssa.MakeClosure)
	if !t.IsPlain() {
		return nil, checkkit.ErrNotPlain
	}
	if !ok || closure.Parent() != t.Parent() {
		return nil, errNoChain
	}
	at := c.takesOver(t, closure)
	if !at.IsValid() {
		return nil, errNoChain
	}
	f := t.Finding(settings.ThunkChain, chainMessage)
	f.Flow = []analysis.RelatedInformation{finding.Step(at, "the new thunk takes the place of the old")}
	usage := c.Demand.FinalUsage(t.Call.Call)
	c.OfferUndelay(f, t, min(usage.Order, demand.BeforeEffects))
	if !usage.Always && c.Eagerness.Speculable(t) != nil || c.Eagerness.Hasten(t) != nil {
		f.Fix = func(*edit.Program) (*edit.Change, error) {
			return nil, refactor.NoRewrite.Because("the step is not cheap, and the end of the chain may go unforced")
		}
	}
	return f, nil
}

// takesOver returns where a thunk replaces one that its body forces, if it does so again and again.
func (c *Checker) takesOver(t checkkit.Thunk, body *ssa.MakeClosure) token.Pos {
	for _, old := range c.forcedCaptures(body) {
		if at := c.replaces(t.Call.Call, old, 0); at.IsValid() {
			return at
		}
	}
	return c.takesOverInState(t, body)
}

// A link is the instruction that yields a new thunk of a chain, or a struct that has one.
type link interface {
	ssa.Value
	ssa.Instruction
}

// CheckArgument finds a chain whose links a function of another package makes.
func (c *Checker) CheckArgument(call checkkit.Call) (*refactor.Proposal, error) {
	if !c.CallsImported(call.Call) || !thunkapi.IsThunk(call.Type()) {
		return nil, checkkit.ErrNoThunk
	}
	for i, arg := range call.Common().Args {
		if types.Identical(arg.Type(), call.Type()) && c.Demand.Delays(call.Call, i) && c.replaces(call.Call, arg, 0).IsValid() {
			return call.Finding(settings.ThunkChain, chainMessage), nil
		}
	}
	return nil, errNoChain
}

// forcedCaptures returns the thunks that a closure is given when it is made, and always forces.
func (c *Checker) forcedCaptures(closure *ssa.MakeClosure) []ssa.Value {
	var list []ssa.Value
	fn := closure.Fn.(*ssa.Function)
	for i, captured := range fn.FreeVars {
		if cell := c.IR.CellOf(closure.Bindings[i]); cell == nil || !cell.Settled || !c.Demand.Usage(captured).Always {
			continue
		} else if cell.Value() != nil {
			list = append(list, c.IR.Resolve(cell.Value()))
		} else {
			list = append(list, cell.Allocs[0]) // it has a default for the first link
		}
	}
	return list
}

// replaces returns where the thunk next takes the place of old, again and again, if it does.
func (c *Checker) replaces(next link, old ssa.Value, depth int) token.Pos {
	fn := next.Parent()
	old = c.IR.Resolve(old)
	if depth > limits.CallersToChain || old.Parent() != fn || c.isCutShort(next, old) {
		return token.NoPos
	}
	for _, v := range c.IR.Copies(next) {
		if v == old {
			return c.IR.Pos(next)
		}
		for _, user := range ir.Users(v) {
			if pos := c.replacesAt(user, v, old, depth); pos.IsValid() {
				return pos
			}
		}
	}
	return token.NoPos
}

func (c *Checker) replacesAt(user ssa.Instruction, next, old ssa.Value, depth int) token.Pos {
	fn := user.Parent()
	param, _ := old.(*ssa.Parameter)
	index := slices.Index(fn.Params, param)
	switch user := user.(type) {
	case *ssa.Store, *ssa.MapUpdate:
		place, value := c.IR.Assignment(user)
		storesNext := value == next && param == nil
		if storesNext && c.isReadFrom(old, place) && c.isRepeated(user, place) {
			return user.Pos()
		}
	case *ssa.Call:
		if param != nil && c.passesRound(user, next, param, map[*ssa.Parameter]bool{}) {
			return user.Pos()
		}
	case *ssa.Return:
		if param == nil || len(user.Results) != 1 {
			break
		}
		for _, caller := range c.CallGraph.Callers(fn) {
			if call, ok := caller.(*ssa.Call); ok && index < len(ir.Args(call.Common())) {
				if pos := c.replaces(call, ir.Args(call.Common())[index], depth+1); pos.IsValid() {
					return pos
				}
			}
		}
		return c.foldedAt(fn)
	}
	return token.NoPos
}

// isReadFrom reports whether v comes from a place, unless that is still empty.
func (c *Checker) isReadFrom(v ssa.Value, place ir.Ref) bool {
	values := []ssa.Value{v}
	if phi, ok := v.(*ssa.Phi); ok {
		values = phi.Edges
	} else if cell := c.IR.CellOf(v); cell != nil {
		values = nil
		for _, store := range cell.Stores {
			values = append(values, store.Val)
		}
	}
	return slices.ContainsFunc(values, func(v ssa.Value) bool {
		origin := c.IR.OriginOf(v)
		return origin.Root == place.Root && origin.Path == place.Path && c.isSameIndex(origin.Index, place.Index)
	})
}

// isSameIndex reports whether two indexes, which may be nil, are computed in the same way.
func (c *Checker) isSameIndex(a, b ssa.Value) bool {
	if a == nil || b == nil || c.IR.SameVariable(a, b) {
		return (a == nil) == (b == nil)
	}
	switch a := c.IR.Resolve(a).(type) {
	case *ssa.Const:
		b, ok := b.(*ssa.Const)
		return ok && a.String() == b.String()
	case *ssa.BinOp:
		b, ok := c.IR.Resolve(b).(*ssa.BinOp)
		return ok && a.Op == b.Op && c.isSameIndex(a.X, b.X) && c.isSameIndex(a.Y, b.Y)
	}
	return false
}

// passesRound reports whether a call hands v on, by recursion, until it arrives in param.
func (c *Checker) passesRound(call *ssa.Call, v ssa.Value, param *ssa.Parameter, seen map[*ssa.Parameter]bool) bool {
	i := slices.Index(ir.Args(call.Common()), v)
	for _, callee := range c.CallGraph.Targets(call.Common()).Callees {
		takesIt := callee.Func != nil && 0 <= i && i < len(callee.Func.Params)
		if !takesIt || !c.CallGraph.Recurs(param.Parent(), callee.Func) {
			continue
		}
		next := callee.Func.Params[i]
		if next == param {
			return true
		}
		if seen[next] {
			continue
		}
		seen[next] = true
		for _, v := range c.IR.Copies(next) {
			for _, user := range ir.Users(v) {
				if onward, ok := user.(*ssa.Call); ok && c.passesRound(onward, v, param, seen) {
					return true
				}
			}
		}
		// The callee may add a link of its own.
		if slices.ContainsFunc(c.Demand.Forcings(next), func(f demand.Forcing) bool {
			onward, ok := f.Instr.(*ssa.Call)
			return ok && onward.Call.StaticCallee() != nil && ir.Origin(onward.Call.StaticCallee()) == param.Parent()
		}) {
			return true
		}
	}
	return false
}

// foldedAt returns where fn is given to a fold of another package: a function
// that also takes a first value of the type that both of them return.
func (c *Checker) foldedAt(fn *ssa.Function) token.Pos {
	for _, value := range c.IR.Values(fn) {
		for _, user := range c.IR.Users(value) {
			call, ok := user.(*ssa.Call)
			if !ok || call.Call.Value == value || !types.Identical(call.Type(), fn.Signature.Results().At(0).Type()) {
				continue
			}
			isFirstValue := func(arg ssa.Value) bool { return types.Identical(arg.Type(), call.Type()) }
			if c.CallsImported(call) && len(call.Call.Args) > 2 && slices.ContainsFunc(call.Call.Args, isFirstValue) {
				return call.Pos()
			}
		}
	}
	return token.NoPos
}

// isRepeated reports whether a store can run again, to the same place.
func (c *Checker) isRepeated(store ssa.Instruction, place ir.Ref) bool {
	fn := store.Parent()
	var births []ssa.Instruction
	if birth, local := place.Root.(ssa.Instruction); local && birth.Parent() == fn {
		births = append(births, birth)
	}
	// An index that is the loop's counter picks another element each time.
	if counter := ir.Counter(place.Index); counter != nil {
		births = append(births, counter)
	}
	return c.IR.Graph(fn).ReachesAvoiding(store, store, births...) || len(births) == 0 && c.Worth.RunsAgain(fn)
}

// isCutShort reports whether the accumulator is forced as it goes, if only now and then.
func (c *Checker) isCutShort(next link, old ssa.Value) bool {
	fn, graph := next.Parent(), c.IR.Graph(next.Parent())
	links := slices.Concat(c.IR.Copies(next), c.IR.Copies(old))
	for call := range ir.Calls(fn) {
		again := graph.Reaches(call, next) || graph.Loop(next.Block()) == nil && graph.Reaches(next, call)
		if !again || call == next || c.Paths.Paths(fn).Failing(call.Block()) {
			continue
		}
		for i, arg := range append(ir.Args(call.Common()), call.Call.Value) {
			holdsArg := func(v ssa.Value) bool { return c.IR.OriginOf(arg).Within(c.IR.OriginOf(v)) }
			if !slices.ContainsFunc(links, holdsArg) || !c.forcesArgument(call, i) {
				continue
			}
			if loop := graph.Loop(next.Block()); loop == nil || graph.Reaches(next, call) && c.mayShareLink(call, next, old) {
				return true
			}
		}
	}
	return false
}

// mayShareLink reports whether a force in a loop can come between two links of
// one chain, rather than at the end of a chain that an outer loop starts anew.
func (c *Checker) mayShareLink(force *ssa.Call, next link, old ssa.Value) bool {
	loop := c.IR.Graph(next.Parent()).Loop(next.Block())
	if phi, ok := old.(*ssa.Phi); ok && c.IR.Graph(next.Parent()).Loop(phi.Block()) != nil {
		loop = c.IR.Graph(next.Parent()).Loop(phi.Block())
	}
	return loop.Contains(force.Block())
}

// forcesArgument reports whether a call forces its i'th argument, or, for an i past those, the function that it calls.
func (c *Checker) forcesArgument(call *ssa.Call, i int) bool {
	if i == len(ir.Args(call.Common())) {
		return ir.IsDynamic(call.Common())
	}
	targets := c.CallGraph.Targets(call.Common())
	if slices.ContainsFunc(targets.Callees, func(callee callgraph.Callee) bool {
		return callee.Func != nil && c.CallGraph.Recurs(call.Parent(), callee.Func)
	}) {
		return false
	}
	if t := ir.Args(call.Common())[i].Type(); !thunkapi.IsThunk(t) && !ir.IsFunc(t) { // a struct that has the chain
		return c.Effects.Call(call).Flags&effect.Forces != 0
	}
	usage := c.Demand.UsageOf(targets, i)
	return c.Demand.IsForce(call.Common()) || usage.Always && ir.PrimOf(call.Common()) == thunkapi.None && usage.Confined
}
