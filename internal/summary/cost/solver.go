package cost

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/summary/fixpoint"
	"github.com/lazyvet/lazyvet/internal/summary/ordinary"
)

// A Solver estimates the costs of a package's functions.
type Solver struct {
	pkg       *ir.Package
	callGraph *callgraph.Graph
	paths     *ordinary.Solver
	imported  func(callgraph.Callee) Cost
	table     *fixpoint.Table[*ssa.Function, Cost]

	// TestsDebug recognizes a test of a disabled log level. What it guards is no part of the usual work.
	TestsDebug func(*ssa.If) bool
}

// NewSolver returns a solver that asks imported about functions of other packages.
func NewSolver(calls *callgraph.Graph, paths *ordinary.Solver, imported func(callgraph.Callee) Cost) *Solver {
	s := &Solver{pkg: calls.Package(), callGraph: calls, paths: paths, imported: imported}
	unknown := func(*ssa.Function) Cost { return Unknown }
	s.table = fixpoint.Solve(s.pkg, fixpoint.Itself, fixpoint.Equations[*ssa.Function, Cost]{
		Start: unknown, GiveUp: unknown, Eval: s.infer,
		Equal: func(a, b Cost) bool { return a.Usual == b.Usual && a.Most == b.Most },
	})
	return s
}

func libraryCost(work stdlib.Work) Cost {
	w := work.Weight()
	if work == stdlib.Trivial {
		return Cost{Usual: w.Nanos, Most: w.Nanos}
	}
	return Cost{Usual: w.Nanos, Most: Unbounded, Why: w.Why}
}

// Of returns the cost of running a callee.
func (s *Solver) Of(callee callgraph.Callee) Cost {
	if callee.Func != nil {
		return s.table.Get(callee.Func)
	}
	lib := callee.Library()
	switch {
	case lib != nil && callee.Result > 0:
		return Cost{Usual: scan, Most: Unbounded, Why: "loops over its data"}
	case callee.Own:
		return libraryCost(stdlib.Copies)
	case lib != nil:
		return libraryCost(lib.Work)
	}
	if fn, _ := callee.Object.(*types.Func); stdlib.Has(fn, stdlib.Dumps) {
		return libraryCost(stdlib.Reflects)
	}
	return s.imported(callee)
}

// OfTargets returns the cost of running one of the targets. With none, as for a thunk that is ready, it is nothing.
// The usual work is the mean of those that are in sight.
func (s *Solver) OfTargets(targets callgraph.Targets) Cost {
	var c Cost
	inSight, heaviest := 0, 0
	for _, callee := range targets.Callees {
		its := s.Of(callee)
		if c.Most = max(c.Most, its.Most); its == Unknown {
			continue
		}
		if inSight++; its.Usual > heaviest {
			heaviest, c.Why = its.Usual, its.Why
		}
		c.Usual += its.Usual
	}
	if targets.Unknown {
		c.Most = Unbounded
	}
	if inSight == 0 && c.Most == Unbounded {
		return Unknown
	}
	if c.Usual /= max(inSight, 1); !c.Costly() {
		c.Why = ""
	}
	return c
}

// Call returns the cost of a call, without that of its arguments. A force is
// middling, since the thunk may have its value already.
func (s *Solver) Call(call *ssa.CallCommon) Cost {
	if name := ir.Builtin(call); name != "" {
		return builtinCost(call, name)
	}
	switch prim := ir.PrimOf(call); {
	case prim == thunkapi.Force || prim == thunkapi.OnceDo || s.callGraph.Forced(call) != nil:
		return Unknown
	case prim != thunkapi.None:
		return Cost{Usual: allocation, Most: allocation}
	}
	targets := s.callGraph.Targets(call)
	if call.IsInvoke() && ir.IsError(call.Value.Type()) && (targets.Unknown || len(targets.Callees) > 1) {
		return libraryCost(stdlib.Light) // most errors are worded when they are made, whatever the types in sight do
	}
	c := s.OfTargets(targets)
	for _, callee := range targets.Callees {
		// The row of an interface's method speaks for the library's own implementations, which are the usual ones.
		if call.IsInvoke() && callee.Object == call.Method.Origin() && callee.Library() != nil && s.Of(callee).Usual > c.Usual {
			c = s.Of(callee)
		}
	}
	if len(targets.Callees) == 1 && len(call.Args) > 0 {
		if lib := targets.Callees[0].Library(); lib != nil && lib.Formats {
			c.Usual += scan * countCollections(call.Args)
		}
	}
	return c
}

