package unshared

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// A repeater is a loop that makes a thunk or closure on each turn, or a closure that is called many times.
type repeater struct {
	safety.Repetition
	syntax ast.Node
	// certain means that the repeating can be seen, and is not left to unknown callers.
	certain bool
	// text completes "gives the same result ...", and step describes the repeater in a flow.
	text, step string
}

func (r repeater) isClosure() bool {
	_, ok := r.syntax.(*ast.FuncLit)
	return ok
}

// repeaters lists, from the inside out, what repeats the thunk or closure that a call is in.
func (c *Checker) repeaters(call checkkit.Call) []repeater {
	return c.repeatersAround(call.Cursor, nil, nil)
}

// repeatersOfThunk lists, from the inside out, what repeats the making of a thunk.
func (c *Checker) repeatersOfThunk(call checkkit.Call) []repeater {
	body, _ := c.CallGraph.Literal(ir.Body(call.Common()))
	return c.repeatersAround(call.Cursor, body.Func, call.Call)
}

// repeatersAround starts from cur, which lies in the given closure or makes it. made is that closure's value.
func (c *Checker) repeatersAround(cur inspector.Cursor, closure *ssa.Function, made ssa.Value) []repeater {
	var list []repeater
	for outer := range cur.Enclosing((*ast.FuncLit)(nil), (*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)) {
		lit, isLit := outer.Node().(*ast.FuncLit)
		if !isLit {
			if r, ok := c.loopRepeater(outer.Node(), cur.Node().Pos(), closure, made); ok {
				list = append(list, r)
			}
			continue
		}
		fn := c.IR.FuncAt(lit.Body)
		if fn == nil {
			break
		}
		if runsInPlace(outer) {
			continue
		}
		closure, made = fn, c.IR.Values(fn)[0]
		if r, ok := c.closureRepeater(lit, fn); ok {
			list = append(list, r)
		}
	}
	return list
}

// runsInPlace reports whether a function literal is called where it stands, as a block would be.
func runsInPlace(lit inspector.Cursor) bool { return lit.ParentEdgeKind() == edge.CallExpr_Fun }

func (c *Checker) loopRepeater(loop ast.Node, inner token.Pos, closure *ssa.Function, made ssa.Value) (repeater, bool) {
	var body *ast.BlockStmt
	switch loop := loop.(type) {
	case *ast.ForStmt:
		body = loop.Body
	case *ast.RangeStmt:
		body = loop.Body
	}
	if made == nil || !ir.Within(inner, body) {
		return repeater{}, false
	}
	r := repeater{
		Repetition: c.repetition(closure, made), syntax: loop,
		text: "on every turn of the loop at " + c.IR.Where(loop.Pos()), step: "this loop makes the thunk or closure anew on each turn",
	}
	home := c.IR.FuncAt(loop)
	for r.Start != nil && r.Start.Parent() != home { // out of range-over-func bodies, and literals that run in place
		r.Start = c.making(r.Start.Parent())
	}
	if r.Start == nil {
		return r, false
	}
	for l := c.IR.Graph(home).Loop(r.Start.Block()); l != nil && c.liesIn(l, loop); l = l.Parent {
		r.Start, r.Loop = l.Header.Instrs[0], l
	}
	if _, iterates := ir.Underlying(c.rangeType(loop)).(*types.Signature); r.Loop == nil && !iterates {
		return r, false // it never goes round
	}
	if !r.Confined || slices.ContainsFunc(c.Demand.Forcings(made), func(f demand.Forcing) bool {
		return r.Loop == nil || f.From != nil || !r.Loop.Contains(f.Instr.Block())
	}) {
		r.Loop = nil
	}
	_, isThunk := made.(*ssa.Call)
	r.certain = isThunk || c.isThunkBody(closure) || c.Demand.Delayed(closure) != nil
	return r, true
}

