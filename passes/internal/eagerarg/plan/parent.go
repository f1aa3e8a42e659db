package plan

import (
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
)

// ParentsTest returns the test without which a log call does nothing, in terms of
// the logger from which earlier statements make its own, by calls such as With.
func (p *Planner) ParentsTest(program *edit.Program, line *ssa.Call) (guard.Test, error) {
	s, err := p.siteOf(Waste{Call: line})
	if err != nil {
		return guard.Test{}, err
	}
	if s.need.Inert {
		if c := p.withLinks(s.alone(), p.makerOf); c != nil {
			return p.newWriter(c).exactTest(program)
		}
	}
	return guard.Test{}, noGuard.Because("it cannot be told, without making the logger, when %s needs it", s.name())
}

// makerOf is like receiverOf, but looks through variables.
func (p *Planner) makerOf(s *callSite) *callSite {
	if s.call.Call.Signature().Recv() == nil {
		return nil
	}
	call, ok := ir.Args(s.call.Common())[0].(*ssa.Call)
	if !ok {
		return p.receiverOf(s)
	}
	maker, _ := p.newCallSite(call)
	return maker
}
