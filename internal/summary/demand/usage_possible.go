package demand

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/fixpoint"
)

// A PossibleForce is a thunk or a sync.Once that code may force before it ends, on its own goroutine.
type PossibleForce struct {
	Ref ir.Ref
	// Body is the function that it passes to the Once's Do, if that is known.
	Body  ssa.Value
	Steps []Step
	// tests must all come out as they say.
	tests []flagTest
}

// A flagTest says that a flag is set, or a pointer is not nil; or else the opposite.
type flagTest struct {
	ref ir.Ref
	set bool
}

// A ForceFact is a [PossibleForce] in the terms of a function's callers in other packages.
type ForceFact struct {
	// Path starts from Param, or else from the package variable Var.
	Param OptionalParam
	Var   string
	Path  string
	// Body is the parameter that is run as the body of the Once.
	Body  OptionalParam
	Steps []Step
}

func (p PossibleForce) sameRef(q PossibleForce) bool { return p.Ref == q.Ref }

func (s *Solver) possibleEquations() fixpoint.Equations[*ssa.Function, []PossibleForce] {
	none := func(*ssa.Function) []PossibleForce { return nil }
	return fixpoint.Equations[*ssa.Function, []PossibleForce]{
		Start: none, GiveUp: none, Eval: s.inferPossible,
		Equal: func(a, b []PossibleForce) bool {
			return len(a) == len(b) && ir.All(a, func(p PossibleForce) bool { return slices.ContainsFunc(b, p.sameRef) })
		},
	}
}

func (s *Solver) inferPossible(fn *ssa.Function) []PossibleForce {
	var list []PossibleForce
	for instr := range ir.Instructions(fn) {
		call, ok := instr.(ssa.CallInstruction)
		if !ok {
			continue
		}
		for _, p := range s.PossibleForcesAt(call) {
			_, param := p.Ref.Root.(*ssa.Parameter)
			parts := strings.Count(p.Ref.Path, ".") + strings.Count(p.Ref.Path, "[")
			if !param && p.Ref.Root.Parent() == fn || parts > limits.PossibleForceParts {
				continue
			}
			if i := slices.IndexFunc(list, p.sameRef); i < 0 && len(list) < limits.PossibleForces {
				list = append(list, p)
			} else if i >= 0 && len(p.tests) < len(list[i].tests) {
				list[i] = p
			}
		}
	}
	return list
}

// PossibleForcesAt returns what a call may force, named as its own function names it.
func (s *Solver) PossibleForcesAt(instr ssa.CallInstruction) []PossibleForce {
	if is[*ssa.Go](instr) || !s.hasForces() {
		return nil
	}
	list := s.possibleOfCall(instr)
	if len(list) == 0 || !s.Paths.Paths(instr.Parent()).Live(instr.Block()) {
		return nil
	}
	tests := s.testsAt(instr.Block())
	list = slices.DeleteFunc(list, func(p PossibleForce) bool {
		return slices.ContainsFunc(p.tests, func(t flagTest) bool { return s.rulesOut(instr, t) })
	})
	for i := range list {
		list[i].tests = slices.Concat(list[i].tests, tests)
	}
	return list
}

func (s *Solver) possibleOfCall(instr ssa.CallInstruction) []PossibleForce {
	call := instr.Common()
	switch ir.PrimOf(call) {
	case thunkapi.Force:
		return s.direct(call.Args[0], call.Pos(), "forces the thunk")
	case thunkapi.OnceDo:
		do := s.direct(call.Args[0], call.Pos(), "calls Do of the sync.Once")
		do[0].Body = ir.Body(call)
		return append(do, s.via(call, "runs the body of a sync.Once", s.PossibleForcesOf(ir.Body(call)))...)
	case thunkapi.None:
	default:
		return nil
	}
	if s.forcesFunc(call) {
		return s.direct(call.Value, call.Pos(), "asks for the value")
	}
	targets := s.CallGraph.Targets(call)
	var list []PossibleForce
	if len(targets.Callees) <= limits.PossibleForceCallees {
		for _, callee := range targets.Callees {
			list = append(list, s.possibleOfCallee(call, callee)...)
		}
	}
	// Each caller answers for the function that it passes; see calledBack.
	if _, isParam := call.Value.(*ssa.Parameter); isParam && ir.IsDynamic(call) && (targets.Unknown || len(targets.Callees) > 1) {
		return nil
	}
	// The known callees may be those of other objects, which says nothing of package variables.
	if _, isVariable := ir.Loaded(call.Value).(*ssa.Global); targets.Unknown && !isVariable {
		list = slices.DeleteFunc(list, func(p PossibleForce) bool { return isGlobal(p.Ref) })
	}
	return append(list, s.possibleOfKept(call)...)
}

