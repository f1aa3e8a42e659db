package sharing

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// A Stage is costly work in a function that depends on only some of its
// parameters, and has no effect. Calls that agree on those could share it.
type Stage struct {
	Params ParamSet
	// Text and Where name the work.
	Text, Where string
	Cost        cost.Cost
	// Offset is the distance from the function's name to the work's opening
	// parenthesis, or zero if the work is not one call in the function itself.
	Offset int
	// Depth counts the callees on the way to the work, and Nested means that it is one call in the last.
	Depth  int
	Nested bool
	// Basis is what the result of the work rests on, other than the parameters.
	Basis effect.Basis
}

// A ParamSet has a bit for each parameter, the receiver first.
type ParamSet uint32

// allParams stands for a dependence on anything else, too.
const allParams = ^ParamSet(0)

// Has reports whether the set holds the i'th parameter.
func (set ParamSet) Has(i int) bool { return set&(1<<i) != 0 }

// Stages returns the stages of a callee.
func (s *Solver) Stages(callee callgraph.Callee) []Stage {
	fn := callee.Func
	if fn == nil {
		return s.Imported(callee)
	}
	stages, known := s.stages[fn]
	divisible := len(fn.Params) > 1 && len(fn.Params) <= limits.StagedParams
	if !known && divisible && !s.Pkg.Skipped(fn) && s.Costs.Of(callee).Most >= cost.Unbounded {
		s.stages[fn] = nil // for recursion
		stages = (&stageFinder{Solver: s, fn: fn, deps: map[ssa.Value]ParamSet{}}).find()
		s.stages[fn] = stages
	}
	return stages
}

type stageFinder struct {
	*Solver
	fn   *ssa.Function
	deps map[ssa.Value]ParamSet
}

func (f *stageFinder) find() []Stage {
	var stages []Stage
	add := func(stage Stage) {
		if stage.Params != 0 && f.leavesOutSome(stage.Params) && len(stages) < limits.StagesInFunc {
			stages = append(stages, stage)
		}
	}
	paths, graph := f.Paths.Paths(f.fn), f.Pkg.Graph(f.fn)
	for _, b := range graph.Order() {
		if paths.Failing(b) || !paths.Live(b) {
			continue
		}
		if loop := graph.Loop(b); loop != nil && loop.Header == b && loop.Parent == nil {
			add(f.ofLoop(loop))
		}
		for _, instr := range b.Instrs {
			call, ok := instr.(*ssa.Call)
			if ok && len(ir.Users(call)) > 0 && f.Costs.CostlyBeyondCopying(call.Common()) {
				for _, stage := range f.ofCall(call) {
					add(stage)
				}
			}
		}
	}
	return stages
}

func (f *stageFinder) leavesOutSome(params ParamSet) bool {
	whole := ParamSet(1)<<len(f.fn.Params) - 1
	return params&whole != whole
}

func (f *stageFinder) ofCall(call *ssa.Call) []Stage {
	if f.Thunks.IsForce(call.Common()) {
		return nil
	}
	if params := f.dependsOn(call); f.leavesOutSome(params) {
		expr := f.Pkg.CallExpr(call.Common())
		handling := f.Handling(call)
		if expr == nil || handling > PassesError {
			return nil
		}
		return []Stage{{
			Params: params, Text: ir.Describe(expr), Where: f.Pkg.Where(call.Pos()), Cost: f.Costs.Call(call.Common()),
			Offset: int(call.Pos() - f.fn.Pos()), Basis: f.basisOf(call, map[ssa.Value]bool{}).And(handling.Basis(call.Type())),
		}}
	}
	static := ir.StaticObject(call.Common())
	if static == nil {
		return nil
	}
	var stages []Stage
	for _, stage := range f.Stages(f.CallGraph.Declared(static)) {
		if stage.Depth++; stage.Depth > limits.StageDepth {
			continue
		}
		inner := stage.Params
		stage.Nested = stage.Nested || stage.Offset != 0
		stage.Params, stage.Offset = 0, 0
		for i, arg := range call.Call.Args {
			if inner.Has(i) {
				stage.Params |= f.dependsOn(arg)
				stage.Basis = stage.Basis.And(f.basisOf(arg, map[ssa.Value]bool{}))
			}
		}
		stages = append(stages, stage)
	}
	return stages
}

