package thunks

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/fixpoint"
)

// cheapThunk finds a thunk whose body costs less than the thunk does, and can safely run at once.
func (c *checker) cheapThunk(t thunk) *check.Finding {
	if !t.isPlain() || !c.isCheap(t) {
		return nil
	}
	// A OnceValue that allocates is there to make one object, and late.
	if body, _ := c.CallGraph.Literal(t.body); t.prim != thunkapi.Delay && slices.ContainsFunc(c.Effects.Of(body).Returns, func(r effect.Regions) bool { return r&effect.Fresh != 0 }) {
		return nil
	}
	if !c.eager.hasten(t) {
		return nil
	}
	f := finding(settings.CheapThunk, t.Call, "this thunk costs more than its body, which cannot fail; compute the value in place")
	c.offerUndelay(f, t, demand.Perhaps)
	return f
}

// isCheap reports whether the body of a thunk is cheap, and gives the same
// result whenever it runs, with no panic and no effect.
func (c *checker) isCheap(t thunk) bool {
	body, _ := c.CallGraph.Literal(t.body)
	if body == (callgraph.Callee{}) || !c.eager.costOf(body).Cheap() {
		return false
	}
	e := c.Effects.Frame(t.Parent()).Running(t.Call.Call, t.body)
	return demand.IsPure(e) && e.Flags&(effect.Panics|effect.Raises|effect.Loops) == 0 && c.Safety.ReadsStay(t.Call.Call, e).Err() == nil
}

// eagerness solves Faxén's constraints. A force is cheap if all the thunks that
// may reach it are. The solution is the greatest one, so that a thunk that
// depends only on itself is cheap: once it is gone, its own force finds a value.
type eagerness struct {
	*checker
	costs *fixpoint.Table[*ssa.Function, cost.Cost]
	// hastened are the thunks that findings have asked to remove, with their bodies.
	hastened map[*ssa.Call]*ssa.Function
}

func newEagerness(c *checker) *eagerness {
	e := &eagerness{checker: c, hastened: map[*ssa.Call]*ssa.Function{}}
	e.costs = fixpoint.Solve(c.IR, fixpoint.Itself, fixpoint.Equations[*ssa.Function, cost.Cost]{
		Start:  func(*ssa.Function) cost.Cost { return cost.Cost{} },
		GiveUp: func(*ssa.Function) cost.Cost { return cost.Unknown },
		Eval:   e.infer,
		Equal:  func(a, b cost.Cost) bool { return a.Most == b.Most },
	})
	return e
}

func (e *eagerness) costOf(callee callgraph.Callee) cost.Cost {
	if callee.Func == nil {
		return e.Costs.Of(callee)
	}
	return e.costs.Get(callee.Func)
}

func (e *eagerness) infer(fn *ssa.Function) cost.Cost {
	if e.Effects.Of(callgraph.Callee{Func: fn}).Flags&effect.Loops != 0 {
		return cost.Unknown
	}
	var total cost.Cost
	for instr := range ir.Instructions(fn) {
		if total.Most += e.instruction(instr); !total.Cheap() {
			return cost.Unknown
		}
	}
	return total
}

func (e *eagerness) instruction(instr ssa.Instruction) int {
	call, ok := instr.(*ssa.Call)
	if !ok {
		return e.Costs.Instruction(instr).Most
	}
	if thunk := e.CallGraph.Forced(call.Common()); thunk != nil {
		sources := e.CallGraph.Sources(thunk)
		bodies := e.CallGraph.Runs(sources)
		// With no source at all, the function is not called yet.
		if bodies.Unknown || len(sources.List) == 0 || slices.ContainsFunc(bodies.Callees, func(body callgraph.Callee) bool { return !e.costOf(body).Cheap() }) {
			return cost.Unbounded
		}
		return 1
	}
	if fn := call.Call.StaticCallee(); fn != nil && len(ir.Origin(fn).Blocks) > 0 {
		return e.costOf(callgraph.Callee{Func: ir.Origin(fn)}).Most
	}
	return e.Costs.Instruction(call).Most
}

// hasten records that a thunk is to go. It refuses if, with those that go
// already, the body would come to make the same thunk again, for ever.
func (e *eagerness) hasten(t thunk) bool {
	body, _ := e.CallGraph.Literal(t.body)
	seen := map[*ssa.Function]bool{nil: true}
	var makes func(fn *ssa.Function) bool
	makes = func(fn *ssa.Function) bool {
		if seen[fn] {
			return false
		}
		seen[fn] = true
		for call := range ir.Calls(fn) {
			targets := e.CallGraph.Targets(call.Common())
			if ir.PrimOf(call.Common()) == thunkapi.Force {
				targets = e.CallGraph.Runs(e.CallGraph.Sources(call.Call.Args[0]))
			}
			if call == t.Call.Call || makes(e.hastened[call]) || slices.ContainsFunc(targets.Callees, func(c callgraph.Callee) bool { return makes(c.Func) }) {
				return true
			}
		}
		return false
	}
	if makes(body.Func) {
		return false
	}
	e.hastened[t.Call.Call] = body.Func
	return true
}
