package demand

import (
	"cmp"
	"fmt"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/fixpoint"
	"github.com/lazyvet/lazyvet/internal/summary/ordinary"
	"github.com/lazyvet/lazyvet/internal/summary/sharing"
)

// A Demand summarizes a function for other packages. Its zero value is that of
// an unknown function, which is strict in everything.
type Demand struct {
	// Params has the receiver first. It may leave out strict parameters at the end.
	Params []Param
	// Results gives, for a small function with no effect, its results in terms of its parameters.
	Results []cond.Expr
	// Trust is, for a query, what has to be believed for it to be one.
	Trust Trust
	// Makes lists, for a function such as With, the loggers that it may return.
	Makes []cond.Expr
	// Accessor means that the function only hands out the value of a thunk or a sync.Once.
	Accessor bool
	// MayForce lists the thunks and Onces that it may force, of those that its callers can name.
	MayForce []ForceFact
	// Stages lists the work in it that calls could share.
	Stages []sharing.Stage
}

// A Param is the demand on one parameter.
type Param struct {
	Need  Need
	Usage Usage
	// Lazy lists the parts of the parameter that reach only lazy positions.
	Lazy []LazyPart
}

func (d *Demand) param(i int) Param {
	if i >= len(d.Params) {
		return Param{}
	}
	return d.Params[i]
}

// An OptionalParam is a parameter, or none. It counts from one, so that the zero value is none.
type OptionalParam int

// paramAt returns the i'th parameter, or none for the -1 of a failed search.
func paramAt(i int) OptionalParam { return OptionalParam(i + 1) }

// Index returns the index of the parameter, the receiver first, if there is one.
func (p OptionalParam) Index() (int, bool) { return int(p) - 1, p > 0 }

// Inputs is what demand is inferred from.
type Inputs struct {
	Pkg       *ir.Package
	CallGraph *callgraph.Graph
	Paths     *ordinary.Solver
	Effects   *effect.Solver
	Costs     *cost.Solver
	Loggers   []loggers.Logger
	// Imported returns the demand of a function of another package, or nil.
	Imported func(callgraph.Callee) *Demand
}

// A Solver infers demand in one package.
type Solver struct {
	Inputs
	Sharing *sharing.Solver

	needs       *fixpoint.Table[param, Need]
	trusts      *fixpoint.Table[*ssa.Function, Trust]
	usages      *fixpoint.Table[handle, Usage]
	possible    *fixpoint.Table[*ssa.Function, []PossibleForce]
	fates       *fixpoint.Table[part, Fate]
	results     map[*ssa.Function][]cond.Expr
	declared    map[string]cond.Expr // the guards of declared loggers, by their text
	implemented map[methodOf][]callgraph.Callee
	locks       map[*ssa.Function][]ssa.Instruction
	accessors   map[*ssa.Function]bool
	lazyCalls   map[*ssa.Call]bool
	lazyFields  map[fieldPart][]Step
	pending     map[*ssa.Function]bool // those being followed
	conversions []*ssa.ChangeType      // see funcConversions
	laziness    *bool                  // whether the package has any lazy position
	forceful    *bool                  // whether it has any force
}

type param struct {
	fn    *ssa.Function
	index int
}

func (p param) owner() *ssa.Function { return p.fn }

func (p param) value() *ssa.Parameter { return p.fn.Params[p.index] }

