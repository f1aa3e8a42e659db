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

const mayBeForced finding.Rule = "may-be-forced"

// Check finds a thunk that nothing can force.
func (c *Checker) Check(t checkkit.Thunk) (*refactor.Proposal, error) {
	if t.Prim == thunkapi.None && (!t.IsPlain() || !c.Demand.IsFree(t.Call.Call)) {
		return nil, checkkit.ErrNotPlain
	}
	tr := &trail{Checker: c, seen: map[ssa.Value]bool{}, traced: map[ssa.Value]bool{}, fields: map[*types.Var]bool{}}
	if tr.follow(t.Call.Call); tr.alive || slices.ContainsFunc(tr.extended, tr.mayBeShared) {
		return nil, mayBeForced.Because("it reaches code that may force it")
	}
	why := "it is thrown away"
	if len(tr.steps) > 0 {
		why = "it is " + tr.steps[len(tr.steps)-1].Message
	}
	f := t.Finding(settings.NeverForced, "nothing can force this thunk, so its body never runs: "+why+"; remove it, or add the force that is missing")
	f.Flow, f.Hastens = tr.steps, true
	f.Fix = func(p *edit.Program) (*edit.Change, error) {
		if !c.Demand.Usage(t.Call.Call).Confined {
			if err := undelay.Unobserved(p, t.Expr); err != nil {
				return nil, err
			}
		}
		return undelay.Discard(p, t.Expr)
	}
	return f, nil
}

// A trail is all that may come to hold a thunk, anywhere in the package: values,
// and the variables, pointers, slices, maps and closures that lead to one.
type trail struct {
	*Checker
	seen   map[ssa.Value]bool
	traced map[ssa.Value]bool // the addresses that kept has been through
	fields map[*types.Var]bool
	// extended are the slices that it is appended to. Whatever shares their arrays holds it too.
	extended []ssa.Value
	steps    []analysis.RelatedInformation
	alive    bool
}

func (tr *trail) mayBeShared(slice ssa.Value) bool {
	_, made := slice.(*ssa.MakeSlice)
	return !tr.seen[slice] && !ir.IsZero(slice) && (!made || len(ir.Users(slice)) > 1)
}

func (tr *trail) note(pos token.Pos, format string, args ...any) {
	if len(tr.steps) < limits.PlacesInFlow && pos.IsValid() {
		tr.steps = append(tr.steps, finding.Step(pos, format, args...))
	}
}

func (tr *trail) follow(v ssa.Value) {
	if tr.alive || tr.seen[v] {
		return
	}
	tr.seen[v] = true
	for _, user := range tr.IR.Users(v) {
		tr.visit(v, user)
	}
}

func (tr *trail) visit(v ssa.Value, user ssa.Instruction) {
	switch user := user.(type) {
	case *ssa.Phi, *ssa.ChangeType, *ssa.Slice, *ssa.Index, *ssa.IndexAddr, *ssa.Range, *ssa.Next, *ssa.UnOp:
		tr.follow(user.(ssa.Value))
	case *ssa.Extract:
		if !ir.IsBasic(user.Type(), types.IsConstType) {
			tr.follow(user)
		}
	case *ssa.Lookup:
		tr.alive = tr.alive || user.Index == v
		tr.follow(user)
	case *ssa.Store:
		if user.Val == v {
			tr.store(user.Addr, user.Pos())
		}
	case *ssa.MapUpdate:
		if tr.alive = tr.alive || user.Key == v; user.Value == v {
			tr.container(user.Map)
		}
	case *ssa.MakeClosure:
		tr.capture(v, user)
	case *ssa.Return:
		for i, result := range user.Results {
			if result == v {
				tr.leave(user.Parent(), i)
			}
		}
	case ssa.CallInstruction:
		tr.call(v, user)
	default:
		tr.alive = true
	}
}

func (tr *trail) store(addr ssa.Value, pos token.Pos) {
	switch addr := addr.(type) {
	case *ssa.FieldAddr:
		tr.field(ir.Field(addr), pos)
	case *ssa.IndexAddr:
		tr.container(addr.X)
	case *ssa.Global:
		tr.alive = tr.alive || tr.IR.Open(addr.Object())
		if !tr.seen[addr] {
			tr.note(pos, "kept in the variable %s, which is never forced", addr.Name())
		}
		tr.follow(addr)
	default:
		cell := tr.IR.CellOf(addr)
		if tr.alive = tr.alive || cell == nil; cell != nil {
			for _, alloc := range cell.Allocs {
				tr.follow(alloc)
			}
		}
	}
}

