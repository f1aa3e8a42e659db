package callgraph_test

import (
	"flag"
	"go/token"
	"slices"
	"strings"
	"testing"

	xcallgraph "golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/callgraph/vta"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
)

var againstVTA = flag.String("packages", "go/parser text/template/parse regexp encoding/json encoding/xml container/heap flag",
	"the `patterns` of the packages whose call graphs are compared with that of vta")

var vtaDir = flag.String("dir", "", "the `directory` in which to look for them")

// The graph of one package must not call a set of callees, or of callers,
// complete where vta, which sees the whole program, finds another.
func TestAgainstVTA(t *testing.T) {
	config := &packages.Config{Mode: packages.LoadAllSyntax, Dir: *vtaDir}
	pkgs, err := packages.Load(config, strings.Fields(*againstVTA)...)
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatalf("loading: %v", err)
	}
	program, _ := ssautil.AllPackages(pkgs, ssa.InstantiateGenerics)
	program.Build()
	whole := vta.CallGraph(ssautil.AllFunctions(program), nil)
	whole.DeleteSyntheticNodes()

	// The two have SSA forms of their own, so calls and functions go by position.
	callees := map[token.Pos]map[token.Pos]*ssa.Function{}
	for _, node := range whole.Nodes {
		for _, edge := range node.Out {
			if site := edge.Site.Common().Pos(); site.IsValid() && edge.Callee.Func.Pos().IsValid() {
				if callees[site] == nil {
					callees[site] = map[token.Pos]*ssa.Function{}
				}
				callees[site][edge.Callee.Func.Pos()] = edge.Callee.Func
			}
		}
	}
	var total comparison
	for _, pkg := range pkgs {
		member := ir.Member{Files: pkg.Syntax, Types: pkg.Types, Info: pkg.TypesInfo, Importable: pkg.Name != "main"}
		total.add(t, callgraph.New(ir.Join(pkg.Fset, []ir.Member{member}, nil)), callees)
	}
	t.Logf("%d dynamic calls; %d are complete, and %d of those have just the callees that vta finds", total.dynamic, total.complete, total.equal)
	if total.complete == 0 {
		t.Error("no dynamic call is complete, so the test shows nothing")
	}
}

type comparison struct{ dynamic, complete, equal int }

func (c *comparison) add(t *testing.T, g *callgraph.Graph, byVTA map[token.Pos]map[token.Pos]*ssa.Function) {
	graph, fset := g.Edges(), g.Package().Fset
	own := map[token.Pos]*ssa.Function{}
	for _, fn := range g.Package().Funcs {
		if fn.Synthetic == "" || ir.IsLoopBody(fn) {
			own[fn.Pos()] = fn
		}
	}
	for _, fn := range own {
		for instr := range ir.Instructions(fn) {
			call, ok := instr.(ssa.CallInstruction)
			if !ok || ir.Builtin(call.Common()) != "" || !call.Common().Pos().IsValid() {
				continue
			}
			// vta has one node for the elements of all slices of a type, so it finds more there than can be.
			if ir.IsElement(ir.Loaded(call.Common().Value)) {
				continue
			}
			found := map[token.Pos]bool{}
			incomplete := addCallees(found, graph, graph.Nodes[fn], call)
			want := byVTA[call.Common().Pos()]
			for pos, callee := range want {
				switch {
				case found[pos]:
				case !incomplete:
					t.Errorf("%s: the call counts as complete without %s", fset.Position(call.Pos()), callee)
				case own[pos] != nil && !escapes(g, own[pos]):
					t.Errorf("%s: the callers of %s count as complete without this one", fset.Position(call.Pos()), callee)
				}
			}
			if call.Common().StaticCallee() != nil {
				continue
			}
			if c.dynamic++; !incomplete {
				if c.complete++; len(found) == len(want) {
					c.equal++
				}
			}
		}
	}
}

// addCallees adds the callees of a site, or of all sites if that is nil, and
// reports whether one is the root. It looks through wrappers, as vta's graph does.
func addCallees(found map[token.Pos]bool, graph *xcallgraph.Graph, caller *xcallgraph.Node, site ssa.CallInstruction) (incomplete bool) {
	for _, edge := range caller.Out {
		switch callee := edge.Callee; {
		case site != nil && edge.Site != site:
		case callee == graph.Root:
			incomplete = true
		case isWrapper(callee.Func):
			incomplete = addCallees(found, graph, callee, nil) || incomplete
		default:
			found[callee.Func.Pos()] = true
		}
	}
	return incomplete
}

func isWrapper(fn *ssa.Function) bool { return fn.Syntax() == nil && len(fn.Blocks) > 0 }

// escapes also looks at the wrappers of a method, whose values are what escapes.
func escapes(g *callgraph.Graph, fn *ssa.Function) bool {
	return g.Escapes(fn) || slices.ContainsFunc(g.Callers(fn), func(call ssa.CallInstruction) bool {
		return isWrapper(call.Parent()) && g.Escapes(call.Parent())
	})
}