// NewSolver returns a solver.
func NewSolver(in Inputs) *Solver {
	s := &Solver{
		Inputs: in, results: map[*ssa.Function][]cond.Expr{}, accessors: map[*ssa.Function]bool{},
		declared: map[string]cond.Expr{}, lazyCalls: map[*ssa.Call]bool{}, locks: map[*ssa.Function][]ssa.Instruction{},
		lazyFields: map[fieldPart][]Step{}, pending: map[*ssa.Function]bool{}, implemented: map[methodOf][]callgraph.Callee{},
	}
	s.Sharing = sharing.NewSolver(sharing.Inputs{
		Pkg: in.Pkg, CallGraph: in.CallGraph, Paths: in.Paths, Effects: in.Effects, Costs: in.Costs, Thunks: s,
		Imported: func(callee callgraph.Callee) []sharing.Stage { return s.imported(callee).Stages },
	})
	strict := func(param) Need { return Need{} }
	s.needs = fixpoint.Solve(in.Pkg, param.owner, fixpoint.Equations[param, Need]{
		Start: strict, GiveUp: strict, Eval: s.inferNeed, Equal: Need.equal,
	})
	s.trusts = fixpoint.Solve(in.Pkg, fixpoint.Itself, s.trustEquations())
	s.usages = fixpoint.Solve(in.Pkg, handle.owner, s.usageEquations())
	s.possible = fixpoint.Solve(in.Pkg, fixpoint.Itself, s.possibleEquations())
	s.fates = fixpoint.Solve(in.Pkg, part.owner, s.fateEquations())
	return s
}

// imported returns the fact of a callee, or the zero Demand if it has none.
func (s *Solver) imported(callee callgraph.Callee) *Demand {
	return cmp.Or(s.Imported(callee), unknown)
}

var unknown = new(Demand)

// Abstract turns the summary of the functions that obj is known to stand for
// into that of obj, which is a method of an interface, or a variable.
func (s *Solver) Abstract(d *Demand, obj types.Object, callees []callgraph.Callee) {
	d.Results, d.Makes, d.MayForce, d.Stages, d.Trust = nil, nil, nil, nil, Trust{}
	for i := range d.Params {
		d.Params[i].Usage = Usage{Always: d.Params[i].Usage.Always}
		need := &d.Params[i].Need
		method, isMethod := obj.(*types.Func)
		if level := names.LevelOfMessage(obj.Name()); isMethod && need.Dropped && level >= loggers.Warn && isMessagePart(method.Signature(), i) {
			*need = Need{Skipped: true, Reason: Logging, LogLevel: LogLevel{Level: level}} // here, where its guard can be found
		}
		if isMethod && need.Skipped {
			*need = s.throughInterface(*need, method.Signature().Recv().Type(), nil, callees, i)
		} else {
			*need = need.unguarded()
		}
	}
}

// Summarize returns the demand of running one of the targets, which take the given parameters.
func (s *Solver) Summarize(targets callgraph.Targets, params []types.Type) *Demand {
	d := new(Demand)
	for i, t := range params {
		p := Param{Need: s.needOfAll(targets, i), Lazy: s.lazyParts(targets, i, params)}
		if isSuspended(t) || pointsToOnce(t) {
			p.Usage = s.UsageOf(targets, i)
		}
		d.Params = append(d.Params, p)
	}
	for len(d.Params) > 0 && d.Params[len(d.Params)-1].isUnknown() {
		d.Params = d.Params[:len(d.Params)-1]
	}
	if len(targets.Callees) == 1 && !targets.Unknown {
		d.Results, d.Makes = s.Results(targets.Callees[0]), s.Makes(targets.Callees[0])
		if fn := targets.Callees[0].Func; fn != nil && fn.Parent() == nil && !targets.Callees[0].Memo {
			d.MayForce, d.Stages = s.forcedBy(fn), s.Sharing.Stages(targets.Callees[0])
		}
	}
	for _, callee := range targets.Callees {
		if s.isQueryFunc(callee) {
			d.Trust = d.Trust.And(s.trustOf(callee))
		}
	}
	d.Accessor = s.areAccessors(targets)
	return d
}

func (p Param) isUnknown() bool {
	strict := !p.Need.mayGoUnused() && !p.Need.FirstOf && !p.Need.Inert
	return strict && p.Usage == Usage{} && len(p.Lazy) == 0
}

