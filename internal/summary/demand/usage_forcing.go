package demand

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// A Forcing is a point of a function that may force a value, or lets go of it.
type Forcing struct {
	Instr ssa.Instruction
	// From is, for a phi that takes the value over, the block that it comes from.
	From *ssa.BasicBlock
	// Usage is what happens each time that control gets here.
	Usage
}

func (f Forcing) point() ssa.Instruction {
	if f.From != nil {
		return ir.Last(f.From)
	}
	return f.Instr
}

// forcedHere is the usage of a force.
var forcedHere = Usage{Always: true, Most: One, Confined: true, Order: AtOnce}

// Forcings lists the points from which the [Usage] of v is worked out.
func (s *Solver) Forcings(v ssa.Value) []Forcing { return s.forcings(handle{value: v}) }

// DirectForces returns the calls that force the thunk itself, and reports whether nothing else can.
func (s *Solver) DirectForces(thunk ssa.Value) (forces []*ssa.Call, all bool) {
	all = true
	for _, f := range s.Forcings(thunk) {
		if call, ok := f.Instr.(*ssa.Call); ok && s.forcesThunk(call, thunk) {
			forces = append(forces, call)
		} else if !f.Never() {
			all = false
		}
	}
	return forces, all
}

func (s *Solver) forcesThunk(call *ssa.Call, thunk ssa.Value) bool {
	forced := s.CallGraph.Forced(call.Common())
	return forced != nil && s.Pkg.Resolve(forced) == thunk
}

func (s *Solver) forcings(h handle) []Forcing {
	f := &forcingFinder{Solver: s, returns: h.returns, open: map[ssa.Value]bool{}}
	captured, ok := h.value.(*ssa.FreeVar)
	if ok && captured.Parent().Parent() != nil && !pointsToOnce(captured.Type()) {
		return f.ofVariable(captured, nil)
	}
	return f.ofValue(h.value)
}

type forcingFinder struct {
	*Solver
	returns bool
	open    map[ssa.Value]bool // those being followed
}

func (f *forcingFinder) usage(v ssa.Value) Usage { return f.usages.Get(handle{v, f.returns}) }

func (f *forcingFinder) ofValue(v ssa.Value) []Forcing {
	if f.open[v] { // a closure that calls itself, or a variable that is assigned its own value
		return []Forcing{{Instr: v.Parent().Blocks[0].Instrs[0], Usage: Usage{Most: Many, Confined: true}}}
	}
	f.open[v] = true
	defer delete(f.open, v)
	var list []Forcing
	users := ir.Users(v)
	for i, user := range users {
		if !slices.Contains(users[:i], user) {
			list = append(list, f.atUser(v, user)...)
		}
	}
	return list
}

func (f *forcingFinder) atUser(v ssa.Value, user ssa.Instruction) []Forcing {
	switch user := user.(type) {
	case ssa.CallInstruction:
		return f.atCall(v, user)
	case *ssa.ChangeType:
		return f.ofValue(user)
	case *ssa.MakeClosure:
		return f.atClosure(v, user)
	case *ssa.Phi:
		var list []Forcing
		for i, incoming := range user.Edges {
			if incoming == v {
				list = append(list, Forcing{user, user.Block().Preds[i], f.usage(user)})
			}
		}
		return list
	case *ssa.Store:
		if user.Val != v {
			return nil
		}
		if cell := f.Pkg.CellOf(user.Addr); cell != nil && !cell.Escapes && cell.Allocs[0].Parent() == user.Parent() {
			return f.ofCell(cell, user)
		}
	case *ssa.FieldAddr:
		if pointsToOnce(user.Type()) {
			return f.ofValue(user)
		}
		if pointsToOnce(v.Type()) {
			return nil
		}
	case *ssa.BinOp:
		if !thunkapi.IsThunk(v.Type()) {
			return nil
		}
	case *ssa.Return:
		if f.returns && len(user.Results) == 1 {
			return []Forcing{{Instr: user, Usage: f.inCallers(user.Parent())}}
		}
	}
	return []Forcing{{Instr: user}}
}

func (f *forcingFinder) inCallers(fn *ssa.Function) Usage {
	callers := f.CallGraph.Callers(fn)
	if f.CallGraph.Escapes(fn) || len(callers) == 0 || fn.Recover != nil {
		return Usage{}
	}
	all := certain
	for _, caller := range callers {
		if caller.Value() == nil {
			return Usage{}
		}
		all = all.either(f.usage(caller.Value()))
	}
	return all
}

