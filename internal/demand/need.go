package demand

import (
	"go/ast"
	"go/constant"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/effect"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/logging"
)

// A Need says whether a function needs a parameter. The zero Need is strict.
type Need struct {
	// Skipped means that some ordinary path does not need it, and Never that none does.
	Skipped, Never bool
	// Reason is the kind of test that decides.
	Reason Reason
	// When lists conditions that hold whenever it is needed, outermost first.
	When []Expr
	// Guard lists conditions that a caller can test, in order, ahead of the
	// call, and of which one is false when the parameter is skipped for Reason.
	Guard []Expr
	// Inert means that the call does nothing at all if the guard is false.
	Inert bool
	// Level is the level of a log message. LevelParam, counted from one, is the
	// parameter that gives the level instead.
	Level      logging.Level
	LevelParam int
	// FirstOf means that a variadic parameter is searched for its first element that is not zero.
	FirstOf bool
	// Where is the place of the test.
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
	Cached           // it is stored only under a new key
)

// String returns the name of the reason.
func (r Reason) String() string {
	return [...]string{"unclear", "logging", "switched", "assertion", "choice", "fallback", "cached"}[r]
}

func (n Need) equal(other Need) bool {
	return n.Skipped == other.Skipped && n.Never == other.Never && n.Reason == other.Reason && n.Inert == other.Inert &&
		n.Level == other.Level && n.LevelParam == other.LevelParam && n.FirstOf == other.FirstOf &&
		sameKeys(n.When, other.When) && sameKeys(n.Guard, other.Guard)
}

// NeedOf returns a callee's need of its i'th parameter, the receiver first.
func (s *Solver) NeedOf(callee ir.Callee, i int) Need {
	if need, ok := s.declaredNeed(callee, i); ok {
		return need
	}
	if callee.Func != nil {
		if i >= len(callee.Func.Params) {
			return Need{}
		}
		return s.needs.Get(param{callee.Func, i})
	}
	if d := s.Imported(callee); d != nil {
		return d.param(i).Need
	}
	return abstractNeed(callee, i)
}

// needOfAll is strict if one of the targets is.
func (s *Solver) needOfAll(targets ir.Targets, i int) Need {
	if targets.Unknown || len(targets.Callees) == 0 {
		return Need{}
	}
	all := s.NeedOf(targets.Callees[0], i)
	for _, callee := range targets.Callees[1:] {
		switch need := s.NeedOf(callee, i); {
		case !need.Skipped || !all.Skipped:
			return Need{}
		case all.Never:
			all = need
		case !need.Never:
			all.When = shared(all.When, need.When)
			if all.Reason != need.Reason || all.Level != need.Level || all.LevelParam != need.LevelParam {
				all.Reason = Unclear
			}
		}
		all.Guard, all.Inert = nil, false
	}
	return all
}

// NeedAt returns the need of an argument at one call, with what the caller
// knows taken in: the level of a log message, and the tests that it has passed.
// The conditions still speak of the callee's parameters, but LevelParam is the caller's.
func (s *Solver) NeedAt(call ssa.CallInstruction, i int) Need {
	need, declared := Need{}, false
	if obj := ir.CalledObject(call.Common()); obj != nil {
		need, declared = s.declaredNeed(ir.Callee{Object: obj}, i)
	}
	if !declared {
		need = s.needOfAll(s.Likely(call.Common()), i)
	}
	if !need.Skipped {
		if s.isSwitchableVariable(call.Common(), i) {
			return Need{Skipped: true, Reason: Logging, Level: logging.Debug}
		}
		return need
	}
	if len(need.When) > 0 && s.holdsAt(call, need.When) {
		return Need{}
	}
	if need.Reason == Logging {
		need.Level, need.LevelParam = s.levelAt(call, need)
	}
	return need
}

