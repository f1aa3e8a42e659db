package thunks

import (
	"errors"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/rewrite"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/subject"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

const chainMessage = "each of these thunks forces the one that it replaces, so they pile up in memory, and the last force recurses through them all; compute each step in place"

// thunkChain finds an accumulator that grows a chain of thunks.
func (c *checker) thunkChain(t thunk) *check.Finding {
	closure, ok := c.IR.Resolve(t.body).(*ssa.MakeClosure)
	if !ok || !t.isPlain() || closure.Parent() != t.Parent() {
		return nil
	}
	at := c.takesOver(t, closure)
	if !at.IsValid() {
		return nil
	}
	f := finding(settings.ThunkChain, t.Call, chainMessage)
	f.Flow = []analysis.RelatedInformation{check.Step(at, "the new thunk takes the place of the old")}
	usage := c.Demand.FinalUsage(t.Call.Call)
	c.offerUndelay(f, t, min(usage.Order, demand.BeforeEffects))
	if !usage.Always && !c.isCheap(t) || !c.eager.hasten(t) {
		f.Fix = func(*rewrite.Program) (*rewrite.Change, error) {
			return nil, errors.New("the step is not cheap, and the end of the chain may go unforced")
		}
	}
	return f
}

// takesOver returns where a thunk replaces one that its body forces, if it does so again and again.
func (c *checker) takesOver(t thunk, body *ssa.MakeClosure) token.Pos {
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

// chainedArgument finds a chain whose links a function of another package makes.
func (c *checker) chainedArgument(call subject.Call) *check.Finding {
	callee := ir.StaticObject(call.Common())
	if callee == nil || callee.Pkg() == c.IR.Types || !thunkapi.IsThunk(call.Type()) {
		return nil
	}
	for i, arg := range call.Common().Args {
		if types.Identical(arg.Type(), call.Type()) && c.Demand.Delays(call.Call, i) && c.replaces(call.Call, arg, 0).IsValid() {
			return finding(settings.ThunkChain, call, chainMessage)
		}
	}
	return nil
}

// forcedCaptures returns the thunks that a closure is given when it is made, and always forces.
func (c *checker) forcedCaptures(closure *ssa.MakeClosure) []ssa.Value {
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
func (c *checker) replaces(next link, old ssa.Value, depth int) token.Pos {
	const maxDepth = 3
	fn := next.Parent()
	old = c.IR.Resolve(old)
	if depth > maxDepth || old.Parent() != fn || c.isCutShort(next, old) {
		return token.NoPos
	}
	for _, v := range c.copies(next) {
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

func (c *checker) replacesAt(user ssa.Instruction, next, old ssa.Value, depth int) token.Pos {
	fn := user.Parent()
	param, _ := old.(*ssa.Parameter)
	index := slices.Index(fn.Params, param)
	switch user := user.(type) {
	case *ssa.Store, *ssa.MapUpdate:
		place, value := c.IR.Assignment(user)
		if value == next && param == nil && c.isReadFrom(old, place) && c.isRepeated(user, place) {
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
func (c *checker) isReadFrom(v ssa.Value, place ir.Ref) bool {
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
func (c *checker) isSameIndex(a, b ssa.Value) bool {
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
func (c *checker) passesRound(call *ssa.Call, v ssa.Value, param *ssa.Parameter, seen map[*ssa.Parameter]bool) bool {
	i := slices.Index(ir.Args(call.Common()), v)
	for _, callee := range c.CallGraph.Targets(call.Common()).Callees {
		if i < 0 || callee.Func == nil || i >= len(callee.Func.Params) || !c.CallGraph.Recurs(param.Parent(), callee.Func) {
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
		for _, v := range c.copies(next) {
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
func (c *checker) foldedAt(fn *ssa.Function) token.Pos {
	for _, value := range c.IR.Values(fn) {
		for _, user := range c.IR.Users(value) {
			call, ok := user.(*ssa.Call)
			if !ok || call.Call.Value == value || !types.Identical(call.Type(), fn.Signature.Results().At(0).Type()) {
				continue
			}
			if callee := ir.StaticObject(call.Common()); callee != nil && callee.Pkg() != c.IR.Types && len(call.Call.Args) > 2 &&
				slices.ContainsFunc(call.Call.Args, func(arg ssa.Value) bool { return types.Identical(arg.Type(), call.Type()) }) {
				return call.Pos()
			}
		}
	}
	return token.NoPos
}

// isRepeated reports whether a store can run again, to the same place.
func (c *checker) isRepeated(store ssa.Instruction, place ir.Ref) bool {
	fn := store.Parent()
	var births []ssa.Instruction
	if birth, local := place.Root.(ssa.Instruction); local && birth.Parent() == fn {
		births = append(births, birth)
	}
	// An index that is the loop's counter picks another element each time.
	if counter := c.counter(place.Index); counter != nil {
		births = append(births, counter)
	}
	return c.IR.Graph(fn).ReachesAvoiding(store, store, births...) || len(births) == 0 && c.runsAgain(fn)
}

// counter returns the variable of the loop that an index counts the turns of, or nil.
func (c *checker) counter(index ssa.Value) ssa.Instruction {
	if step, ok := index.(*ssa.BinOp); ok && step.Op == token.ADD {
		index = step.X
	}
	if phi, ok := index.(*ssa.Phi); ok {
		return phi
	}
	return nil
}

// runsAgain reports whether a function can be expected to run more than once.
func (c *checker) runsAgain(fn *ssa.Function) bool {
	callers := c.CallGraph.Callers(fn)
	if c.CallGraph.Escapes(fn) || len(callers) > 1 {
		return true
	}
	return len(callers) == 1 && (c.IR.InLoop(callers[0]) || c.CallGraph.Recurs(callers[0].Parent(), fn) || c.runsAgain(callers[0].Parent()))
}

// copies returns v, and the values of its function that may be v.
func (c *checker) copies(v ssa.Value) []ssa.Value {
	list := []ssa.Value{v}
	add := func(v ssa.Value) {
		if !slices.Contains(list, v) {
			list = append(list, v)
		}
	}
	for i := 0; i < len(list); i++ {
		for _, user := range ir.Users(list[i]) {
			switch user := user.(type) {
			case *ssa.Phi, *ssa.ChangeType:
				add(user.(ssa.Value))
			case *ssa.Store:
				if c.IR.CellOf(user.Addr).Value() != list[i] {
					continue
				}
				for _, reader := range ir.Users(user.Addr) {
					if load, ok := reader.(*ssa.UnOp); ok {
						add(load)
					}
				}
			}
		}
	}
	return list
}

// isCutShort reports whether the accumulator is forced as it goes, if only now and then.
func (c *checker) isCutShort(next link, old ssa.Value) bool {
	fn, graph := next.Parent(), c.IR.Graph(next.Parent())
	links := slices.Concat(c.copies(next), c.copies(old))
	for call := range ir.Calls(fn) {
		again := graph.Reaches(call, next) || graph.Loop(next.Block()) == nil && graph.Reaches(next, call)
		if !again || call == next || c.Paths.Paths(fn).Failing(call.Block()) {
			continue
		}
		for i, arg := range append(ir.Args(call.Common()), call.Call.Value) {
			if !slices.ContainsFunc(links, func(v ssa.Value) bool { return c.IR.OriginOf(arg).Within(c.IR.OriginOf(v)) }) || !c.forcesArgument(call, i) {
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
func (c *checker) mayShareLink(force *ssa.Call, next link, old ssa.Value) bool {
	loop := c.IR.Graph(next.Parent()).Loop(next.Block())
	if phi, ok := old.(*ssa.Phi); ok && c.IR.Graph(next.Parent()).Loop(phi.Block()) != nil {
		loop = c.IR.Graph(next.Parent()).Loop(phi.Block())
	}
	return loop.Contains(force.Block())
}

// forcesArgument reports whether a call forces its i'th argument, or, for an i past those, the function that it calls.
func (c *checker) forcesArgument(call *ssa.Call, i int) bool {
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
