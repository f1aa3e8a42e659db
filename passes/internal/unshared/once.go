package unshared

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/hoist"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/refactor/undelay"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/sharing"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// This file finds a Once that does not last.

var errRemembers = remembers.Because("it outlives the call that makes it, or is not used just once")

// CheckOnceValue finds a sync.OnceValue that is made anew on each call, and used once at most.
func (c *Checker) CheckOnceValue(t checkkit.Thunk) (*refactor.Proposal, error) {
	wraps := t.IsPlainWrapper() && !thunkapi.IsThunk(t.Type()) && c.Demand.IsFree(t.Call.Call)
	if t.Prim != thunkapi.OnceValue && t.Prim != thunkapi.OnceFunc && !wraps {
		return nil, checkkit.ErrNotPlain
	}
	if err := c.Worth.AfterStart(t.Call.Call); err != nil {
		return nil, err
	}
	usage := c.wrapperUsage(t.Call.Call)
	if !usage.Confined || usage.Most != demand.One {
		return nil, errRemembers
	}
	f := t.Finding(settings.Unshared, fmt.Sprintf("%s is made anew each time and used at most once, so it remembers nothing; keep it in a package variable or a field",
		ir.Describe(t.Expr.Fun)))
	f.Flow = c.ForcingSteps(c.Demand.Forcings(t.Call.Call))
	f.Fix = func(p *edit.Program) (*edit.Change, error) {
		if wraps && !c.isOnlyForced(t) {
			return nil, checkkit.ErrWrapper
		}
		change, err := c.globalize(p, t)
		if err != nil && !wraps && !usage.Always { // it serves to delay, as a plain function does
			return undelay.Unwrap(p, t.Expr)
		}
		return change, err
	}
	return f, nil
}

// isOnlyForced reports whether all that is done with a wrapper is to ask for its value,
// so that it can have no other state that sharing it would show.
func (c *Checker) isOnlyForced(t checkkit.Thunk) bool {
	return !thunkapi.HoldsOnce(t.Type()) && !slices.ContainsFunc(ir.Users(t.Call.Call), func(user ssa.Instruction) bool {
		call, ok := user.(*ssa.Call)
		return !ok || !c.Demand.IsForce(call.Common())
	})
}

// wrapperUsage also follows a struct that a constructor returns by value into its variable.
func (c *Checker) wrapperUsage(v ssa.Value) demand.Usage {
	if users := ir.Users(v); len(users) == 1 && thunkapi.HoldsOnce(v.Type()) {
		if store, ok := users[0].(*ssa.Store); ok {
			if variable, ok := store.Addr.(*ssa.Alloc); ok {
				return c.Demand.Usage(variable)
			}
		}
	}
	return c.Demand.Usage(v)
}

func (c *Checker) globalize(p *edit.Program, t checkkit.Thunk) (*edit.Change, error) {
	e := c.Safety.Body(t.Call.Call, t.Body)
	if err := safety.Pure(e).Within("its body %s, which it would then do only once").Err(); err != nil {
		return nil, err
	}
	results := ir.Underlying(t.Body.Type()).(*types.Signature).Results()
	if err := c.mayLast(e.Basis(effect.Foreign), c.Demand.Sharing.ResultHandling(t.Call.Call), results); err != nil {
		return nil, err
	}
	return hoist.Once(p, t.Expr)
}

// mayLast reports why one result of a body with no effect cannot serve for the rest of the run, if it cannot.
func (c *Checker) mayLast(basis effect.Basis, handling sharing.Handling, result types.Type) error {
	basis, err := c.shareable(basis, handling, result)
	return cmp.Or(c.Safety.Stays(basis).After("its body").Err(), err)
}

// Onces lists the local variables of fn that hold a sync.Once.
func Onces(fn *ssa.Function) (variables []*ssa.Alloc) {
	for instr := range ir.Instructions(fn) {
		if variable, ok := instr.(*ssa.Alloc); ok && thunkapi.HoldsOnce(ir.Deref(variable.Type())) {
			variables = append(variables, variable)
		}
	}
	return variables
}

// FirstDo returns the first call that leads to the Do of a Once in a variable.
func (c *Checker) FirstDo(variable *ssa.Alloc) (checkkit.Call, bool) {
	return c.CallOf(c.firstDo(variable))
}

