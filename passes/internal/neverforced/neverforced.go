// Package neverforced finds a thunk that nothing can force.
package neverforced

import (
	_ "embed"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/undelay"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// Page describes the check.
//
//go:embed doc.md
var Page string

// A Checker checks one package.
type Checker struct {
	*checkkit.Package
	conversions *conversions // filled on demand
}

const (
	mayBeForced finding.Rule = "may-be-forced"
)

// Check finds a thunk that nothing can force.
func (c *Checker) Check(t checkkit.Thunk) (*refactor.Proposal, error) {
	if t.Prim == thunkapi.None && (!t.IsPlain() || !c.Demand.IsFree(t.Call.Call)) {
		return nil, checkkit.ErrNotPlain
	}
	w := &holders{Checker: c, seen: map[ssa.Value]bool{}, traced: map[ssa.Value]bool{}, fields: map[*types.Var]bool{}}
	if w.follow(t.Call.Call); w.alive || slices.ContainsFunc(w.extended, w.mayBeShared) {
		return nil, mayBeForced.Because("it is forced, or goes where it cannot be followed")
	}
	why := "it is thrown away"
	if len(w.steps) > 0 {
		why = "it is " + w.steps[len(w.steps)-1].Message
	}
	f := t.Finding(settings.NeverForced, "nothing can force this thunk, so its body never runs: "+why+"; remove it, or add the force that is missing")
	f.Flow, f.Hastens = w.steps, true
	f.Fix = func(p *edit.Program) (*edit.Change, error) { return undelay.Discard(p, t.Expr) }
	return f, nil
}

// holders are all that may come to hold a thunk, anywhere in the package: values,
// and the variables, pointers, slices, maps and closures that lead to one.
type holders struct {
	*Checker
	seen   map[ssa.Value]bool
	traced map[ssa.Value]bool // the addresses that kept has been through
	fields map[*types.Var]bool
	// extended are the slices that it is appended to. Whatever shares their arrays holds it too.
	extended []ssa.Value
	steps    []analysis.RelatedInformation
	alive    bool
}

func (w *holders) mayBeShared(slice ssa.Value) bool {
	_, made := slice.(*ssa.MakeSlice)
	return !w.seen[slice] && !ir.IsZero(slice) && (!made || len(ir.Users(slice)) > 1)
}

func (w *holders) note(pos token.Pos, format string, args ...any) {
	if len(w.steps) < limits.PlacesInFlow && pos.IsValid() {
		w.steps = append(w.steps, finding.Step(pos, format, args...))
	}
}

func (w *holders) follow(v ssa.Value) {
	if w.alive || w.seen[v] {
		return
	}
	w.seen[v] = true
	for _, user := range w.IR.Users(v) {
		w.visit(v, user)
	}
}

func (w *holders) visit(v ssa.Value, user ssa.Instruction) {
	switch user := user.(type) {
	case *ssa.Phi, *ssa.ChangeType, *ssa.Slice, *ssa.Index, *ssa.IndexAddr, *ssa.Range, *ssa.Next, *ssa.UnOp:
		w.follow(user.(ssa.Value))
	case *ssa.Extract:
		if !ir.IsBasic(user.Type(), types.IsConstType) {
			w.follow(user)
		}
	case *ssa.Lookup:
		w.alive = w.alive || user.Index == v
		w.follow(user)
	case *ssa.Store:
		if user.Val == v {
			w.store(user.Addr, user.Pos())
		}
	case *ssa.MapUpdate:
		if w.alive = w.alive || user.Key == v; user.Value == v {
			w.container(user.Map)
		}
	case *ssa.MakeClosure:
		w.capture(v, user)
	case *ssa.Return:
		for i, result := range user.Results {
			if result == v {
				w.leave(user.Parent(), i)
			}
		}
	case ssa.CallInstruction:
		w.call(v, user)
	default:
		w.alive = true
	}
}

func (w *holders) store(addr ssa.Value, pos token.Pos) {
	switch addr := addr.(type) {
	case *ssa.FieldAddr:
		w.field(ir.Field(addr), pos)
	case *ssa.IndexAddr:
		w.container(addr.X)
	case *ssa.Global:
		w.alive = w.alive || w.IR.Open(addr.Object())
		if !w.seen[addr] {
			w.note(pos, "kept in the variable %s, which is never forced", addr.Name())
		}
		w.follow(addr)
	default:
		cell := w.IR.CellOf(addr)
		if w.alive = w.alive || cell == nil; cell != nil {
			for _, alloc := range cell.Allocs {
				w.follow(alloc)
			}
		}
	}
}

// container follows a slice or map that the thunk is put in, from where that is made.
func (w *holders) container(v ssa.Value) {
	switch made := w.IR.Resolve(v).(type) {
	case *ssa.Alloc, *ssa.MakeSlice, *ssa.MakeMap:
		w.follow(made)
	case *ssa.Slice:
		w.container(made.X)
	case *ssa.UnOp:
		w.kept(made.X, made.Pos())
	default:
		w.alive = true
	}
}

// kept follows the slices or maps in a field or a package variable, from each place where one is put there.
func (w *holders) kept(addr ssa.Value, pos token.Pos) {
	addrs := []ssa.Value{addr}
	if field := ir.Field(addr); field != nil {
		addrs = w.IR.Selections(field)
	} else if _, global := addr.(*ssa.Global); !global {
		w.alive = true
	}
	if w.alive || w.traced[addr] {
		return
	}
	w.store(addr, pos)
	for _, addr := range addrs {
		w.traced[addr] = true
	}
	for _, addr := range addrs {
		_, copied := addr.(*ssa.Field)
		for _, user := range w.IR.Users(addr) {
			store, stores := user.(*ssa.Store)
			_, loads := user.(*ssa.UnOp)
			if stores && store.Addr == addr && !ir.IsZero(store.Val) {
				w.container(store.Val)
			} else if !copied && !loads && (!stores || store.Val == addr) {
				w.alive = true
			}
		}
	}
}

func (w *holders) field(field *types.Var, pos token.Pos) {
	if w.fields[field] {
		return
	}
	w.fields[field] = true
	// Encoders and fmt force the thunks in exported fields, and an embedded one lends its methods.
	isPrinted := field.Exported() && w.Demand.IsPrinted(field)
	if isPrinted || field.Embedded() || w.IR.Open(field) || w.isConverted(field) {
		w.alive = true
		return
	}
	w.note(pos, "kept in the field %s, which is never forced", field.Name())
	for _, selection := range w.IR.Selections(field) {
		w.follow(selection)
	}
}

// capture goes on inside a closure.
func (w *holders) capture(v ssa.Value, closure *ssa.MakeClosure) {
	w.follow(closure.Fn.(*ssa.Function).FreeVars[slices.Index(closure.Bindings, v)])
}

func (w *holders) leave(fn *ssa.Function, index int) {
	if w.alive = w.alive || w.CallGraph.Escapes(fn); w.alive {
		return
	}
	callers := w.CallGraph.Callers(fn)
	w.alive = len(callers) == 0 // the function is the dead code
	for _, caller := range callers {
		result := caller.Value()
		if result == nil {
			continue
		}
		if fn.Signature.Results().Len() == 1 {
			w.follow(result)
			continue
		}
		for _, user := range ir.Users(result) {
			if part, ok := user.(*ssa.Extract); ok && part.Index == index {
				w.follow(part)
			}
		}
	}
	if len(w.steps) == 0 {
		w.note(fn.Pos(), "returned by %s, whose callers never force it", ir.FuncName(fn))
	}
}

func (w *holders) call(v ssa.Value, instr ssa.CallInstruction) {
	call := instr.Common()
	switch name := ir.Builtin(call); {
	case name == "len" || name == "cap":
	case name == "append" && instr.Value() != nil:
		w.extended = append(w.extended, call.Args[0])
		w.follow(instr.Value())
	case name != "" || call.Value == v || ir.PrimOf(call) != thunkapi.None:
		w.alive = true
	default:
		targets := w.CallGraph.Targets(call)
		w.alive = w.alive || targets.Unknown
		for i, arg := range ir.Args(call) {
			for _, callee := range targets.Callees {
				if arg == v {
					w.pass(call, callee, i)
				}
			}
		}
	}
}

func (w *holders) pass(call *ssa.CallCommon, callee callgraph.Callee, i int) {
	fn := callee.Func
	hasParam := fn != nil && i < len(fn.Params)
	if hasParam && w.seen[fn.Params[i]] {
		return
	}
	w.note(call.Pos(), "passed to %s, which never forces it", callee.Name())
	// A stub may have a twin under another build tag.
	if hasParam && !w.IR.Skipped(fn) && !w.IR.Unseen(fn.Name()) {
		w.follow(fn.Params[i])
	} else if !w.Demand.UsageOf(callgraph.Targets{Callees: []callgraph.Callee{callee}}, i).Never() {
		w.alive = true
	}
}
