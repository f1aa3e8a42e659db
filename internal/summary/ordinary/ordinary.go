// Package ordinary tells the paths that a function takes when all goes well
// from those on which it fails: by returning an error, panicking or exiting.
//
// Work that is wasted only on a failing path is not worth a finding.
package ordinary

import (
	"go/constant"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/summary/fixpoint"
)

// An Outcome says whether every call of a function fails.
type Outcome struct {
	Exits bool // it never returns
	Fails bool // its last result is never a nil error
}

// A Solver finds the ordinary paths of a package's functions.
type Solver struct {
	pkg       *ir.Package
	callGraph *callgraph.Graph
	imported  func(callgraph.Callee) Outcome
	outcomes  *fixpoint.Table[*ssa.Function, Outcome]
	paths     map[*ssa.Function]*Paths
}

// NewSolver returns a solver that asks imported about functions of other packages.
func NewSolver(calls *callgraph.Graph, imported func(callgraph.Callee) Outcome) *Solver {
	s := &Solver{pkg: calls.Package(), callGraph: calls, imported: imported, paths: map[*ssa.Function]*Paths{}}
	mayWork := func(*ssa.Function) Outcome { return Outcome{} }
	s.outcomes = fixpoint.Solve(s.pkg, fixpoint.Itself, fixpoint.Equations[*ssa.Function, Outcome]{
		Start: mayWork, GiveUp: mayWork, Eval: s.infer,
		Equal: func(a, b Outcome) bool { return a == b },
	})
	return s
}

// Outcome returns the outcome of a callee.
func (s *Solver) Outcome(callee callgraph.Callee) Outcome {
	switch {
	case callee.Func != nil:
		return s.outcomes.Get(callee.Func)
	case callee.Result > 0:
		return Outcome{}
	}
	if lib := callee.Library(); lib != nil {
		return Outcome{Exits: lib.Exits, Fails: lib.Fails}
	}
	return s.imported(callee)
}

func (s *Solver) outcomeOf(call *ssa.CallCommon) Outcome {
	if obj := ir.CalledObject(call); obj != nil {
		return s.Outcome(s.callGraph.Declared(obj))
	}
	return Outcome{}
}

func (s *Solver) infer(fn *ssa.Function) Outcome {
	out := Outcome{Exits: fn.Recover == nil, Fails: true}
	live := make([]bool, len(fn.Blocks))
	live[0] = true
	for _, b := range s.pkg.Graph(fn).Order() {
		if !live[b.Index] || s.exits(b) {
			continue
		}
		for _, succ := range b.Succs {
			live[succ.Index] = true
		}
		if ret, ok := ir.Last(b).(*ssa.Return); ok {
			out.Exits = false
			if out.Fails = out.Fails && s.returnsError(ret); !out.Fails {
				return out
			}
		}
	}
	out.Fails = out.Fails && !out.Exits && fn.Signature.Results().Len() > 0
	return out
}

func (s *Solver) exits(b *ssa.BasicBlock) bool {
	return slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
		call, isCall := instr.(*ssa.Call)
		_, isPanic := instr.(*ssa.Panic)
		return isPanic || isCall && s.outcomeOf(call.Common()).Exits
	})
}

func (s *Solver) returnsError(ret *ssa.Return) bool {
	results := ir.Results(ret)
	if len(results) == 0 || !ir.IsError(results[len(results)-1].Type()) {
		return false
	}
	err := results[len(results)-1]
	switch v := err.(type) {
	case *ssa.MakeInterface:
		return true
	case *ssa.Call:
		if s.outcomeOf(v.Common()).Fails {
			return true
		}
	}
	_, sentinel := ir.Loaded(err).(*ssa.Global)
	return sentinel || slices.ContainsFunc(ir.Branches(ret.Block()), func(branch ir.Branch) bool {
		return FoundError(branch) == err
	})
}

