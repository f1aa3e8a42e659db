package plan

import (
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// This file guards a method of a logger interface by another of its methods.
// Names only propose the test. The implementations decide whether it is safe, assumed or wrong.

// interfaceTest returns the level test of the interface that a call goes through.
func (p *Planner) interfaceTest(program *edit.Program, s *callSite) (guard.Test, error) {
	if !s.call.Call.IsInvoke() || s.call.Call.Signature().Results().Len() > 0 {
		return guard.Test{}, errNotMine
	}
	implementers, all := p.implementers(s)
	tests := p.Demand.LevelTests(s.call.Call.Value.Type(), s.call.Call.Method)
	if len(s.need.Guard) == 1 && s.need.Reason.IsLevelOrSwitch() {
		tests = slices.Insert(tests, 0, s.need.Guard[0])
	}
	refusal := errNotMine
	for _, test := range tests {
		agreement := p.Demand.AgreeOn(test, s.call.Call.Method, implementers)
		asked := demand.AskedIn(test).Name
		if agreement.Against == nil && !all {
			agreement.Against = p.dissenterAbove(program, s, asked)
		}
		if agreement.Against != nil {
			refusal = inexactGuard.Seen("the %s of %s may do something while %s says no",
				s.name(), types.TypeString(agreement.Against, (*types.Package).Name), asked).Err()
			continue
		}
		c := &chain{links: []*callSite{s}, own: s, values: s.values, guard: []cond.Expr{test.Substitute(s.args)}, trust: agreement.Trust}
		code, err := p.newWriter(c).allOf(c.guard)
		if err == nil {
			err = p.mayAsk(program, c)
		}
		if err == nil && (!all || !agreement.Shown) {
			err = p.Safety.Grant(safety.UnseenLogger.Assumed("an implementation of %s may need it while %s says no", s.name(), asked)).Err()
		}
		return guard.Test{Cond: code}, err
	}
	return guard.Test{}, refusal
}

// dissenterAbove returns an implementation, in any package of the program, that is seen to act while asked says no.
func (p *Planner) dissenterAbove(program *edit.Program, s *callSite, asked string) types.Type {
	for _, t := range p.implementersAround(program, s) {
		// If the doubts are not known, the implementation cannot be cleared.
		doubts, err := program.LoggerDoubts()
		if err != nil || doubts.About([]string{loggers.OwnGuard(t.String(), s.call.Call.Method.Name(), asked)}) != nil {
			return t
		}
	}
	return nil
}

// implementersAround lists the types of the packages in view, other than those in sight of a call, that may be its receiver.
func (p *Planner) implementersAround(program *edit.Program, s *callSite) (list []types.Type) {
	iface, ok := s.call.Call.Value.Type().Underlying().(*types.Interface)
	for _, view := range program.Views {
		if !ok || ir.Dependency(p.IR.Types, view.Types.Path()) != nil {
			continue
		}
		for _, t := range ir.PointersToDeclared(view.Types) {
			if ir.MayImplement(t, iface) {
				list = append(list, t)
			}
		}
	}
	return list
}

// implementers returns the types that the receiver of a call may have, and reports whether those are all.
// If not, they are those that the package and its imports declare.
func (p *Planner) implementers(s *callSite) (list []types.Type, all bool) {
	if list := p.Demand.Implementers(s.call.Common()); list != nil {
		return list, true
	}
	iface, ok := s.call.Call.Value.Type().Underlying().(*types.Interface)
	if !ok {
		return nil, false
	}
	if _, known := p.inSight[iface]; !known {
		p.inSight[iface] = implementersBelow(p.IR.Types, iface, map[*types.Package]bool{})
	}
	return p.inSight[iface], false
}

func implementersBelow(pkg *types.Package, iface *types.Interface, seen map[*types.Package]bool) (list []types.Type) {
	seen[pkg] = true
	list = slices.DeleteFunc(ir.PointersToDeclared(pkg), func(t types.Type) bool { return !types.Implements(t, iface) })
	for _, imported := range pkg.Imports() {
		if !seen[imported] && !stdlib.IsStd(imported.Path()) {
			list = append(list, implementersBelow(imported, iface, seen)...)
		}
	}
	return list
}
