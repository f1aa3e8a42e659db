package eagerarg

import (
	"cmp"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// describe says when a call ignores its argument, and what to do.
func (c *Checker) describe(ig ignorer) string {
	when, advice := checkkit.DescribeNeed(ig.need)
	if ig.need.Reason == demand.Logging {
		advice = cmp.Or(c.withoutLevelTest(ig), advice)
	}
	return c.CalleeName(ig.call.Common()) + " " + when + "; " + advice
}

// withoutLevelTest returns the advice for a logger that cannot be asked for its level. For one that can, it returns "".
func (c *Checker) withoutLevelTest(ig ignorer) string {
	call := ig.call.Common()
	query := c.levelQuery(call)
	switch {
	case ig.need.Level == loggers.Muted && query != nil && query.Name() == "V":
		return "put the call under a test of V(2), which also hides it from those who ask only for info"
	case query != nil || len(ig.need.When) > 0 && ir.All(ig.need.When, c.canWrite):
		return ""
	case takesAny(call.Signature(), ig.param) && !c.mayFormatFirst(ig):
		return "it has no level test, so pass a value whose String or LogValue method does the work, or add a level test"
	}
	return "it has no level test, so add one, or a variant that takes a func"
}

// levelQuery returns a function such as Enabled that stands beside a callee: on its receiver or first argument, or in its package.
// It may return nil.
func (c *Checker) levelQuery(call *ssa.CallCommon) *types.Func {
	var beside []types.Object
	if args := ir.Args(call); len(args) > 0 {
		logger := args[0].Type()
		if !types.IsInterface(logger) {
			logger = types.NewPointer(ir.Deref(logger))
		}
		for method := range types.NewMethodSet(logger).Methods() {
			beside = append(beside, method.Obj())
		}
	}
	if pkg := homeOf(call); pkg != nil {
		for _, name := range pkg.Scope().Names() {
			beside = append(beside, pkg.Scope().Lookup(name))
		}
	}
	for _, obj := range beside {
		if fn, ok := obj.(*types.Func); ok && (fn.Exported() || fn.Pkg() == c.IR.Types) && demand.IsLevelQuery(fn) {
			return fn
		}
	}
	return nil
}

// homeOf returns the package of a function, a concrete method or a package variable that is called, or nil.
func homeOf(call *ssa.CallCommon) *types.Package {
	if variable, ok := ir.Loaded(call.Value).(*ssa.Global); ok && !call.IsInvoke() {
		return variable.Pkg.Pkg
	}
	if fn := ir.StaticObject(call); fn != nil {
		return fn.Pkg()
	}
	return nil
}

// canWrite reports whether the package can name all that a condition reads.
func (c *Checker) canWrite(e cond.Expr) bool {
	return !e.Contains(func(part cond.Expr) bool {
		return part.Op != cond.Const && part.Pkg != "" && part.Pkg != c.IR.Types.Path() && !token.IsExported(part.Name)
	})
}

// mayFormatFirst reports whether a wrapper may call a String method whatever the level.
func (c *Checker) mayFormatFirst(ig ignorer) bool {
	return ig.call.Call.StaticCallee() != nil && ig.need.Printing == demand.Printing{} && c.Effects.Call(ig.call).Flags&effect.Formats != 0
}

// takesAny reports whether a parameter, the receiver first, takes values of every type, itself or as its elements.
func takesAny(sig *types.Signature, param int) bool {
	params := ir.ParamTypes(sig)
	if param >= len(params) {
		return false
	}
	t := params[param].Underlying()
	if list, ok := t.(interface{ Elem() types.Type }); ok {
		t = list.Elem().Underlying()
	}
	iface, ok := t.(*types.Interface)
	return ok && iface.Empty()
}
