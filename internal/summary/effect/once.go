package effect

import (
	"cmp"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// This file finds the caches that a sync.Once fills.

// A cache is a slot that is set only in the body of a sync.Once, and read only after its Do.
type cache struct {
	once slot
	// stores are all that give it a value, a composite literal's included.
	stores []*ssa.Store
}

// A slot is a struct field, or a package or captured variable.
type slot struct {
	field    *types.Var
	variable ssa.Value
}

// IsMemoized reports whether addr is a cache. Nobody can tell when that is filled.
func (s *Solver) IsMemoized(addr ssa.Value) bool {
	memoized := s.findConstants().memoized
	return memoized != nil && memoized[s.slotOf(addr)] != nil
}

// filling returns the stores whose values a load may yield, if it is of a cache
// that its own function is filling. Until that returns, nobody else sees them.
func (s *Solver) filling(load *ssa.UnOp) []*ssa.Store {
	if !s.IsMemoized(load.X) {
		return nil
	}
	stores := s.constants.memoized[s.slotOf(load.X)].stores
	if !ir.All(stores, func(store *ssa.Store) bool {
		return store.Parent() == load.Parent() && s.pkg.SameVariable(store.Addr, load.X)
	}) {
		return nil
	}
	return stores
}

func (s *Solver) slotOf(addr ssa.Value) slot {
	switch addr := addr.(type) {
	case *ssa.FieldAddr, *ssa.Field:
		if field := ir.Field(addr); !s.pkg.Open(field) {
			return slot{field: field}
		}
	case *ssa.Global:
		if obj := addr.Object(); obj != nil && !s.pkg.Open(obj) {
			return slot{variable: addr}
		}
	default:
		if cell := s.pkg.CellOf(addr); cell != nil {
			return slot{variable: cell.Allocs[0]}
		}
	}
	return slot{}
}

// belongsTo reports whether there is one of the slot at addr for each Once. A
// counter in a package variable is no cache of a Once that each object has.
func (s *Solver) belongsTo(addr ssa.Value, once slot, body *ssa.Function) bool {
	at := s.slotOf(addr)
	switch {
	case at.field != nil:
		owner := ir.Holder(addr)
		if once.field == nil {
			return isGlobal(once.variable) && isGlobal(ir.Base(owner))
		}
		fields, _ := ir.Underlying(ir.Deref(owner.Type())).(*types.Struct)
		hasOnce := slices.ContainsFunc(slices.Collect(fields.Fields()), func(field *types.Var) bool { return field.Origin() == once.field })
		return hasOnce && s.isInput(owner, body) && !s.isPrintedWhole(owner.Type())
	case at.variable == nil || once.variable == nil:
		return false
	case isGlobal(at.variable) || isGlobal(once.variable):
		return isGlobal(at.variable) && isGlobal(once.variable)
	}
	return at.variable.Parent() == once.variable.Parent() && s.outlives(once.variable.(*ssa.Alloc), at.variable)
}

// isInput reports whether v is what a body was given, and not something that this leads to.
func (s *Solver) isInput(v ssa.Value, body *ssa.Function) bool {
	_, captured := cmp.Or(ir.Loaded(v), v).(*ssa.FreeVar)
	return captured || len(body.Params) > 0 && s.pkg.Resolve(v) == body.Params[0]
}

func (s *Solver) findMemoized(onces []*ssa.Call) map[slot]*cache {
	bodies := map[*ssa.Function]slot{}
	memoized := map[slot]*cache{}
	for _, do := range onces {
		body, once := s.bodyOf(do), s.slotOf(do.Call.Args[0])
		if body == nil || !s.constants.plainOnces[do] {
			continue
		}
		bodies[body] = once
		for instr := range ir.Instructions(body) {
			if store, ok := instr.(*ssa.Store); ok && s.belongsTo(store.Addr, once, body) {
				memoized[s.slotOf(store.Addr)] = &cache{once: once}
			}
		}
	}
	afterDo := func(instr ssa.Instruction, addr ssa.Value, once slot) bool {
		if bodies[instr.Parent()] == once {
			return ir.Field(addr) == nil || once.field != nil && s.isInput(ir.Holder(addr), instr.Parent()) || isGlobal(ir.Base(addr))
		}
		_, reads := instr.(*ssa.UnOp)
		return reads && slices.ContainsFunc(onces, func(do *ssa.Call) bool {
			return do.Parent() == instr.Parent() && s.slotOf(do.Call.Args[0]) == once &&
				s.sharesOwner(do.Call.Args[0], addr) &&
				s.pkg.Graph(do.Parent()).Dominates(do, instr)
		})
	}
	for _, fn := range s.pkg.Funcs {
		for instr := range ir.Instructions(fn) {
			if t := copiedWhole(instr); t != nil && len(memoized) > 0 {
				maps.DeleteFunc(memoized, func(at slot, _ *cache) bool { return at.field != nil && hasField(t, at.field) })
			}
			if field, ok := instr.(*ssa.Field); ok {
				delete(memoized, s.slotOf(field))
			}
			for _, operand := range instr.Operands(nil) {
				if *operand == nil {
					continue
				}
				at := s.slotOf(*operand)
				if c := memoized[at]; c != nil && !afterDo(instr, *operand, c.once) && !initializes(instr, *operand) {
					delete(memoized, at)
				}
			}
			if store, ok := instr.(*ssa.Store); ok {
				at := s.slotOf(store.Addr)
				if c := memoized[at]; c != nil {
					c.stores = append(c.stores, store)
				} else if slices.ContainsFunc(s.storedTypes(store), thunkapi.HoldsOnce) { // it is reset, so its body may run again
					maps.DeleteFunc(memoized, func(_ slot, c *cache) bool { return c.once == at || s.overwritesField(store, c.once.field) })
				}
			}
		}
	}
	return memoized
}

// bodyOf returns the function that a call of Do runs, if nothing else runs it.
func (s *Solver) bodyOf(do *ssa.Call) *ssa.Function {
	targets := s.callGraph.Runs(s.callGraph.Sources(ir.Body(do.Common())))
	if targets.Unknown || len(targets.Callees) != 1 {
		return nil
	}
	body := targets.Callees[0].Func
	if body == nil || len(s.callGraph.Callers(body)) > 0 {
		return nil
	}
	if body.Parent() != nil {
		return body
	}
	// For a method value, body only passes the call on.
	obj, _ := body.Object().(*types.Func)
	mentions := 0
	for _, used := range s.pkg.Info.Uses {
		if fn, ok := used.(*types.Func); ok && obj != nil && fn.Origin() == obj.Origin() {
			mentions++
		}
	}
	if mentions != 1 || s.pkg.Open(obj) {
		return nil
	}
	declared := s.callGraph.Declared(obj).Func
	if !ir.All(s.callGraph.Callers(declared), func(call ssa.CallInstruction) bool { return call.Parent() == body }) {
		return nil
	}
	return declared
}

// initializes reports whether instr only captures addr, or fills it in a composite literal.
func initializes(instr ssa.Instruction, addr ssa.Value) bool {
	if _, captures := instr.(*ssa.MakeClosure); captures {
		return true
	}
	store, ok := instr.(*ssa.Store)
	literal, _ := ir.Base(addr).(*ssa.Alloc)
	return ok && store.Addr == addr && literal != nil && ir.KindOf(literal) == ir.Literal
}

// sharesOwner reports whether a cache at addr is the one that goes with a Once: a field of
// the same object, or of a package variable if the Once is no field.
func (s *Solver) sharesOwner(once, addr ssa.Value) bool {
	if ir.Field(once) == nil {
		return ir.Field(addr) == nil || isGlobal(ir.Base(addr))
	}
	return s.pkg.SameVariable(ir.Holder(once), ir.Holder(addr))
}
