package demand

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// A Use is a point where a value is consumed, itself or by way of effect-free
// expressions over it.
type Use struct {
	Instr ssa.Instruction
	// From is, for a use by a phi, the block that it comes from.
	From *ssa.BasicBlock
	// Operand is what Instr takes: the value, or something derived from it.
	Operand ssa.Value
	// Maybe means that it is not needed each time that control gets here.
	Maybe bool
	// Param and Need tell, for an argument that the callee may skip, which it
	// is and when the callee needs it.
	Param int
	Need  Need
	// Lazy tells, for a lazy position, what that is.
	Lazy []Step
}

// Block returns the block in which the use happens.
func (u Use) Block() *ssa.BasicBlock {
	if u.From != nil {
		return u.From
	}
	return u.Instr.Block()
}

// Branches lists the tests whose outcome is known at the use, outermost first.
func (u Use) Branches() []ir.Branch {
	branches := ir.Branches(u.Block())
	slices.Reverse(branches)
	if u.From != nil {
		if last, ok := ir.BranchTo(u.From, u.Instr.Block()); ok {
			branches = append(branches, last)
		}
	}
	return branches
}

// A View says which uses count as needing a value.
type View uint8

const (
	// Plain counts every use but the arguments that a callee may skip.
	Plain View = iota
	// Lazily also leaves out lazy positions.
	Lazily
	// Locally counts every use, and a loop with a use in it as a whole.
	Locally
)

// Uses lists the uses of a value within its function.
type Uses struct {
	List []Use
	// Skip is the end of an ordinary path from the value's definition that
	// does not need it, or nil if there is no such path.
	Skip ssa.Instruction
}

// Uses follows a parameter, or the result of an instruction.
func (s *Solver) Uses(v ssa.Value, view View) Uses {
	return s.uses(v, view, nil, map[*ssa.Phi]bool{})
}

func (s *Solver) uses(v ssa.Value, view View, from *ssa.BasicBlock, phis map[*ssa.Phi]bool) Uses {
	t := &tracer{Solver: s, origin: v, view: view, phis: phis, seen: map[ssa.Value]bool{}}
	t.follow(v)
	return Uses{t.list, s.FindSkip(v, from, t.list, view == Locally)}
}

type tracer struct {
	*Solver
	origin ssa.Value
	view   View
	phis   map[*ssa.Phi]bool // whether each is always needed
	seen   map[ssa.Value]bool
	list   []Use
}

func (t *tracer) follow(v ssa.Value) {
	if t.seen[v] {
		return
	}
	t.seen[v] = true
	for _, user := range ir.Users(v) {
		t.visit(v, user)
	}
}

func (t *tracer) need(v ssa.Value, user ssa.Instruction) {
	t.list = append(t.list, Use{Instr: user, Operand: v})
}

func (t *tracer) visit(v ssa.Value, user ssa.Instruction) {
	switch user := user.(type) {
	case *ssa.Phi:
		t.visitPhi(v, user)
	case *ssa.Store:
		t.visitStore(v, user)
	case *ssa.MapUpdate:
		t.visitMapUpdate(v, user)
	case ssa.CallInstruction:
		t.visitCall(v, user)
	case *ssa.MakeClosure:
		if steps := t.lazyClosure(user); steps != nil {
			t.list = append(t.list, Use{Instr: user, Operand: v, Maybe: true, Lazy: steps})
		} else {
			t.follow(user)
		}
	case *ssa.UnOp:
		if user.Op == token.ARROW {
			t.need(v, user)
		} else {
			t.follow(user)
		}
	case *ssa.Select:
		t.need(v, user)
	case ssa.Value:
		t.follow(user)
	default:
		t.need(v, user)
	}
}

func (t *tracer) lazyClosure(closure *ssa.MakeClosure) []Step {
	if t.view != Lazily {
		return nil
	}
	return t.Delayed(closure.Fn.(*ssa.Function))
}

func (t *tracer) visitPhi(v ssa.Value, phi *ssa.Phi) {
	for i, incoming := range phi.Edges {
		if incoming != v {
			continue
		}
		from := phi.Block().Preds[i]
		always, known := t.phis[phi]
		if !known && t.view != Locally {
			t.phis[phi] = true // round a loop, it is needed if it is needed elsewhere
			always = t.uses(phi, t.view, from, t.phis).Skip == nil
			t.phis[phi] = always
		}
		t.list = append(t.list, Use{Instr: phi, From: from, Operand: v, Maybe: !always && t.view != Locally})
	}
}

