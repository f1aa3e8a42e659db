package demand

import (
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// IsForce reports whether a call forces a thunk: directly, or through a
// function that does nothing else.
func (s *Solver) IsForce(call *ssa.CallCommon) bool {
	if s.CallGraph.Forced(call) != nil {
		return true
	}
	if call.Signature().Results().Len() == 0 || len(ir.Args(call)) > 1 || ir.Builtin(call) != "" {
		return false
	}
	return s.areAccessors(s.Likely(call))
}

func (s *Solver) areAccessors(targets callgraph.Targets) bool {
	return !targets.Unknown && len(targets.Callees) > 0 && ir.All(targets.Callees, s.isAccessor)
}

// isAccessor reports whether running a callee is forcing a thunk: it is the body
// of one, or an accessor of a lazy value.
func (s *Solver) isAccessor(callee callgraph.Callee) bool {
	fn := callee.Func
	if callee.Memo {
		return true
	}
	if fn == nil {
		return s.imported(callee).Accessor
	}
	forces, ok := s.accessors[fn]
	if !ok {
		s.accessors[fn] = false // for recursion
		forces = s.wrappedForce(fn) != nil
		s.accessors[fn] = forces
	}
	return forces
}

// wrappedForce returns the force, or the call of sync.Once.Do, that is all that an
// accessor does besides fetching its result. For other functions it returns nil.
func (s *Solver) wrappedForce(fn *ssa.Function) *ssa.Call {
	if len(fn.Blocks) != 1 || len(fn.Params) > 1 || fn.Signature.Results().Len() == 0 {
		return nil
	}
	var force *ssa.Call
	for _, instr := range fn.Blocks[0].Instrs {
		switch instr := instr.(type) {
		case *ssa.Call:
			if force != nil || ir.PrimOf(instr.Common()) != thunkapi.OnceDo && !s.IsForce(instr.Common()) {
				return nil
			}
			force = instr
		case *ssa.Store:
			if _, local := instr.Addr.(*ssa.Alloc); !local {
				return nil
			}
		case *ssa.Alloc, *ssa.UnOp, *ssa.Field, *ssa.FieldAddr, *ssa.Extract,
			*ssa.MakeClosure, *ssa.ChangeType, *ssa.Return:
		default:
			return nil
		}
	}
	return force
}