// container follows a slice or map that the thunk is put in, from where that is made.
func (tr *trail) container(v ssa.Value) {
	switch made := tr.IR.Resolve(v).(type) {
	case *ssa.Alloc, *ssa.MakeSlice, *ssa.MakeMap:
		tr.follow(made)
	case *ssa.Slice:
		tr.container(made.X)
	case *ssa.UnOp:
		tr.kept(made.X, made.Pos())
	default:
		tr.alive = true
	}
}

// kept follows the slices or maps in a field or a package variable, from each place where one is put there.
func (tr *trail) kept(addr ssa.Value, pos token.Pos) {
	addrs := []ssa.Value{addr}
	if field := ir.Field(addr); field != nil {
		addrs = tr.IR.Selections(field)
	} else if _, global := addr.(*ssa.Global); !global {
		tr.alive = true
	}
	if tr.alive || tr.traced[addr] {
		return
	}
	tr.store(addr, pos)
	for _, addr := range addrs {
		tr.traced[addr] = true
	}
	for _, addr := range addrs {
		_, copied := addr.(*ssa.Field)
		for _, user := range tr.IR.Users(addr) {
			store, stores := user.(*ssa.Store)
			_, loads := user.(*ssa.UnOp)
			if stores && store.Addr == addr && !ir.IsZero(store.Val) {
				tr.container(store.Val)
			} else if !copied && !loads && (!stores || store.Val == addr) {
				tr.alive = true
			}
		}
	}
}

func (tr *trail) field(field *types.Var, pos token.Pos) {
	if tr.fields[field] {
		return
	}
	tr.fields[field] = true
	// Encoders and fmt force the thunks in exported fields, and an embedded one lends its methods.
	isPrinted := field.Exported() && tr.Demand.IsPrinted(field)
	if isPrinted || field.Embedded() || tr.IR.Open(field) || tr.isConverted(field) {
		tr.alive = true
		return
	}
	tr.note(pos, "kept in the field %s, which is never forced", field.Name())
	for _, selection := range tr.IR.Selections(field) {
		tr.follow(selection)
	}
}

// capture goes on inside a closure.
func (tr *trail) capture(v ssa.Value, closure *ssa.MakeClosure) {
	tr.follow(closure.Fn.(*ssa.Function).FreeVars[slices.Index(closure.Bindings, v)])
}

func (tr *trail) leave(fn *ssa.Function, index int) {
	if tr.alive = tr.alive || tr.CallGraph.Escapes(fn); tr.alive {
		return
	}
	callers := tr.CallGraph.Callers(fn)
	tr.alive = len(callers) == 0 // the function is the dead code
	for _, caller := range callers {
		result := caller.Value()
		if result == nil {
			continue
		}
		if fn.Signature.Results().Len() == 1 {
			tr.follow(result)
			continue
		}
		for _, user := range ir.Users(result) {
			if part, ok := user.(*ssa.Extract); ok && part.Index == index {
				tr.follow(part)
			}
		}
	}
	if len(tr.steps) == 0 {
		tr.note(fn.Pos(), "returned by %s, whose callers never force it", ir.FuncName(fn))
	}
}

func (tr *trail) call(v ssa.Value, instr ssa.CallInstruction) {
	call := instr.Common()
	switch name := ir.Builtin(call); {
	case name == "len" || name == "cap":
	case name == "append" && instr.Value() != nil:
		tr.extended = append(tr.extended, call.Args[0])
		tr.follow(instr.Value())
	case name != "" || call.Value == v || ir.PrimOf(call) != thunkapi.None:
		tr.alive = true
	default:
		targets := tr.CallGraph.Targets(call)
		tr.alive = tr.alive || targets.Unknown
		for i, arg := range ir.Args(call) {
			for _, callee := range targets.Callees {
				if arg == v {
					tr.pass(call, callee, i)
				}
			}
		}
	}
}

func (tr *trail) pass(call *ssa.CallCommon, callee callgraph.Callee, i int) {
	fn := callee.Func
	hasParam := fn != nil && i < len(fn.Params)
	if hasParam && tr.seen[fn.Params[i]] {
		return
	}
	tr.note(call.Pos(), "passed to %s, which never forces it", callee.Name())
	// A stub may have a twin under another build tag.
	if hasParam && !tr.IR.Skipped(fn) && !tr.IR.Unseen(fn.Name()) {
		tr.follow(fn.Params[i])
	} else if !tr.Demand.UsageOf(callgraph.Targets{Callees: []callgraph.Callee{callee}}, i).Never() {
		tr.alive = true
	}
}
