package demand

import (
	"cmp"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/summary/fixpoint"
)

// This file keeps track of the queries that are not proved to be such.

// A Trust is what has to be believed for a caller to make some queries ahead of
// their function, with no harm and the same answers. The zero Trust needs no belief.
type Trust struct {
	// Libraries lists, in order, the paths of the [loggers.Libraries] that are asked.
	Libraries []string
	// Guessed is a method of an interface that only its name shows to be a query.
	Guessed string
	// ByCaller is a function whose answer may depend on where it is called from.
	ByCaller string
	// Wrapped means that a library is asked by way of a wrapper, perhaps in another file.
	Wrapped bool
}

// And returns the trust in both.
func (t Trust) And(other Trust) Trust {
	return Trust{
		Libraries: slices.Compact(slices.Sorted(slices.Values(slices.Concat(t.Libraries, other.Libraries)))),
		Guessed:   cmp.Or(t.Guessed, other.Guessed), ByCaller: cmp.Or(t.ByCaller, other.ByCaller), Wrapped: t.Wrapped || other.Wrapped,
	}
}

// equal leaves out the names, which are only examples.
func (t Trust) equal(other Trust) bool {
	return slices.Equal(t.Libraries, other.Libraries) && t.Wrapped == other.Wrapped &&
		(t.Guessed == "") == (other.Guessed == "") && (t.ByCaller == "") == (other.ByCaller == "")
}

// trustIn returns the trust that the documented guards of a package take.
func trustIn(pkg *types.Package) Trust {
	if lib := loggers.LibraryOf(pkg.Path()); lib != nil {
		return Trust{Libraries: []string{lib.Path}}
	}
	return Trust{}
}

// fromAbove returns t for a guard that stands in a caller of the function that has the query.
func (t Trust) fromAbove() Trust {
	t.Wrapped = len(t.Libraries) > 0
	return t
}

func (s *Solver) trustEquations() fixpoint.Equations[*ssa.Function, Trust] {
	return fixpoint.Equations[*ssa.Function, Trust]{
		Start:  func(*ssa.Function) Trust { return Trust{} },
		GiveUp: func(fn *ssa.Function) Trust { return Trust{Guessed: fn.Name()} },
		Equal:  Trust.equal,
		Eval: func(fn *ssa.Function) (all Trust) {
			for call := range ir.Calls(fn) {
				if s.isQuery(call) {
					all = all.And(s.trustOfQuery(call))
				}
			}
			return all
		},
	}
}

// trustOf returns the trust that the queries of a function take.
func (s *Solver) trustOf(callee callgraph.Callee) Trust {
	if callee.Func != nil {
		return s.trusts.Get(callee.Func)
	}
	fn, _ := callee.Object.(*types.Func)
	if fn != nil && loggers.TellsCaller(stdlib.Name(fn)) {
		return Trust{ByCaller: stdlib.Name(fn)}
	}
	return s.imported(callee).Trust
}

func (s *Solver) trustOfQuery(call *ssa.Call) (all Trust) {
	obj := ir.CalledObject(call.Common())
	switch {
	case ir.Builtin(call.Common()) != "":
		return all
	case obj != nil && obj.Pkg() != nil && loggers.Asks(obj.Pkg().Path(), obj.Name(), s.Loggers):
		return trustIn(obj.Pkg()).fromAbove()
	case call.Call.IsInvoke() && !isHarmless(s.Effects.Call(call)):
		all.Guessed = call.Call.Method.Name()
	}
	for _, callee := range s.CallGraph.Targets(call.Common()).Callees {
		all = all.And(s.trustOf(callee))
	}
	return all
}

// trust returns what the live code takes on trust: its own queries, and the guards of the calls that it skips.
func (r reader) trust(live liveCode) (all Trust) {
	for call := range ir.Calls(r.fn) {
		if !live.has(call.Block()) || ir.Builtin(call.Common()) != "" {
			continue
		}
		if r.isQuery(call) {
			all = all.And(r.trustOfQuery(call))
		}
		for i := range ir.Args(call.Common()) {
			if need := r.NeedIn(call.Common(), i); r.skips(call, need) {
				all = all.And(need.Trust.fromAbove())
			}
		}
	}
	return all
}
