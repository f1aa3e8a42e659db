package demand

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/fixpoint"
)

// A Usage says how often a thunk is forced, a function called, or the Do of a
// sync.Once reached. Always and Most are the ends of Sestoft's interval. The
// zero Usage is that of unknown code.
type Usage struct {
	// Always means that every ordinary path does so.
	Always bool
	Most   Count
	// Confined means that the value is not stored, sent, returned, or given to another goroutine.
	Confined bool
	// Order is known only for a lazy.Thunk.
	Order Order
}

// A Count is an upper bound.
type Count uint8

// The counts, from the weakest claim to the strongest.
const (
	Many Count = iota
	One
	None
)

// times returns the count of doing something c times, each of which counts d.
func (c Count) times(d Count) Count {
	if c == None || d == None {
		return None
	}
	return min(c, d)
}

// Never reports whether nothing can force the value.
func (u Usage) Never() bool { return u.Confined && u.Most == None }

// either returns what holds of both usages.
func (u Usage) either(v Usage) Usage {
	return Usage{u.Always && v.Always, min(u.Most, v.Most), u.Confined && v.Confined, min(u.Order, v.Order)}
}

// certain is the strongest usage, from which a recursion starts: it forces its
// thunk if every way out of it does, and never does if no step does.
var certain = Usage{Always: true, Most: None, Confined: true, Order: AtOnce}

// A handle is a value whose usage is followed.
type handle struct {
	value ssa.Value
	// returns means that it is followed into the callers of a function that returns it.
	returns bool
}

func (h handle) owner() *ssa.Function { return h.value.Parent() }

// isSuspended reports whether values of type t are work that has yet to run.
func isSuspended(t types.Type) bool { return thunkapi.IsThunk(t) || ir.IsFunc(t) }

// pointsToOnce reports whether t is a pointer to a sync.Once, or to a struct that has one.
func pointsToOnce(t types.Type) bool { return ir.Deref(t) != t && thunkapi.HoldsOnce(ir.Deref(t)) }

func (s *Solver) usageEquations() fixpoint.Equations[handle, Usage] {
	return fixpoint.Equations[handle, Usage]{
		Start:  func(handle) Usage { return certain },
		GiveUp: func(handle) Usage { return Usage{} },
		Eval:   s.inferUsage,
		Equal:  func(a, b Usage) bool { return a == b },
	}
}

// Usage follows a thunk, a function or the address of a Once from where it is
// defined. For a captured variable, it follows the value in it.
func (s *Solver) Usage(v ssa.Value) Usage { return s.usages.Get(handle{value: v}) }

// FinalUsage is like Usage, but goes on with what the callers do with a value that is returned.
func (s *Solver) FinalUsage(v ssa.Value) Usage { return s.usages.Get(handle{v, true}) }

// UsageOf returns the usage of the i'th parameter that all the targets have in common.
func (s *Solver) UsageOf(targets callgraph.Targets, i int) Usage { return s.usageOf(targets, i, false) }

func (s *Solver) usageOf(targets callgraph.Targets, i int, returns bool) Usage {
	if targets.Unknown || len(targets.Callees) == 0 {
		return Usage{}
	}
	all := certain
	for _, callee := range targets.Callees {
		var u Usage
		switch fn := callee.Func; {
		case fn != nil && i < len(fn.Params):
			u = s.usages.Get(handle{fn.Params[i], returns})
			// It may be a stub, whose twin under another build tag does more.
			if u.Never() && fn.Object() != nil && s.Pkg.Unseen(fn.Name()) {
				u = Usage{}
			}
		case fn != nil:
		case callee.Library() != nil:
			u.Always = true
		default:
			u = s.imported(callee).param(i).Usage
		}
		all = all.either(u)
	}
	return all
}

func (s *Solver) inferUsage(h handle) Usage {
	forcings := s.forcings(h)
	u := Usage{Confined: ir.All(forcings, func(f Forcing) bool { return f.Confined })}
	if u.Confined {
		u.Most = s.most(h.value, forcings)
	}
	if len(forcings) == 0 {
		return u
	}
	if t := h.value.Type(); thunkapi.IsThunk(t) || thunkapi.IsThunk(ir.Deref(t)) {
		u.Order = s.order(h.value, forcings)
	}
	u.Always = u.Order > Perhaps || s.AlwaysAmong(h.value, forcings)
	return u
}

// AlwaysAmong reports whether every ordinary path from v's definition forces it by one of the forcings.
func (s *Solver) AlwaysAmong(v ssa.Value, forcings []Forcing) bool {
	var uses []Use
	for _, f := range forcings {
		if f.Always {
			uses = append(uses, Use{Instr: f.Instr, From: f.From})
		}
	}
	start, _ := s.definition(v)
	if s.Paths.Paths(v.Parent()).Failing(start) { // no path is ordinary
		return slices.ContainsFunc(uses, func(use Use) bool { return use.Block() == start })
	}
	return len(uses) > 0 && s.FindSkip(v, nil, uses, false) == nil && !s.mayIdle(start, uses)
}

// definition returns the block that defines v, and the index of the next instruction.
func (s *Solver) definition(v ssa.Value) (*ssa.BasicBlock, int) {
	if def, ok := v.(ssa.Instruction); ok {
		return def.Block(), s.Pkg.Graph(v.Parent()).Index(def) + 1
	}
	return v.Parent().Blocks[0], 0
}

// mayIdle reports whether a path from start can go round a loop that never
// ends, as that of a server, and pass none of the uses.
func (s *Solver) mayIdle(start *ssa.BasicBlock, uses []Use) bool {
	graph, paths := s.Pkg.Graph(start.Parent()), s.Paths.Paths(start.Parent())
	endless := func(loop *ir.Loop) bool {
		return ir.All(graph.Order(), func(b *ssa.BasicBlock) bool {
			leaves := func(succ *ssa.BasicBlock) bool { return !loop.Contains(succ) && paths.Ordinary(b, succ) }
			return !loop.Contains(b) || !slices.ContainsFunc(b.Succs, leaves)
		})
	}
	used := map[edge]bool{} // an edge from nil stands for a use in the block
	for _, use := range uses {
		used[edge{use.From, use.Instr.Block()}] = true
	}
	seen := map[*ssa.BasicBlock]bool{}
	var idles func(b *ssa.BasicBlock) bool
	idles = func(b *ssa.BasicBlock) bool {
		if seen[b] || used[edge{nil, b}] {
			return false
		}
		seen[b] = true
		return slices.ContainsFunc(b.Succs, func(succ *ssa.BasicBlock) bool {
			if !paths.Ordinary(b, succ) {
				return false
			}
			return succ.Dominates(b) && endless(graph.Loop(succ)) || !used[edge{b, succ}] && idles(succ)
		})
	}
	return idles(start)
}

// most returns how often the forcings can force v before it is defined anew.
func (s *Solver) most(v ssa.Value, forcings []Forcing) Count {
	var points, barriers []ssa.Instruction
	for _, f := range forcings {
		if f.Most == Many || len(points) == limits.ComparedForcings {
			return Many
		}
		if f.Most == One {
			points = append(points, f.point())
		}
	}
	if def, ok := v.(ssa.Instruction); ok {
		barriers = append(barriers, def)
	}
	graph := s.Pkg.Graph(v.Parent())
	for i, first := range points {
		for j, later := range points {
			if i != j && first == later || graph.ReachesAvoiding(first, later, barriers...) {
				return Many
			}
		}
	}
	if len(points) == 0 {
		return None
	}
	return One
}
