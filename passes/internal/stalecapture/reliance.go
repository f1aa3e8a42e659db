package stalecapture

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/sharing"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// A reliance is what the body of a thunk needs to stay as it is.
type reliance struct {
	// reads are the kinds of memory that the body reads, and does not write itself.
	reads []effect.Place
	// memory names the variables, objects, slices and maps that it reads them in.
	memory refSet
	// whole names those slices and maps of which it may read more than single elements.
	whole refSet
	// elements are the single elements that it reads.
	elements refSet
	// used names the contexts and resources that it uses, and those that they derive from.
	used refSet
}

func (c *Checker) relianceOfBody(t checkkit.Thunk) reliance {
	var r reliance
	e := c.Effects.Frame(t.Parent()).Running(t.Call.Call, t.Body)
	for _, read := range e.Reads {
		if !slices.ContainsFunc(e.Writes, func(write effect.Access) bool { return write.Place == read.Place }) {
			r.reads = append(r.reads, read.Place)
		}
	}
	body, recv := c.CallGraph.Literal(t.Body)
	if recv != nil {
		origins := c.origins(recv, t.Call.Call)
		r.memory, r.whole = r.memory.with(origins...), r.whole.with(origins...)
		minds := body.Func == nil && !names.WorksAfterClose(body.Object.Name())
		if minds || body.Func != nil && c.needsOpen(body.Func.Params[0], 0) {
			r.used = r.used.with(origins...)
		}
	} else if body.Func != nil {
		c.addReliance(&r, body.Func, t)
	}
	c.addFields(&r, t)
	return r
}

// addReliance adds the values from outside that fn, a body or a closure in one, works with.
func (c *Checker) addReliance(r *reliance, fn *ssa.Function, t checkkit.Thunk) {
	body, _ := c.CallGraph.Literal(t.Body)
	var values []ssa.Value
	for _, captured := range fn.FreeVars {
		values = append(values, captured)
	}
	for instr := range ir.Instructions(fn) {
		switch v := instr.(type) {
		case *ssa.UnOp, *ssa.Lookup, *ssa.FieldAddr:
			values = append(values, v.(ssa.Value))
		}
	}
	for _, v := range values {
		ref := c.IR.RefOf(v)
		if home := ref.Root.Parent(); home != nil && body.Func.Syntax() != nil && ir.Within(home.Pos(), body.Func.Syntax()) {
			continue
		}
		c.addValue(r, v, t)
	}
	for _, inner := range fn.AnonFuncs {
		c.addReliance(r, inner, t)
	}
}

func (c *Checker) addValue(r *reliance, v ssa.Value, t checkkit.Thunk) {
	if _, lookup := v.(*ssa.Lookup); lookup || ir.IsElement(ir.Loaded(v)) {
		r.elements = r.elements.with(c.IR.RefOf(v))
	}
	if addr := ir.Loaded(v); addr != nil {
		r.whole = r.whole.with(arraysIn(c.IR.RefOf(addr), v.Type())...)
	}
	if cell := c.IR.CellOf(v); cell != nil {
		r.memory = r.memory.with(ir.Ref{Root: cell.Allocs[0]})
	}
	if !c.Effects.IsMutable(v.Type()) || isAddress(v) && !slices.ContainsFunc(ir.Users(v), isCall) {
		return
	}
	origins := c.origins(v, t.Call.Call)
	r.memory = r.memory.with(origins...)
	if c.needsOpen(v, 0) {
		r.used = r.used.with(origins...)
	}
	if slices.ContainsFunc(ir.Users(v), c.readsWhole) {
		r.whole = r.whole.with(c.wholeOrigins(v, t.Call.Call)...)
		// Code that is not in sight reads the slice that it is given.
		if _, isSlice := ir.Underlying(v.Type()).(*types.Slice); isSlice && !c.Effects.IsMutable(ir.Elem(v.Type())) && c.Demand.Sharing.Handling(v) == sharing.LetGo {
			r.reads = append(r.reads, c.Effects.Behind(v.Type())...)
		}
	}
}

