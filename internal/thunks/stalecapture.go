package thunks

import (
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/subject"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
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

// staleCapture finds a thunk that reads something that changes between its creation and its force.
func (c *checker) staleCapture(t thunk) *check.Finding {
	// A clean-up is meant to see the latest state, and so is a package variable that waits for the program's set-up.
	if t.prim == thunkapi.OnceFunc || c.IR.IsInitializer(t.Parent()) {
		return nil
	}
	return c.staleFinding(t.Call, c.relianceOfBody(t))
}

// staleArgument is staleCapture for a thunk that a function of another package makes over its arguments.
func (c *checker) staleArgument(call subject.Call) *check.Finding {
	callee := ir.StaticObject(call.Common())
	if callee == nil || callee.Pkg() == c.IR.Types || thunkapi.Of(callee) != thunkapi.None || len(ir.Users(call.Call)) == 0 {
		return nil
	}
	var r reliance
	for i, arg := range call.Common().Args {
		if ir.IsFunc(arg.Type()) || thunkapi.IsThunk(arg.Type()) || !c.Demand.IsMutable(arg.Type()) || !c.Demand.Delays(call.Call, i) {
			continue
		}
		origins := c.origins(arg, call.Call)
		r.used = r.used.with(origins...)
		if _, isSlice := ir.Underlying(arg.Type()).(*types.Slice); isSlice {
			r.reads = append(r.reads, c.Effects.Behind(arg.Type())...)
			r.memory, r.whole = r.memory.with(origins...), r.whole.with(origins...)
		}
	}
	return c.staleFinding(call, r)
}

func (c *checker) staleFinding(call subject.Call, r reliance) *check.Finding {
	if len(r.reads) == 0 && len(r.used) == 0 {
		return nil
	}
	h := c.findHazard(call.Call, r, holders{direct: refSet{{Root: call.Call}}}, 0)
	if h == nil {
		return nil
	}
	f := finding(settings.StaleCapture, call, fmt.Sprintf("this thunk %s at %s before it is forced; %s", h.what, c.IR.Where(h.pos), h.advice))
	f.Flow = []analysis.RelatedInformation{check.Step(h.pos, "%s here", h.verb), check.Step(h.later, "%s", h.laterText)}
	return f
}

func (c *checker) relianceOfBody(t thunk) reliance {
	var r reliance
	e := c.Effects.Frame(t.Parent()).Running(t.Call.Call, t.body)
	for _, read := range e.Reads {
		if !slices.ContainsFunc(e.Writes, func(write effect.Access) bool { return write.Place == read.Place }) {
			r.reads = append(r.reads, read.Place)
		}
	}
	body, recv := c.CallGraph.Literal(t.body)
	if recv != nil {
		origins := c.origins(recv, t.Call.Call)
		r.memory, r.whole = r.memory.with(origins...), r.whole.with(origins...)
		if body.Func != nil && c.needsOpen(body.Func.Params[0], 0) || body.Func == nil && !isHarmless(body.Object.Name()) {
			r.used = r.used.with(origins...)
		}
	} else if body.Func != nil {
		c.addReliance(&r, body.Func, t)
	}
	c.addFields(&r, t)
	return r
}

// addReliance adds the values from outside that fn, a body or a closure in one, works with.
func (c *checker) addReliance(r *reliance, fn *ssa.Function, t thunk) {
	body, _ := c.CallGraph.Literal(t.body)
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

func (c *checker) addValue(r *reliance, v ssa.Value, t thunk) {
	if _, lookup := v.(*ssa.Lookup); lookup || isElement(ir.Loaded(v)) {
		r.elements = r.elements.with(c.IR.RefOf(v))
	}
	if addr := ir.Loaded(v); addr != nil {
		r.whole = r.whole.with(arraysIn(c.IR.RefOf(addr), v.Type())...)
	}
	if cell := c.IR.CellOf(v); cell != nil {
		r.memory = r.memory.with(ir.Ref{Root: cell.Allocs[0]})
	}
	if !c.Demand.IsMutable(v.Type()) || isAddress(v) && !slices.ContainsFunc(ir.Users(v), isCall) {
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
		if _, isSlice := ir.Underlying(v.Type()).(*types.Slice); isSlice && !c.Demand.IsMutable(ir.Elem(v.Type())) && c.Demand.Handling(v) == demand.LetGo {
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
func (c *checker) addFields(r *reliance, t thunk) {
	for instr := range ir.Instructions(t.Parent()) {
		store, ok := instr.(*ssa.Store)
		if !ok || ir.Field(store.Addr) == nil || !c.Demand.IsMutable(store.Val.Type()) || !r.memory.covers(c.IR.OriginOf(store.Addr)) {
			continue
		}
		if slices.ContainsFunc(r.reads, func(read effect.Place) bool {
			return read.Kind == effect.Field && read.Overlaps(effect.FieldPlace(ir.Field(store.Addr)))
		}) &&
			slices.ContainsFunc(c.IR.Selections(ir.Field(store.Addr)), func(field ssa.Value) bool { return c.needsOpen(field, 0) || c.loadNeedsOpen(field, 0) }) {
			r.used = r.used.with(c.origins(store.Val, t.Call.Call)...)
		}
	}
}

func isElement(addr ssa.Value) bool {
	_, ok := addr.(*ssa.IndexAddr)
	return ok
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
func (c *checker) readsWhole(user ssa.Instruction) bool {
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

// isHarmless reports whether a function of this name works on a cancelled context or a closed resource.
func isHarmless(name string) bool {
	return slices.Contains([]string{"Value", "WithoutCancel", "Deadline", "Close", "Name", "String", "LocalAddr", "RemoteAddr", "Addr"}, name)
}

// needsOpen reports whether v goes to code that may mind if it is cancelled or closed.
func (c *checker) needsOpen(v ssa.Value, depth int) bool {
	const maxDepth = 6
	if depth > maxDepth {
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
			return user.Val == v && (cell == nil && ir.Field(user.Addr) != nil ||
				cell != nil && slices.ContainsFunc(cell.Addrs, func(addr ssa.Value) bool { return c.loadNeedsOpen(addr, depth) }))
		case ssa.CallInstruction:
			return c.callNeedsOpen(user.Common(), v, depth)
		}
		return false
	})
}

func (c *checker) loadNeedsOpen(addr ssa.Value, depth int) bool {
	return slices.ContainsFunc(ir.Users(addr), func(user ssa.Instruction) bool {
		load, ok := user.(*ssa.UnOp)
		return ok && c.Demand.IsMutable(load.Type()) && c.needsOpen(load, depth+1)
	})
}

func (c *checker) callNeedsOpen(call *ssa.CallCommon, v ssa.Value, depth int) bool {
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
	return !isHarmless(obj.Name())
}
