package checkkit

import (
	"go/ast"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// Unneeded passes a run of statements, or an expression, that is likely to do nothing but set locals, and fill what it makes.
func (p *Package) Unneeded(code ast.Node) error {
	instrs, err := p.Safety.Instructions(code)
	if err != nil {
		return err
	}
	for i, e := range p.Safety.Lasting(code, instrs) {
		verdict := safety.Unneeded(e, effect.Cause.String).Gravest()
		call, isCall := instrs[i].(*ssa.Call)
		isHarmless := isCall && (p.Effects.Call(call).Flags&effect.Unknown == 0 || len(ir.Users(call)) > 0 && p.Demand.StandsForValue(call))
		if verdict.Answer() == finding.Seen || !verdict.Safe() && !isHarmless {
			return verdict.After("it").Err()
		}
	}
	return nil
}

// SiftRun is like [Package.SiftWorthwhile], for code whose work begins at start, and whose finding would stand at head.
func (p *Package) SiftRun(code ir.Code, c cost.Cost, start ssa.Instruction, head ast.Node) *Sieve {
	s := &Sieve{thorough: p.Explains(head)}
	s.Try(func() error {
		if !c.Costly() {
			return errMiddling
		}
		return nil
	})
	s.Try(func() error { return p.Worth.Matters(start, c) })
	for _, instr := range code.Instrs {
		if call, ok := instr.(*ssa.Call); ok {
			s.Try(func() error { return p.notSecret(call) })
		}
	}
	return s
}
