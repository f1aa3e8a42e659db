package checkkit

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/fixpoint"
)

// Eagerness solves Faxén's constraints. A force is cheap if all the thunks that
// may reach it are. The solution is the greatest one, so that a thunk that
// depends only on itself is cheap: once it is gone, its own force finds a value.
type Eagerness struct {
	*Package
	costs *fixpoint.Table[*ssa.Function, cost.Cost]
	// hastened are the thunks that findings have asked to remove, with their bodies.
	hastened map[*ssa.Call]*ssa.Function
}

// NewEagerness returns a solver.
func NewEagerness(p *Package) *Eagerness {
	e := &Eagerness{Package: p, hastened: map[*ssa.Call]*ssa.Function{}}
	e.costs = fixpoint.Solve(p.IR, fixpoint.Itself, fixpoint.Equations[*ssa.Function, cost.Cost]{
		Start:  func(*ssa.Function) cost.Cost { return cost.Cost{} },
		GiveUp: func(*ssa.Function) cost.Cost { return cost.Unknown },
		Eval:   e.infer,
		Equal:  func(a, b cost.Cost) bool { return a.Most == b.Most },
	})
	return e
}

const (
	bodyNotCheap    finding.Rule = "body-not-cheap"
	bodyMayFail     finding.Rule = "body-may-fail"
	guardsRecursion finding.Rule = "guards-recursion"
)

// Speculable passes a thunk whose body is cheap, and gives the same result
// whenever it runs, with no panic and no effect.
func (e *Eagerness) Speculable(t Thunk) error {
	body, _ := e.CallGraph.Literal(t.Body)
	if body == (callgraph.Callee{}) || !e.isCheap(body) {
		return bodyNotCheap.Because("its body may cost more than a thunk")
	}
	effects := e.Effects.Frame(t.Parent()).Running(t.Call.Call, t.Body)
	if err := safety.Pure(effects).After("its body").Err(); err != nil {
		return err
	}
	if effects.Flags&(effect.Panics|effect.Raises|effect.Loops) != 0 {
		return bodyMayFail.Because("its body may panic or loop, so it must not run unless it is needed")
	}
	if stays := e.Safety.ReadsStay(t.Call.Call, effects); stays.Answer() == finding.Seen {
		return stays.Err()
	}
	return nil
}

func (e *Eagerness) isCheap(body callgraph.Callee) bool { return e.costOf(body).Cheap() }

func (e *Eagerness) costOf(callee callgraph.Callee) cost.Cost {
	if callee.Func == nil {
		return e.Costs.Of(callee)
	}
	return e.costs.Get(callee.Func)
}

func (e *Eagerness) infer(fn *ssa.Function) cost.Cost {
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

func (e *Eagerness) instruction(instr ssa.Instruction) int {
	call, ok := instr.(*ssa.Call)
	if !ok {
		return e.Costs.Instruction(instr).Most
	}
	if thunk := e.CallGraph.Forced(call.Common()); thunk != nil {
		sources := e.CallGraph.Sources(thunk)
		bodies := e.CallGraph.Runs(sources)
		// With no source at all, the function is not called yet.
		if bodies.Unknown || len(sources.List) == 0 || !ir.All(bodies.Callees, e.isCheap) {
			return cost.Unbounded
		}
		return 1
	}
	if fn := call.Call.StaticCallee(); fn != nil && len(ir.Origin(fn).Blocks) > 0 {
		return e.costOf(callgraph.Callee{Func: ir.Origin(fn)}).Most
	}
	return e.Costs.Instruction(call).Most
}

// Hasten records that a thunk is to go. It refuses if, with those that go
// already, the body would come to make the same thunk again, for ever.
func (e *Eagerness) Hasten(t Thunk) error {
	body, _ := e.CallGraph.Literal(t.Body)
	seen := map[*ssa.Function]bool{nil: true}
	var makes func(fn *ssa.Function) bool
	makes = func(fn *ssa.Function) bool {
		if seen[fn] {
			return false
		}
		seen[fn] = true
		for call := range ir.Calls(fn) {
			targets := e.CallGraph.Triggers(call.Common())
			calleeMakes := func(c callgraph.Callee) bool { return makes(c.Func) }
			if call == t.Call.Call || makes(e.hastened[call]) || slices.ContainsFunc(targets.Callees, calleeMakes) {
				return true
			}
		}
		return false
	}
	if makes(body.Func) {
		return guardsRecursion.Because("it is the last thunk on a recursive cycle, which would not end without it")
	}
	e.hastened[t.Call.Call] = body.Func
	return nil
}
