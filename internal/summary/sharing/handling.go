package sharing

import (
	"go/types"
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// A Handling is the worst that may happen to the memory that a value points to.
type Handling uint8

const (
	// OnlyRead means that nothing can tell the memory from an equal copy.
	OnlyRead Handling = iota
	// PassesError is the same, but that an error in it goes where it cannot be followed.
	PassesError
	// LetGo means that it goes where it cannot be followed.
	LetGo
	// Changed means that it is written to, or compared by identity.
	Changed
)

// Basis returns what sharing a result of type t rests on, if it is handled so.
func (h Handling) Basis(t types.Type) effect.Basis {
	return effect.Basis{Errors: h == PassesError || h > PassesError && holdsError(t)}
}

func holdsError(t types.Type) bool {
	var parts iter.Seq[*types.Var]
	switch u := t.Underlying().(type) {
	case *types.Tuple:
		parts = u.Variables()
	case *types.Struct:
		parts = u.Fields()
	default:
		return ir.IsError(t)
	}
	return slices.ContainsFunc(slices.Collect(parts), func(part *types.Var) bool { return holdsError(part.Type()) })
}

// Handling follows a value through its function, and through the callers that it is returned to.
func (s *Solver) Handling(v ssa.Value) Handling {
	h := s.newWalk()
	h.follow(v)
	return h.worst
}

// ResultHandling follows the values that forcing a thunk gives.
func (s *Solver) ResultHandling(thunk ssa.Value) Handling {
	h := s.newWalk()
	h.followForces(thunk)
	return h.worst
}

type handlingWalk struct {
	*Solver
	seen, errors map[ssa.Value]bool
	worst        Handling
}

func (s *Solver) newWalk() *handlingWalk {
	return &handlingWalk{Solver: s, seen: map[ssa.Value]bool{}, errors: map[ssa.Value]bool{}}
}

func (h *handlingWalk) note(handling Handling) { h.worst = max(h.worst, handling) }

func (h *handlingWalk) follow(v ssa.Value) {
	h.followError(v)
	_, iterator := v.(*ssa.Range)
	if h.seen[v] || !iterator && !h.Effects.HasIdentity(v.Type()) {
		return
	}
	h.seen[v] = true
	for _, user := range ir.Users(v) {
		h.visit(v, user)
	}
}

// followError follows the errors in v. Few are ever changed, but two may be kept, and compared by identity.
func (h *handlingWalk) followError(v ssa.Value) {
	if _, several := v.Type().(*types.Tuple); h.errors[v] || !several && !ir.IsError(v.Type()) {
		return
	}
	h.errors[v] = true
	for _, user := range ir.Users(v) {
		switch user := user.(type) {
		case *ssa.Extract, *ssa.Phi:
			h.followError(user.(ssa.Value))
		case *ssa.Return:
			if h.CallGraph.Escapes(user.Parent()) {
				h.note(PassesError)
			}
			for _, caller := range h.CallGraph.Callers(user.Parent()) {
				if result := caller.Value(); result != nil {
					h.followError(result)
				}
			}
		case *ssa.BinOp:
			if !ir.IsSentinel(user.X) && !ir.IsSentinel(user.Y) {
				h.note(Changed)
			}
		case *ssa.Store:
			if h.Pkg.CellOf(user.Addr) == nil {
				h.note(Changed)
			}
			h.note(PassesError)
		case *ssa.MapUpdate, *ssa.Send:
			h.note(Changed)
		default:
			h.note(PassesError)
		}
	}
}

func (h *handlingWalk) visit(v ssa.Value, user ssa.Instruction) {
	switch user := user.(type) {
	case *ssa.Extract, *ssa.Field, *ssa.FieldAddr, *ssa.Index, *ssa.IndexAddr, *ssa.Lookup, *ssa.Slice,
		*ssa.UnOp, *ssa.Range, *ssa.Next, *ssa.Phi,
		*ssa.ChangeType, *ssa.ChangeInterface, *ssa.MakeInterface, *ssa.TypeAssert, *ssa.Convert:
		h.follow(user.(ssa.Value))
	case *ssa.BinOp:
		if !ir.IsZero(user.X) && !ir.IsZero(user.Y) {
			h.note(Changed)
		}
	case *ssa.Store:
		h.visitStore(v, user)
	case *ssa.MapUpdate:
		if h.note(LetGo); user.Value != v {
			h.note(Changed)
		}
	case *ssa.Return:
		h.followResult(user.Parent())
	case *ssa.Call:
		h.visitCall(v, user)
	default:
		h.note(LetGo)
	}
}

func (h *handlingWalk) visitStore(v ssa.Value, store *ssa.Store) {
	holder, _ := ir.Base(store.Addr).(*ssa.Alloc)
	switch cell := h.Pkg.CellOf(ir.Base(store.Addr)); {
	case store.Addr == v:
		h.note(Changed)
	case holder != nil && ir.KindOf(holder) == ir.VariadicArgs:
		for _, user := range ir.Users(holder) {
			if slice, ok := user.(*ssa.Slice); ok {
				h.follow(slice)
			}
		}
	case cell != nil && !cell.Escapes:
		for _, addr := range cell.Addrs {
			h.followReads(addr)
		}
	default:
		h.note(LetGo)
	}
}

// followReads follows what is read from a variable, or from its parts.
func (h *handlingWalk) followReads(addr ssa.Value) {
	for _, user := range ir.Users(addr) {
		switch user := user.(type) {
		case *ssa.UnOp:
			h.follow(user)
		case *ssa.FieldAddr, *ssa.IndexAddr:
			h.followReads(user.(ssa.Value))
		}
	}
}

func (h *handlingWalk) followResult(fn *ssa.Function) {
	if !h.CallGraph.Escapes(fn) {
		for _, caller := range h.CallGraph.Callers(fn) {
			if result := caller.Value(); result != nil {
				h.follow(result)
			}
		}
		return
	}
	if fn.Parent() == nil {
		h.note(LetGo)
		return
	}
	for _, user := range ir.Users(h.Pkg.Values(fn)[0]) {
		thunk, ok := user.(*ssa.Call)
		if ok && (ir.PrimOf(thunk.Common()) == thunkapi.Delay || ir.PrimOf(thunk.Common()) == thunkapi.OnceValue) {
			h.followForces(thunk)
		} else {
			h.note(LetGo)
		}
	}
}

func (h *handlingWalk) followForces(thunk ssa.Value) {
	forces, all := h.Thunks.DirectForces(thunk)
	for _, force := range forces {
		h.follow(force)
	}
	if !all {
		h.note(LetGo)
	}
}

func (h *handlingWalk) visitCall(v ssa.Value, call *ssa.Call) {
	args := ir.Args(call.Common())
	switch ir.Builtin(call.Common()) {
	case "":
	case "len", "cap":
		return
	case "append", "copy":
		if args[0] == v {
			h.note(Changed)
		} else if elem := ir.Elem(v.Type()); elem == nil || h.Effects.HasIdentity(elem) {
			h.note(LetGo)
		}
		return
	default:
		h.note(Changed)
		return
	}
	targets := h.CallGraph.Targets(call.Common())
	if targets.Unknown || !slices.Contains(args, v) {
		h.note(LetGo)
	}
	for i, arg := range args {
		for _, callee := range targets.Callees {
			if arg == v {
				h.visitArgument(call, callee, i)
			}
		}
	}
}

func (h *handlingWalk) visitArgument(call *ssa.Call, callee callgraph.Callee, i int) {
	if fn := callee.Func; fn != nil && i < len(fn.Params) && len(fn.Blocks) > 0 {
		h.follow(fn.Params[i]) // a comparison is no effect, so the summary would not show it
		return
	}
	e, regions := h.Effects.Of(callee), effect.Direct(i)|effect.Deep(i)
	switch {
	case slices.ContainsFunc(e.Writes, func(write effect.Access) bool { return write.In&regions != 0 }):
		h.note(Changed)
	case e.Flags&effect.Unknown != 0 || e.Keeps&regions != 0, mayCompare(call.Common(), callee, i),
		e.Calls != 0 && h.holdsIdentity(ir.Args(call.Common())[i].Type()):
		h.note(LetGo)
	case e.Holds&regions != 0 || slices.ContainsFunc(e.Returns, func(r effect.Regions) bool { return r&regions != 0 }):
		h.follow(call)
	}
}

// holdsIdentity reports whether a callback that is given the parts of a value of type t could change or compare anything.
func (h *handlingWalk) holdsIdentity(t types.Type) bool {
	_, isSlice := ir.Underlying(t).(*types.Slice)
	return !isSlice || h.Effects.HasIdentity(ir.Elem(t))
}
