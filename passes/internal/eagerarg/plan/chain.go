package plan

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// A chain is calls, each on the result of the one before, that together do nothing unless a guard holds.
type chain struct {
	links []*callSite
	own   *callSite // the link that the waste goes to
	// guard and otherwise are as in [demand.Need], over values.
	guard, otherwise []cond.Expr
	values           []term
	trust            demand.Trust // of all the links
}

func (c *chain) last() *callSite { return c.links[len(c.links)-1] }

func substitute(list, args []cond.Expr) []cond.Expr {
	var out []cond.Expr
	for _, e := range list {
		out = append(out, e.Substitute(args))
	}
	return out
}

// alone returns the chain that is only s.
func (s *callSite) alone() *chain {
	return &chain{
		links: []*callSite{s}, own: s, values: s.values, trust: s.need.Trust,
		guard: substitute(s.need.Guard, s.args), otherwise: substitute(s.need.Otherwise, s.args),
	}
}

// chains returns the stretches of code around s that its guard can skip, the longest first.
func (p *Planner) chains(s *callSite) []*chain {
	if !s.need.Inert {
		return nil
	}
	c := s.alone()
	p.addEvents(c)
	if longer := p.withLinks(c, p.receiverOf); longer != nil {
		return []*chain{longer, c}
	}
	return []*chain{c}
}

// receiverOf returns the call whose result is the receiver of s, or nil.
func (p *Planner) receiverOf(s *callSite) *callSite {
	args := ir.Args(s.call.Common())
	if s.call.Call.Signature().Recv() == nil || len(s.args) == 0 || s.args[0].Op != cond.Arg || len(args) == 0 {
		return nil
	}
	recv := args[0]
	if holder := p.IR.CellOf(recv).Value(); holder != nil {
		recv = holder
	} else if pointer := ir.Loaded(recv); pointer != nil {
		recv = pointer
	}
	call, ok := recv.(*ssa.Call)
	if !ok || len(s.operands) == 0 || p.IR.CallExpr(call.Common()) != ast.Unparen(s.operands[0].Expr) {
		return nil
	}
	inner, _ := p.newCallSite(call)
	return inner
}

// addEvents takes in the methods, on either side, that hand on a disabled event and do nothing else.
func (p *Planner) addEvents(c *chain) {
	guard := c.own.need.Guard
	if c.own.call.Call.Signature().Recv() == nil || slices.ContainsFunc(guard, mentionsArguments) {
		return
	}
	for {
		inner := p.receiverOf(c.links[0])
		need, ok := p.idleUnder(guard, inner)
		if !ok || !handsOn(need) || !types.Identical(inner.call.Type(), ir.Args(inner.call.Common())[0].Type()) {
			break
		}
		c.links, c.trust = slices.Insert(c.links, 0, inner), c.trust.And(need.Trust)
	}
	head := c.links[0]
	for need := c.own.need; handsOn(need) && len(ir.Users(c.last().call)) == 1; {
		call, _ := ir.Users(c.last().call)[0].(*ssa.Call)
		if call == nil {
			break
		}
		outer, _ := p.newCallSite(call)
		next, ok := p.idleUnder(guard, outer)
		if !ok || p.receiverOf(outer) == nil || p.receiverOf(outer).call != c.last().call {
			break
		}
		c.links, c.trust, need = append(c.links, outer), c.trust.And(next.Trust), next
		c.otherwise = nil
		if handsOn(need) {
			c.otherwise = head.args[:1]
		}
	}
	if head != c.own {
		c.guard, c.values = substitute(guard, head.args), head.values
		if c.last() == c.own {
			c.otherwise = nil
			if handsOn(c.own.need) {
				c.otherwise = head.args[:1]
			}
		}
	}
}

func mentionsArguments(e cond.Expr) bool {
	return e.Contains(func(part cond.Expr) bool { return part.Op == cond.Arg && part.Index > 0 })
}

// handsOn reports whether a method returns its receiver when it does nothing.
func handsOn(need demand.Need) bool {
	if len(need.Otherwise) != 1 {
		return false
	}
	result := need.Otherwise[0]
	isNil := result.Op == cond.Const && result.Value == "nil" &&
		len(need.Guard) == 1 && need.Guard[0].IsNilTest() && need.Guard[0].Args[0].Op == cond.Arg
	return isNil || result.IsParam(0)
}

