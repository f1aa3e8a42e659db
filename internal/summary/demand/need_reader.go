package demand

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file turns SSA values into expressions.

// A reader turns the values of one function into expressions over its parameters.
type reader struct {
	*Solver
	fn *ssa.Function
	// given are assumed to hold. A call that then does nothing is read as its results.
	given cond.Facts
	// came has, while one path is being followed, the block from which each block was entered.
	came  map[*ssa.BasicBlock]*ssa.BasicBlock
	depth int // 1 for the value that was asked for, and more for its operands
}

// ArgExprs returns the arguments of a call, in terms of its caller's parameters.
func (s *Solver) ArgExprs(call ssa.CallInstruction) []cond.Expr {
	return reader{Solver: s, fn: call.Parent(), depth: 1}.arguments(call)
}

// foundBy returns what a branch has found to be true.
func (s *Solver) foundBy(branch ir.Branch) cond.Expr {
	c := reader{Solver: s, fn: branch.If.Parent()}.test(branch.If)
	if !branch.Taken {
		return c.Negated()
	}
	return c
}

func (r reader) test(instr *ssa.If) cond.Expr {
	if c, ok := instr.Cond.(*ssa.Const); ok {
		return r.constant(c, r.constantSwitch(c))
	}
	return r.read(instr.Cond)
}

// constantSwitch returns the name by which the function tests a constant, if
// that is the only constant that it tests. SSA does not keep the name.
func (r reader) constantSwitch(c *ssa.Const) ast.Expr {
	var tested []ast.Expr
	if r.fn.Syntax() == nil {
		return nil
	}
	for n := range ast.Preorder(r.fn.Syntax()) {
		if stmt, ok := n.(*ast.IfStmt); ok {
			tested = append(tested, r.constantTests(stmt.Cond)...)
		}
	}
	if len(tested) != 1 || r.Pkg.Info.Types[tested[0]].Value.ExactString() != c.Value.ExactString() {
		return nil
	}
	return tested[0]
}

// constantTests returns the constants that a condition is made of. SSA turns !, && and || into jumps.
func (r reader) constantTests(c ast.Expr) []ast.Expr {
	switch e := ast.Unparen(c).(type) {
	case *ast.UnaryExpr:
		return r.constantTests(e.X)
	case *ast.BinaryExpr:
		if e.Op == token.LAND || e.Op == token.LOR {
			return append(r.constantTests(e.X), r.constantTests(e.Y)...)
		}
	}
	if r.Pkg.Info.Types[c].Value != nil {
		return []ast.Expr{c}
	}
	return nil
}

// readAs takes the syntax of v, or nil, for the name of a constant.
func (r reader) readAs(v ssa.Value, syntax ast.Expr) cond.Expr {
	if c, ok := r.Pkg.Resolve(v).(*ssa.Const); ok {
		return r.constant(c, syntax)
	}
	return r.read(v)
}

func (r reader) read(v ssa.Value) cond.Expr {
	t := v.Type()
	if resolved := r.Pkg.Resolve(v); resolved.Parent() == r.fn || resolved.Parent() == nil {
		v = resolved
	}
	if r.depth++; r.depth > limits.ExprDepth {
		return cond.Expr{Name: v.Name()}
	}
	e := r.describe(v)
	if instr, ok := v.(ssa.Instruction); ok && e.TouchesMemory() && r.underLock(instr) {
		e.Locked = true
	}
	if addr := ir.Loaded(v); addr != nil && r.Effects.IsMemoized(addr) {
		e.Memoized = true
	}
	if _, converts := v.(*ssa.Convert); converts || !types.Identical(t, v.Type()) {
		e.As = types.Unalias(t).String()
	}
	return e
}

