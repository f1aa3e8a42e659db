package plan

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// takeFunc lets a function of the package compute the text that only its failures need, if all its callers waste that:
//
//	func (s stop) validate(where func() string) error
//
// Text can be computed twice with no harm, as it has no identity, if it comes out the same.
func (p *Planner) takeFunc(program *edit.Program, s *callSite) (*edit.Change, error) {
	callee := ir.StaticObject(s.call.Common())
	wordsFailures := s.need.Reason == demand.Diagnosis || s.need.Reason == demand.Assertion
	if !wordsFailures || callee == nil || callee.Exported() || p.CallsImported(s.call) || s.isVariadic() {
		return nil, errNotMine
	}
	fn := p.CallGraph.Declared(callee).Func
	if fn == nil || !ir.IsBasic(fn.Params[s.waste.Param].Type(), types.IsString) {
		return nil, errNotMine
	}
	param := fn.Params[s.waste.Param]
	uses := p.Demand.Uses(param, demand.Locally)
	if uses.Skip == nil || len(uses.List) == 0 || p.Effects.Call(s.call).Flags&effect.Recovers != 0 {
		return nil, errNotMine
	}
	var sites []*callSite
	if !p.CallGraph.AllCallers(fn, func(call ssa.CallInstruction) bool {
		sites = append(sites, p.wastefulSite(call, s.waste.Param))
		return sites[len(sites)-1] != nil
	}) {
		return nil, errNotMine
	}
	var args []guard.Argument
	for _, site := range sites {
		arg := p.argument(site)
		if err := p.mayRunInside(arg, site); err != nil {
			return nil, err
		}
		if err := p.mayRepeat(arg); err != nil && !p.isReadOnce(param) {
			return nil, err
		}
		// The driver looks for a recover only above the finding, and only if that may panic.
		isVetted := site.call.Parent() == s.call.Parent() && p.Safety.MayPanic(s.expr)
		if !isVetted && p.Safety.MayPanic(arg) {
			return nil, refactor.NoRewrite.Because("the argument at %s would have to wait too, and may panic", p.IR.Where(arg.Pos()))
		}
		args = append(args, guard.Argument{Call: p.callOf(site.alone()), Expr: arg})
	}
	return guard.TakeFunc(program, callee.Origin(), param.Object().(*types.Var), args, p.Safety)
}

// mayRepeat refuses work that may have another result if it is done again at once.
func (p *Planner) mayRepeat(arg ast.Expr) error {
	instrs, err := p.Safety.Instructions(arg)
	varies := func(instr ssa.Instruction) bool {
		return p.Safety.Of(instr).Flags&(effect.Shuffles|effect.Observes) != 0
	}
	if slices.ContainsFunc(instrs, varies) {
		return runsInside.Because("%s may be computed twice, and come out differently", ir.Describe(arg))
	}
	return err
}

// isReadOnce reports whether a call of its function reads a parameter no more than once.
func (p *Planner) isReadOnce(param *ssa.Parameter) bool {
	reads := 0
	for instr := range ir.Instructions(param.Parent()) {
		for _, operand := range instr.Operands(nil) {
			if *operand != param {
				continue
			}
			if reads++; reads > 1 || p.IR.Graph(param.Parent()).Loop(instr.Block()) != nil {
				return false
			}
		}
	}
	return true
}

// wastefulSite returns a call if a waste goes to the given parameter, and else nil.
func (p *Planner) wastefulSite(call ssa.CallInstruction, param int) *callSite {
	wastes := p.wastes[call.Parent()]
	i := slices.IndexFunc(wastes, func(w Waste) bool { return w.Call == call && w.Param == param })
	if i < 0 {
		return nil
	}
	if s, err := p.siteOf(wastes[i]); err == nil && p.argument(s) != nil {
		return s
	}
	return nil
}