// holdsAt reports whether the arguments of a call, and the tests that lead to it, make all conds true.
func (s *Solver) holdsAt(call ssa.CallInstruction, conds []Expr) bool {
	var known []Expr
	for _, branch := range ir.Branches(call.Block()) {
		known = append(known, s.Condition(branch))
	}
	args := s.ArgExprs(call)
	return !slices.ContainsFunc(conds, func(cond Expr) bool {
		return !hasKey(known, cond.Substitute(args).Key()) && !isTrue(cond.Substitute(args)) && !isNonNilTest(cond, call)
	})
}

// isTrue reports whether a condition is a constant truth.
func isTrue(cond Expr) bool {
	switch cond = cond.Core(); cond.Op {
	case Const:
		return cond.Value == "true"
	case Not:
		return cond.Args[0].Op == Const && cond.Args[0].Value == "false"
	case Binary:
		op, isComparison := opposites[cond.Name]
		x, y := literal(cond.Args[0]), literal(cond.Args[1])
		return isComparison && x.Kind() != constant.Unknown && x.Kind() == y.Kind() && !constant.Compare(x, op, y)
	}
	return false
}

func literal(e Expr) constant.Value {
	if e = e.Core(); e.Op != Const || e.Value == "" {
		return constant.MakeUnknown()
	}
	if e.Value[0] == '"' {
		return constant.MakeFromLiteral(e.Value, token.STRING, 0)
	}
	return constant.MakeFromLiteral(e.Value, token.INT, 0)
}

// isNonNilTest reports whether cond tests an argument that is plainly not nil.
func isNonNilTest(cond Expr, call ssa.CallInstruction) bool {
	if cond.Op != Binary || cond.Name != "!=" || cond.Args[0].Op != Arg || cond.Args[1].Value != "nil" {
		return false
	}
	switch arg := ir.Args(call.Common())[cond.Args[0].Index].(type) {
	case *ssa.Alloc, *ssa.MakeInterface, *ssa.MakeClosure, *ssa.FieldAddr:
		return true
	case *ssa.Call:
		obj := ir.StaticObject(arg.Common())
		return obj != nil && ir.Callee{Object: obj}.Library() != nil && ir.Callee{Object: obj}.Library().Fails
	case *ssa.UnOp:
		_, sentinel := arg.X.(*ssa.Global)
		return sentinel && ir.IsError(arg.Type())
	}
	return false
}

// A condition is a test that leads to a use: a branch of the function itself,
// or a condition of a callee to which the use is passed.
type condition struct {
	Expr
	branch ir.Branch // zero for a callee's
	call   ssa.Instruction
	guards bool // a callee's condition is part of its guard
}

func (s *Solver) conditionsOf(use Use) []condition {
	var conds []condition
	for _, branch := range use.Branches() {
		conds = append(conds, condition{Expr: s.Condition(branch), branch: branch})
	}
	if len(use.Need.When) > 0 {
		args := s.ArgExprs(use.Instr.(ssa.CallInstruction))
		for _, cond := range use.Need.When {
			conds = append(conds, condition{Expr: cond.Substitute(args), call: use.Instr, guards: hasKey(use.Need.Guard, cond.Key())})
		}
	}
	return conds
}

func (s *Solver) inferNeed(p param) Need {
	v := p.fn.Params[p.index]
	uses := s.Uses(v, Plain)
	if uses.Skip == nil {
		return Need{FirstOf: s.searchesForFirst(p)}
	}
	need := Need{Skipped: true, Never: len(uses.List) == 0, Where: s.Pkg.Where(p.fn.Pos())}
	var conds []condition
	for i, use := range uses.List {
		own := s.conditionsOf(use)
		if i == 0 {
			conds = own
		}
		conds = slices.DeleteFunc(conds, func(c condition) bool {
			return !slices.ContainsFunc(own, func(o condition) bool { return o.branch == c.branch && o.Key() == c.Key() })
		})
		if len(conds) == 0 {
			break
		}
	}
	decider := s.classify(&need, p, uses.List, conds)
	for _, cond := range conds {
		if cond.Expressible() && len(need.When) < maxConditions {
			need.When = append(need.When, cond.Expr)
		}
	}
	if decider >= 0 {
		if test := conds[decider].branch.If; test != nil {
			need.Where = s.Pkg.Where(s.Pkg.Pos(test))
		} else {
			need.Where = uses.List[0].Need.Where
		}
		s.addGuard(&need, p, conds[:decider+1])
	}
	return need
}

