package thunks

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
	"github.com/lazyvet/lazyvet/internal/subject"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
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
func (c *checker) repeaters(call subject.Call) []repeater {
	return c.repeatersAround(call.Cursor, nil, nil)
}

// repeatersOfThunk lists, from the inside out, what repeats the making of a thunk.
func (c *checker) repeatersOfThunk(call subject.Call) []repeater {
	body, _ := c.CallGraph.Literal(ir.Body(call.Common()))
	return c.repeatersAround(call.Cursor, body.Func, call.Call)
}

// repeatersAround starts from cur, which lies in the given closure or makes it. made is that closure's value.
func (c *checker) repeatersAround(cur inspector.Cursor, closure *ssa.Function, made ssa.Value) []repeater {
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

func (c *checker) loopRepeater(loop ast.Node, inner token.Pos, closure *ssa.Function, made ssa.Value) (repeater, bool) {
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
	r.certain = isThunk || c.thunkWithBody(closure) != nil || c.Demand.Delayed(closure) != nil
	return r, true
}

func (c *checker) rangeType(loop ast.Node) types.Type {
	if loop, ok := loop.(*ast.RangeStmt); ok {
		return c.IR.Info.TypeOf(loop.X)
	}
	return types.Typ[types.Invalid]
}

// liesIn reports whether a loop of the graph is the given statement, or one within it.
func (c *checker) liesIn(loop *ir.Loop, stmt ast.Node) bool {
	return !slices.ContainsFunc(loop.Header.Parent().Blocks, func(b *ssa.BasicBlock) bool {
		return loop.Contains(b) && slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
			_, phi := instr.(*ssa.Phi)
			return !phi && instr.Pos().IsValid() && !ir.Within(instr.Pos(), stmt)
		})
	})
}

// making returns an instruction of the enclosing function at which a function literal is first used, or nil.
func (c *checker) making(fn *ssa.Function) ssa.Instruction {
	if closure := c.IR.Closure(fn); closure != nil {
		return closure
	}
	if users := ir.Users(fn); fn.Parent() != nil && len(users) > 0 {
		return users[0]
	}
	return nil
}

func (c *checker) repetition(closure *ssa.Function, made ssa.Value) safety.Repetition {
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
func (c *checker) isLent(made ssa.Value) bool {
	closure, ok := made.(*ssa.MakeClosure)
	if !ok {
		return false
	}
	fn := closure.Parent()
	return !c.CallGraph.Escapes(fn) && fn.Parent() == nil && fn.Signature.Results().Len() == 1 &&
		!slices.ContainsFunc(c.Demand.Forcings(made), func(f demand.Forcing) bool {
			_, returned := f.Instr.(*ssa.Return)
			return !f.Confined && !returned
		}) &&
		!slices.ContainsFunc(c.CallGraph.Callers(fn), func(call ssa.CallInstruction) bool {
			return call.Value() == nil || !c.Demand.Usage(call.Value()).Confined
		})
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
	if lib == nil || lib.World != stdlib.Apart || thunkapi.Of(callee) != thunkapi.None || params.Len() == 0 || !ir.IsFunc(params.At(params.Len()-1).Type()) {
		return false
	}
	return !slices.ContainsFunc(slices.Collect(call.Call.Signature().Results().Variables()), func(result *types.Var) bool {
		t := result.Type()
		return ir.IsFunc(t) || types.IsInterface(t) || ir.Deref(t) != t
	})
}

func (c *checker) closureRepeater(lit *ast.FuncLit, fn *ssa.Function) (repeater, bool) {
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
		return r, c.isCalledAgain(value, lit) && !c.isOnlyRetried(fn)
	}
	if len(fn.Params) == 0 || c.isEntry(fn) {
		return r, false
	}
	// Those who get it are there to call it for many arguments, unless they can be seen not to.
	callers := c.CallGraph.Callers(fn)
	looped := slices.DeleteFunc(slices.Clone(callers), func(call ssa.CallInstruction) bool { return !c.IR.InLoop(call) })
	// A loop over a list of functions may call each of them once, and does if they are options.
	r.certain = slices.ContainsFunc(looped, func(call ssa.CallInstruction) bool { return !isElement(ir.Loaded(call.Common().Value)) })
	return r, r.certain || len(looped) > 0 && fn.Signature.Results().Len() > 0 || len(callers) > 1 || c.CallGraph.Escapes(fn) && (c.isReturned(value) || c.isIterated(value)) ||
		len(callers) == 1 && c.Demand.FinalUsage(value).Most == demand.Many && c.isReturned(value)
}