func (s *Solver) possibleOfCallee(call *ssa.CallCommon, callee callgraph.Callee) []PossibleForce {
	args := ir.Args(call)
	if literal, recv := s.CallGraph.Literal(call.Value); recv != nil && !call.IsInvoke() {
		callee, args = literal, append([]ssa.Value{recv}, args...)
	} else if callee.Func != nil && callee.Func.Parent() != nil && literal != callee {
		// The variables that it captures may be those of another call.
		// What an object's callback does to its arguments holds for that object.
		isLocal := func(p PossibleForce) bool {
			isGiven := slices.ContainsFunc(args, func(arg ssa.Value) bool { return p.Ref.Within(s.Pkg.RefOf(arg)) })
			return !isGlobal(p.Ref) && (!isGiven || s.selectionOf(call.Value) == nil)
		}
		return s.via(call, "calls a function value", slices.DeleteFunc(s.bind(callee, args), isLocal))
	}
	list := s.bind(callee, args)
	for i, arg := range args {
		if i == 0 || !namesOperands(args[i-1]) {
			list = append(list, s.calledBack(callee, i, arg)...)
		}
	}
	if len(list) == 0 {
		return nil
	}
	return s.via(call, "calls "+callee.Name(), list)
}

// namesOperands reports whether v is a format with a verb that prints an address or a type, and calls no method.
func namesOperands(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	if !ok || c.Value == nil || c.Value.Kind() != constant.String {
		return false
	}
	format := constant.StringVal(c.Value)
	return strings.Contains(format, "%p") || strings.Contains(format, "%T") || strings.Contains(format, "%#v")
}

// forcesFunc reports whether a call is of a function that remembers its result.
func (s *Solver) forcesFunc(call *ssa.CallCommon) bool {
	if !ir.IsDynamic(call) || len(call.Args) > 0 {
		return false
	}
	return slices.ContainsFunc(s.CallGraph.Sources(call.Value).List, func(source callgraph.Source) bool {
		if source.Func != nil { // the closure of a wrapper
			wrapper := source.Func.Parent()
			return wrapper != nil && wrapper != call.Value.Parent() && s.wrappedForce(source.Func) != nil
		}
		maker := source.Call
		if maker != nil && len(maker.Call.Args) == 1 && ir.IsFunc(maker.Call.Args[0].Type()) && s.Delays(maker, 0) {
			return true
		}
		runs := s.CallGraph.Runs(callgraph.Sources{List: []callgraph.Source{source}})
		return slices.ContainsFunc(runs.Callees, s.isAccessor)
	})
}

func (s *Solver) direct(thunk ssa.Value, pos token.Pos, text string) []PossibleForce {
	return []PossibleForce{{Ref: s.Pkg.RefOf(thunk), Steps: s.step(pos, text)}}
}

func (s *Solver) via(call *ssa.CallCommon, text string, list []PossibleForce) []PossibleForce {
	for i := range list {
		list[i].Steps = s.step(call.Pos(), text, list[i].Steps...)
	}
	return list
}

// PossibleForcesOf returns what running a function literal, a function or a method value may force.
func (s *Solver) PossibleForcesOf(fn ssa.Value) []PossibleForce {
	callee, recv := s.CallGraph.Literal(fn)
	if recv != nil {
		return s.bind(callee, []ssa.Value{recv})
	}
	return s.bind(callee, nil)
}

// calledBack returns what a callee may force by calling, or printing, its i'th argument.
func (s *Solver) calledBack(callee callgraph.Callee, i int, arg ssa.Value) []PossibleForce {
	lib := callee.Library()
	if ir.IsFunc(arg.Type()) {
		if list := s.PossibleForcesOf(arg); len(list) > 0 && s.callsBeforeReturning(callee, i) {
			return list
		}
		return nil
	}
	// A logger prints only if its level is on, which is enough.
	operands, _ := ir.Elements(arg)
	if lib == nil || !lib.Formats {
		return nil
	}
	var list []PossibleForce
	for _, operand := range operands {
		list = append(list, s.printed(operand)...)
	}
	return list
}