// ofCell follows the value that a store puts in a local variable.
func (f *forcingFinder) ofCell(cell *ir.Cell, store *ssa.Store) []Forcing {
	var list []Forcing
	for _, addr := range cell.Addrs {
		if addr.Parent() == store.Parent() {
			list = append(list, f.ofVariable(addr, store)...)
		}
	}
	// The variable need not hold this value when it is read.
	if cell.Value() == nil {
		for i := range list {
			list[i].Always, list[i].Order = false, Perhaps
		}
	}
	return list
}

// ofVariable follows what is read from a variable, after the given store if there is one.
func (f *forcingFinder) ofVariable(addr ssa.Value, store *ssa.Store) []Forcing {
	var list []Forcing
	graph := f.Pkg.Graph(addr.Parent())
	for _, user := range ir.Users(addr) {
		var found []Forcing
		switch user := user.(type) {
		case *ssa.Store, *ssa.Phi:
		case *ssa.UnOp:
			found = f.ofValue(user)
		case *ssa.MakeClosure:
			found = f.atClosure(addr, user)
		default:
			found = []Forcing{{Instr: user}}
		}
		for _, forcing := range found {
			if store != nil && !graph.Dominates(store, user) {
				forcing.Always, forcing.Order = false, Perhaps
			}
			list = append(list, forcing)
		}
	}
	return list
}

// atClosure puts what a closure does with v wherever that closure is run.
func (f *forcingFinder) atClosure(v ssa.Value, closure *ssa.MakeClosure) []Forcing {
	inner := f.usage(closure.Fn.(*ssa.Function).FreeVars[slices.Index(closure.Bindings, v)])
	switch {
	case inner.Never():
		return nil
	case !inner.Confined:
		return []Forcing{{Instr: closure}}
	case ir.IsLoopBody(closure.Fn.(*ssa.Function)):
		return []Forcing{{Instr: closure, Usage: Usage{Always: inner.Always, Confined: true}}}
	}
	list := f.ofValue(closure)
	for i, run := range list {
		list[i].Usage = run.either(inner)
		list[i].Most = run.Most.times(inner.Most)
	}
	return list
}

func (f *forcingFinder) atCall(v ssa.Value, instr ssa.CallInstruction) []Forcing {
	call := instr.Common()
	var list []Forcing
	add := func(u Usage) {
		switch instr.(type) {
		case *ssa.Go:
			u = Usage{}
		case *ssa.Defer:
			u.Order = Perhaps
		}
		list = append(list, Forcing{Instr: instr, Usage: u})
	}
	switch prim := ir.PrimOf(call); {
	case prim == thunkapi.Force || prim == thunkapi.OnceDo && call.Args[0] == v:
		add(forcedHere)
	case prim == thunkapi.OnceDo:
		add(Usage{Most: One, Confined: true})
	case prim.Delays() && prim != thunkapi.Try && instr.Value() != nil:
		return f.asBody(instr.Value())
	case prim != thunkapi.None:
		add(Usage{})
	default:
		if call.Value == v && !call.IsInvoke() {
			add(forcedHere)
		}
		for i, arg := range ir.Args(call) {
			if arg == v {
				add(f.asArgument(call, i))
			}
		}
	}
	return list
}

// asBody follows the body of a thunk. It runs where the thunk is forced, but only once.
func (f *forcingFinder) asBody(thunk *ssa.Call) []Forcing {
	list := f.ofValue(thunk)
	once := Usage{Most: None, Confined: true}
	for i := range list {
		if list[i].Most != None {
			once.Most, list[i].Most = One, None
		}
	}
	return append(list, Forcing{Instr: thunk, Usage: once})
}

func (f *forcingFinder) asArgument(call *ssa.CallCommon, i int) Usage {
	if t := ir.Args(call)[i].Type(); !isSuspended(t) && !pointsToOnce(t) {
		if f.IsForce(call) { // the accessor of a struct that wraps a thunk
			return forcedHere
		}
		return Usage{}
	}
	u := f.usageOf(f.CallGraph.Targets(call), i, f.returns)
	if !u.Always && call.StaticCallee() == nil {
		u.Always = f.usageOf(f.Likely(call), i, f.returns).Always
	}
	return u
}
