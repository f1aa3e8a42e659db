package effect

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// This file weighs the effects that lie far below a call. Beneath a function such as protojson.Marshal
// are registries, lazy set-up and warnings, each behind some test of its own state. They are no evidence
// that a call is needed. What a function is called for, as Pop or Send, is near, or happens on every ordinary call.

// likely returns e as a caller judges it. If some of the effects are unknown
// anyway, and none is near, then those that are not usual are only feared too.
// Packages that are joined have little that is unknown, and are judged as their parts would be.
func (s *Solver) likely(e *Effects) *Effects {
	if e.Flags&Unknown == 0 && !s.pkg.IsJoined() || e.Nearness > 0 || !e.Visible() {
		return e
	}
	far := *e
	far.note(Unknown, "has an effect far below, behind some test")
	far.Writes = slices.Clone(e.Writes)
	for i, write := range far.Writes {
		if write.In&^e.Usual != 0 {
			far.Writes[i].In = write.In&e.Usual | Lost
		}
	}
	if e.Usual&Outer == 0 {
		far.Flags &^= Acts
	}
	return &far
}

// InOtherModule returns e as another module sees it. What a module does behind its own tests, or sets up on first use, is its own business.
func (e *Effects) InOtherModule() *Effects {
	far := *e
	far.Nearness = 0
	if far.Flags&Unknown != 0 {
		far.Flags &^= Latches
		far.Memo = nil
	}
	return &far
}

// addEvidence records how near and how usual the effects of an instruction are.
func (f *Frame) addEvidence(sum *Effects, instr ssa.Instruction) {
	e := new(Effects)
	// A write that may as well go to the function's own memory, as most of those by append, is no evidence.
	// A reflect.Value always looks as if it might be new, so that doubt tells nothing.
	isOthers := func(write Access) bool {
		return write.InSight() && write.In&^Foreign == 0 || write.In&Foreign&^Lost != 0 && setsByReflection(instr)
	}
	if f.addInstruction(e, instr, Everywhere); e.Flags&Acts == 0 && !slices.ContainsFunc(e.Writes, isOthers) {
		return
	}
	nearness := limits.CallsToSeenEffect
	if call, ok := instr.(*ssa.Call); ok && ir.Builtin(call.Common()) == "" && f.call(call).own.Flags&Acts == 0 {
		nearness = 0
		for _, r := range f.call(call).runs {
			nearness = max(nearness, r.effects.Nearness-1)
		}
	}
	sum.Nearness = max(sum.Nearness, nearness)
	if f.solver.isUsual(instr.Block()) {
		sum.Usual |= f.usualWrites(instr) & Foreign &^ Lost
	}
}

func setsByReflection(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	return ok && stdlib.Has(ir.StaticObject(call.Common()), stdlib.Mutates)
}

// usualWrites returns the regions that an instruction writes to whenever it runs.
func (f *Frame) usualWrites(instr ssa.Instruction) (regions Regions) {
	switch v := instr.(type) {
	case *ssa.Store, *ssa.MapUpdate, *ssa.Send, *ssa.Select, *ssa.Go, *ssa.UnOp:
	case ssa.CallInstruction:
		if ir.Builtin(v.Common()) != "" {
			break
		}
		c := f.call(v)
		// Of several callees, none need be the one.
		if targets := f.solver.callGraph.Targets(v.Common()); len(targets.Callees) != 1 || len(c.runs) == 0 || c.runs[0].callee == nil {
			return 0
		}
		if r := c.runs[0]; r.callee.Func != nil || r.callee.Object.Pkg() != nil && !stdlib.IsStd(r.callee.Object.Pkg().Path()) {
			return f.translate(c, r, r.effects.Usual)
		}
	default:
		return 0
	}
	e := f.Of(instr)
	for _, write := range e.Writes {
		regions |= write.In
	}
	if e.Flags&Acts != 0 {
		regions |= Outer
	}
	return regions
}

// isUsual reports whether only loops, and exits that give nothing back, stand between a function's start and b.
func (s *Solver) isUsual(b *ssa.BasicBlock) bool {
	graph := s.pkg.Graph(b.Parent())
	return ir.All(ir.Branches(b), func(branch ir.Branch) bool {
		test := branch.If.Block()
		other := test.Succs[0]
		if branch.Taken {
			other = test.Succs[1]
		}
		ret, returns := ir.Last(other).(*ssa.Return)
		givesUp := returns && len(other.Preds) == 1 && len(ret.Results) > 0 && ir.All(ir.Results(ret), func(v ssa.Value) bool { return isConst(v) || ir.IsError(v.Type()) })
		return givesUp || s.dies(other) || graph.Loop(test) != nil && graph.Loop(test).Header == test
	})
}