// idleUnder returns the need by which a method does nothing when guard, which speaks of its receiver, is false.
func (p *Planner) idleUnder(guard []cond.Expr, s *callSite) (demand.Need, bool) {
	if s == nil || s.call.Call.Signature().Recv() == nil {
		return demand.Need{}, false
	}
	for i := range ir.Args(s.call.Common()) {
		need := p.Demand.NeedIn(s.call.Common(), i)
		own := cond.Conjuncts(need.Guard)
		if need.Inert && !slices.ContainsFunc(cond.Conjuncts(guard), func(condition cond.Expr) bool {
			return !slices.ContainsFunc(own, func(e cond.Expr) bool { return e.Key() == condition.Key() })
		}) {
			return need, true
		}
	}
	return demand.Need{}, false
}

// withLinks returns c with the calls such as With that make its logger, and the
// guard in terms of the logger that they start from. It is nil if there are none.
func (p *Planner) withLinks(c *chain, makerOf func(*callSite) *callSite) *chain {
	longer := &chain{links: c.links, own: c.own, guard: c.guard, values: c.values, trust: c.trust}
	for {
		inner := makerOf(longer.links[0])
		if inner == nil {
			break
		}
		// The values of the link come first, and those in hand follow.
		shifted := make([]cond.Expr, len(longer.values))
		for i := range shifted {
			shifted[i] = cond.Param(len(inner.values) + i)
		}
		guard, ok := p.guardBefore(inner, longer, shifted)
		if !ok {
			break
		}
		longer.guard, longer.values = guard, slices.Concat(inner.values, longer.values)
		longer.links = slices.Concat([]*callSite{inner}, longer.links)
	}
	if len(longer.links) == len(c.links) {
		return nil
	}
	return longer
}

// guardBefore returns the guard of c in terms of the operands of a link that makes its logger.
func (p *Planner) guardBefore(link *callSite, c *chain, shifted []cond.Expr) ([]cond.Expr, bool) {
	obj := ir.CalledObject(link.call.Common())
	if obj == nil {
		return nil, false
	}
	if p.Demand.HasRole(obj, loggers.With) {
		return p.declaredGuardBefore(link, c, shifted)
	}
	e := p.Effects.Call(link.call)
	if link.call.Call.IsInvoke() || e.Needed() || e.Flags&effect.Raises != 0 {
		return nil, false
	}
	var before []cond.Expr
	for i, made := range p.Demand.Makes(p.CallGraph.Declared(obj)) {
		shifted[0] = made.Substitute(link.args)
		own := cond.Conjuncts(substitute(c.guard, shifted))
		if i > 0 && !slices.EqualFunc(own, before, func(a, b cond.Expr) bool { return a.Key() == b.Key() }) {
			return nil, false
		}
		before = own
	}
	return before, before != nil && !slices.ContainsFunc(before, func(e cond.Expr) bool { return !e.Expressible() })
}

// declaredGuardBefore takes the guard of the same method on the logger that a declared link starts from.
func (p *Planner) declaredGuardBefore(link *callSite, c *chain, shifted []cond.Expr) ([]cond.Expr, bool) {
	obj, method := ir.CalledObject(link.call.Common()), ir.CalledObject(c.own.call.Common())
	recv := obj.Signature().Recv()
	if method == nil {
		return nil, false
	}
	if recv != nil && types.Identical(recv.Type(), link.call.Type()) {
		shifted[0] = link.args[0]
		return substitute(c.guard, shifted), true
	}
	twin, _ := obj.Pkg().Scope().Lookup(method.Name()).(*types.Func)
	var args []cond.Expr
	if recv != nil {
		twin, args = ir.Method(recv.Type(), obj.Pkg(), method.Name()), link.args[:1]
	}
	if twin == nil || !p.Demand.HasRole(twin, loggers.Logs) {
		return nil, false
	}
	first := len(shifted) - len(c.own.values)
	args = slices.Concat(args, substitute(c.own.args[1:], shifted[first:]))
	need := p.Demand.NeedOf(p.CallGraph.Declared(twin), 0)
	return substitute(need.Guard, args), need.Inert
}
