package checkkit

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file finds work that stands where it does on purpose.

const (
	timed       finding.Rule = "timed"
	outsideLock finding.Rule = "outside-lock"
	secret      finding.Rule = "compared-digest"
)

// NotOnPurpose passes work unless a clock or a lock tells why it comes ahead of its uses.
//
//	page := render()
//	if time.Now().After(deadline) { return "" } // the test covers the rendering
//	mu.Lock()                                   // which is kept out of the lock
func (p *Package) NotOnPurpose(work ssa.Instruction, uses demand.Uses) error {
	for instr := range p.between(work, uses.List) {
		call, ok := instr.(*ssa.Call)
		switch {
		case !ok:
		case p.readsClock(call):
			return timed.Because("the clock is read at %s, after it and ahead of its use", p.IR.Where(call.Pos()))
		case p.lockFlags(call) == effect.Locks && p.decidesUnder(call, uses):
			return outsideLock.Because("it stands ahead of the lock at %s, so as to stay outside it", p.IR.Where(call.Pos()))
		}
	}
	return p.notTimed(work, uses.List)
}

func (p *Package) lockFlags(call *ssa.Call) effect.Flags {
	return p.Effects.Call(call).Flags & (effect.Locks | effect.Unlocks)
}

// decidesUnder reports whether it turns out only under a lock that a value is needed, and that is still held at a use.
func (p *Package) decidesUnder(lock *ssa.Call, uses demand.Uses) bool {
	graph := p.IR.Graph(lock.Parent())
	var unlocks []ssa.Instruction
	for call := range ir.Calls(lock.Parent()) {
		if p.lockFlags(call) == effect.Unlocks {
			unlocks = append(unlocks, call)
		}
	}
	isUnder := func(use demand.Use) bool { return graph.ReachesAvoiding(lock, use.Instr, unlocks...) }
	return (uses.Skip == nil || graph.Dominates(lock, uses.Skip)) && slices.ContainsFunc(uses.List, isUnder)
}

// notTimed passes work unless a path that does not need it has a reading of the clock on both sides.
func (p *Package) notTimed(work ssa.Instruction, uses []demand.Use) error {
	graph, needs := p.IR.Graph(work.Parent()), firstUses(work, uses)
	var started, stopped bool
	for call := range ir.Calls(work.Parent()) {
		if call != work && stdlib.Has(ir.StaticObject(call.Common()), stdlib.Clock) {
			started = started || graph.Dominates(call, work)
			stopped = stopped || graph.Dominates(work, call) && graph.ReachesAvoiding(work, call, needs...)
		}
	}
	if started && stopped {
		return timed.Because("it stands between two readings of the clock")
	}
	return nil
}

// readsClock reports whether a call is there to tell the time. One that only logs it, or stamps a disabled message, is not.
func (p *Package) readsClock(call *ssa.Call) bool {
	if p.Worth.BuildsDisabledMessage(call) {
		return false
	}
	return len(ir.Users(call)) > 0 && p.Effects.Call(call).Flags&(effect.Times|effect.Acts) == effect.Times ||
		stdlib.Has(ir.CalledObject(call.Common()), stdlib.Clock)
}

// notSecret passes work unless it is a cryptographic digest that is only compared. Skipping
// that on some path, such as for an unknown user, lets the time taken tell the path.
func (p *Package) notSecret(work *ssa.Call) error {
	if p.Effects.Call(work).Flags&effect.Digests != 0 && p.isOnlyCompared(work, map[ssa.Value]bool{}) {
		return secret.Because("it is a digest that is only compared, so its time must not tell a secret")
	}
	return nil
}

// isOnlyCompared reports whether all that is made of v ends in a truth value.
func (p *Package) isOnlyCompared(v ssa.Value, seen map[ssa.Value]bool) bool {
	if seen[v] || ir.IsBasic(v.Type(), types.IsBoolean) || ir.IsError(v.Type()) {
		return true
	}
	seen[v] = true
	if results, ok := v.Type().(*types.Tuple); ok && results.Len() == 0 || len(ir.Users(v)) == 0 {
		return false
	}
	return ir.All(ir.Users(v), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.Store:
			variable, local := ir.Base(user.Addr).(*ssa.Alloc)
			return local && p.isOnlyCompared(variable, seen)
		case *ssa.MakeInterface: // as for a log line
			return false
		case ssa.Value:
			return p.isOnlyCompared(user, seen)
		}
		return false
	})
}
