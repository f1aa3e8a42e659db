package unshared

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// This file finds a hand-made cache in a copy of a struct:
//
//	func (r route) Label() string {
//		if r.label == "" {
//			r.label = spell(r.stops) // lost on return
//		}
//		return r.label
//	}

const (
	onlyDefault finding.Rule = "only-a-default"
	copyLivesOn finding.Rule = "copy-lives-on"
)

// A cache is a test that a field is unset, and the stores into the same struct that follow from it.
type cache struct {
	unset  ir.Branch
	tested *types.Var
	store  *ssa.Store // of the value, where there is also a flag
}

// A CopiedCache is a cache that is filled in a local copy of a struct.
type CopiedCache struct {
	// Node is the assignment, or the call of a method that has it.
	Node ast.Node
	cache
	variable *ssa.Alloc
	fill     ssa.Instruction
}

// CopiedCaches lists the caches in the copies that fn has: a receiver, a parameter, the variable of a loop.
func (c *Checker) CopiedCaches(fn *ssa.Function) (list []CopiedCache) {
	for instr := range ir.Instructions(fn) {
		variable, ok := instr.(*ssa.Alloc)
		if !ok || !isCopy(variable) {
			continue
		}
		for _, own := range c.cachesIn(variable) {
			if stmt := c.assignmentOf(own.store); stmt != nil {
				list = append(list, CopiedCache{stmt, own, variable, own.store})
			}
		}
		for _, user := range ir.Users(variable) {
			call, ok := c.CallOf(user)
			if !ok || call.Common().StaticCallee() == nil {
				continue
			}
			params := ir.Origin(call.Common().StaticCallee()).Params
			if i := slices.Index(call.Common().Args, ssa.Value(variable)); i >= 0 && i < len(params) {
				if lent := c.cachesIn(params[i]); len(lent) > 0 {
					list = append(list, CopiedCache{call.Expr, lent[0], variable, call.Call})
				}
			}
		}
	}
	return list
}

func (c *Checker) assignmentOf(store *ssa.Store) ast.Node {
	if at, ok := c.IR.Find(store.Pos(), store.Pos()+1); ok {
		for stmt := range at.Enclosing((*ast.AssignStmt)(nil)) {
			return stmt.Node()
		}
	}
	return nil
}

// CheckCache finds a cache that is lost with the copy that holds it.
func (c *Checker) CheckCache(k CopiedCache) (*refactor.Proposal, error) {
	name, field := ir.VariableName(k.variable), ir.Field(k.store.Addr)
	if err := c.Worth.AfterStart(k.fill); err != nil {
		return nil, err
	}
	if c.livesOn(k) {
		return nil, copyLivesOn.Because("%s is returned, stored, passed on or asked again after that", name)
	}
	if c.isSupplied(k.tested) {
		return nil, onlyDefault.Because("other code may set %s, so this is a default for one call", k.tested.Name())
	}
	if !c.savesWork(k.cache) && !c.isMemoTable(k.store) {
		return nil, onlyDefault.Because("what it stores is cheap to make")
	}
	advice := "use a pointer"
	if fn := k.variable.Parent(); fn.Signature.Recv() != nil && fn.Signature.Recv().Pos() == k.variable.Pos() {
		advice = "give " + fn.Name() + " a pointer receiver"
	}
	f := checkkit.FindingAt(k.Node, settings.Unshared, fmt.Sprintf(
		"%s is a copy, so what is remembered in its field %s is lost, and the work is done each time; %s", name, field.Name(), advice))
	f.Flow = append(f.Flow, finding.Step(k.variable.Pos(), "the copy is made here"))
	f.Fix = func(*edit.Program) (*edit.Change, error) {
		return nil, refactor.NoRewrite.Because("a value that lasts could go stale, or be raced for")
	}
	return f, nil
}

// cachesIn returns the caches in the struct at an address.
func (c *Checker) cachesIn(holder ssa.Value) (list []cache) {
	stores := fieldStores(holder)
	slices.SortFunc(stores, func(a, b *ssa.Store) int { return int(a.Pos() - b.Pos()) })
	for _, store := range stores {
		if _, isConst := store.Val.(*ssa.Const); isConst {
			continue
		}
		for _, branch := range ir.Branches(store.Block()) {
			tested := unsetField(branch, holder)
			sets := func(s *ssa.Store) bool { return ir.Field(s.Addr) == tested && follows(s.Block(), branch) }
			isKnown := slices.ContainsFunc(list, func(k cache) bool { return k.unset == branch || k.store == store })
			if tested != nil && !isKnown && slices.ContainsFunc(stores, sets) {
				list = append(list, cache{branch, tested, store})
			}
		}
	}
	return list
}

func follows(b *ssa.BasicBlock, branch ir.Branch) bool {
	return slices.Contains(ir.Branches(b), branch)
}

// fieldStores returns the stores into the fields of the struct at an address, but not behind its pointers.
func fieldStores(addr ssa.Value) (stores []*ssa.Store) {
	for _, user := range ir.Users(addr) {
		switch user := user.(type) {
		case *ssa.FieldAddr:
			stores = append(stores, fieldStores(user)...)
		case *ssa.Store:
			if _, isField := addr.(*ssa.FieldAddr); isField && user.Addr == addr {
				stores = append(stores, user)
			}
		}
	}
	return stores
}