func (r reader) describe(v ssa.Value) cond.Expr {
	unary := func(op cond.Op, name string, x ssa.Value) cond.Expr {
		return cond.Expr{Op: op, Name: name, Args: []cond.Expr{r.read(x)}}
	}
	switch v := v.(type) {
	case *ssa.Parameter:
		return cond.Param(slices.Index(r.fn.Params, v))
	case *ssa.Const:
		return r.constant(v, nil)
	case *ssa.BinOp:
		return r.operation(v)
	case *ssa.Field:
		return selectExpr(r.read(v.X), ir.Field(v))
	case *ssa.FieldAddr, *ssa.Global:
		if _, isStruct := ir.Deref(v.Type()).Underlying().(*types.Struct); !isStruct {
			return cond.Expr{Op: cond.Addr, Args: []cond.Expr{r.variable(v)}}
		} else if r.depth > 1 { // a receiver, whose address Go takes by itself
			return r.variable(v)
		}
	case *ssa.Alloc:
		if r.came != nil { // a result, of which it may matter that it is not nil
			return cond.Expr{Op: cond.Record}
		}
	case *ssa.UnOp:
		switch v.Op {
		case token.NOT:
			return r.read(v.X).Negated()
		case token.MUL:
			return r.variable(v.X)
		}
	case *ssa.Convert:
		basic, ok := v.Type().Underlying().(*types.Basic)
		if ok && ir.IsBasic(basic, types.IsInteger) && ir.IsBasic(v.X.Type(), types.IsInteger) {
			return unary(cond.Convert, basic.Name(), v.X)
		}
	case *ssa.MakeInterface:
		box := unary(cond.Box, "", v.X)
		box.Value = types.Unalias(v.X.Type()).String()
		return box
	case *ssa.TypeAssert:
		return unary(cond.Assert, types.TypeString(v.AssertedType, nil), v.X)
	case *ssa.Lookup:
		if _, isMap := ir.Underlying(v.X.Type()).(*types.Map); isMap {
			return cond.Expr{Op: cond.Entry, Args: []cond.Expr{r.read(v.X), r.read(v.Index)}}
		}
	case *ssa.Extract:
		if call, ok := v.Tuple.(*ssa.Call); ok {
			return r.call(call, v.Index)
		} else if whole := r.read(v.Tuple); whole.Op == cond.Entry || whole.Op == cond.Assert {
			whole.Index = v.Index
			return whole
		}
	case *ssa.Call:
		return r.call(v, 0)
	case *ssa.Phi:
		if from := r.came[v.Block()]; from != nil {
			return r.read(v.Edges[slices.Index(v.Block().Preds, from)])
		} else if logical, ok := r.logical(v); ok {
			return logical
		}
	}
	return r.opaque(v)
}

// opaque returns an expression that is not expressible. Two pure operations on the same operands get the same key.
func (r reader) opaque(v ssa.Value) cond.Expr {
	e := cond.Expr{Name: fmt.Sprintf("%T", v)}
	switch v := v.(type) {
	case *ssa.BinOp:
		e.Name = v.Op.String()
	case *ssa.UnOp:
		if v.Op == token.ARROW {
			return cond.Expr{Name: v.Name()}
		}
		e.Name = v.Op.String()
	case *ssa.Index, *ssa.IndexAddr, *ssa.Lookup, *ssa.Slice, *ssa.Convert:
	default:
		return cond.Expr{Name: v.Name()}
	}
	for _, operand := range v.(ssa.Instruction).Operands(nil) {
		if *operand == nil {
			e.Args = append(e.Args, cond.Expr{})
		} else {
			e.Args = append(e.Args, r.read(*operand))
		}
	}
	return e
}

func (r reader) constant(c *ssa.Const, syntax ast.Expr) cond.Expr {
	e := cond.Expr{Op: cond.Const, Value: "nil"}
	switch {
	case c.Value != nil && c.Value.Kind() != constant.Float && c.Value.Kind() != constant.Complex:
		e.Value = c.Value.ExactString()
	case c.Value == nil && !c.IsNil():
		e.Value = cond.Zero
	case !c.IsNil():
		return cond.Expr{Name: c.Name()}
	}
	if syntax != nil {
		if named := r.Pkg.NamedConst(syntax); named != nil && named.Parent() == named.Pkg().Scope() {
			e.Pkg, e.Name = named.Pkg().Path(), named.Name()
		}
		for n := range ast.Preorder(syntax) {
			if id, ok := n.(*ast.Ident); ok && r.Pkg.VariesByBuild(r.Pkg.Info.Uses[id]) {
				e.Varies = true
			}
		}
	}
	return e
}

func (r reader) operation(v *ssa.BinOp) cond.Expr {
	if mayBeFloat(v.X.Type()) && v.Op != token.EQL && v.Op != token.NEQ {
		return r.opaque(v)
	}
	var x, y ast.Expr
	if syntax := r.Pkg.BinaryExpr(v); syntax != nil {
		x, y = syntax.X, syntax.Y
	}
	return cond.Operation(r.readAs(v.X, x), v.Op.String(), r.readAs(v.Y, y))
}

func mayBeFloat(t types.Type) bool {
	return ir.IsBasic(t, types.IsFloat|types.IsComplex) || types.IsInterface(ir.Underlying(t))
}

// logical recovers a && b or a || b, where it is used as a value.
func (r reader) logical(phi *ssa.Phi) (cond.Expr, bool) {
	op, ok := ir.LogicalOp(phi)
	if !ok || len(phi.Edges) != 2 {
		return cond.Expr{}, false
	}
	first, ok := ir.BranchTo(phi.Block().Preds[0], phi.Block())
	if !ok || len(ir.Branches(phi.Block().Preds[1])) != len(ir.Branches(phi.Block()))+1 {
		return cond.Expr{}, false
	}
	left := r.read(first.If.Cond)
	if first.Taken != (op == token.LOR) {
		left = left.Negated()
	}
	return cond.Operation(left, op.String(), r.read(phi.Edges[1])), true
}

