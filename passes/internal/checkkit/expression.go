package checkkit

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/delay"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
)

// This file finds the expression that a finding is about.

// Whole returns the largest expression around a call that only computes with
// its value. It takes in the outer calls that through accepts.
func (p *Package) Whole(call Call, through func(*ssa.Call) bool) inspector.Cursor {
	cur := call.Cursor
	for {
		parent := cur.Parent()
		switch outer := parent.Node().(type) {
		case *ast.ParenExpr, *ast.StarExpr, *ast.IndexExpr, *ast.SliceExpr, *ast.TypeAssertExpr:
		case *ast.BinaryExpr:
			if outer.Op == token.LAND || outer.Op == token.LOR {
				return cur
			}
		case *ast.UnaryExpr:
			if outer.Op == token.ARROW || outer.Op == token.AND {
				return cur
			}
		case *ast.SelectorExpr:
			if parent.ParentEdgeKind() == edge.CallExpr_Fun {
				if parent = parent.Parent(); !p.passes(parent.Node().(*ast.CallExpr), call.Parent(), through) {
					return cur
				}
			}
		case *ast.CallExpr:
			if !p.passes(outer, call.Parent(), through) {
				return cur
			}
		default:
			return cur
		}
		cur = parent
	}
}

func (p *Package) passes(expr *ast.CallExpr, fn *ssa.Function, through func(*ssa.Call) bool) bool {
	if p.IR.Info.Types[expr.Fun].IsType() {
		return true
	}
	for call := range ir.Calls(fn) {
		if call.Pos() == expr.Lparen {
			isPlain := ir.Builtin(call.Common()) != "append" && ir.PrimOf(call.Common()) == thunkapi.None
			return isPlain && p.Demand.Computes(call) && through(call)
		}
	}
	return false
}

// wholeCost returns the cost of a call. For the heaviest call in a concatenation,
// or in a Sprintf and its operands, that takes in the rest of the expression.
func (p *Package) wholeCost(call Call) cost.Cost {
	own := p.Costs.Call(call.Common())
	if own.Cheap() {
		return own
	}
	if p.Worth.AddsToDisabledMessage(call.Call) {
		return cost.Cost{}
	}
	whole := p.Whole(call, func(outer *ssa.Call) bool {
		lib := ir.Described(outer.Common())
		return lib != nil && lib.Formats
	}).Node()
	hasOperands := slices.ContainsFunc(call.Expr.Args, func(arg ast.Expr) bool { _, plain := arg.(*ast.Ident); return !plain })
	if whole == call.Expr && !hasOperands || len(call.Block().Instrs) > limits.InstructionsAroundWork {
		return own
	}
	total := own
	for _, instr := range call.Block().Instrs {
		if instr == call.Call || !ir.Within(instr.Pos(), whole) {
			continue
		}
		part := p.Worth.CostOf(instr)
		if _, isCall := instr.(*ssa.Call); isCall && outweighs(part, own, instr.Pos() < call.Pos()) {
			return own
		}
		total = total.Plus(part)
	}
	if total.Why = own.Why; !own.Costly() {
		total.Why = "is part of an expression that allocates repeatedly"
	}
	return total
}

// outweighs gives a tie to the earlier call.
func outweighs(part, own cost.Cost, earlier bool) bool {
	return part.Usual > own.Usual || part.Usual == own.Usual && earlier
}

// OnlyLazy accepts, for [Package.Whole], a call whose own result is only used lazily.
func (p *Package) OnlyLazy(call *ssa.Call) bool {
	return !thunkapi.IsThunk(call.Type()) && p.Demand.Fate(call).OnlyLazy()
}

// Declared returns the variables that a statement declares with the value of
// the expression at cur, or nil. It leaves out blank ones.
func Declared(cur inspector.Cursor) []*ast.Ident {
	var names []*ast.Ident
	kind, i := cur.ParentEdge()
	values := 0
	switch kind {
	case edge.AssignStmt_Rhs:
		stmt := cur.Parent().Node().(*ast.AssignStmt)
		if values = len(stmt.Rhs); stmt.Tok != token.DEFINE {
			return nil
		}
		for _, lhs := range stmt.Lhs {
			names = append(names, lhs.(*ast.Ident))
		}
	case edge.ValueSpec_Values:
		spec := cur.Parent().Node().(*ast.ValueSpec)
		values, names = len(spec.Values), slices.Clone(spec.Names)
	}
	if values > 1 {
		names = names[i : i+1]
	}
	if names = slices.DeleteFunc(names, func(id *ast.Ident) bool { return id.Name == "_" }); len(names) == 0 {
		return nil
	}
	return names
}

// MoveOrDelay returns the fix that moves the statement that binds whole to
// where it is needed, or else turns the call in it into a thunk.
func (p *Package) MoveOrDelay(call Call, whole inspector.Cursor) refactor.Fix {
	return func(program *edit.Program) (*edit.Change, error) {
		if Declared(whole) != nil {
			if change, err := sink.Move(program, whole.Node().(ast.Expr), p.Safety); err == nil {
				return change, nil
			}
		}
		return delay.Value(program, call.Expr, p.Safety, delay.Options{MustGain: true})
	}
}
