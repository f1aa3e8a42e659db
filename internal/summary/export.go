package summary

import (
	"cmp"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// export attaches facts to what other packages can call. Every driver passes
// those on, which is not so for unexported objects.
func (p *Package) export(pass *analysis.Pass) {
	for _, fn := range p.IR.Funcs {
		if obj := fn.Object(); obj != nil && obj.Exported() && fn.Synthetic == "" && obj.Pkg() == pass.Pkg {
			p.IR.Try(fn, func() { pass.ExportObjectFact(obj, p.summarize(fn)) })
		}
	}
	if len(p.IR.Funcs) == 0 {
		return
	}
	scope := pass.Pkg.Scope()
	for _, name := range scope.Names() {
		switch obj := scope.Lookup(name).(type) {
		case *types.TypeName:
			if iface, ok := obj.Type().Underlying().(*types.Interface); ok && !obj.IsAlias() {
				p.exportInterface(pass, iface)
			}
		case *types.Var:
			if _, ok := obj.Type().Underlying().(*types.Signature); ok && obj.Exported() {
				sources := p.CallGraph.Sources(p.IR.SSA.Var(name))
				p.exportLikely(pass, obj, p.CallGraph.Runs(sources).Callees)
			}
		}
	}
}

func (p *Package) exportInterface(pass *analysis.Pass, iface *types.Interface) {
	for method := range iface.ExplicitMethods() {
		if method.Exported() && method.Pkg() == pass.Pkg && method == method.Origin() {
			p.exportLikely(pass, method, p.CallGraph.Implementations(method))
		}
	}
}

// exportLikely exports what is known of the functions that obj is known to stand for.
func (p *Package) exportLikely(pass *analysis.Pass, obj types.Object, callees []callgraph.Callee) {
	// An implementation that does nothing says nothing of the others.
	doesSomething := func(c callgraph.Callee) bool { return c.Func == nil || len(c.Func.Blocks[0].Instrs) > 1 }
	i := slices.IndexFunc(callees, doesSomething)
	if i < 0 {
		return
	}
	sig := obj.Type().Underlying().(*types.Signature)
	p.IR.Try(cmp.Or(callees[i].Func, p.IR.Funcs[0]), func() {
		d := p.Demand.Summarize(callgraph.Targets{Callees: callees}, ir.ParamTypes(sig))
		p.Demand.Abstract(d, obj, callees)
		pass.ExportObjectFact(obj, &Summary{
			Cost: p.Costs.OfTargets(callgraph.Targets{Callees: callees, Unknown: true}), Effects: p.Effects.Likely(obj, callees), Demand: d,
		})
	})
}

func (p *Package) summarize(fn *ssa.Function) *Summary {
	self := callgraph.Callee{Func: fn}
	s := p.summarizeTargets(callgraph.Targets{Callees: []callgraph.Callee{self}}, ir.ParamTypes(fn.Signature))
	s.Outcome = p.Paths.Outcome(self)
	s.Effects.Flags |= p.Effects.ForImporters(fn)
	for i := range fn.Signature.Results().Len() {
		t := fn.Signature.Results().At(i).Type()
		if !ir.IsFunc(t) && !thunkapi.IsThunk(t) {
			continue
		}
		var params []types.Type
		if sig, ok := ir.Underlying(t).(*types.Signature); ok {
			params = ir.ParamTypes(sig)
		}
		if targets := p.CallGraph.Runs(p.CallGraph.ResultSources(fn, i)); !targets.Unknown {
			s.Returned = append(s.Returned, Returned{i, *p.summarizeTargets(targets, params)})
		}
	}
	return s
}

func (p *Package) summarizeTargets(targets callgraph.Targets, params []types.Type) *Summary {
	s := &Summary{Cost: p.Costs.OfTargets(targets), Effects: new(effect.Effects)}
	s.Demand = p.Demand.Summarize(targets, params)
	for _, callee := range targets.Callees {
		s.Effects.Include(p.Effects.Of(callee))
	}
	return s
}
