package demand

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
)

// A Need says whether a function needs a parameter. The zero Need is strict.
type Need struct {
	// Skipped means that some ordinary path does not need it, and Never that none does.
	Skipped, Never bool
	// Dropped means, where it is not Skipped, that it may yet come to nothing: one of several
	// implementations skips it, or a logger reads it only to filter it out.
	Dropped bool
	// Reason is the kind of test that decides.
	Reason Reason
	// When lists conditions that hold whenever it is needed, outermost first.
	When []cond.Expr
	// Guard lists conditions that a caller can test, in order, ahead of the
	// call, and of which one is false when the parameter is skipped for Reason.
	Guard []cond.Expr
	// Trust is what has to be believed for a caller to test the guard.
	Trust Trust
	// Inert means that the call does nothing at all if the guard is false, and
	// Otherwise has its results then, if they are known.
	Inert     bool
	Otherwise []cond.Expr
	// Yields means that the call only returns the parameter if the guard is true.
	Yields bool
	// Blind means that any value will do for the parameter if the guard is false.
	Blind bool
	// Split is set if the call is two public steps, of which only the second takes the parameter.
	Split *Split
	// Shape is equal for a function and its twin that takes a func() T instead of the parameter.
	Shape uint64
	// Printing is set if only fmt gets the parameter.
	Printing Printing
	LogLevel
	// FirstOf means that a variadic parameter is searched for its first element that is not zero.
	FirstOf bool
	// Where is the file and line of the test.
	Where string
}

// A Reason is a kind of test by which a function comes to skip a parameter.
type Reason uint8

const (
	Unclear   Reason = iota
	Logging          // a log level
	Switched         // a facility that is off
	Assertion        // only a failure needs it
	Choice           // a flag that the caller passes
	Fallback         // it stands in for a missing value
	Diagnosis        // only its own failures mention it
	Cached           // it is stored only under a new key
)

// String returns the name of the reason.
func (r Reason) String() string {
	return [...]string{"unclear", "logging", "switched", "assertion", "choice", "fallback", "diagnosis", "cached"}[r]
}

// IsLevelOrSwitch reports whether the reason is a log level, or a facility that is off.
func (r Reason) IsLevelOrSwitch() bool { return r == Logging || r == Switched }

// MayBeLevelOrSwitch reports whether the reason is a log level or a facility that is off, or is not known.
func (r Reason) MayBeLevelOrSwitch() bool { return r == Unclear || r.IsLevelOrSwitch() }

func (n Need) equal(other Need) bool {
	scalars := func(n Need) [11]any {
		return [...]any{n.Skipped, n.Never, n.Dropped, n.Reason, n.LogLevel, n.FirstOf,
			n.Inert, n.Yields, n.Blind, n.Shape, n.Printing}
	}
	return scalars(n) == scalars(other) && n.Split.equal(other.Split) && n.Trust.equal(other.Trust) &&
		cond.Same(n.When, other.When) && cond.Same(n.Guard, other.Guard) && cond.Same(n.Otherwise, other.Otherwise)
}

func (n Need) mayGoUnused() bool { return n.Skipped || n.Dropped }

// unguarded returns n without what a fix relies on.
func (n Need) unguarded() Need {
	return Need{
		Skipped: n.Skipped, Never: n.Never, Dropped: n.Dropped, Reason: n.Reason, When: n.When,
		LogLevel: n.LogLevel, FirstOf: n.FirstOf, Where: n.Where,
	}
}

// NeedOf returns a callee's need of its i'th parameter, the receiver first.
func (s *Solver) NeedOf(callee callgraph.Callee, i int) Need {
	if need, ok := s.declaredNeed(callee, i); ok {
		return need
	}
	return s.inferredNeed(callee, i)
}

func (s *Solver) inferredNeed(callee callgraph.Callee, i int) Need {
	if callee.Func != nil {
		if i >= len(callee.Func.Params) {
			return Need{}
		}
		return s.needs.Get(param{callee.Func, i})
	}
	return s.imported(callee).param(i).Need
}