func selectExpr(x cond.Expr, field *types.Var) cond.Expr {
	return cond.Expr{Op: cond.Select, Name: field.Name(), Pkg: field.Pkg().Path(), Args: []cond.Expr{x}}
}

// variable returns the variable at addr.
func (r reader) variable(addr ssa.Value) cond.Expr {
	switch addr := addr.(type) {
	case *ssa.Global:
		return cond.Expr{Op: cond.Global, Pkg: addr.Pkg.Pkg.Path(), Name: addr.Name()}
	case *ssa.FieldAddr:
		switch addr.X.(type) {
		case *ssa.FieldAddr, *ssa.Global, *ssa.Alloc, *ssa.FreeVar:
			return selectExpr(r.variable(addr.X), ir.Field(addr))
		}
		return selectExpr(r.read(addr.X), ir.Field(addr))
	}
	cell := r.Pkg.CellOf(addr)
	if v := cell.Value(); v != nil && v.Parent() == r.fn {
		return r.read(v)
	}
	switch addr.(type) {
	case *ssa.FreeVar:
		if cell != nil {
			offset := r.Pkg.Fset.PositionFor(addr.Pos(), false).Offset
			return cond.Expr{Op: cond.Captured, Name: addr.Name(), Index: offset}
		}
	case *ssa.Parameter, *ssa.UnOp, *ssa.Call:
		return cond.Expr{Op: cond.Deref, Args: []cond.Expr{r.read(addr)}}
	case *ssa.IndexAddr:
		return cond.Expr{Name: "*", Args: []cond.Expr{r.read(addr)}}
	}
	return cond.Expr{Name: "*" + addr.Name()}
}

func (r reader) arguments(call ssa.CallInstruction) []cond.Expr {
	syntax := r.Pkg.ArgExprs(call.Common())
	var args []cond.Expr
	for i, arg := range ir.Args(call.Common()) {
		var expr ast.Expr
		if i < len(syntax) {
			expr = syntax[i]
		}
		args = append(args, r.readAs(arg, expr))
	}
	return args
}

func (r reader) call(call *ssa.Call, result int) cond.Expr {
	opaque := cond.Expr{Name: call.Name(), Index: result}
	if ir.Builtin(call.Common()) == "len" {
		return cond.Expr{Op: cond.Len, Args: r.arguments(call)}
	}
	if need, ok := r.inertCall(call); ok && result < len(need.Otherwise) {
		return r.inside(call, need.Otherwise[result])
	}
	obj := ir.CalledObject(call.Common())
	if obj == nil || obj.Pkg() == nil || obj.Signature().Variadic() || !r.isQuery(call) {
		return opaque
	}
	e := cond.Expr{Op: cond.Func, Index: result, Pkg: obj.Pkg().Path(), Name: obj.Name(), Args: r.arguments(call)}
	if obj.Signature().Recv() != nil {
		e.Op = cond.Method
	}
	if loggers.Asks(e.Pkg, e.Name, r.Loggers) {
		return e // as in the declared guards, which it must compare equal to
	}
	targets := r.CallGraph.Targets(call.Common())
	if len(targets.Callees) == 1 && !targets.Unknown && !call.Call.IsInvoke() {
		if results := r.Results(targets.Callees[0]); result < len(results) {
			body := r.asSeenFrom(call, results[result]).Substitute(e.Args)
			e.Body = &body
		}
	}
	return e
}

// inside returns an expression over the parameters of a callee, in terms of the caller's.
func (r reader) inside(call ssa.CallInstruction, e cond.Expr) cond.Expr {
	r.depth = max(r.depth, 1)
	return r.asSeenFrom(call, e).Substitute(r.arguments(call))
}

func (s *Solver) asSeenFrom(call ssa.CallInstruction, e cond.Expr) cond.Expr {
	if s.underLock(call) {
		return e.UnderLock()
	}
	return e
}

// underLock reports whether the function of instr may hold a lock of its own taking there.
func (s *Solver) underLock(instr ssa.Instruction) bool {
	fn := instr.Parent()
	locks, ok := s.locks[fn]
	if !ok {
		for call := range ir.Calls(fn) {
			if s.lockEffect(call) == effect.Locks {
				locks = append(locks, call)
			}
		}
		s.locks[fn] = locks
	}
	return slices.ContainsFunc(locks, func(lock ssa.Instruction) bool { return s.Pkg.Graph(fn).Reaches(lock, instr) })
}

// lockEffect returns Locks or Unlocks for a call of a method of a mutex, and else zero.
func (s *Solver) lockEffect(call ssa.CallInstruction) effect.Flags {
	if obj := ir.CalledObject(call.Common()); obj != nil {
		switch lib := stdlib.Lookup(obj); {
		case lib != nil && lib.World == stdlib.Locks:
			return effect.Locks
		case lib != nil && lib.World == stdlib.Unlocks:
			return effect.Unlocks
		}
	}
	return 0
}