// unsetField returns the field of holder that a branch finds false, zero or empty, or nil.
func unsetField(branch ir.Branch, holder ssa.Value) *types.Var {
	v, isSet := branch.If.Cond, branch.Taken
	if op, ok := v.(*ssa.BinOp); ok && ir.IsZero(op.Y) && (op.Op == token.EQL || op.Op == token.NEQ || op.Op == token.GTR) {
		v, isSet = op.X, isSet == (op.Op != token.EQL)
	}
	if call, ok := v.(*ssa.Call); ok && ir.Builtin(call.Common()) == "len" {
		v = call.Call.Args[0]
	}
	if addr, ok := ir.Loaded(v).(*ssa.FieldAddr); ok && !isSet && ir.Base(addr) == holder {
		return ir.Field(addr)
	}
	return nil
}

// livesOn reports whether what is stored in a copy can be of use to a later test.
func (c *Checker) livesOn(k CopiedCache) bool {
	var births, uses []ssa.Instruction
	for _, user := range ir.Users(k.variable) {
		switch user := user.(type) {
		case *ssa.FieldAddr:
		case *ssa.UnOp, *ssa.Call:
			uses = append(uses, user)
		case *ssa.Store:
			if user.Addr != k.variable {
				return true
			}
			births = append(births, user)
		default:
			return true
		}
	}
	if k.fill == k.store {
		uses = append(uses, k.unset.If)
	}
	graph := c.IR.Graph(k.variable.Parent())
	return k.variable.Heap && c.isKept(k.variable) ||
		slices.ContainsFunc(uses, func(use ssa.Instruction) bool { return graph.ReachesAvoiding(k.fill, use, births...) })
}

// isKept reports whether a function that is given the address of a variable may keep it.
func (c *Checker) isKept(variable *ssa.Alloc) bool {
	return slices.ContainsFunc(ir.Users(variable), func(user ssa.Instruction) bool {
		call, ok := user.(*ssa.Call)
		if !ok {
			return false
		}
		callee := call.Call.StaticCallee()
		i := slices.Index(call.Call.Args, ssa.Value(variable))
		return callee == nil || i < 0 || i >= len(ir.Origin(callee).Params) || !c.onlyLooksInto(ir.Origin(callee).Params[i], 0)
	})
}

// onlyLooksInto reports whether a function just selects fields of a parameter, and calls others that do so.
func (c *Checker) onlyLooksInto(param *ssa.Parameter, depth int) bool {
	return ir.All(ir.Users(param), func(user ssa.Instruction) bool {
		call, isCall := user.(*ssa.Call)
		if !isCall || call.Call.StaticCallee() == nil || depth == limits.CalleesOfCopy {
			_, selects := user.(*ssa.FieldAddr)
			return selects
		}
		params, i := ir.Origin(call.Call.StaticCallee()).Params, slices.Index(call.Call.Args, ssa.Value(param))
		return i >= 0 && i < len(params) && c.onlyLooksInto(params[i], depth+1)
	})
}

// isSupplied reports whether a field may be given a value other than by a cache.
func (c *Checker) isSupplied(field *types.Var) bool {
	return field.Exported() || c.IR.Unseen(field.Name()) || slices.ContainsFunc(c.IR.Selections(field), func(selection ssa.Value) bool {
		return slices.ContainsFunc(ir.Users(selection), func(user ssa.Instruction) bool {
			_, isAddress := selection.(*ssa.FieldAddr)
			store, isStore := user.(*ssa.Store)
			if _, loads := user.(*ssa.UnOp); !isStore {
				return isAddress && !loads
			}
			findsUnset := func(branch ir.Branch) bool { return unsetField(branch, ir.Base(selection)) == field }
			return isAddress && !ir.IsZero(store.Val) && !slices.ContainsFunc(ir.Branches(store.Block()), findsUnset)
		})
	})
}

// savesWork reports whether filling a cache takes a loop, or a call ahead of its store that is not cheap.
func (c *Checker) savesWork(k cache) bool {
	fn := k.store.Parent()
	graph := c.IR.Graph(fn)
	for instr := range ir.Instructions(fn) {
		call, isCall := instr.(*ssa.Call)
		works := isCall && len(ir.Users(call)) > 0 && !c.Costs.Call(call.Common()).Cheap() && graph.Reaches(call, k.store)
		loop := graph.Loop(instr.Block())
		loops := loop != nil && !loop.Contains(k.unset.If.Block())
		if (works || loops) && follows(instr.Block(), k.unset) {
			return true
		}
	}
	return false
}

// isMemoTable reports whether a store makes a map on demand, in which its function then looks up one key and stores one.
func (c *Checker) isMemoTable(store *ssa.Store) bool {
	place := c.IR.OriginOf(store.Addr)
	var asks, tells bool
	for instr := range ir.Instructions(store.Parent()) {
		switch instr := instr.(type) {
		case *ssa.Lookup:
			asks = asks || c.IR.OriginOf(instr.X) == place && !c.IR.InLoop(instr)
		case *ssa.MapUpdate:
			tells = tells || c.IR.OriginOf(instr.Map) == place
		}
	}
	return asks && tells
}