// CheckOnce finds a sync.Once that lives in a local variable, and is gone before it can be of use.
func (c *Checker) CheckOnce(variable *ssa.Alloc, do checkkit.Call) (*refactor.Proposal, error) {
	if err := c.Worth.AfterStart(variable); err != nil {
		return nil, err
	}
	usage, copied := c.Demand.Usage(variable), isCopy(variable)
	forgets := usage.Most == demand.One || copied && usage.Most == demand.Many
	if !usage.Confined || !forgets {
		return nil, errRemembers
	}
	onlyAsks := ir.PrimOf(do.Common()) == thunkapi.OnceDo || c.Demand.IsForce(do.Common())
	if !copied && (!onlyAsks || !isBuiltHere(variable)) {
		return nil, finding.OtherKind.Because("the Once is a part of a new object, which is not made for its sake")
	}
	message := "this sync.Once is made anew each time and used at most once, so it remembers nothing; keep it in a package variable or a field"
	if copied {
		message = fmt.Sprintf("this sync.Once is part of %s, which is a copy, so the original never learns that it has run; use a pointer", ir.VariableName(variable))
	}
	f := do.Finding(settings.Unshared, message)
	f.Flow = append(f.Flow, finding.Step(variable.Pos(), "the Once comes into being here"))
	f.Fix = func(p *edit.Program) (*edit.Change, error) {
		value, ok := c.cachedBy(do)
		if !ok || copied {
			return nil, refactor.NoRewrite.Because("the effects of its body would happen only once, and last")
		}
		basis, pure := c.Safety.PureBasis(value.Expr)
		if !pure.Safe() {
			return nil, varies.Because("%s need not give the same result each time", ir.Describe(value.Expr))
		}
		if err := c.mayLast(basis, c.Demand.Sharing.Handling(value.Call), value.Type()); err != nil {
			return nil, err
		}
		return hoist.OnceDo(p, do.Expr, value.Expr)
	}
	return f, nil
}

// cachedBy returns g(...) for once.Do(func() { x = g(...) }).
func (c *Checker) cachedBy(do checkkit.Call) (checkkit.Call, bool) {
	if ir.PrimOf(do.Common()) != thunkapi.OnceDo {
		return checkkit.Call{}, false
	}
	lit, ok := do.Expr.Args[len(do.Expr.Args)-1].(*ast.FuncLit)
	if !ok || len(lit.Body.List) != 1 {
		return checkkit.Call{}, false
	}
	if assign, ok := lit.Body.List[0].(*ast.AssignStmt); ok && assign.Tok == token.ASSIGN && len(assign.Rhs) == 1 {
		for _, call := range c.Calls(c.IR.FuncAt(assign)) {
			if call.Expr == assign.Rhs[0] {
				return call, true
			}
		}
	}
	return checkkit.Call{}, false
}

func (c *Checker) firstDo(variable ssa.Value) ssa.Instruction {
	var first ssa.Instruction
	consider := func(instr ssa.Instruction) {
		if instr != nil && (first == nil || instr.Pos() < first.Pos()) {
			first = instr
		}
	}
	for _, user := range ir.Users(variable) {
		if closure, ok := user.(*ssa.MakeClosure); ok {
			consider(c.firstDo(closure.Fn.(*ssa.Function).FreeVars[slices.Index(closure.Bindings, variable)]))
		}
	}
	for _, f := range c.Demand.Forcings(variable) {
		if call, ok := f.Instr.(*ssa.Call); ok && f.Most != demand.None && slices.ContainsFunc(call.Call.Args, func(arg ssa.Value) bool {
			return c.IR.OriginOf(arg).Within(c.IR.OriginOf(variable))
		}) {
			consider(call)
		}
	}
	return first
}

// isCopy reports whether a variable is filled with a value that exists elsewhere too.
func isCopy(variable *ssa.Alloc) bool {
	return slices.ContainsFunc(ir.Users(variable), func(user ssa.Instruction) bool {
		store, ok := user.(*ssa.Store)
		if !ok || store.Addr != variable {
			return false
		}
		switch v := store.Val.(type) {
		case *ssa.Extract:
			_, result := v.Tuple.(*ssa.Call)
			return !result
		case *ssa.UnOp:
			literal, _ := v.X.(*ssa.Alloc)
			return literal == nil || ir.KindOf(literal) != ir.Literal
		case *ssa.Call, *ssa.Const:
			return false
		}
		return true
	})
}

// isBuiltHere reports whether a variable is not given the result of a call.
func isBuiltHere(variable *ssa.Alloc) bool {
	return !slices.ContainsFunc(ir.Users(variable), func(user ssa.Instruction) bool {
		store, ok := user.(*ssa.Store)
		return ok && store.Addr == variable && ir.Loaded(store.Val) == nil && !ir.IsZero(store.Val)
	})
}
