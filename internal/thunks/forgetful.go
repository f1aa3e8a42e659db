package thunks

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/rewrite"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/subject"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file has the part of unshared that is about a Once that does not last.

// forgetfulThunk finds a sync.OnceValue that is made anew on each call, and used once at most.
func (c *checker) forgetfulThunk(t thunk) *check.Finding {
	wraps := t.prim == thunkapi.None && t.isPlain() && !thunkapi.IsThunk(t.Type()) && c.Demand.IsFree(t.Call.Call)
	if t.prim != thunkapi.OnceValue && t.prim != thunkapi.OnceFunc && !wraps || c.runsOnlyOnce(t.Call.Call) {
		return nil
	}
	usage := c.wrapperUsage(t.Call.Call)
	if !usage.Confined || usage.Most != demand.One {
		return nil
	}
	f := finding(settings.Unshared, t.Call, fmt.Sprintf("%s is made anew each time and used at most once, so it remembers nothing; keep it in a package variable or a field",
		ir.Describe(t.Expr.Fun)))
	f.Flow = c.forcingSteps(c.Demand.Forcings(t.Call.Call))
	f.Fix = func(p *rewrite.Program) (*rewrite.Change, error) {
		if wraps && !c.isOnlyForced(t) {
			return nil, errWrapper
		}
		change, err := c.globalize(p, t)
		if err != nil && !wraps && !usage.Always { // it serves to delay, as a plain function does
			return p.Unwrap(t.Expr)
		}
		return change, err
	}
	return f
}

// isOnlyForced reports whether all that is done with a wrapper is to ask for its value,
// so that it can have no other state that sharing it would show.
func (c *checker) isOnlyForced(t thunk) bool {
	return !thunkapi.HoldsOnce(t.Type()) && !slices.ContainsFunc(ir.Users(t.Call.Call), func(user ssa.Instruction) bool {
		call, ok := user.(*ssa.Call)
		return !ok || !c.Demand.IsForce(call.Common())
	})
}

// wrapperUsage also follows a struct that a constructor returns by value into its variable.
func (c *checker) wrapperUsage(v ssa.Value) demand.Usage {
	if users := ir.Users(v); len(users) == 1 && thunkapi.HoldsOnce(v.Type()) {
		if store, ok := users[0].(*ssa.Store); ok {
			if variable, ok := store.Addr.(*ssa.Alloc); ok {
				return c.Demand.Usage(variable)
			}
		}
	}
	return c.Demand.Usage(v)
}

func (c *checker) globalize(p *rewrite.Program, t thunk) (*rewrite.Change, error) {
	e := c.Safety.Body(t.Call.Call, t.body)
	if !demand.IsPure(e) {
		return nil, fmt.Errorf("its body %s, which it would then do only once", e.Reason().What)
	}
	var reads []effect.Place
	for _, read := range slices.Concat(e.Reads, e.Memo) {
		if read.In&effect.Foreign != 0 {
			reads = append(reads, read.Place)
		}
	}
	results := ir.Underlying(t.body.Type()).(*types.Signature).Results()
	if err := c.mayLast(reads, c.Demand.ResultHandling(t.Call.Call), results); err != nil {
		return nil, err
	}
	return p.Globalize(t.Expr)
}

// mayLast reports why one result of a body with no effect cannot serve for the rest of the run, if it cannot.
func (c *checker) mayLast(reads []effect.Place, handling demand.Handling, result types.Type) error {
	for _, place := range reads {
		if !c.Safety.Stays(place).Safe() {
			return fmt.Errorf("its body reads %s, which may change between calls", place)
		}
	}
	if !c.isShareable(handling, result) {
		return errors.New("its result may be changed, and would then be shared")
	}
	return nil
}

// runsOnlyOnce reports whether an instruction runs once in a program's life.
func (c *checker) runsOnlyOnce(instr ssa.Instruction) bool {
	fn := instr.Parent()
	obj := fn.Object()
	entry := obj != nil && fn.Signature.Recv() == nil && (obj.Name() == "init" || obj.Name() == "main" && c.IR.IsMain())
	return !c.IR.InLoop(instr) && (entry || c.IR.IsInitializer(fn))
}

// forgetfulOnces finds each sync.Once that lives in a local variable, and is gone before it can be of use.
func (c *checker) forgetfulOnces(fn *ssa.Function) {
	for instr := range ir.Instructions(fn) {
		if variable, ok := instr.(*ssa.Alloc); ok && thunkapi.HoldsOnce(ir.Deref(variable.Type())) && !c.runsOnlyOnce(variable) {
			c.report(c.forgetfulOnce(variable))
		}
	}
}

func (c *checker) forgetfulOnce(variable *ssa.Alloc) *check.Finding {
	usage, copied := c.Demand.Usage(variable), isCopy(variable)
	if !usage.Confined || usage.Most == demand.None || !copied && usage.Most != demand.One {
		return nil
	}
	do, ok := c.callAt(c.firstDo(variable))
	// A new object that has a Once among much else is not made for the sake of that Once.
	if !ok || !copied && (ir.PrimOf(do.Common()) != thunkapi.OnceDo && !c.Demand.IsForce(do.Common()) || !isBuiltHere(variable)) {
		return nil
	}
	message := "this sync.Once is made anew each time and used at most once, so it remembers nothing; keep it in a package variable or a field"
	if copied {
		message = fmt.Sprintf("this sync.Once is part of %s, which is a copy, so the original never learns that it has run; use a pointer", ir.VariableName(variable))
	}
	f := finding(settings.Unshared, do, message)
	f.Flow = append(f.Flow, check.Step(variable.Pos(), "the Once comes into being here"))
	f.Fix = func(p *rewrite.Program) (*rewrite.Change, error) {
		value, ok := c.cachedBy(do)
		if !ok || copied {
			return nil, errors.New("the effects of its body would happen only once, and last")
		}
		reads, pure := c.Safety.PureReads(value.Expr)
		if !pure.Safe() {
			return nil, fmt.Errorf("%s need not give the same result each time", ir.Describe(value.Expr))
		}
		if err := c.mayLast(reads, c.Demand.Handling(value.Call), value.Type()); err != nil {
			return nil, err
		}
		return p.GlobalizeDo(do.Expr, value.Expr)
	}
	return f
}

// cachedBy returns g(...) for once.Do(func() { x = g(...) }).
func (c *checker) cachedBy(do subject.Call) (subject.Call, bool) {
	if ir.PrimOf(do.Common()) != thunkapi.OnceDo {
		return subject.Call{}, false
	}
	lit, ok := do.Expr.Args[len(do.Expr.Args)-1].(*ast.FuncLit)
	if !ok || len(lit.Body.List) != 1 {
		return subject.Call{}, false
	}
	if assign, ok := lit.Body.List[0].(*ast.AssignStmt); ok && assign.Tok == token.ASSIGN && len(assign.Rhs) == 1 {
		for _, call := range c.Calls(c.IR.FuncAt(assign)) {
			if call.Expr == assign.Rhs[0] {
				return call, true
			}
		}
	}
	return subject.Call{}, false
}

// firstDo returns the first call that leads to the Do of a Once in a variable.
func (c *checker) firstDo(variable ssa.Value) ssa.Instruction {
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
