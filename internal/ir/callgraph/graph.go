// Package callgraph builds the call graph of a package, as a graph of
// golang.org/x/tools/go/callgraph that says where it is incomplete.
//
// The graph's root stands for all code that is out of sight. An edge from it
// means that a function may have further callers, and an edge to it that a call
// may have further callees:
//
//	func Run(f func()) { f() }  // root -> Run, Run -> hello, Run -> root
//	func greet()       { Run(hello) }
//
// Callees are found by propagating function and interface values along
// assignments, as go/callgraph/vta does. That cannot serve here: it takes one
// package for the whole program, so it does not tell a complete set of callees
// from a partial one, and it knows nothing of thunks.
//
// The body of a thunk is no callee of its force, so recursion that happens only
// under a Delay makes no cycle.
package callgraph

import (
	"slices"

	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// A Graph is the call graph of a package. It is built on first use, and is not
// safe for concurrent use.
type Graph struct {
	pkg  *ir.Package
	flow *flow

	edges *callgraph.Graph
	// sites labels the edges of each call with what a node cannot say, such as
	// which method of another package's interface is behind an edge to the root.
	sites      map[*ssa.CallCommon]Targets
	components map[*callgraph.Node]int

	methodsByName map[string][]*ssa.Function
}

// New returns the call graph of pkg.
func New(pkg *ir.Package) *Graph { return &Graph{pkg: pkg} }

// Package returns the package whose calls the graph has.
func (g *Graph) Package() *ir.Package { return g.pkg }

// Edges returns the nodes and edges. An edge from the root has no site.
func (g *Graph) Edges() *callgraph.Graph {
	if g.edges != nil {
		return g.edges
	}
	edges := callgraph.New(nil)
	g.sites = map[*ssa.CallCommon]Targets{}
	for _, fn := range g.pkg.Funcs {
		node := edges.CreateNode(fn)
		if flow := g.valueFlow(); flow.open[fn] || !flow.complete {
			callgraph.AddEdge(edges.Root, nil, node)
		}
	}
	for _, fn := range g.pkg.Funcs {
		for instr := range ir.Instructions(fn) {
			if call, ok := instr.(ssa.CallInstruction); ok && ir.Builtin(call.Common()) == "" {
				g.addCall(edges, call)
			}
		}
	}
	g.edges = edges
	return edges
}

func (g *Graph) addCall(edges *callgraph.Graph, call ssa.CallInstruction) {
	targets := g.resolve(call.Common())
	targets.Callees = slices.Clip(targets.Callees)
	g.sites[call.Common()] = targets

	caller, incomplete := edges.Nodes[call.Parent()], targets.Unknown
	for _, callee := range targets.Callees {
		switch static := call.Common().StaticCallee(); {
		case callee.Func != nil && !callee.Memo:
			callgraph.AddEdge(caller, call, edges.CreateNode(callee.Func))
		case static != nil:
			callgraph.AddEdge(caller, call, edges.CreateNode(ir.Origin(static)))
		default:
			incomplete = true
		}
	}
	if incomplete {
		callgraph.AddEdge(caller, call, edges.Root)
	}
}

// Targets returns what a call may run. A call of a builtin has none.
func (g *Graph) Targets(call *ssa.CallCommon) Targets {
	g.Edges()
	targets, ok := g.sites[call]
	targets.Unknown = targets.Unknown || !ok && ir.Builtin(call) == ""
	return targets
}

// Triggers is like Targets, but for a force returns the bodies of the thunks that may get there.
func (g *Graph) Triggers(call *ssa.CallCommon) Targets {
	if ir.PrimOf(call) == thunkapi.Force {
		return g.Runs(g.Sources(call.Args[0]))
	}
	return g.Targets(call)
}

// Callers returns the calls in sight that may run fn. See also [Graph.Escapes].
func (g *Graph) Callers(fn *ssa.Function) []ssa.CallInstruction {
	var calls []ssa.CallInstruction
	for _, edge := range g.in(fn) {
		if edge.Site != nil {
			calls = append(calls, edge.Site)
		}
	}
	return calls
}

// Escapes reports whether fn may be called by code that is out of sight, or
// through a value that cannot be followed.
func (g *Graph) Escapes(fn *ssa.Function) bool {
	in := g.in(fn)
	return len(in) > 0 && in[0].Caller == g.edges.Root // the root's edges were added first
}

// AllCallers reports whether fn has callers, all in sight, and accept holds for each.
func (g *Graph) AllCallers(fn *ssa.Function, accept func(ssa.CallInstruction) bool) bool {
	in := g.in(fn)
	for _, edge := range in {
		if edge.Site == nil || !accept(edge.Site) {
			return false
		}
	}
	return len(in) > 0
}

func (g *Graph) in(fn *ssa.Function) []*callgraph.Edge {
	if node := g.Edges().Nodes[fn]; fn != nil && node != nil {
		return node.In
	}
	return nil
}

// Recurs reports whether callee, which caller calls, can lead back to caller by calls in sight.
func (g *Graph) Recurs(caller, callee *ssa.Function) bool {
	edges := g.Edges()
	if g.components == nil {
		var nodes []*callgraph.Node
		for _, fn := range g.pkg.Funcs {
			nodes = append(nodes, edges.Nodes[fn])
		}
		g.components = ir.Components(nodes, func(node *callgraph.Node) (callees []*callgraph.Node) {
			for _, edge := range node.Out {
				if edge.Callee != edges.Root {
					callees = append(callees, edge.Callee)
				}
			}
			return callees
		})
	}
	return g.components[edges.Nodes[caller]] == g.components[edges.Nodes[callee]]
}