// FoundError returns the error that a branch has found not to be nil, or nil.
func FoundError(branch ir.Branch) ssa.Value {
	test, ok := branch.If.Cond.(*ssa.BinOp)
	if !ok || !ir.IsError(test.X.Type()) || (test.Op == token.NEQ) != branch.Taken {
		return nil
	}
	if c, ok := test.Y.(*ssa.Const); ok && c.IsNil() {
		return test.X
	}
	return nil
}

// Paths classifies the blocks and edges of one function.
type Paths struct {
	failing []bool
	exiting []bool
	live    []bool
}

// Paths returns the ordinary paths of fn.
func (s *Solver) Paths(fn *ssa.Function) *Paths {
	if p := s.paths[fn]; p != nil {
		return p
	}
	p := &Paths{failing: make([]bool, len(fn.Blocks)), exiting: make([]bool, len(fn.Blocks)), live: make([]bool, len(fn.Blocks))}
	order := s.pkg.Graph(fn).Order()
	mayWork := func(b *ssa.BasicBlock) bool { return !p.Failing(b) }
	exiting := func(b *ssa.BasicBlock) bool { return p.exiting[b.Index] }
	for _, b := range slices.Backward(order) {
		p.exiting[b.Index] = s.exits(b) || len(b.Succs) > 0 && ir.All(b.Succs, exiting)
		p.failing[b.Index] = s.fails(b) || len(b.Succs) > 0 && !slices.ContainsFunc(b.Succs, mayWork)
	}
	p.live[0] = true
	for _, b := range order {
		for _, succ := range b.Succs {
			p.live[succ.Index] = p.live[succ.Index] || p.live[b.Index] && !neverTaken(b, succ)
		}
	}
	s.paths[fn] = p
	return p
}

func (s *Solver) fails(b *ssa.BasicBlock) bool {
	if s.exits(b) {
		return true
	}
	ret, ok := ir.Last(b).(*ssa.Return)
	if !ok || len(b.Preds) == 0 && len(ret.Results) == 0 {
		return false
	}
	return s.returnsError(ret) || len(b.Preds) > 0 && (givesUp(ret) || complains(b))
}

// givesUp recognizes "return nil, wrap(...)" and "return ctx.Err()": an error
// of unknown make, with nothing beside it.
func givesUp(ret *ssa.Return) bool {
	results := ir.Results(ret)
	last := len(results) - 1
	if last < 0 || !ir.IsError(results[last].Type()) {
		return false
	}
	call, ok := results[last].(*ssa.Call)
	if !ok {
		return false
	}
	if last == 0 {
		obj := ir.CalledObject(call.Common())
		return obj != nil && names.MakesError(obj.Name())
	}
	for _, v := range results[:last] {
		if _, isConst := v.(*ssa.Const); !isConst {
			return false
		}
	}
	return true
}

// complains recognizes a block that reports an error, as http.Error or a
// logger does, where a function has no error to return.
func complains(b *ssa.BasicBlock) bool {
	return len(b.Preds) == 1 && slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		if !ok || len(ir.Users(call)) > 0 {
			return false
		}
		obj := ir.CalledObject(call.Common())
		return obj != nil && names.ReportsError(obj.Name())
	})
}

func neverTaken(from, to *ssa.BasicBlock) bool {
	branch, ok := ir.BranchTo(from, to)
	if !ok {
		return false
	}
	c, ok := branch.If.Cond.(*ssa.Const)
	return ok && constant.BoolVal(c.Value) != branch.Taken
}

// Failing reports whether every path from b fails.
func (p *Paths) Failing(b *ssa.BasicBlock) bool { return p.failing[b.Index] }

// Live reports whether b can run at all, given the constants of this build.
func (p *Paths) Live(b *ssa.BasicBlock) bool { return p.live[b.Index] }

// Ordinary reports whether an ordinary path can go from one block to the next.
func (p *Paths) Ordinary(from, to *ssa.BasicBlock) bool {
	branch, isBranch := ir.BranchTo(from, to)
	return !p.failing[to.Index] && !neverTaken(from, to) && (!isBranch || FoundError(branch) == nil)
}

// Exits reports whether a call never returns.
func (s *Solver) Exits(call *ssa.CallCommon) bool { return s.outcomeOf(call).Exits }
