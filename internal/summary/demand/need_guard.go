package demand

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file finds the guard of a need, and what the function does when that is false.

// addGuard offers conds as a guard if a caller that tests them sees what the
// function would. A logger's guard may stop short, at an earlier test of the level.
func (s *Solver) addGuard(need *Need, p param, conds []condition) {
	for n := len(conds); n > 0; n-- {
		if (n == len(conds) || conds[n-1].decides && !conds[n-1].IsNilTest()) && s.mayTestAhead(p, conds[:n]) {
			for _, c := range conds[:n] {
				need.Guard = append(need.Guard, c.Expr)
			}
			s.addOutcomes(need, p)
			return
		}
	}
}

// addEventGuard gives a method with no arguments, which may end a chain, the guard that it starts with.
func (s *Solver) addEventGuard(need *Need, p param) {
	fn := p.fn
	test, ok := ir.Last(fn.Blocks[0]).(*ssa.If)
	if fn.Signature.Recv() == nil || p.index > 0 || !returnsNothingNew(fn) || s.variesByBuild(fn) {
		return
	}
	var candidates []cond.Expr
	if ok {
		c := s.foundBy(ir.Branch{If: test, Taken: true})
		candidates = []cond.Expr{c, c.Negated()}
	} else if len(fn.Blocks) == 1 && len(fn.Params) == 1 { // it may hand on to another method
		for call := range ir.Calls(fn) {
			if args := ir.Args(call.Common()); len(args) > 0 && args[0] == fn.Params[0] && ir.Builtin(call.Common()) == "" {
				candidates = append(candidates, s.NeedIn(call.Common(), 0).Guard...)
			}
		}
	}
	for _, c := range candidates {
		if isEventTest(c, param{fn, 1}) && c.Expressible() {
			event := Need{Guard: []cond.Expr{c}}
			if s.addOutcomes(&event, p); event.Inert {
				need.Guard, need.Inert, need.Otherwise = event.Guard, true, event.Otherwise
				return
			}
		}
	}
}

func (s *Solver) mayTestAhead(p param, conds []condition) bool {
	if len(conds) > limits.ConditionsInNeed || slices.ContainsFunc(conds, func(c condition) bool {
		return !c.Expressible() || c.Mentions(p.index) || c.branch.If == nil && !c.guards || c.Op == cond.Const && c.Name == ""
	}) {
		return false
	}
	graph, test := s.Pkg.Graph(p.fn), conds[len(conds)-1].testedBy()
	for instr := range ir.Instructions(p.fn) {
		if s.matters(instr) && graph.Reaches(instr, test) &&
			slices.ContainsFunc(conds, func(c condition) bool { return s.mayAlter(instr, c.Normal()) }) {
			return false
		}
	}
	return true
}

// mayAlter reports whether an instruction that matters may change the value of e.
func (s *Solver) mayAlter(instr ssa.Instruction, e cond.Expr) bool {
	if !e.Contains(cond.Expr.TouchesMemory) && !e.Contains(func(part cond.Expr) bool { return part.Op == cond.Len }) {
		return false
	}
	written, known := s.namesWritten(instr)
	return !known || e.Contains(func(part cond.Expr) bool {
		named := part.Op == cond.Select || part.Op == cond.Global
		return named && slices.Contains(written, part.Name) || !named && (part.TouchesMemory() || part.Op == cond.Len)
	})
}

// namesWritten lists the fields and package variables that an instruction may
// assign. Besides those, it may change only the elements of slices and maps.
func (s *Solver) namesWritten(instr ssa.Instruction) (written []string, known bool) {
	switch instr.(type) {
	case *ssa.Defer:
		return nil, true
	case *ssa.Store, *ssa.MapUpdate, *ssa.Call:
		e := s.Effects.Frame(instr.Parent()).Of(instr)
		for _, write := range e.Writes {
			switch write.Place.Kind {
			case effect.Field, effect.Global:
				written = append(written, write.Place.Name)
			case effect.Element, effect.Entry:
			default:
				return nil, false
			}
		}
		return written, e.Flags&(effect.Unknown|effect.Syncs) == 0
	}
	return nil, false
}

// addOutcomes says what the function does when the guard is false, and when it is true.
func (s *Solver) addOutcomes(need *Need, p param) {
	guard := cond.All(need.Guard)
	need.Inert, need.Blind = true, true
	for _, given := range (cond.Facts{}).Cases(guard.Negated()) {
		r := reader{Solver: s, fn: p.fn, given: given}
		live := r.live()
		need.Inert = need.Inert && r.doesNothing(live)
		need.Blind = need.Blind && r.ignores(p.fn.Params[p.index], live, map[ssa.Value]bool{})
	}
	if !need.Inert || p.fn.Signature.Results().Len() == 0 {
		return
	}
	need.Otherwise = s.resultsIf(p.fn, guard.Negated())
	if p.index > 0 && slices.ContainsFunc(need.Otherwise, func(e cond.Expr) bool { return e.Mentions(p.index) }) {
		need.Otherwise = nil
	}
	need.Yields = len(need.Otherwise) == 1 && cond.Same(s.resultsIf(p.fn, guard), []cond.Expr{{Op: cond.Arg, Index: p.index}})
}