// isCalledAgain reports whether one closure can be called twice. A literal that
// captures nothing is one value for all turns of a loop, though it is written in it.
func (c *checker) isCalledAgain(value ssa.Value, lit *ast.FuncLit) bool {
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
func (c *checker) encloses(loop *ir.Loop, n ast.Node) bool {
	cur, _ := c.IR.Find(n.Pos(), n.End())
	for stmt := range cur.Enclosing((*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)) {
		return !c.liesIn(loop, stmt.Node()) || loop.Parent == nil || !c.liesIn(loop.Parent, stmt.Node())
	}
	return false
}

// isEntry reports whether a closure is an iterator or a test, which are run once for each that is made.
func (c *checker) isEntry(fn *ssa.Function) bool {
	t := ir.Deref(fn.Params[0].Type())
	return ir.IsFunc(t) && fn.Signature.Results().Len() == 0 ||
		ir.IsNamed(t, "testing", "T") || ir.IsNamed(t, "testing", "B") || ir.IsNamed(t, "testing", "PB")
}

// isReturned reports whether a closure that computes something is the result of its function, or is kept in a package variable.
func (c *checker) isReturned(value ssa.Value) bool {
	results := ir.Underlying(value.Type()).(*types.Signature).Results()
	// One that gives nothing but an error, such as an option or a handler, is run for its effects.
	if results.Len() == 0 || results.Len() == 1 && ir.IsError(results.At(0).Type()) {
		return false
	}
	return slices.ContainsFunc(c.Demand.Forcings(value), func(f demand.Forcing) bool {
		_, returned := f.Instr.(*ssa.Return)
		_, stored := f.Instr.(*ssa.Store)
		return returned || stored
	})
}

// isIterated reports whether a closure goes to a function of the library that calls it for each element.
func (c *checker) isIterated(value ssa.Value) bool {
	return slices.ContainsFunc(c.Demand.Forcings(value), func(f demand.Forcing) bool {
		call, ok := f.Instr.(*ssa.Call)
		return ok && f.Always && ir.StaticObject(call.Common()) != nil && c.CallGraph.Declared(ir.StaticObject(call.Common())).Library() != nil
	})
}

// invariant reports whether the expression at cur is the same throughout a
// repetition, as far as can be seen, and returns the places that it reads.
func (c *checker) invariant(cur inspector.Cursor, r repeater) (reads []effect.Place, ok bool) {
	expr := cur.Node().(ast.Expr)
	var definitions []inspector.Cursor
	for use := range cur.Preorder((*ast.Ident)(nil)) {
		v, isVar := c.IR.Info.Uses[use.Node().(*ast.Ident)].(*types.Var)
		if !isVar || v.IsField() || ir.Within(v.Pos(), expr) {
			continue
		}
		if c.isAssigned(v, r.syntax) {
			return nil, false
		}
		if !ir.Within(v.Pos(), r.syntax) {
			continue
		}
		definition, defined := c.definition(v)
		if !defined || definition.Node().End() > expr.Pos() {
			return nil, false
		}
		definitions = append(definitions, definition)
	}
	reads, pure := c.Safety.PureReads(expr)
	ok = pure.Safe()
	for _, definition := range definitions {
		more, same := c.invariant(definition, r)
		reads, ok = append(reads, more...), ok && same
	}
	return reads, ok && !c.Safety.Varies(r.Repetition, reads)
}

// inputs returns the names of the variables that an invariant expression rests on.
func (c *checker) inputs(cur inspector.Cursor, r repeater) map[string]bool {
	names, seen := map[string]bool{}, map[*types.Var]bool{}
	for pending := []inspector.Cursor{cur}; len(pending) > 0; pending = pending[1:] {
		for use := range pending[0].Preorder((*ast.Ident)(nil)) {
			v, isVar := c.IR.Info.Uses[use.Node().(*ast.Ident)].(*types.Var)
			if !isVar || v.IsField() || seen[v] {
				continue
			}
			names[v.Name()], seen[v] = true, true
			if ir.Within(v.Pos(), r.syntax) && !ir.Within(v.Pos(), pending[0].Node()) {
				if definition, ok := c.definition(v); ok {
					pending = append(pending, definition)
				}
			}
		}
	}
	return names
}

// definition returns x for a variable that is declared by v := x.
func (c *checker) definition(v *types.Var) (inspector.Cursor, bool) {
	name, _ := c.IR.Find(v.Pos(), v.Pos()+token.Pos(len(v.Name())))
	stmt, ok := name.Parent().Node().(*ast.AssignStmt)
	if !ok || len(stmt.Lhs) != 1 || name.Parent().ParentEdgeKind() == edge.TypeSwitchStmt_Assign {
		return name, false
	}
	value := name.Parent().ChildAt(edge.AssignStmt_Rhs, 0)
	// New memory is another each time, and may be filled in.
	return value, !c.Demand.IsMutable(v.Type()) || c.isOnlyRead(value)
}

func (c *checker) isAssigned(v *types.Var, scope ast.Node) bool {
	outer, _ := c.IR.Find(scope.Pos(), scope.End())
	for use := range outer.Preorder((*ast.Ident)(nil)) {
		if c.IR.Info.Uses[use.Node().(*ast.Ident)] == v && c.mayAssign(use, ir.Within(v.Pos(), scope)) {
			return true
		}
	}
	return false
}

func (c *checker) isOnlyRead(value inspector.Cursor) bool {
	instrs, _ := c.Safety.Instructions(value.Node())
	return !slices.ContainsFunc(instrs, func(instr ssa.Instruction) bool {
		v, ok := instr.(ssa.Value)
		_, loads := instr.(*ssa.UnOp)
		return ok && !loads && ir.Base(v) == v && c.Demand.Handling(v) != demand.OnlyRead
	})
}

// mayAssign reports whether a use of a variable may change it, or a part of it.
// Unless deep is set, what it points to is left to the effects.
func (c *checker) mayAssign(use inspector.Cursor, deep bool) bool {
	for ; ; use = use.Parent() {
		if t := c.IR.Info.TypeOf(use.Node().(ast.Expr)); !deep && use.ParentEdgeKind() == edge.SelectorExpr_X && t != nil && ir.Deref(t) != t {
			return false
		}
		switch use.ParentEdgeKind() {
		case edge.AssignStmt_Lhs, edge.IncDecStmt_X, edge.RangeStmt_Key, edge.RangeStmt_Value:
			return true
		case edge.UnaryExpr_X:
			return use.Parent().Node().(*ast.UnaryExpr).Op == token.AND
		case edge.SliceExpr_X:
			_, array := c.IR.Info.TypeOf(use.Node().(ast.Expr)).Underlying().(*types.Array)
			return array
		case edge.SelectorExpr_X:
			selection := c.IR.Info.Selections[use.Parent().Node().(*ast.SelectorExpr)]
			if selection == nil {
				return false
			}
			if method, ok := selection.Obj().(*types.Func); ok {
				recv := method.Signature().Recv().Type()
				return ir.Deref(recv) != recv && ir.Deref(selection.Recv()) == selection.Recv()
			}
		case edge.ParenExpr_X, edge.IndexExpr_X:
		default:
			return false
		}
	}
}