// callsBeforeReturning reports whether a callee may call its i'th argument itself, and does not just keep it.
func (s *Solver) callsBeforeReturning(callee callgraph.Callee, i int) bool {
	if lib := callee.Library(); lib != nil {
		return lib.World == stdlib.Apart || callee.Result > 0
	}
	u := s.UsageOf(callgraph.Targets{Callees: []callgraph.Callee{callee}}, i)
	return u.Always || u.Confined && u.Most != None
}

func (s *Solver) printed(operand ssa.Value) []PossibleForce {
	v := ir.Unboxed(operand)
	if thunkapi.IsThunk(v.Type()) {
		return s.direct(v, s.Pkg.Pos(operand.(ssa.Instruction)), "prints the thunk")
	}
	for _, name := range stdlib.TextMethods {
		if method := ir.Method(v.Type(), nil, name); method != nil && !ir.IsAbstract(method) {
			return s.bind(s.CallGraph.Declared(method), []ssa.Value{v})
		}
	}
	return nil
}

// bind returns what a callee may force, with the arguments put for its parameters.
func (s *Solver) bind(callee callgraph.Callee, args []ssa.Value) []PossibleForce {
	if callee.Func == nil {
		return s.bindImported(callee, args)
	}
	var list []PossibleForce
	for _, p := range s.possible.Get(callee.Func) {
		bound := PossibleForce{Steps: p.Steps}
		var ok bool
		if bound.Ref, ok = s.Rebase(p.Ref, callee.Func, args); !ok {
			continue
		}
		if i := s.bodyParam(p, callee.Func); i >= 0 && i < len(args) {
			bound.Body = args[i]
		}
		for _, t := range p.tests {
			if ref, ok := s.Rebase(t.ref, callee.Func, args); ok {
				bound.tests = append(bound.tests, flagTest{ref, t.set})
			}
		}
		list = append(list, bound)
	}
	return list
}

// bodyParam returns the parameter of fn that is the body of a reached Once, or that its body calls, or -1.
func (s *Solver) bodyParam(p PossibleForce, fn *ssa.Function) int {
	if p.Body == nil {
		return -1
	}
	index := func(v ssa.Value) int {
		param, _ := s.Pkg.Resolve(v).(*ssa.Parameter)
		return slices.Index(fn.Params, param)
	}
	if body, _ := s.CallGraph.Literal(p.Body); body.Func != nil && body.Func.Parent() == fn {
		for call := range ir.Calls(body.Func) {
			if ir.IsDynamic(call.Common()) && index(call.Call.Value) >= 0 {
				return index(call.Call.Value)
			}
		}
	}
	return index(p.Body)
}

// Rebase renames, for a caller that passes args, what fn knows as ref.
func (s *Solver) Rebase(ref ir.Ref, fn *ssa.Function, args []ssa.Value) (ir.Ref, bool) {
	if ref.Index != nil && ref.Index.Parent() == fn {
		return ref, false
	}
	if ref.Root.Parent() != fn {
		return ref, true
	}
	param, _ := ref.Root.(*ssa.Parameter)
	i := slices.Index(fn.Params, param)
	if i < 0 || i >= len(args) {
		return ref, false
	}
	return s.Pkg.RefOf(args[i]).Then(ref.Path), ref.Index == nil
}

func (s *Solver) bindImported(callee callgraph.Callee, args []ssa.Value) []PossibleForce {
	var list []PossibleForce
	for _, forced := range s.imported(callee).MayForce {
		p := PossibleForce{Steps: forced.Steps}
		if i, ok := forced.Body.Index(); ok && i < len(args) {
			p.Body = args[i]
		}
		if i, isParam := forced.Param.Index(); isParam && i < len(args) {
			p.Ref = s.Pkg.RefOf(args[i]).Then(forced.Path)
		} else if home := s.Pkg.SSA.Prog.Package(callee.Object.Pkg()); !isParam && home != nil {
			// The package's initializer stands for its variables, which need not be in the export data.
			p.Ref = ir.Ref{Root: home.Func("init"), Path: "." + forced.Var + forced.Path}
			if global := home.Var(forced.Var); global != nil && token.IsExported(forced.Var) {
				p.Ref = ir.Ref{Root: global, Path: forced.Path}
			}
		} else {
			continue
		}
		list = append(list, p)
	}
	return list
}

