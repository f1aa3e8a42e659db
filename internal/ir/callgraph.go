package ir

import (
	"golang.org/x/tools/go/ssa"
)

// A callGraph links the functions of the package. A force is no edge of it, so
// recursion that happens only under a Delay makes no cycle.
type callGraph struct {
	callers   map[*ssa.Function][]ssa.CallInstruction
	callees   map[*ssa.Function][]*ssa.Function
	component map[*ssa.Function]int
}

// Callers returns the calls in view that may run fn. See also [Package.Escapes].
func (p *Package) Callers(fn *ssa.Function) []ssa.CallInstruction { return p.callGraph().callers[fn] }

// Recurs reports whether callee, which caller calls, can lead back to caller.
func (p *Package) Recurs(caller, callee *ssa.Function) bool {
	g := p.callGraph()
	return g.component[caller] == g.component[callee]
}

func (p *Package) callGraph() *callGraph {
	if p.calls != nil {
		return p.calls
	}
	g := &callGraph{callers: map[*ssa.Function][]ssa.CallInstruction{}, callees: map[*ssa.Function][]*ssa.Function{}}
	for _, fn := range p.Funcs {
		for instr := range Instructions(fn) {
			call, ok := instr.(ssa.CallInstruction)
			if !ok {
				continue
			}
			for _, callee := range p.Targets(call.Common()).Callees {
				if callee.Func != nil && !callee.Memo {
					g.callers[callee.Func] = append(g.callers[callee.Func], call)
					g.callees[fn] = append(g.callees[fn], callee.Func)
				}
			}
		}
	}
	g.component = Components(p.Funcs, func(fn *ssa.Function) []*ssa.Function { return g.callees[fn] })
	p.calls = g
	return g
}

// Components numbers the strongly connected components of a graph, from one.
func Components[N comparable](nodes []N, succs func(N) []N) map[N]int {
	component, order := map[N]int{}, map[N]int{}
	var stack []N
	var visit func(n N) int
	visit = func(n N) (low int) {
		low = len(order) + 1
		order[n] = low
		depth := len(stack)
		stack = append(stack, n)
		for _, succ := range succs(n) {
			if order[succ] == 0 {
				low = min(low, visit(succ))
			} else if component[succ] == 0 {
				low = min(low, order[succ])
			}
		}
		if low == order[n] {
			for _, member := range stack[depth:] {
				component[member] = low
			}
			stack = stack[:depth]
		}
		return low
	}
	for _, n := range nodes {
		if order[n] == 0 {
			visit(n)
		}
	}
	return component
}