// Likely returns the targets of a call as findings see them. The method of an
// interface stands for the implementations in its own package, since users
// expect those, though others may exist. Fixes must not rely on it.
func (s *Solver) Likely(call *ssa.CallCommon) callgraph.Targets {
	targets := s.CallGraph.Targets(call)
	if len(targets.Callees) > 1 || len(targets.Callees) == 1 && targets.Unknown {
		targets.Callees = slices.DeleteFunc(slices.Clone(targets.Callees), func(c callgraph.Callee) bool {
			_, abstract := c.Object.(*types.Func)
			return abstract && call.IsInvoke() && c.Object.Pkg() == s.Pkg.Types
		})
	}
	// So does a package variable for the functions that are seen in it.
	if _, global := ir.Loaded(call.Value).(*ssa.Global); global && len(targets.Callees) > 0 {
		targets.Unknown = false
	}
	return targets
}

// IsFree reports whether a call has no effect but its results.
func (s *Solver) IsFree(call *ssa.Call) bool {
	switch ir.Builtin(call.Common()) {
	case "append", "len", "cap", "min", "max":
		return true
	}
	if call.Call.Signature().Results().Len() == 0 {
		return false
	}
	e := s.Effects.Call(call)
	return !e.Needed() && e.Flags&effect.Syncs == 0
}

// StandsForValue reports whether a call is likely to be made for its results alone. It has no effect in
// sight. If it may have one out of sight, it gives more than the error, count or outcome by which an action reports.
func (s *Solver) StandsForValue(call *ssa.Call) bool {
	e := s.Effects.Call(call)
	if !e.Needed() || e.Visible() || e.Unbalanced() || e.Flags&effect.Latches != 0 {
		return !e.Needed()
	}
	isData := func(t types.Type) bool { return !ir.IsError(t) && !ir.IsBasic(t, types.IsBoolean|types.IsInteger) }
	if _, several := call.Type().(*types.Tuple); !several {
		return isData(call.Type()) || e.Flags&effect.Unknown == 0
	}
	return slices.ContainsFunc(ir.Users(call), func(user ssa.Instruction) bool {
		result, ok := user.(*ssa.Extract)
		return ok && isData(result.Type()) && len(ir.Users(result)) > 0
	})
}

// Computes is like IsFree, by what is likely. It serves findings only.
func (s *Solver) Computes(call *ssa.Call) bool {
	return s.IsFree(call) || ir.Builtin(call.Common()) == "" && s.StandsForValue(call) && s.isInSight(call)
}

// isInSight reports whether some of the code that a call runs is known.
func (s *Solver) isInSight(call *ssa.Call) bool {
	return call.Call.Signature().Results().Len() > 0 && s.Costs.Call(call.Common()) != cost.Unknown
}

func isHarmless(e *effect.Effects) bool { return !e.Needed() && e.Flags&effect.Raises == 0 }

func is[T ssa.Instruction](instr ssa.Instruction) bool {
	_, ok := instr.(T)
	return ok
}

// String is a short form for tests and debugging.
func (d *Demand) String() string {
	var parts []string
	for i, p := range d.Params {
		var words []string
		if p.Need.Skipped {
			words = append(words, "skipped:"+p.Need.Reason.String())
		}
		if p.Need.Level != loggers.NoLevel {
			words = append(words, p.Need.Level.String())
		}
		if p.Need.Inert {
			words = append(words, "inert")
		}
		if p.Need.FirstOf {
			words = append(words, "firstof")
		}
		if p.Usage.Always {
			words = append(words, "run")
		}
		for _, lazy := range p.Lazy {
			words = append(words, "lazy"+strings.ReplaceAll(string(lazy.Path), "/", ""))
			for _, callback := range lazy.If {
				words = append(words, fmt.Sprintf("if $%d is", callback.Func))
			}
		}
		if words != nil {
			parts = append(parts, fmt.Sprintf("$%d %s", i, strings.Join(words, " ")))
		}
	}
	if d.Accessor {
		parts = append(parts, "accessor")
	}
	return strings.Join(parts, ", ")
}