// needOfAll is strict if one of the targets is.
func (s *Solver) needOfAll(targets callgraph.Targets, i int) Need {
	strict := func() Need {
		return Need{Dropped: slices.ContainsFunc(targets.Callees, func(c callgraph.Callee) bool { return s.NeedOf(c, i).mayGoUnused() })}
	}
	if targets.Unknown || len(targets.Callees) == 0 {
		return strict()
	}
	all := s.NeedOf(targets.Callees[0], i)
	for _, callee := range targets.Callees[1:] {
		switch need := s.NeedOf(callee, i); {
		case !need.Skipped || !all.Skipped:
			return strict()
		case all.Never:
			all = need
		case !need.Never:
			all.When = cond.Common(all.When, need.When)
			if all.Reason != need.Reason || all.LogLevel != need.LogLevel {
				all.Reason = Unclear
			}
		}
		all = all.unguarded()
	}
	return all
}

// NeedIn returns the need of an argument by whatever a call runs. It has a
// guard only if that is right for all the callees that are known.
func (s *Solver) NeedIn(call *ssa.CallCommon, i int) Need {
	if obj := ir.CalledObject(call); obj != nil {
		if need, declared := s.declaredNeed(callgraph.Callee{Object: obj}, i); declared {
			return need
		}
	}
	likely := s.Likely(call)
	need := s.needOfAll(likely, i)
	if need.Reason == Unclear {
		if level := s.levelByName(call, likely, i); level != loggers.NoLevel {
			need = Need{Skipped: true, Reason: Logging, LogLevel: LogLevel{Level: level}, Where: need.Where}
		}
	}
	switch {
	case !need.Skipped && need.Guard == nil:
	case call.IsInvoke():
		return s.throughInterface(need, call.Value.Type(), s.Implementers(call), likely.Callees, i)
	case s.CallGraph.Targets(call).Unknown || len(likely.Callees) == 1 && isVariable(likely.Callees[0]):
		return need.unguarded()
	case slices.ContainsFunc(slices.Concat(need.Guard, need.Otherwise), cond.Expr.Captures):
		// A closure that was passed around may be from another call of its maker, with other variables.
		if _, isLocal := s.Pkg.Resolve(call.Value).(*ssa.MakeClosure); !isLocal {
			need.Inert, need.Blind = false, false
		}
	}
	return need
}

func isVariable(callee callgraph.Callee) bool {
	_, ok := callee.Object.(*types.Var)
	return ok
}

// NeedAt returns the need of an argument at one call, with what the caller
// knows taken in: the level of a log message, and the tests that it has passed.
// The conditions still speak of the callee's parameters, but LevelParam is the caller's.
func (s *Solver) NeedAt(call ssa.CallInstruction, i int) Need {
	need := s.NeedIn(call.Common(), i)
	if !need.Skipped {
		return need
	}
	if len(need.When) > 0 && s.holdsAt(call, need.When) {
		return Need{}
	}
	if need.Reason == Logging {
		need.LogLevel = s.levelAt(call, need)
	}
	return need
}

// holdsAt reports whether the arguments of a call, and the tests that lead to it, make all conds true.
func (s *Solver) holdsAt(call ssa.CallInstruction, conds []cond.Expr) bool {
	known := s.knownAt(call.Block())
	args := s.ArgExprs(call)
	return ir.All(conds, func(e cond.Expr) bool {
		own := e.Substitute(args)
		return own.IsConst("true") || known.Implies(own) || isNonNilTest(e, call)
	})
}

// Tested reports whether the test that decides a need at a call has been passed on the way to b.
func (s *Solver) Tested(b *ssa.BasicBlock, call ssa.CallInstruction, need Need) bool {
	known, args := s.knownAt(b), s.ArgExprs(call)
	return slices.ContainsFunc(need.Guard, func(e cond.Expr) bool {
		return slices.ContainsFunc(e.Substitute(args).Normal().Conjuncts(), func(part cond.Expr) bool {
			return part.Op != cond.Const && !part.IsNilTest() && known.Implies(part)
		})
	})
}