func (c *Checker) rangeType(loop ast.Node) types.Type {
	if loop, ok := loop.(*ast.RangeStmt); ok {
		return c.IR.Info.TypeOf(loop.X)
	}
	return types.Typ[types.Invalid]
}

// liesIn reports whether a loop of the graph is the given statement, or one within it.
func (c *Checker) liesIn(loop *ir.Loop, stmt ast.Node) bool {
	return !slices.ContainsFunc(loop.Header.Parent().Blocks, func(b *ssa.BasicBlock) bool {
		return loop.Contains(b) && slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
			_, phi := instr.(*ssa.Phi)
			return !phi && instr.Pos().IsValid() && !ir.Within(instr.Pos(), stmt)
		})
	})
}

// making returns an instruction of the enclosing function at which a function literal is first used, or nil.
func (c *Checker) making(fn *ssa.Function) ssa.Instruction {
	if closure := c.IR.Closure(fn); closure != nil {
		return closure
	}
	if users := ir.Users(fn); fn.Parent() != nil && len(users) > 0 {
		return users[0]
	}
	return nil
}

func (c *Checker) repetition(closure *ssa.Function, made ssa.Value) safety.Repetition {
	r := safety.Repetition{Closure: closure, Confined: c.Demand.Usage(made).Confined}
	if users := ir.Users(made); len(users) == 1 && isCallback(users[0]) {
		r.Confined = true
	}
	if start, ok := made.(ssa.Instruction); ok {
		r.Start = start
	} else {
		r.Start = c.making(closure)
	}
	return r
}

// isLent reports whether a closure outlives its function only in callers that are all in sight, and keep it to themselves.
func (c *Checker) isLent(made ssa.Value) bool {
	closure, ok := made.(*ssa.MakeClosure)
	if !ok {
		return false
	}
	fn := closure.Parent()
	if c.CallGraph.Escapes(fn) || fn.Parent() != nil || fn.Signature.Results().Len() != 1 {
		return false
	}
	staysOrIsReturned := func(f demand.Forcing) bool { return f.Confined || ir.IsReturn(f.Instr) }
	keepsIt := func(call ssa.CallInstruction) bool {
		return call.Value() != nil && c.Demand.Usage(call.Value()).Confined
	}
	return ir.All(c.Demand.Forcings(made), staysOrIsReturned) && ir.All(c.CallGraph.Callers(fn), keepsIt)
}

// isCallback reports whether an instruction calls a function of the library, such as
// slices.SortFunc, that is done with the functions that it is given when it returns.
func isCallback(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok || ir.StaticObject(call.Common()) == nil {
		return false
	}
	callee := ir.StaticObject(call.Common())
	lib, params := stdlib.Lookup(callee), callee.Signature().Params()
	onlyComputes := lib != nil && lib.World == stdlib.Apart && thunkapi.Of(callee) == thunkapi.None
	if !onlyComputes || params.Len() == 0 || !ir.IsFunc(params.At(params.Len()-1).Type()) {
		return false
	}
	return !slices.ContainsFunc(slices.Collect(call.Call.Signature().Results().Variables()), func(result *types.Var) bool {
		t := result.Type()
		return ir.IsFunc(t) || types.IsInterface(t) || ir.Deref(t) != t
	})
}

