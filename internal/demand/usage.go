package demand

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/fixpoint"
	"github.com/lazyvet/lazyvet/internal/ir"
)

// A Usage says how often a thunk is forced, or a function called. The zero
// Usage is that of unknown code.
type Usage struct {
	// Always means that every ordinary path does so.
	Always bool
}

// isSuspended reports whether values of type t are work that has yet to run.
func isSuspended(t types.Type) bool { return ir.IsThunk(t) || ir.IsFunc(t) }

func (s *Solver) usageEquations() fixpoint.Equations[param, Usage] {
	return fixpoint.Equations[param, Usage]{
		// A recursion forces its thunk if every way out of it does.
		Start:  func(param) Usage { return Usage{Always: true} },
		GiveUp: func(param) Usage { return Usage{} },
		Eval:   func(p param) Usage { return s.Usage(p.fn.Params[p.index]) },
		Equal:  func(a, b Usage) bool { return a == b },
	}
}

// UsageOf returns the usage of the i'th parameter that all the targets have in common.
func (s *Solver) UsageOf(targets ir.Targets, i int) Usage {
	all := Usage{Always: !targets.Unknown && len(targets.Callees) > 0}
	for _, callee := range targets.Callees {
		switch {
		case callee.Func != nil:
			all.Always = all.Always && i < len(callee.Func.Params) && s.usages.Get(param{callee.Func, i}).Always
		case callee.Library() == nil:
			all.Always = all.Always && s.Imported(callee).param(i).Usage.Always
		}
	}
	return all
}

// Usage follows a thunk or a function from where it is defined.
func (s *Solver) Usage(v ssa.Value) Usage {
	var forces []Use
	for _, alias := range s.Aliases(v) {
		for _, user := range ir.Users(alias) {
			if call, ok := user.(ssa.CallInstruction); ok && user.Parent() == v.Parent() && s.surelyRuns(call, alias) {
				forces = append(forces, Use{Instr: user, Operand: alias})
			}
		}
	}
	return Usage{Always: len(forces) > 0 && s.FindSkip(v, nil, forces, false) == nil}
}

func (s *Solver) surelyRuns(instr ssa.CallInstruction, v ssa.Value) bool {
	call := instr.Common()
	if _, spawns := instr.(*ssa.Go); spawns {
		return false
	}
	if prim := ir.PrimOf(call); prim != ir.NoPrim {
		return prim == ir.Force
	}
	if call.Value == v && !call.IsInvoke() {
		return true
	}
	i := slices.Index(ir.Args(call), v)
	return i >= 0 && s.UsageOf(s.Likely(call), i).Always
}

// Aliases returns v and its copies: conversions, and the loads of variables
// that hold nothing else, in closures too.
func (s *Solver) Aliases(v ssa.Value) []ssa.Value {
	aliases := []ssa.Value{v}
	for i := 0; i < len(aliases); i++ {
		for _, user := range ir.Users(aliases[i]) {
			switch user := user.(type) {
			case *ssa.ChangeType:
				aliases = append(aliases, user)
			case *ssa.Store:
				if cell := s.Pkg.CellOf(user.Addr); cell.Value() == aliases[i] {
					aliases = appendLoads(aliases, cell)
				}
			}
		}
	}
	return aliases
}

func appendLoads(values []ssa.Value, cell *ir.Cell) []ssa.Value {
	for _, addr := range cell.Addrs {
		for _, user := range ir.Users(addr) {
			if load, ok := user.(*ssa.UnOp); ok && !slices.Contains(values, ssa.Value(load)) {
				values = append(values, load)
			}
		}
	}
	return values
}