// resultsIf returns the results of fn if a condition holds, or nil if it then does more than return them.
func (s *Solver) resultsIf(fn *ssa.Function, e cond.Expr) []cond.Expr {
	var results []cond.Expr
	for i, given := range (cond.Facts{}).Cases(e) {
		r := reader{Solver: s, fn: fn, given: given}
		own := r.returned()
		if own == nil || !r.doesNothing(r.live()) || i > 0 && !cond.Same(own, results) {
			return nil
		}
		results = own
	}
	return results
}

// A flow is the blocks and edges that control can take.
type flow map[[2]*ssa.BasicBlock]bool

func (f flow) reaches(b *ssa.BasicBlock) bool { return f[[2]*ssa.BasicBlock{b, b}] }

func (r reader) live() flow {
	live := flow{}
	var visit func(b *ssa.BasicBlock)
	visit = func(b *ssa.BasicBlock) {
		if live.reaches(b) {
			return
		}
		live[[2]*ssa.BasicBlock{b, b}] = true
		for _, succ := range r.successors(b) {
			live[[2]*ssa.BasicBlock{b, succ}] = true
			visit(succ)
		}
	}
	visit(r.fn.Blocks[0])
	return live
}

func (r reader) doesNothing(live flow) bool {
	for instr := range ir.Instructions(r.fn) {
		if !live.reaches(instr.Block()) || !r.matters(instr) {
			continue
		}
		call, ok := instr.(*ssa.Call)
		if !ok {
			return false
		}
		if _, idle := r.idle(call); !idle {
			return false
		}
	}
	return true
}

// idle returns the need by which a call does nothing under what is given, if there is one.
func (r reader) idle(call *ssa.Call) (Need, bool) {
	if r.given == nil || ir.Builtin(call.Common()) != "" {
		return Need{}, false
	}
	for i := range ir.Args(call.Common()) {
		if need := r.NeedIn(call.Common(), i); need.Inert && r.skips(call, need) {
			return need, true
		}
	}
	return Need{}, false
}

// skips reports whether the guard of a need is false at a call, under what is given.
func (r reader) skips(call *ssa.Call, need Need) bool {
	return slices.ContainsFunc(need.Guard, func(e cond.Expr) bool { return r.given.Refutes(r.inside(call, e)) })
}

// ignores reports whether the live code only passes v around, in ways that cannot fail.
func (r reader) ignores(v ssa.Value, live flow, seen map[ssa.Value]bool) bool {
	if seen[v] {
		return true
	}
	seen[v] = true
	return !slices.ContainsFunc(ir.Users(v), func(user ssa.Instruction) bool {
		if !live.reaches(user.Block()) {
			return false
		}
		switch user := user.(type) {
		case *ssa.MakeInterface, *ssa.ChangeType, *ssa.ChangeInterface:
		case *ssa.BinOp:
			if user.Op != token.ADD {
				return true
			}
		case *ssa.Phi:
			for i, edge := range user.Edges {
				if edge == v && live[[2]*ssa.BasicBlock{user.Block().Preds[i], user.Block()}] {
					return !r.ignores(user, live, seen)
				}
			}
			return false
		case *ssa.Store:
			holder, local := ir.Base(user.Addr).(*ssa.Alloc)
			return !local || !r.ignores(holder, live, seen)
		case *ssa.IndexAddr, *ssa.FieldAddr, *ssa.Slice, *ssa.UnOp:
			if _, local := ir.Base(v).(*ssa.Alloc); !local {
				return true
			}
		case *ssa.Call:
			return !r.callIgnores(user, v)
		default:
			return true
		}
		return !r.ignores(user.(ssa.Value), live, seen)
	})
}

func (r reader) callIgnores(call *ssa.Call, v ssa.Value) bool {
	for i, arg := range ir.Args(call.Common()) {
		if arg != v {
			continue
		}
		if need := r.NeedIn(call.Common(), i); !need.Blind || !r.skips(call, need) {
			return false
		}
	}
	return call.Call.Value != v
}

// Abstract turns the summary of the functions that obj is known to stand for
// into that of obj, which is a method of an interface, or a variable.
func (s *Solver) Abstract(d *Demand, obj types.Object, callees []callgraph.Callee) {
	d.Results, d.Makes, d.MayForce, d.Stages = nil, nil, nil, nil
	for i := range d.Params {
		d.Params[i].Usage = Usage{Always: d.Params[i].Usage.Always}
		need := &d.Params[i].Need
		if method, ok := obj.(*types.Func); ok && need.Skipped {
			*need = s.throughInterface(*need, method.Signature().Recv().Type(), nil, callees, i)
		} else {
			*need = need.unguarded()
		}
	}
}