func (c *Checker) closureRepeater(lit *ast.FuncLit, fn *ssa.Function) (repeater, bool) {
	value := c.IR.Values(fn)[0]
	r := repeater{
		Repetition: c.repetition(fn, value), syntax: lit,
		text: "on every call of the closure at " + c.IR.Where(lit.Pos()), step: "this closure may be called many times",
	}
	if r.Start == nil || len(fn.Params) == 0 && c.Demand.Delayed(fn) != nil {
		return r, false
	}
	r.Lent = !r.Confined && c.isLent(value)
	if r.Confined {
		r.certain = true
		return r, c.isCalledAgain(value, lit) && !c.Worth.IsOnlyRetried(fn)
	}
	if len(fn.Params) == 0 || c.isEntry(fn) {
		return r, false
	}
	// Those who get it are there to call it for many arguments, unless they can be seen not to.
	callers := c.CallGraph.Callers(fn)
	looped := slices.DeleteFunc(slices.Clone(callers), func(call ssa.CallInstruction) bool { return !c.IR.InLoop(call) })
	// A loop over a list of functions may call each of them once, and does if they are options.
	r.certain = slices.ContainsFunc(looped, func(call ssa.CallInstruction) bool { return !ir.IsElement(ir.Loaded(call.Common().Value)) })
	switch computes := fn.Signature.Results().Len() > 0; {
	case r.certain, len(looped) > 0 && computes, len(callers) > 1:
		return r, true
	case c.CallGraph.Escapes(fn) && (c.isReturned(value) || c.isIterated(value)):
		return r, true
	}
	return r, len(callers) == 1 && c.Demand.FinalUsage(value).Most == demand.Many && c.isReturned(value)
}

func (c *Checker) isThunkBody(fn *ssa.Function) bool {
	_, ok := c.ThunkWithBody(fn)
	return ok
}

// isCalledAgain reports whether one closure can be called twice. A literal that
// captures nothing is one value for all turns of a loop, though it is written in it.
func (c *Checker) isCalledAgain(value ssa.Value, lit *ast.FuncLit) bool {
	if _, captures := value.(*ssa.MakeClosure); captures {
		return c.Demand.Usage(value).Most == demand.Many
	}
	graph := c.IR.Graph(value.Parent())
	forcings := slices.DeleteFunc(c.Demand.Forcings(value), demand.Forcing.Never)
	return slices.ContainsFunc(forcings, func(f demand.Forcing) bool {
		loop := graph.Loop(f.Instr.Block())
		return f.Most == demand.Many || loop != nil && !c.encloses(loop, lit) ||
			slices.ContainsFunc(forcings, func(g demand.Forcing) bool { return g != f && graph.Reaches(f.Instr, g.Instr) })
	})
}

// encloses reports whether n is written in a loop of the graph.
func (c *Checker) encloses(loop *ir.Loop, n ast.Node) bool {
	cur, _ := c.IR.Find(n.Pos(), n.End())
	for stmt := range cur.Enclosing((*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)) {
		return !c.liesIn(loop, stmt.Node()) || loop.Parent == nil || !c.liesIn(loop.Parent, stmt.Node())
	}
	return false
}

// isEntry reports whether a closure is an iterator or a test, which are run once for each that is made.
func (c *Checker) isEntry(fn *ssa.Function) bool {
	t := ir.Deref(fn.Params[0].Type())
	return ir.IsFunc(t) && fn.Signature.Results().Len() == 0 || stdlib.TypeHas(t, stdlib.RunsOnceEach)
}

// isReturned reports whether a closure that computes something is the result of its function, or is kept in a package variable.
func (c *Checker) isReturned(value ssa.Value) bool {
	results := ir.Underlying(value.Type()).(*types.Signature).Results()
	// One that gives nothing but an error, such as an option or a handler, is run for its effects.
	if results.Len() == 0 || results.Len() == 1 && ir.IsError(results.At(0).Type()) {
		return false
	}
	return slices.ContainsFunc(c.Demand.Forcings(value), func(f demand.Forcing) bool {
		_, stored := f.Instr.(*ssa.Store)
		return stored || ir.IsReturn(f.Instr)
	})
}

// isIterated reports whether a closure goes to a function of the library that calls it for each element.
func (c *Checker) isIterated(value ssa.Value) bool {
	return slices.ContainsFunc(c.Demand.Forcings(value), func(f demand.Forcing) bool {
		call, ok := f.Instr.(*ssa.Call)
		return ok && f.Always && c.callsLibrary(call)
	})
}

func (c *Checker) callsLibrary(call *ssa.Call) bool {
	obj := ir.StaticObject(call.Common())
	return obj != nil && c.CallGraph.Declared(obj).Library() != nil
}