// CostlyBeyondCopying reports whether a call is costly, and is not merely one
// call of the library that copies or formats, which is seldom worth a variable
// that outlives the call. Unlike [Cost.Heavy], it asks what is called, not how
// much that does: Sprint of a map is heavy, and a wrapper of Sprint(1) is not.
func (s *Solver) CostlyBeyondCopying(call *ssa.CallCommon) bool {
	onlyCopies := func(callee callgraph.Callee) bool {
		lib := callee.Library()
		return lib != nil && lib.Work < stdlib.Sorts
	}
	return s.Call(call).Costly() && !slices.ContainsFunc(s.callGraph.Targets(call).Callees, onlyCopies)
}

func builtinCost(call *ssa.CallCommon, name string) Cost {
	switch name {
	case "append":
		if _, few := ir.Elements(call.Args[1]); few {
			return Cost{Usual: allocation / 2, Most: light}
		}
		return libraryCost(stdlib.Light)
	case "copy", "clear":
		return Cost{Usual: allocation, Most: Unbounded}
	}
	return Cost{Usual: operation, Most: operation}
}

// Instruction returns the cost of running an instruction once.
func (s *Solver) Instruction(instr ssa.Instruction) Cost {
	weight := 0
	switch v := instr.(type) {
	case ssa.CallInstruction:
		return s.callFrom(v)
	case *ssa.Alloc:
		// Variables and variadic arguments mostly stay on the stack.
		if kind := ir.KindOf(v); v.Heap && kind != ir.Variable && kind != ir.VariadicArgs {
			weight = allocation
		}
	case *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan:
		return Cost{Usual: allocation, Most: Unbounded}
	case *ssa.MapUpdate, *ssa.Lookup:
		return Cost{Usual: allocation / 2, Most: light}
	case *ssa.Convert:
		if ir.IsBasic(v.Type(), types.IsString) != ir.IsBasic(v.X.Type(), types.IsString) {
			return Cost{Usual: allocation, Most: Unbounded}
		}
	case *ssa.MakeClosure:
		weight = allocation / 2
	case *ssa.BinOp:
		weight = binaryWeight(v)
	}
	if weight == 0 {
		return Cost{}
	}
	// Only allocations count towards the usual work: the division drops what is less.
	return Cost{Usual: weight / allocation * allocation, Most: weight}
}

func binaryWeight(v *ssa.BinOp) int {
	if v.Op != token.ADD || !ir.IsBasic(v.Type(), types.IsString) {
		return operation
	}
	// The compiler joins a+b+c into one concatenation.
	if users := ir.Users(v); len(users) == 1 {
		if outer, ok := users[0].(*ssa.BinOp); ok && outer.Op == token.ADD {
			return operation
		}
	}
	return allocation
}

func (s *Solver) callFrom(instr ssa.CallInstruction) Cost {
	call := instr.Common()
	targets := s.callGraph.Targets(call)
	recurs := 0
	for _, callee := range targets.Callees {
		if callee.Func != nil && !callee.Memo && s.callGraph.Recurs(instr.Parent(), callee.Func) {
			recurs++
		}
	}
	switch {
	case recurs > 0 && unwraps(instr):
		return Cost{Usual: light, Most: Unbounded}
	case recurs > 0 && (call.StaticCallee() != nil || !call.IsInvoke() && !targets.Unknown):
		return Cost{Usual: recursion, Most: Unbounded, Why: "recurses"}
	case recurs > 0: // a wrapper that calls its own interface need not wrap itself
		return Unknown
	}
	c := s.Call(call)
	if obj := ir.CalledObject(call); obj != nil {
		c = c.through(s.callGraph.Declared(obj).Name())
	}
	if c.Why != "" && s.pkg.InLoop(instr) && !strings.Contains(c.Why, "loops") {
		c.Why = "loops and " + c.Why
	}
	return c
}

