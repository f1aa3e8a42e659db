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
			if slices.Index(ir.Args(call.Common()), ssa.Value(p.value())) == 0 && ir.Builtin(call.Common()) == "" {
				candidates = append(candidates, s.NeedIn(call.Common(), 0).Guard...)
			}
		}
	}
	for _, c := range candidates {
		if isEventTest(c, param{fn, 1}) && c.Expressible() {
			event := Need{Guard: []cond.Expr{c}}
			if s.addOutcomes(&event, p); event.Inert {
				need.Guard, need.Trust, need.Inert, need.Otherwise = event.Guard, event.Trust, true, event.Otherwise
				return
			}
		}
	}
}

// mayTestAhead reports whether a caller can write conds without the argument, and gets the answers that fn would.
func (s *Solver) mayTestAhead(p param, conds []condition) bool {
	writable := func(c condition) bool {
		literal := c.Op == cond.Const && c.Name == ""
		return c.Expressible() && !c.Mentions(p.index) && !literal
	}
	// A callee's other conditions may be tested after it has changed what they read.
	testable := func(c condition) bool { return !c.inCallee() || c.inGuard }
	if len(conds) > limits.ConditionsInNeed || !ir.All(conds, writable) || !ir.All(conds, testable) {
		return false
	}
	graph, test := s.Pkg.Graph(p.fn), conds[len(conds)-1].testedBy()
	for instr := range ir.Instructions(p.fn) {
		if s.mayRecover(instr) && graph.Reaches(instr, test) {
			return false // a test that panics would do so with nothing to catch it
		}
		if s.matters(instr) && graph.Reaches(instr, test) &&
			slices.ContainsFunc(conds, func(c condition) bool { return s.mayAlter(instr, c.Normal()) }) {
			return false
		}
	}
	return true
}

func (s *Solver) mayRecover(instr ssa.Instruction) bool {
	deferred, ok := instr.(*ssa.Defer)
	if !ok {
		return false
	}
	targets := s.CallGraph.Targets(deferred.Common())
	return targets.Unknown || slices.ContainsFunc(targets.Callees, func(c callgraph.Callee) bool {
		return s.Effects.Of(c).Flags&(effect.Recovers|effect.Unknown) != 0
	})
}

// mayAlter reports whether an instruction that matters may change the value of e.
func (s *Solver) mayAlter(instr ssa.Instruction, e cond.Expr) bool {
	mayChange := func(part cond.Expr) bool { return part.TouchesMemory() || part.Op == cond.Len }
	if !e.Contains(mayChange) {
		return false
	}
	written, known := s.namesWritten(instr)
	return !known || e.Contains(func(part cond.Expr) bool {
		if part.Op == cond.Select || part.Op == cond.Global {
			return slices.Contains(written, part.Name)
		}
		return mayChange(part)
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
		need.Trust = need.Trust.And(r.trust(live))
		need.Inert = need.Inert && r.doesNothing(live)
		need.Blind = need.Blind && r.ignores(p.value(), live, map[ssa.Value]bool{})
	}
	if !need.Inert || p.fn.Signature.Results().Len() == 0 {
		return
	}
	need.Otherwise = s.resultsIf(p.fn, guard.Negated())
	if p.index > 0 && slices.ContainsFunc(need.Otherwise, func(e cond.Expr) bool { return e.Mentions(p.index) }) {
		need.Otherwise = nil
	}
	asItIs := types.Identical(p.value().Type(), p.fn.Signature.Results().At(0).Type())
	need.Yields = asItIs && len(need.Otherwise) == 1 && cond.Same(s.resultsIf(p.fn, guard), []cond.Expr{cond.Param(p.index)})
	if need.Yields { // the whole call may go
		need.Trust = need.Trust.And(s.trusts.Get(p.fn))
	}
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

type edge struct{ from, to *ssa.BasicBlock }

// liveCode has the edges that control can take. One from a block to itself stands for the block.
type liveCode map[edge]bool

func (live liveCode) has(b *ssa.BasicBlock) bool { return live[edge{b, b}] }

func (r reader) live() liveCode {
	live := liveCode{}
	var visit func(b *ssa.BasicBlock)
	visit = func(b *ssa.BasicBlock) {
		if live.has(b) {
			return
		}
		live[edge{b, b}] = true
		for _, succ := range r.successors(b) {
			live[edge{b, succ}] = true
			visit(succ)
		}
	}
	visit(r.fn.Blocks[0])
	return live
}

func (r reader) doesNothing(live liveCode) bool {
	for instr := range ir.Instructions(r.fn) {
		if !live.has(instr.Block()) || !r.matters(instr) {
			continue
		}
		call, ok := instr.(*ssa.Call)
		if !ok {
			return false
		}
		if _, inert := r.inertCall(call); !inert && !r.onlyFillsOwn(call) {
			return false
		}
	}
	return true
}

// onlyFillsOwn reports whether a call, such as maps.Copy(fresh, fields), changes only
// memory that its function has made, and has no result to carry away.
func (r reader) onlyFillsOwn(call *ssa.Call) bool {
	e := r.Effects.Frame(r.fn).Of(call)
	e.Writes = slices.DeleteFunc(slices.Clone(e.Writes), func(write effect.Access) bool { return write.In&effect.Foreign == 0 })
	return r.fn.Signature.Results().Len() == 0 && isHarmless(e)
}

// inertCall returns the need by which a call does nothing under what is given, if there is one.
func (r reader) inertCall(call *ssa.Call) (Need, bool) {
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
func (r reader) ignores(v ssa.Value, live liveCode, seen map[ssa.Value]bool) bool {
	if seen[v] {
		return true
	}
	seen[v] = true
	return ir.All(ir.Users(v), func(user ssa.Instruction) bool {
		if !live.has(user.Block()) {
			return true
		}
		switch user := user.(type) {
		case *ssa.MakeInterface, *ssa.ChangeType, *ssa.ChangeInterface:
			return r.ignores(user.(ssa.Value), live, seen)
		case *ssa.BinOp:
			return user.Op == token.ADD && r.ignores(user, live, seen)
		case *ssa.Phi:
			for i, incoming := range user.Edges {
				if incoming == v && live[edge{user.Block().Preds[i], user.Block()}] {
					return r.ignores(user, live, seen)
				}
			}
			return true
		case *ssa.Store:
			holder, local := ir.Base(user.Addr).(*ssa.Alloc)
			return local && r.ignores(holder, live, seen)
		case *ssa.IndexAddr, *ssa.FieldAddr, *ssa.Slice, *ssa.UnOp:
			_, local := ir.Base(v).(*ssa.Alloc)
			return local && r.ignores(user.(ssa.Value), live, seen)
		case *ssa.Call:
			return r.callIgnores(user, v)
		}
		return false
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
