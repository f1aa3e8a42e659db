package checkkit

import (
	"cmp"
	"go/ast"
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// Work is a call that may be done too early.
type Work struct {
	Call
	Cost cost.Cost
}

const (
	resultUnused finding.Rule = "result-unused"
	// NotCostly is the rule for work that is too light to matter.
	NotCostly   finding.Rule = "not-costly"
	unknownCost finding.Rule = "unknown-cost"
)

// The commonest reasons are made only once.
var (
	// ErrUnused is why a check passes over a call that stands for its effect.
	ErrUnused   = resultUnused.Because("nothing uses its result")
	errForce    = finding.OtherKind.Because("it is a force, which is for earlyforce to judge")
	errCheap    = NotCostly.Because("it is cheap")
	errMiddling = NotCostly.Because("it is middling: too light to be worth an edit")
)

// WorkOf returns a call with its cost. The heaviest call of an expression stands for all of it.
func (p *Package) WorkOf(call Call) (Work, error) {
	if len(ir.Users(call.Call)) == 0 {
		return Work{}, ErrUnused
	}
	return Work{call, p.wholeCost(call)}, nil
}

// Costly passes work that is usually worth avoiding, and is no force.
func (p *Package) Costly(w Work) error {
	switch {
	case w.Cost.Cheap():
		return errCheap
	case !w.Cost.Costly() && !p.Explains(w.Expr):
		return errMiddling
	case p.Demand.IsForce(w.Common()):
		return errForce
	case w.Cost.Costly():
		return nil
	}
	if part := p.Unpriced(w.Call.Call); part != "" {
		return unknownCost.Because("it counts as middling, since its cost is not all known: %s", part)
	}
	return errMiddling
}

// Unpriced says which part of a call's work is out of sight, or returns "".
func (p *Package) Unpriced(call ssa.CallInstruction) string {
	if ir.PrimOf(call.Common()) != thunkapi.None {
		return ""
	}
	for _, callee := range p.CallGraph.Targets(call.Common()).Callees {
		if callee.Func == nil && callee.Library() == nil && p.Costs.Of(callee) == cost.Unknown {
			return "the code of " + callee.Name() + " is out of sight"
		}
	}
	if cause, ok := p.Effects.Traced(call).Cause(effect.Unknown); ok {
		return "it " + cause.String()
	}
	return ""
}

// SiftAvoidable starts a sieve that passes costly work with no effect that the program is seen to need.
func (p *Package) SiftAvoidable(w Work) *Sieve {
	return p.sift(w, p.Costly)
}

// costlyOrMeasured also passes lighter work, if a profile shows that it matters.
func (p *Package) costlyOrMeasured(w Work) error {
	if _, matters := p.Worth.Measured(w.Call.Call); matters && !p.Demand.IsForce(w.Common()) {
		return nil
	}
	return p.Costly(w)
}

func (p *Package) sift(w Work, costly func(Work) error) *Sieve {
	s := &Sieve{thorough: p.Explains(w.Expr)}
	s.Try(func() error { return costly(w) })
	s.Try(func() error {
		if p.Demand.StandsForValue(w.Call.Call) {
			return nil
		}
		return safety.Unneeded(p.Effects.Traced(w.Call.Call), effect.Cause.String).Gravest().After("it").Err()
	})
	return s
}

// SiftWorthwhile is like SiftAvoidable, for work that also runs often enough to matter.
func (p *Package) SiftWorthwhile(w Work) *Sieve {
	s, call := p.sift(w, p.costlyOrMeasured), w.Call.Call
	s.Try(func() error { return p.Worth.Matters(call, w.Cost) })
	s.Try(func() error { return p.notSecret(call) })
	return s
}

const snapshot finding.Rule = "snapshot"

// MayMove passes work, as a part of expr, that could as well be done where its value is first needed.
// It does not stand where it does on purpose, and its inputs stay the same.
func (p *Package) MayMove(w Work, expr ast.Expr, uses demand.Uses) error {
	return p.MayMoveFrom(w.Call.Call, expr, uses)
}

// MayMoveFrom is like MayMove, for any code, whose work begins at start.
func (p *Package) MayMoveFrom(start ssa.Instruction, code ast.Node, uses demand.Uses) error {
	readers, err := p.Safety.Instructions(code)
	if err = cmp.Or(err, p.NotOnPurpose(start, uses)); err != nil {
		return err
	}
	for _, reader := range readers {
		if e := p.Safety.Of(reader); e.Flags&effect.Senses != 0 {
			cause, _ := e.Cause(effect.Observes)
			return snapshot.Because("it %s, so its value belongs to this moment", cause)
		}
	}
	for other := range p.between(start, uses.List) {
		if slices.Contains(readers, other) {
			continue
		}
		for _, reader := range readers {
			if err := p.Safety.Spoils(other, reader); err != nil {
				return snapshot.Because("it %w, before its value is needed", err)
			}
		}
	}
	return nil
}

// between yields the instructions that can run after work, and before the first use of its value.
func (p *Package) between(work ssa.Instruction, uses []demand.Use) iter.Seq[ssa.Instruction] {
	graph, barriers := p.IR.Graph(work.Parent()), firstUses(work, uses)
	return func(yield func(ssa.Instruction) bool) {
		for other := range ir.Instructions(work.Parent()) {
			_, deferred := other.(*ssa.Defer)
			if deferred || slices.Contains(barriers, other) || !graph.ReachesAvoiding(work, other, barriers...) {
				continue
			}
			leadsTo := func(use demand.Use) bool { return graph.ReachesAvoiding(other, use.Instr, work) }
			if slices.ContainsFunc(uses, leadsTo) && !yield(other) {
				return
			}
		}
	}
}

// firstUses returns the instructions past which the value of work has been needed, or is made anew.
func firstUses(work ssa.Instruction, uses []demand.Use) []ssa.Instruction {
	list := []ssa.Instruction{work}
	for _, use := range uses {
		if use.From == nil {
			list = append(list, use.Instr)
		}
	}
	return list
}
