package effect

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// This file tells the effects that the program needs from those that only look like them.
// What it sets aside is no longer seen, but still feared: it does not silence a
// finding, and allows a fix only on an assumption.

// unlisted returns the effects of a callee that has neither facts nor a row.
func unlisted(callee callgraph.Callee) *Effects {
	fn, _ := callee.Object.(*types.Func)
	why := "calls " + callee.Name() + ", whose effects are not known"
	switch {
	case callee.Result > 0 || callee.Object == nil:
		return UnknownEffects(why)
	case stdlib.Has(fn, stdlib.Borrows):
		e := &Effects{Returns: []Regions{Fresh}, Holds: Fresh}
		e.note(Hides, "uses a sync.Pool")
		return e
	case stdlib.Has(fn, stdlib.Recycles): // the next borrower writes to it
		e := &Effects{Writes: []Access{{Direct(1) | Deep(1), Anywhere}}}
		e.note(Hides, "uses a sync.Pool")
		return e
	}
	sig, _ := callee.Object.Type().Underlying().(*types.Signature)
	if sig == nil {
		return UnknownEffects(why)
	}
	e := unknownCallee(why, len(ir.ParamTypes(sig)))
	if stdlib.Has(fn, stdlib.Communicates) && !ir.IsAbstract(fn) {
		e.note(Acts, "calls "+callee.Name())
	}
	if stdlib.Has(fn, stdlib.Mutates) {
		e.Writes = append(e.Writes, Access{Direct(0) | Deep(0), Anywhere})
	}
	return e
}

// Likely returns the effects of an interface's method or a function variable, of which only some implementations are in sight.
func (s *Solver) Likely(obj types.Object, implementations []callgraph.Callee) *Effects {
	e := new(Effects)
	e.Include(unlisted(callgraph.Callee{Object: obj}))
	for _, callee := range implementations {
		e.Include(s.Of(callee).restated())
	}
	return e
}

// restated returns the effects of a closure for callers that cannot see what it has captured.
func (e *Effects) restated() *Effects {
	restated := *e
	for _, list := range []*[]Access{&restated.Reads, &restated.Writes, &restated.Memo} {
		*list = slices.Clone(*list)
		for i, a := range *list {
			if a.In&(Direct(Env)|Deep(Env)) != 0 {
				(*list)[i].In |= Outer
			}
		}
	}
	return &restated
}

// addToSummary adds the effects of an instruction that the callers of its function can tell.
func (f *Frame) addToSummary(sum *Effects, instr ssa.Instruction) {
	fills, dies, whispers := f.solver.fillsCache(instr), f.solver.dies(instr.Block()), isDebugMessage(instr)
	if !fills && !dies && !whispers {
		f.addInstruction(sum, instr, Foreign)
		if sum.Visible() {
			f.addEvidence(sum, instr)
		}
		return
	}
	e := new(Effects)
	f.addInstruction(e, instr, Foreign)
	if dies && e.Flags&Acts != 0 {
		// Last words are a part of the panic.
		e.Causes = nil
		e.note(Raises|Unknown, "may end the program, at "+f.solver.pkg.Where(f.solver.pkg.Pos(instr)))
	}
	if fills && e.Visible() {
		e.note(Hides, "fills a cache at "+f.solver.pkg.Where(f.solver.pkg.Pos(instr)))
		_, keyless := instr.(*ssa.Store)
		f.keepsSnapshot = f.keepsSnapshot || keyless
	}
	if whispers && e.Visible() {
		e.note(Unknown|Whispers, "writes a debug message at "+f.solver.pkg.Where(f.solver.pkg.Pos(instr)))
	}
	if fills || whispers {
		for i := range e.Writes {
			e.Writes[i].In = Lost
		}
	}
	e.Flags &^= Acts
	sum.Include(e)
}

// isDebugMessage guesses, from the callee's name, that a call only logs at the debug level or below.
func isDebugMessage(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok || call.Call.Signature().Results().Len() > 0 {
		return false
	}
	name := ""
	if callee := ir.CalledObject(call.Common()); callee != nil {
		name = callee.Name()
	} else if hook, ok := ir.Loaded(call.Call.Value).(*ssa.Global); ok {
		name = hook.Name()
	}
	isText := func(param *types.Var) bool {
		return ir.IsBasic(param.Type(), types.IsString) || isListOfInterfaces(param.Type())
	}
	return slices.ContainsFunc(slices.Collect(call.Call.Signature().Params().Variables()), isText) && names.LevelOfMessage(name) >= loggers.Debug
}

// dies reports whether a block is a branch that panics or ends the program.
func (s *Solver) dies(b *ssa.BasicBlock) bool {
	if len(b.Preds) == 0 || s.Exits == nil {
		return false
	}
	dies, known := s.dying[b]
	if !known {
		dies = slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
			call, isCall := instr.(*ssa.Call)
			_, isPanic := instr.(*ssa.Panic)
			return isPanic || isCall && s.Exits(call.Common())
		})
		s.dying[b] = dies
	}
	return dies
}
