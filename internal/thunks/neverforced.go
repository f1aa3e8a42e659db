package thunks

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/rewrite"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// neverForced finds a thunk that nothing can force.
func (c *checker) neverForced(t thunk) *check.Finding {
	if t.prim == thunkapi.None && (!t.isPlain() || !c.Demand.IsFree(t.Call.Call)) {
		return nil
	}
	w := &wake{checker: c, seen: map[ssa.Value]bool{}, traced: map[ssa.Value]bool{}, fields: map[*types.Var]bool{}}
	if w.follow(t.Call.Call); w.alive || slices.ContainsFunc(w.extended, w.mayBeShared) {
		return nil
	}
	why := "it is thrown away"
	if len(w.steps) > 0 {
		why = "it is " + w.steps[len(w.steps)-1].Message
	}
	f := finding(settings.NeverForced, t.Call, "nothing can force this thunk, so its body never runs: "+why+"; remove it, or add the force that is missing")
	f.Flow, f.Hastens = w.steps, true
	f.Fix = func(p *rewrite.Program) (*rewrite.Change, error) { return p.Discard(t.Expr) }
	return f
}

// A wake is all that may come to hold a thunk, anywhere in the package: values,
// and the variables, pointers, slices, maps and closures that lead to one.
type wake struct {
	*checker
	seen   map[ssa.Value]bool
	traced map[ssa.Value]bool // the addresses that kept has been through
	fields map[*types.Var]bool
	// extended are the slices that it is appended to. Whatever shares their arrays holds it too.
	extended []ssa.Value
	steps    []analysis.RelatedInformation
	alive    bool
}

func (w *wake) mayBeShared(slice ssa.Value) bool {
	_, made := slice.(*ssa.MakeSlice)
	return !w.seen[slice] && !ir.IsZero(slice) && (!made || len(ir.Users(slice)) > 1)
}

func (w *wake) note(pos token.Pos, format string, args ...any) {
	const maxSteps = 4
	if len(w.steps) < maxSteps && pos.IsValid() {
		w.steps = append(w.steps, check.Step(pos, format, args...))
	}
}

func (w *wake) follow(v ssa.Value) {
	if w.alive || w.seen[v] {
		return
	}
	w.seen[v] = true
	for _, user := range w.IR.Users(v) {
		w.visit(v, user)
	}
}

func (w *wake) visit(v ssa.Value, user ssa.Instruction) {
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

func (w *wake) store(addr ssa.Value, pos token.Pos) {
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
func (w *wake) container(v ssa.Value) {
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
func (w *wake) kept(addr ssa.Value, pos token.Pos) {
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

func (w *wake) field(field *types.Var, pos token.Pos) {
	if w.fields[field] {
		return
	}
	w.fields[field] = true
	// Encoders and fmt force the thunks in exported fields, and an embedded one lends its methods.
	if field.Exported() && w.Demand.IsPrinted(field) || field.Embedded() || w.IR.Open(field) || w.isConverted(field) {
		w.alive = true
		return
	}
	w.note(pos, "kept in the field %s, which is never forced", field.Name())
	for _, selection := range w.IR.Selections(field) {
		w.follow(selection)
	}
}

// isConverted reports whether a field of the same name, in a struct of another type, may stand for it.
func (c *checker) isConverted(field *types.Var) bool {
	if c.conversions == nil {
		c.conversions = &conversions{converted: map[*types.Var]bool{}, unnamed: map[string][]*types.Var{}}
		for _, fn := range c.IR.Funcs {
			for instr := range ir.Instructions(fn) {
				c.conversions.add(instr)
			}
		}
	}
	return c.conversions.converted[field] ||
		slices.ContainsFunc(c.conversions.unnamed[field.Name()], func(other *types.Var) bool { return other != field })
}

// conversions has the fields whose structs are converted or compared, and by
// name those of unnamed struct types, which may be written again.
type conversions struct {
	converted map[*types.Var]bool
	unnamed   map[string][]*types.Var
}

func (c *conversions) add(instr ssa.Instruction) {
	var from, to []*types.Var
	switch v := instr.(type) {
	case *ssa.Field, *ssa.FieldAddr:
		field, holder := ir.Field(v.(ssa.Value)), ir.Deref(ir.Holder(v.(ssa.Value)).Type())
		if _, unnamed := types.Unalias(holder).(*types.Struct); unnamed {
			c.unnamed[field.Name()] = append(c.unnamed[field.Name()], field)
		}
	case *ssa.ChangeType:
		from, to = fieldsOf(v.X.Type()), fieldsOf(v.Type())
	case *ssa.Convert: // to unsafe.Pointer
		from = fieldsOf(v.X.Type())
	case *ssa.BinOp: // thunks compare by identity
		if ir.Deref(v.X.Type()) == v.X.Type() {
			from = fieldsOf(v.X.Type())
		}
	}
	for _, field := range from {
		c.converted[field] = c.converted[field] || !slices.Contains(to, field)
	}
}

func fieldsOf(t types.Type) (list []*types.Var) {
	if fields, ok := ir.Deref(t).Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			list = append(list, field.Origin())
		}
	}
	return list
}

// capture goes on inside a closure.
func (w *wake) capture(v ssa.Value, closure *ssa.MakeClosure) {
	w.follow(closure.Fn.(*ssa.Function).FreeVars[slices.Index(closure.Bindings, v)])
}

func (w *wake) leave(fn *ssa.Function, index int) {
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

func (w *wake) call(v ssa.Value, instr ssa.CallInstruction) {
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

func (w *wake) pass(call *ssa.CallCommon, callee callgraph.Callee, i int) {
	fn := callee.Func
	if fn != nil && i < len(fn.Params) && w.seen[fn.Params[i]] {
		return
	}
	w.note(call.Pos(), "passed to %s, which never forces it", callee.Name())
	// A stub may have a twin under another build tag.
	if fn != nil && i < len(fn.Params) && !w.IR.Skipped(fn) && !w.IR.Unseen(fn.Name()) {
		w.follow(fn.Params[i])
	} else if !w.Demand.UsageOf(callgraph.Targets{Callees: []callgraph.Callee{callee}}, i).Never() {
		w.alive = true
	}
}