const maxConditions = 4

// addGuard offers conds as a guard if a caller that tests them sees what the function would.
func (s *Solver) addGuard(need *Need, p param, conds []condition) {
	if len(conds) > maxConditions || slices.ContainsFunc(conds, func(c condition) bool {
		return !c.Expressible() || c.Mentions(p.index) || c.branch.If == nil && !c.guards || c.Op == Const
	}) {
		return
	}
	var guard []Expr
	for _, cond := range conds {
		guard = append(guard, cond.Expr)
	}
	last := conds[len(conds)-1]
	var test ssa.Instruction = last.branch.If
	if last.branch.If == nil {
		test = last.call
	}
	graph, inert := s.Pkg.Graph(p.fn), true
	for instr := range ir.Instructions(p.fn) {
		if !s.matters(instr) {
			continue
		}
		if graph.Reaches(instr, test) {
			return
		}
		inert = inert && s.isGuarded(instr, guard)
	}
	need.Guard, need.Inert = guard, inert
}

// matters reports whether an instruction has an effect that a guard must not skip or overtake.
func (s *Solver) matters(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Store:
		_, local := ir.Base(instr.Addr).(*ssa.Alloc)
		return !local
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	case *ssa.MapUpdate, *ssa.Send, *ssa.Select, *ssa.Panic, *ssa.Go, *ssa.Defer:
		return true
	case *ssa.Call:
		e := s.Effects.Call(instr)
		return e.Needed() || e.Flags&effect.Raises != 0
	}
	return false
}

// isGuarded reports whether instr does nothing unless all of guard holds.
func (s *Solver) isGuarded(instr ssa.Instruction, guard []Expr) bool {
	var known []Expr
	for _, branch := range ir.Branches(instr.Block()) {
		known = append(known, s.Condition(branch))
	}
	if call, ok := instr.(*ssa.Call); ok && len(shared(guard, known)) < len(guard) {
		args := s.ArgExprs(call)
		for i := range args {
			if need := s.NeedAt(call, i); need.Inert {
				for _, cond := range need.Guard {
					known = append(known, cond.Substitute(args))
				}
			}
		}
	}
	return len(shared(guard, known)) == len(guard)
}

// searchesForFirst recognizes a function like cmp.Or.
func (s *Solver) searchesForFirst(p param) bool {
	fn := p.fn
	decl, _ := fn.Syntax().(*ast.FuncDecl)
	if decl == nil || !fn.Signature.Variadic() || len(fn.Params) != 1 || fn.Signature.Results().Len() != 1 || len(fn.Blocks) > 5 {
		return false
	}
	found := false
	for instr := range ir.Instructions(fn) {
		ret, ok := instr.(*ssa.Return)
		if !ok || ir.IsZero(ret.Results[0]) {
			if s.matters(instr) {
				return false
			}
			continue
		}
		elem, _ := ir.Loaded(ret.Results[0]).(*ssa.IndexAddr)
		branches := ir.Branches(ret.Block())
		if elem == nil || elem.X != fn.Params[0] || len(branches) != 2 || !countsUp(elem.Index) {
			return false
		}
		test, ok := branches[0].If.Cond.(*ssa.BinOp)
		if found = ok && test.X == ret.Results[0] && ir.IsZero(test.Y) && test.Op == token.NEQ && branches[0].Taken; !found {
			return false
		}
	}
	return found
}

// countsUp recognizes the index of a range loop.
func countsUp(index ssa.Value) bool {
	step, ok := index.(*ssa.BinOp)
	return ok && step.Block().Comment == "rangeindex.loop"
}