// unwraps recognizes a function that starts again on what a wrapper holds, as in
// case *Paren: return f(x.Inner). There is seldom more than one wrapper.
func unwraps(call ssa.CallInstruction) bool {
	returns := ir.IsReturn(ir.Last(call.Block()))
	branches := ir.Branches(call.Block())
	if !returns || call.Common().StaticCallee() != call.Parent() || len(branches) == 0 || !branches[0].Taken {
		return false
	}
	found, ok := branches[0].If.Cond.(*ssa.Extract)
	if ok {
		_, ok = found.Tuple.(*ssa.TypeAssert)
	}
	return ok && !slices.ContainsFunc(call.Block().Instrs, func(instr ssa.Instruction) bool {
		switch instr.(type) {
		case *ssa.Call, *ssa.BinOp, *ssa.Alloc:
			return instr != call
		}
		return false
	})
}

func (s *Solver) infer(fn *ssa.Function) Cost {
	c := s.weigh(fn, newProfile(s.pkg.Graph(fn), s.paths.Paths(fn), fn, nil))
	if !c.Costly() || s.TestsDebug == nil { // it takes time to read the tests
		return c
	}
	if off := whileDebugIsOff(fn, s.TestsDebug); len(off) > 0 {
		return s.weigh(fn, newProfile(s.pkg.Graph(fn), s.paths.Paths(fn), fn, off))
	}
	return c
}

func (s *Solver) weigh(fn *ssa.Function, profile *profile) Cost {
	var usual, heaviest float64
	var total Cost
	add := func(weight float64, why string) {
		if usual += weight; weight > heaviest && why != "" {
			heaviest, total.Why = weight, why
		}
	}
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			c := s.Instruction(instr)
			add(float64(c.Usual)*profile.runs[b.Index], c.Why)
			total.Most = min(total.Most+c.Most, Unbounded)
			if body := loopBody(instr); body != nil {
				work := scan + turns*s.table.Get(body).Usual
				add(float64(work)*profile.runs[b.Index], "loops at "+s.pkg.Where(body.Pos()))
			}
		}
	}
	for _, loop := range profile.loops {
		total.Most = Unbounded
		why := "loops at " + s.pkg.Where(s.loopPos(loop.header))
		if add(loop.overhead, why); total.Why == "" {
			total.Why = why
		}
	}
	total.Usual = int(min(usual, Unbounded))
	if namesEnum(fn) && len(profile.loops) == 0 {
		total.Usual = min(total.Usual, light)
	}
	total.Most = max(total.Most, total.Usual)
	if !total.Costly() {
		total.Why = ""
	} else if total.Why == "" {
		total.Why = "allocates repeatedly"
	}
	return total
}

// OfLoop returns the cost of going round a loop.
func (s *Solver) OfLoop(loop *ir.Loop) Cost {
	n, usual := turnsOf(loop, s.paths.Paths(loop.Header.Parent()))
	for _, b := range loop.Blocks {
		for _, instr := range b.Instrs {
			usual += n * float64(s.Instruction(instr).Usual)
		}
	}
	return Cost{Usual: int(min(usual, Unbounded)), Most: Unbounded, Why: "loops"}
}

// namesEnum recognizes the String method of an enumeration, which formats only a value that has no name.
func namesEnum(fn *ssa.Function) bool {
	return names.IsStringMethod(fn.Name()) && len(fn.Params) == 1 &&
		ir.IsBasic(fn.Params[0].Type(), types.IsInteger) && len(fn.Blocks) > 1
}

// loopBody returns the body of the range-over-func loop that instr sets up, or nil.
func loopBody(instr ssa.Instruction) *ssa.Function {
	if closure, ok := instr.(*ssa.MakeClosure); ok && ir.IsLoopBody(closure.Fn.(*ssa.Function)) {
		return closure.Fn.(*ssa.Function)
	}
	return nil
}

// loopPos returns a position in a loop. The header of a range loop has none.
func (s *Solver) loopPos(header *ssa.BasicBlock) token.Pos {
	for _, b := range slices.Concat([]*ssa.BasicBlock{header}, header.Succs, header.Preds) {
		if pos := s.pkg.Pos(b.Instrs[0]); pos.IsValid() {
			return pos
		}
	}
	return header.Parent().Pos()
}