// ofLoop returns the stage of a loop that only computes with values.
func (f *stageFinder) ofLoop(loop *ir.Loop) Stage {
	stage := Stage{Text: "the loop", Cost: f.Costs.OfLoop(loop)}
	for _, b := range f.fn.Blocks {
		if !loop.Contains(b) {
			continue
		}
		for _, instr := range b.Instrs {
			if v, ok := instr.(ssa.Value); ok && (!f.computes(v) || f.Effects.IsMutable(v.Type()) && !isAddress(v)) {
				return Stage{}
			} else if _, control := instr.(*ssa.If); !ok && !control && instr != ir.Last(b) {
				return Stage{}
			}
			for _, operand := range instr.Operands(nil) {
				if def, ok := (*operand).(ssa.Instruction); *operand != nil && (!ok || !loop.Contains(def.Block())) {
					stage.Params |= f.dependsOn(*operand)
				}
			}
			if stage.Params == allParams {
				return Stage{}
			}
			stage.Basis = stage.Basis.And(f.ownBasis(instr))
			if stage.Where == "" && instr.Pos().IsValid() && f.Pkg.Pos(instr) == instr.Pos() {
				stage.Where = f.Pkg.Where(instr.Pos())
			}
		}
	}
	if stage.Where == "" || !stage.Cost.Costly() {
		return Stage{}
	}
	return stage
}

func isAddress(v ssa.Value) bool { return ir.Base(v) != v }

// computes reports whether v is a function of its operands, and of the memory that it reads.
func (f *stageFinder) computes(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Call:
		return ir.Builtin(v.Common()) == "len" || v.Call.StaticCallee() != nil && f.Effects.Call(v).Pure()
	case *ssa.UnOp:
		return v.Op != token.ARROW
	case *ssa.BinOp, *ssa.Convert, *ssa.ChangeType, *ssa.MakeInterface, *ssa.Field, *ssa.FieldAddr,
		*ssa.Index, *ssa.IndexAddr, *ssa.Lookup, *ssa.Slice, *ssa.Extract, *ssa.Phi:
		return true
	}
	return false
}

// dependsOn returns the parameters that decide a value.
func (f *stageFinder) dependsOn(v ssa.Value) ParamSet {
	if deps, ok := f.deps[v]; ok {
		return deps
	}
	f.deps[v] = allParams
	var deps ParamSet
	switch v := f.Pkg.Resolve(v).(type) {
	case *ssa.Const, *ssa.Function, *ssa.Builtin, *ssa.Global:
	case *ssa.Parameter:
		deps = allParams
		if i := slices.Index(f.fn.Params, v); i >= 0 {
			deps = 1 << i
		}
	default:
		operands, ok := f.operandsOf(v)
		if !ok || f.mayBeEdited(v) {
			return allParams
		}
		for _, operand := range operands {
			deps |= f.dependsOn(operand)
		}
	}
	f.deps[v] = deps
	return deps
}

// mayBeEdited reports whether v is memory that a call has made and the function may write, so that its operands do not decide it.
func (f *stageFinder) mayBeEdited(v ssa.Value) bool {
	call, ok := v.(*ssa.Call)
	return ok && f.Handling(call) > PassesError
}

func (f *stageFinder) operandsOf(v ssa.Value) (operands []ssa.Value, ok bool) {
	if elems, ok := ir.Elements(v); ok {
		return elems, true
	}
	if alloc, ok := v.(*ssa.Alloc); ok { // a struct parameter, whose fields are selected
		value := f.Pkg.CellOf(alloc).Value()
		return []ssa.Value{value}, value != nil
	}
	if _, phi := v.(*ssa.Phi); phi || !f.computes(v) {
		return nil, false
	}
	for _, operand := range v.(ssa.Instruction).Operands(nil) {
		if *operand != nil {
			operands = append(operands, *operand)
		}
	}
	return operands, true
}

// basisOf returns what a value rests on, with all that is computed on the way to it.
func (f *stageFinder) basisOf(v ssa.Value, seen map[ssa.Value]bool) effect.Basis {
	v = f.Pkg.Resolve(v)
	instr, ok := v.(ssa.Instruction)
	if !ok || seen[v] {
		return effect.Basis{}
	}
	seen[v] = true
	basis := f.ownBasis(instr)
	operands, _ := f.operandsOf(v)
	for _, operand := range operands {
		basis = basis.And(f.basisOf(operand, seen))
	}
	return basis
}

func (f *stageFinder) ownBasis(instr ssa.Instruction) effect.Basis {
	return f.Effects.Frame(f.fn).Of(instr).Basis(effect.Foreign)
}