// visitStore goes on with a local variable or literal that the value is put in.
func (t *tracer) visitStore(v ssa.Value, store *ssa.Store) {
	holder, local := ir.Base(store.Addr).(*ssa.Alloc)
	ret, returns := ir.Last(store.Block()).(*ssa.Return)
	loadsIt := func(result ssa.Value) bool { return ir.Loaded(result) == store.Addr }
	switch {
	case returns && slices.Contains(ir.Results(ret), v) && slices.ContainsFunc(ret.Results, loadsIt):
		t.need(v, ret) // a function with a defer keeps its results in memory
	case store.Val != v && local && holder != t.origin: // another part of a holder is set
	case store.Val == v && local && t.isPrivate(holder, store):
		t.follow(holder)
	default:
		t.need(v, store)
	}
}

// visitMapUpdate goes on with a map literal that the value is put in.
func (t *tracer) visitMapUpdate(v ssa.Value, update *ssa.MapUpdate) {
	literal, local := update.Map.(*ssa.MakeMap)
	graph := t.Pkg.Graph(update.Parent())
	usesEarlier := func(user ssa.Instruction) bool { return !is[*ssa.MapUpdate](user) && graph.Dominates(user, update) }
	if local && literal.Block() == update.Block() && !slices.ContainsFunc(ir.Users(literal), usesEarlier) {
		t.follow(literal)
	} else {
		t.need(v, update)
	}
}

// isPrivate reports whether all that can see a store comes after it, in the same turn of any loop.
func (t *tracer) isPrivate(holder *ssa.Alloc, store *ssa.Store) bool {
	graph := t.Pkg.Graph(holder.Parent())
	if graph.Loop(holder.Block()) != graph.Loop(store.Block()) {
		return false
	}
	unnamed := slices.Contains([]ir.AllocKind{ir.Literal, ir.VariadicArgs, ir.SliceLiteral}, ir.KindOf(holder))
	return ir.All(ir.Users(holder), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.FieldAddr, *ssa.IndexAddr, *ssa.UnOp:
			return !t.Pkg.CellOf(holder).Escapes || unnamed
		case *ssa.Store:
			if user.Addr == holder {
				return true
			}
		}
		return !graph.ReachesAvoiding(user, store, holder)
	})
}

func (t *tracer) visitCall(v ssa.Value, instr ssa.CallInstruction) {
	call, plain := instr.(*ssa.Call)
	if !plain || instr.Common().Value == v && !instr.Common().IsInvoke() || t.CallGraph.Forced(instr.Common()) == v {
		t.need(v, instr)
		return
	}
	strict := t.view == Locally
	for i, arg := range ir.Args(call.Common()) {
		if arg != v || strict {
			continue
		}
		if use, skipped := t.argument(call, i); skipped {
			t.list = append(t.list, use)
		} else {
			strict = true
		}
	}
	switch {
	case !strict:
	case t.Computes(call) && !t.validates(call) && len(ir.Users(call)) > 0:
		t.follow(call)
	default:
		t.need(v, call)
	}
}

// argument returns the use by a callee that may not need its i'th argument.
func (t *tracer) argument(call *ssa.Call, i int) (Use, bool) {
	use := Use{Instr: call, Operand: ir.Args(call.Common())[i], Maybe: true, Param: i}
	if t.view == Lazily {
		if use.Lazy = t.lazyArgument(call, i); use.Lazy != nil {
			return use, true
		}
	}
	if ir.PrimOf(call.Common()) != thunkapi.None {
		return use, false
	}
	use.Need = t.NeedAt(call, i)
	// Through a mere expression, it is better to see what becomes of the result.
	return use, use.Need.Skipped && (use.Need.Reason != Unclear || t.view == Lazily || !t.Computes(call))
}

// validates reports whether a call may panic on purpose, in the body of its callee or just below.
func (t *tracer) validates(call *ssa.Call) bool {
	cause, raises := t.Effects.Call(call).Cause(effect.Raises)
	return raises && len(cause.Via) <= 1
}
