package demand

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/effect"
	"github.com/lazyvet/lazyvet/internal/ir"
)

// This file turns SSA values into expressions.

const maxExprDepth = 5

// ExprOf returns v in terms of the parameters of fn.
func (s *Solver) ExprOf(fn *ssa.Function, v ssa.Value) Expr { return s.expr(fn, v, nil, 0) }

// expr takes the syntax of v, if it is at hand, for the names of constants.
func (s *Solver) expr(fn *ssa.Function, v ssa.Value, syntax ast.Expr, depth int) Expr {
	if resolved := s.Pkg.Resolve(v); resolved.Parent() == fn || resolved.Parent() == nil {
		v = resolved
	}
	opaque := Expr{Name: v.Name()}
	if depth > maxExprDepth {
		return opaque
	}
	part := func(v ssa.Value) Expr { return s.expr(fn, v, nil, depth+1) }
	switch v := v.(type) {
	case *ssa.Parameter:
		return Expr{Op: Arg, Index: slices.Index(fn.Params, v)}
	case *ssa.Const:
		return s.constExpr(v, syntax)
	case *ssa.BinOp:
		return s.binaryExpr(fn, v, depth)
	case *ssa.Field:
		return selectExpr(part(v.X), ir.Field(v))
	case *ssa.FieldAddr, *ssa.Global: // a receiver, whose address Go takes by itself
		if _, isStruct := ir.Deref(v.Type()).Underlying().(*types.Struct); isStruct && depth > 0 {
			return s.variableExpr(fn, v, depth)
		}
	case *ssa.UnOp:
		if v.Op == token.NOT {
			return part(v.X).Negated()
		} else if v.Op == token.MUL {
			return s.variableExpr(fn, v.X, depth)
		}
	case *ssa.Lookup:
		if _, isMap := ir.Underlying(v.X.Type()).(*types.Map); isMap {
			return Expr{Op: Entry, Args: []Expr{part(v.X), part(v.Index)}}
		}
	case *ssa.Extract:
		if call, ok := v.Tuple.(*ssa.Call); ok {
			return s.callExpr(fn, call, v.Index, depth)
		} else if whole := part(v.Tuple); whole.Op == Entry {
			whole.Index = v.Index
			return whole
		}
	case *ssa.Call:
		return s.callExpr(fn, v, 0, depth)
	case *ssa.Phi:
		if logical, ok := s.logicalExpr(fn, v, depth); ok {
			return logical
		}
	}
	return opaque
}

func (s *Solver) constExpr(c *ssa.Const, syntax ast.Expr) Expr {
	e := Expr{Op: Const, Value: "nil"}
	switch {
	case c.Value != nil && c.Value.Kind() != constant.Float && c.Value.Kind() != constant.Complex:
		e.Value = c.Value.ExactString()
	case !c.IsNil():
		return Expr{}
	}
	if syntax != nil {
		if named := s.Pkg.NamedConst(syntax); named != nil && named.Parent() == named.Pkg().Scope() {
			e.Pkg, e.Name = named.Pkg().Path(), named.Name()
		}
	}
	return e
}

func (s *Solver) binaryExpr(fn *ssa.Function, v *ssa.BinOp, depth int) Expr {
	if ir.IsBasic(v.X.Type(), types.IsFloat|types.IsComplex) {
		return Expr{Name: v.Name()}
	}
	var x, y ast.Expr
	if syntax := s.Pkg.BinaryExpr(v); syntax != nil {
		x, y = syntax.X, syntax.Y
	}
	return Expr{Op: Binary, Name: v.Op.String(), Args: []Expr{s.expr(fn, v.X, x, depth+1), s.expr(fn, v.Y, y, depth+1)}}
}

// logicalExpr recovers a && b or a || b, where it is used as a value.
func (s *Solver) logicalExpr(fn *ssa.Function, phi *ssa.Phi, depth int) (Expr, bool) {
	if phi.Comment != "&&" && phi.Comment != "||" || len(phi.Edges) != 2 {
		return Expr{}, false
	}
	first, ok := ir.BranchTo(phi.Block().Preds[0], phi.Block())
	if !ok || len(ir.Branches(phi.Block().Preds[1])) != len(ir.Branches(phi.Block()))+1 {
		return Expr{}, false
	}
	left := s.expr(fn, first.If.Cond, nil, depth+1)
	if first.Taken != (phi.Comment == "||") {
		left = left.Negated()
	}
	return Expr{Op: Binary, Name: phi.Comment, Args: []Expr{left, s.expr(fn, phi.Edges[1], nil, depth+1)}}, true
}