// forcedBy returns, for a fact, what a function certainly can force.
func (s *Solver) forcedBy(fn *ssa.Function) []ForceFact {
	if !s.hasForces() {
		return nil
	}
	var list []ForceFact
	for _, p := range s.possible.Get(fn) {
		forced := ForceFact{Path: p.Ref.Path, Body: paramAt(s.bodyParam(p, fn))}
		switch root := p.Ref.Root.(type) {
		case *ssa.Parameter:
			forced.Param = paramAt(slices.Index(fn.Params, root))
		case *ssa.Global:
			if root.Pkg == s.Pkg.SSA {
				forced.Var = root.Name()
			}
		}
		nameable := (forced.Param != 0 || forced.Var != "") && p.Ref.Index == nil
		if !nameable || len(p.tests) > 0 || len(list) == limits.PossibleForcesInFact {
			continue
		}
		for _, step := range p.Steps {
			forced.Steps = append(forced.Steps, Step{Text: step.Text, Where: step.Where})
		}
		list = append(list, forced)
	}
	return list
}

// testsAt returns what is known of flags and pointers in a block.
func (s *Solver) testsAt(b *ssa.BasicBlock) []flagTest {
	var tests []flagTest
	for _, branch := range ir.Branches(b) {
		c, set := branch.If.Cond, branch.Taken
		if op, ok := c.(*ssa.BinOp); ok && ir.IsZero(op.Y) && (op.Op == token.EQL || op.Op == token.NEQ) {
			c, set = op.X, set == (op.Op == token.NEQ)
		}
		if call, ok := c.(*ssa.Call); ok && isAtomic(call.Common()) {
			c = call.Call.Args[0]
		}
		ref := s.Pkg.OriginOf(c)
		if _, param := ref.Root.(*ssa.Parameter); param || ref.Root.Parent() != b.Parent() {
			tests = append(tests, flagTest{ref, set})
		}
	}
	return tests
}

func isAtomic(call *ssa.CallCommon) bool {
	obj := ir.StaticObject(call)
	return stdlib.Has(obj, stdlib.Atomically) && len(call.Args) > 0
}

// rulesOut reports whether a test in a callee fails for a constant argument, or
// looks at something that the caller has just set, as a flag against reentry does.
func (s *Solver) rulesOut(call ssa.CallInstruction, t flagTest) bool {
	if c, ok := t.ref.Root.(*ssa.Const); ok && t.ref.Path == "" {
		return (c.Value == nil || c.Value.Kind() != constant.Complex) && ir.IsZero(c) == t.set
	}
	graph := s.Pkg.Graph(call.Parent())
	for other := range ir.Calls(call.Parent()) {
		if isAtomic(other.Common()) && s.Pkg.OriginOf(other.Call.Args[0]) == t.ref && graph.Dominates(other, call) {
			return true
		}
	}
	return slices.ContainsFunc(s.Pkg.Assigners(call.Parent(), t.ref), func(store ssa.Instruction) bool {
		_, value := s.Pkg.Assignment(store)
		return graph.Dominates(store, call) && ir.IsZero(value) == t.set
	})
}

// hasForces spares most packages the search for what their functions may force.
func (s *Solver) hasForces() bool {
	if s.forceful == nil {
		s.forceful = new(slices.ContainsFunc(s.Pkg.Funcs, func(fn *ssa.Function) bool {
			for call := range ir.Calls(fn) {
				if obj := ir.StaticObject(call.Common()); obj != nil && s.bringsForces(obj) {
					return true
				}
			}
			return false
		}))
	}
	return *s.forceful
}

func (s *Solver) bringsForces(fn *types.Func) bool {
	if thunkapi.Of(fn) != thunkapi.None {
		return true
	}
	d := s.imported(callgraph.Callee{Object: fn})
	return len(d.MayForce) > 0 || slices.ContainsFunc(d.Params, func(p Param) bool { return len(p.Lazy) > 0 })
}
