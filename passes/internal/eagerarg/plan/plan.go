// Package plan plans the fixes of eagerarg. It turns the condition under which
// a callee needs an argument into code that its caller can write, and hands
// that to the rewriter.
package plan

import (
	"cmp"
	"errors"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// A Waste is costly work whose value goes to a call that usually ignores it.
type Waste struct {
	Work ast.Expr
	Call *ssa.Call
	// Param is the parameter that the call may skip, the receiver first.
	Param int
}

// A Planner plans the fixes of one package.
type Planner struct {
	*checkkit.Package
	wastes   map[*ssa.Function][]Waste
	siblings map[*types.Package][]sibling
	inSight  map[*types.Interface][]types.Type // see implementers
}

// NewPlanner returns a planner.
func NewPlanner(pkg *checkkit.Package) *Planner {
	return &Planner{
		Package: pkg, wastes: map[*ssa.Function][]Waste{},
		siblings: map[*types.Package][]sibling{}, inSight: map[*types.Interface][]types.Type{},
	}
}

// Add notes a waste, and returns its fix, to be called once all have been added.
// The wastes of one statement, and those of its neighbours, get one fix where they can.
func (p *Planner) Add(w Waste) refactor.Fix {
	p.wastes[w.Call.Parent()] = append(p.wastes[w.Call.Parent()], w)
	return func(program *edit.Program) (*edit.Change, error) { return p.fix(program, w) }
}

// IsGuarded reports whether a waste stands under the very test that its fix would write.
func (p *Planner) IsGuarded(w Waste) bool {
	s, err := p.siteOf(w)
	at, found := p.IR.Find(w.Work.Pos(), w.Work.End())
	return err == nil && found && slices.ContainsFunc(append(p.chains(s), s.alone()), func(c *chain) bool {
		writer := p.newWriter(c)
		writer.givesValue = isUsed(c.last().call)
		test, err := writer.test()
		return err == nil && test.Guards(at)
	})
}

// The rules by which no guard is written.
const (
	noGuard      finding.Rule = "no-guard"      // the caller has no way to ask whether the argument is needed
	inexactGuard finding.Rule = "inexact-guard" // asking could change what the callee does
	runsInside   finding.Rule = "runs-inside"   // the callee would do the work, at a place where that shows
)

// A way is one kind of fix. It returns errNotMine if it is not for that kind of call.
type way func(*edit.Program, *callSite) (*edit.Change, error)

var errNotMine = noGuard.Because("no way to skip the argument is known")

func (p *Planner) fix(program *edit.Program, w Waste) (change *edit.Change, err error) {
	s, err := p.siteOf(w)
	switch {
	case err != nil:
		return nil, cmp.Or(p.Safety.MayDrop(w.Work).Err(), err)
	case s.need.Reason == demand.Logging || s.need.Reason == demand.Switched:
		p.Safety.WhileDebugIsOff(func() { change, err = p.fixAt(program, s) })
		return change, err
	}
	return p.fixAt(program, s)
}

func (p *Planner) fixAt(program *edit.Program, s *callSite) (*edit.Change, error) {
	if err := p.Safety.MayDrop(s.waste.Work).Err(); err != nil {
		return nil, err
	}
	var refusal error
	for _, try := range []way{
		p.firstOf, p.split, p.guardStatement, p.choose, p.passFunc, p.passStringer, p.withhold,
		p.addLevelTest, p.passLazily, p.takeFunc,
	} {
		change, err := try(program, s)
		if err == nil {
			return change, nil
		}
		if !errors.Is(err, errNotMine) && (refusal == nil || mayBeLifted(err) && !mayBeLifted(refusal)) {
			refusal = err
		}
	}
	return nil, cmp.Or(refusal, s.whyNoGuard())
}

// mayBeLifted reports whether a refusal tells the user how to get the fix.
func mayBeLifted(err error) bool {
	return slices.Contains([]finding.Rule{edit.OutOfReach, edit.ExportedAPI, edit.PackageNotNamed}, finding.RuleOf(err))
}

func (s *callSite) whyNoGuard() error {
	switch {
	case s.need.Guard != nil && s.call.Call.IsInvoke():
		return noGuard.Because("other packages may implement %s, and need it at other times", s.name())
	case s.need.Guard != nil && !slices.ContainsFunc(s.need.Guard, cond.Expr.Captures):
		return noGuard.Because("%s does other things even when it skips the argument", s.name())
	case s.call.Call.IsInvoke():
		return noGuard.Because("no method of the interface is known to tell when %s needs it", s.name())
	case ir.IsDynamic(s.call.Common()) && s.bound == nil:
		return noGuard.Because("%s may hold other functions, which need it at other times", s.name())
	}
	return noGuard.Because("its caller cannot tell when %s needs it", s.name())
}

// guardStatement puts a call whose results are not used under its guard.
func (p *Planner) guardStatement(program *edit.Program, s *callSite) (*edit.Change, error) {
	var refusal error
	for _, c := range p.statementChains(s) {
		guarded, err := p.guarded(program, c)
		if err == nil {
			var change *edit.Change
			if change, err = guard.Statement(program, guarded, p.neighbours(program, c), p.Safety); err == nil {
				return change, nil
			}
		}
		refusal = cmp.Or(refusal, err)
	}
	return nil, cmp.Or(refusal, errNotMine)
}

// statementChains is like chains, but has a call through an interface or a variable even if no summary gives it a guard.
func (p *Planner) statementChains(s *callSite) []*chain {
	if !s.need.Inert && ir.StaticObject(s.call.Common()) == nil && s.bound == nil {
		return []*chain{s.alone()}
	}
	return p.chains(s)
}

func (p *Planner) guarded(program *edit.Program, c *chain) (guard.Guarded, error) {
	var test guard.Test
	var err error
	switch {
	case isUsed(c.last().call):
		err = errNotMine
	case c.own.need.Inert:
		test, err = p.newWriter(c).exactTest(program)
	case c.own.call.Call.IsInvoke():
		test, err = p.interfaceTest(program, c.own)
	default:
		test, err = p.hookTest(program, c.own)
	}
	return guard.Guarded{Call: p.callOf(c), Test: test}, err
}

// isUsed reports whether any result of a call is.
func isUsed(call *ssa.Call) bool {
	return slices.ContainsFunc(ir.Users(call), func(user ssa.Instruction) bool {
		result, ok := user.(*ssa.Extract)
		return !ok || len(ir.Users(result)) > 0
	})
}

// neighbours returns the guards of the wasteful statements around a chain.
func (p *Planner) neighbours(program *edit.Program, c *chain) []guard.Guarded {
	cur, _ := p.IR.CallSyntax(c.last().call.Common())
	var list []guard.Guarded
	for _, step := range []func(inspector.Cursor) (inspector.Cursor, bool){inspector.Cursor.PrevSibling, inspector.Cursor.NextSibling} {
		stmt, ok := step(cur.Parent())
		for n := 0; ok && n < limits.GuardNeighbours; n++ {
			guarded, found := p.guardedIn(program, stmt.Node(), c.last().call.Parent())
			if !found {
				break
			}
			list = append(list, guarded)
			stmt, ok = step(stmt)
		}
	}
	return list
}

func (p *Planner) guardedIn(program *edit.Program, stmt ast.Node, fn *ssa.Function) (guard.Guarded, bool) {
	i := slices.IndexFunc(p.wastes[fn], func(w Waste) bool { return ir.Within(w.Call.Pos(), stmt) })
	if _, isCall := stmt.(*ast.ExprStmt); !isCall || i < 0 {
		return guard.Guarded{}, false
	}
	s, err := p.siteOf(p.wastes[fn][i])
	if err != nil {
		return guard.Guarded{}, false
	}
	if _, err := p.split(program, s); err == nil {
		return guard.Guarded{}, false
	}
	for _, c := range p.statementChains(s) {
		if guarded, err := p.guarded(program, c); err == nil {
			return guarded, true
		}
	}
	return guard.Guarded{}, false
}

// callOf describes a chain to the rewriter, with all the work that goes to its calls.
func (p *Planner) callOf(c *chain) guard.Call {
	call := guard.Call{Expr: c.last().expr, Work: []ast.Expr{c.own.waste.Work}}
	for i, link := range c.links {
		for j, o := range link.operands {
			if i == 0 || j > 0 { // the receiver of a later link is the one before it
				call.Operands = append(call.Operands, o)
			}
		}
		for _, w := range p.wastes[link.call.Parent()] {
			if w.Call == link.call && !slices.Contains(call.Work, w.Work) {
				call.Work = append(call.Work, w.Work)
			}
		}
	}
	return call
}

// split takes a call apart into the step that asks, and the one that takes the fields, as zap's Check and Write.
func (p *Planner) split(program *edit.Program, s *callSite) (*edit.Change, error) {
	split, c := s.need.Split, s.alone()
	from := len(s.args) - 2 // the last is variadic, and the first is the receiver
	if split == nil || s.bound != nil || from >= len(s.expr.Args) {
		return nil, errNotMine
	}
	call := p.callOf(c)
	if slices.ContainsFunc(call.Work, func(e ast.Expr) bool { return ir.Within(e.Pos(), s.expr) && e.Pos() < s.expr.Args[from].Pos() }) {
		return nil, errNotMine
	}
	// The work will come after the first step.
	if slices.ContainsFunc(s.expr.Args[from:], func(arg ast.Expr) bool { return p.mayRunInside(arg, s) != nil }) {
		return nil, errNotMine
	}
	w := p.newWriter(c)
	open, err := w.write(split.Open.Substitute(s.args), nil)
	if err != nil || open.Type == nil {
		return nil, errNotMine
	}
	entry := term{Code: guard.Probed(0, open.Type)}
	write, _, err := w.member(entry, cond.Expr{Name: split.Write, Pkg: split.Open.Pkg})
	if err != nil {
		return nil, errNotMine
	}
	test := guard.Test{Probe: &open.Code, ProbeNames: []string{initials(open.Type)}, Cond: isNotNil(entry.Code)}
	return guard.Statement(program, guard.Guarded{Call: call, Test: test, Resume: &write.Code, From: from}, nil, p.Safety)
}