func selectExpr(x Expr, field *types.Var) Expr {
	return Expr{Op: Select, Name: field.Name(), Pkg: field.Pkg().Path(), Args: []Expr{x}}
}

// variableExpr returns the variable at addr.
func (s *Solver) variableExpr(fn *ssa.Function, addr ssa.Value, depth int) Expr {
	switch addr := addr.(type) {
	case *ssa.Global:
		return Expr{Op: Global, Pkg: addr.Pkg.Pkg.Path(), Name: addr.Name()}
	case *ssa.FieldAddr:
		switch addr.X.(type) {
		case *ssa.FieldAddr, *ssa.Global, *ssa.Alloc:
			return selectExpr(s.variableExpr(fn, addr.X, depth+1), ir.Field(addr))
		}
		return selectExpr(s.expr(fn, addr.X, nil, depth+1), ir.Field(addr))
	}
	if v := s.Pkg.CellOf(addr).Value(); v != nil && v.Parent() == fn {
		return s.expr(fn, v, nil, depth+1)
	}
	return Expr{Name: "*" + addr.Name()}
}

// ArgExprs returns the arguments of a call, in terms of its caller's parameters.
func (s *Solver) ArgExprs(call ssa.CallInstruction) []Expr { return s.argExprs(call.Parent(), call, 0) }

func (s *Solver) argExprs(fn *ssa.Function, call ssa.CallInstruction, depth int) []Expr {
	syntax := s.Pkg.ArgExprs(call.Common())
	var args []Expr
	for i, arg := range ir.Args(call.Common()) {
		var expr ast.Expr
		if i < len(syntax) {
			expr = syntax[i]
		}
		args = append(args, s.expr(fn, arg, expr, depth+1))
	}
	return args
}

func (s *Solver) callExpr(fn *ssa.Function, call *ssa.Call, result, depth int) Expr {
	opaque := Expr{Name: call.Name(), Index: result}
	if ir.Builtin(call.Common()) == "len" {
		return Expr{Op: Len, Args: s.argExprs(fn, call, depth)}
	}
	obj := ir.CalledObject(call.Common())
	if obj == nil || obj.Pkg() == nil || obj.Signature().Variadic() {
		return opaque
	}
	// A query may take a lock or read an atomic, as long as asking twice is harmless.
	if e := s.Effects.Call(call); e.Needed() || e.Flags&effect.Raises != 0 {
		return opaque
	}
	e := Expr{Op: Func, Index: result, Pkg: obj.Pkg().Path(), Name: obj.Name(), Args: s.argExprs(fn, call, depth)}
	if obj.Signature().Recv() != nil {
		e.Op = Method
	}
	if targets := s.Pkg.Targets(call.Common()); len(targets.Callees) == 1 && !targets.Unknown && !call.Call.IsInvoke() {
		if results := s.Results(targets.Callees[0]); result < len(results) {
			body := results[result].Substitute(e.Args)
			e.Body = &body
		}
	}
	return e
}

// Results returns what a small function returns, in terms of its parameters, or nil.
func (s *Solver) Results(callee ir.Callee) []Expr {
	fn := callee.Func
	if fn == nil {
		if d := s.Imported(callee); d != nil {
			return d.Results
		}
		return nil
	}
	results, ok := s.results[fn]
	if !ok {
		s.results[fn] = nil // for recursion
		s.Pkg.Try(fn, func() { results = s.inferResults(fn) })
		s.results[fn] = results
	}
	return results
}

func (s *Solver) inferResults(fn *ssa.Function) []Expr {
	const maxBlocks = 3
	if len(fn.Blocks) > maxBlocks || fn.Signature.Results().Len() == 0 || len(fn.FreeVars) > 0 {
		return nil
	}
	var results []Expr
	for _, b := range fn.Blocks {
		if ret, ok := ir.Last(b).(*ssa.Return); ok {
			if results != nil {
				return nil
			}
			for _, v := range ret.Results {
				results = append(results, s.ExprOf(fn, v))
			}
		}
	}
	e := s.Effects.Of(ir.Callee{Func: fn})
	if e.Needed() || e.Flags&(effect.Locks|effect.Raises) != 0 || slices.ContainsFunc(results, func(e Expr) bool { return !e.Expressible() }) {
		return nil
	}
	return results
}

// Condition returns what a branch has found to be true.
func (s *Solver) Condition(branch ir.Branch) Expr {
	cond := s.ExprOf(branch.If.Parent(), branch.If.Cond)
	if !branch.Taken {
		return cond.Negated()
	}
	return cond
}