// isNonNilTest reports whether e tests an argument that is plainly not nil.
func isNonNilTest(e cond.Expr, call ssa.CallInstruction) bool {
	if !e.IsNilTest() || e.Args[0].Op != cond.Arg {
		return false
	}
	switch arg := ir.Args(call.Common())[e.Args[0].Index].(type) {
	case *ssa.Alloc, *ssa.MakeInterface, *ssa.MakeClosure, *ssa.FieldAddr:
		return true
	case *ssa.Call:
		lib := ir.Described(arg.Common())
		return lib != nil && lib.Fails
	case *ssa.UnOp:
		_, sentinel := arg.X.(*ssa.Global)
		return sentinel && ir.IsError(arg.Type())
	}
	return false
}

func (s *Solver) inferNeed(p param) Need {
	uses := s.Uses(p.value(), Plain)
	if uses.Skip == nil {
		if need, ok := s.asPartOfMessage(p); ok {
			return need
		}
		need := Need{FirstOf: s.searchesForFirst(p), Dropped: s.filters(p, uses.List)}
		s.addEventGuard(&need, p)
		return need
	}
	need := Need{Skipped: true, Never: len(uses.List) == 0, Where: s.Pkg.Where(p.fn.Pos())}
	conds := s.commonConditions(uses.List)
	decider := s.classify(&need, p, uses.List, conds)
	for _, c := range conds {
		if c.Expressible() && len(need.When) < limits.ConditionsInNeed {
			need.When = append(need.When, c.Expr)
		}
	}
	if decider >= 0 {
		if test := conds[decider].branch.If; test == nil {
			need.Where = uses.List[0].Need.Where
		} else if pos := s.Pkg.Pos(test); pos.IsValid() {
			need.Where = s.Pkg.Where(pos)
		}
	}
	if !s.variesByBuild(p.fn) {
		if decider < 0 && len(conds) == 1 && testsForDiscard(conds[0]) {
			decider = 0 // only its callers know whether that is usual, and they need the guard
		}
		s.addGuard(&need, p, conds[:decider+1])
		s.addTwins(&need, p)
	}
	return need
}

// searchesForFirst recognizes a function like cmp.Or.
func (s *Solver) searchesForFirst(p param) bool {
	fn := p.fn
	_, declared := fn.Syntax().(*ast.FuncDecl)
	picksOne := fn.Signature.Variadic() && len(fn.Params) == 1 && fn.Signature.Results().Len() == 1
	if !declared || !picksOne || len(fn.Blocks) > limits.FirstOfBlocks {
		return false
	}
	found, tests := false, 0
	for instr := range ir.Instructions(fn) {
		if is[*ssa.If](instr) {
			tests++
		}
		ret, ok := instr.(*ssa.Return)
		if !ok || ir.IsZero(ret.Results[0]) {
			if s.matters(instr) {
				return false
			}
			continue
		}
		elem, _ := ir.Loaded(ret.Results[0]).(*ssa.IndexAddr)
		branches := ir.Branches(ret.Block())
		if elem == nil || elem.X != fn.Params[0] || len(branches) != 2 || !rangesOver(elem.Index, elem.X) {
			return false
		}
		if found = findsNotZero(branches[0], ret.Results[0]); !found {
			return false
		}
	}
	return found && tests == 2 // the loop's and the element's: a third could end the search early
}

func findsNotZero(branch ir.Branch, v ssa.Value) bool {
	test, ok := branch.If.Cond.(*ssa.BinOp)
	return ok && test.Op == token.NEQ && branch.Taken &&
		test.X == v && ir.IsZero(test.Y)
}

// rangesOver recognizes the index of a range loop over a list.
func rangesOver(index, list ssa.Value) bool {
	step, ok := index.(*ssa.BinOp)
	if !ok || !ir.IsIndexLoopTest(step.Block()) || len(step.Block().Preds) < 2 {
		return false
	}
	test := ir.Last(step.Block()).(*ssa.If).Cond.(*ssa.BinOp)
	length, ok := test.Y.(*ssa.Call)
	return ok && test.X == step && ir.Builtin(length.Common()) == "len" && length.Call.Args[0] == list
}