// arraysIn names the arrays that a value of type t is, or has in its fields. Copying it reads all their elements.
func arraysIn(value ir.Ref, t types.Type) (arrays []ir.Ref) {
	switch t := t.Underlying().(type) {
	case *types.Array:
		return []ir.Ref{value}
	case *types.Struct:
		for field := range t.Fields() {
			arrays = append(arrays, arraysIn(value.Then("."+field.Name()), field.Type())...)
		}
	}
	return arrays
}

// addFields adds the contexts and resources that the thunk's function has put in fields that the body reads.
func (c *Checker) addFields(r *reliance, t checkkit.Thunk) {
	for instr := range ir.Instructions(t.Parent()) {
		store, ok := instr.(*ssa.Store)
		if !ok || ir.Field(store.Addr) == nil || !c.Effects.IsMutable(store.Val.Type()) || !r.memory.covers(c.IR.OriginOf(store.Addr)) {
			continue
		}
		field := ir.Field(store.Addr)
		isField := func(read effect.Place) bool {
			return read.Kind == effect.Field && read.Overlaps(effect.FieldPlace(field))
		}
		mindsClose := func(selection ssa.Value) bool { return c.needsOpen(selection, 0) || c.loadNeedsOpen(selection, 0) }
		if slices.ContainsFunc(r.reads, isField) && slices.ContainsFunc(c.IR.Selections(field), mindsClose) {
			r.used = r.used.with(c.origins(store.Val, t.Call.Call)...)
		}
	}
}

func isAddress(v ssa.Value) bool {
	_, captured := v.(*ssa.FreeVar)
	return captured || ir.Base(v) != v
}

func isCall(instr ssa.Instruction) bool {
	_, ok := instr.(ssa.CallInstruction)
	return ok
}

// readsWhole reports whether an instruction may read more of a slice or map than one element.
func (c *Checker) readsWhole(user ssa.Instruction) bool {
	switch user := user.(type) {
	case *ssa.IndexAddr, *ssa.Lookup:
		return c.IR.InLoop(user)
	case *ssa.Slice:
		return user.Low == nil && user.High == nil
	case *ssa.Call:
		return ir.Builtin(user.Common()) != "len"
	}
	return true
}

// needsOpen reports whether v goes to code that may mind if it is cancelled or closed.
func (c *Checker) needsOpen(v ssa.Value, depth int) bool {
	if depth > limits.StepsToResourceUse {
		return false
	}
	return slices.ContainsFunc(ir.Users(v), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.MakeInterface, *ssa.ChangeInterface, *ssa.ChangeType, *ssa.Phi:
			return c.needsOpen(user.(ssa.Value), depth+1)
		case *ssa.FieldAddr:
			return depth > 0 && c.loadNeedsOpen(user, depth)
		case *ssa.Store:
			cell := c.IR.CellOf(user.Addr)
			if user.Val != v || cell == nil {
				return user.Val == v && ir.Field(user.Addr) != nil
			}
			return slices.ContainsFunc(cell.Addrs, func(addr ssa.Value) bool { return c.loadNeedsOpen(addr, depth) })
		case ssa.CallInstruction:
			return c.callNeedsOpen(user.Common(), v, depth)
		}
		return false
	})
}

func (c *Checker) loadNeedsOpen(addr ssa.Value, depth int) bool {
	return slices.ContainsFunc(ir.Users(addr), func(user ssa.Instruction) bool {
		load, ok := user.(*ssa.UnOp)
		return ok && c.Effects.IsMutable(load.Type()) && c.needsOpen(load, depth+1)
	})
}

func (c *Checker) callNeedsOpen(call *ssa.CallCommon, v ssa.Value, depth int) bool {
	obj, i := ir.CalledObject(call), slices.Index(ir.Args(call), v)
	if i < 0 || ir.Builtin(call) != "" {
		return false
	}
	if obj == nil {
		return true
	}
	if fn := c.CallGraph.Declared(obj).Func; fn != nil && i < len(fn.Params) {
		return c.needsOpen(fn.Params[i], depth+1)
	}
	return !names.WorksAfterClose(obj.Name())
}
