package stalecapture

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// A hazard is a change to something that a thunk relies on.
type hazard struct {
	pos                token.Pos
	what, verb, advice string
	// later is where the thunk may be forced after it.
	later     token.Pos
	laterText string
}

func changed(pos token.Pos, what string) *hazard {
	return &hazard{pos: pos, what: "reads " + what + ", which is changed", verb: "changed", advice: "give it a copy of its own"}
}

func overwritten(pos token.Pos) *hazard {
	return &hazard{pos: pos, what: "reads a buffer that is overwritten", verb: "overwritten", advice: "give it a copy of its own"}
}

func recycled(pos token.Pos) *hazard {
	return &hazard{pos: pos, what: "reads a buffer that goes back to its pool", verb: "released", advice: "give it a copy of its own"}
}

func cancelled(pos token.Pos) *hazard {
	return &hazard{
		pos: pos, what: "uses a context that is cancelled", verb: "cancelled",
		advice: "detach it with context.WithoutCancel, or take the context of the force, as lazy.Try does",
	}
}

func closed(pos token.Pos) *hazard {
	return &hazard{pos: pos, what: "uses a resource that is closed", verb: "closed", advice: "open it in the body, or force the thunk first"}
}

// A hazardFinder tells whether an instruction, or the code that it calls, spoils a reliance.
type hazardFinder struct {
	*Checker
	reliance
	// made is the call that makes the thunk.
	made *ssa.Call
	// rename gives the names of the thunk's function for those of the function in hand.
	rename func(ir.Ref) (ir.Ref, bool)
	depth  int
}

func (h hazardFinder) names(refs ...ir.Ref) []ir.Ref {
	if h.rename == nil {
		return refs
	}
	var names []ir.Ref
	for _, ref := range refs {
		if name, ok := h.rename(ref); ok {
			names = append(names, name)
		}
	}
	return names
}

func (h hazardFinder) at(instr ssa.Instruction) *hazard {
	switch v := instr.(type) {
	case *ssa.Store:
		return h.atStore(v)
	case *ssa.MapUpdate:
		return h.atElement(v, v.Map)
	case *ssa.Slice:
		return h.atRewind(v)
	case *ssa.Go:
	case ssa.CallInstruction:
		if found := h.atRelease(v); found != nil {
			return found
		}
		return h.atCall(v)
	}
	return nil
}

// overlap returns a place that the instruction writes and the body reads.
func (h hazardFinder) overlap(instr ssa.Instruction) (effect.Place, bool) {
	for _, write := range h.Effects.Frame(instr.Parent()).Of(instr).Writes {
		if i := slices.IndexFunc(h.reads, write.Place.Overlaps); i >= 0 {
			if write.Place == effect.Anywhere {
				return h.reads[i], true
			}
			return write.Place, true
		}
	}
	return effect.Place{}, false
}

func (h hazardFinder) atStore(store *ssa.Store) *hazard {
	addr := store.Addr
	for ir.Field(addr) != nil {
		addr = addr.(*ssa.FieldAddr).X
	}
	if element, ok := addr.(*ssa.IndexAddr); ok {
		return h.atElement(store, element.X)
	}
	target := h.IR.RefOf(store.Addr)
	if cell := h.IR.CellOf(ir.Base(store.Addr)); cell != nil {
		target = ir.Ref{Root: cell.Allocs[0]}
	}
	_, global := ir.Base(store.Addr).(*ssa.Global)
	isRelied := global || slices.ContainsFunc(h.names(target), h.memory.covers)
	if !isRelied || thunkapi.IsThunk(store.Val.Type()) || h.completes(store) {
		return nil
	}
	place, ok := h.overlap(store)
	if !ok || isCollection(store.Val.Type()) && h.wasBlank(h.names(h.IR.OriginOf(store.Addr)), place) {
		return nil
	}
	if variable, ok := store.Addr.(*ssa.Alloc); ok {
		return changed(store.Pos(), "the variable "+ir.VariableName(variable))
	}
	return changed(store.Pos(), place.String())
}

// completes reports whether a store fills in what was left empty when the thunk
// was made, as in a structure that refers to itself.
func (h hazardFinder) completes(store *ssa.Store) bool {
	if h.IR.IsInitializer(store.Parent()) {
		return true
	}
	place := h.IR.OriginOf(store.Addr)
	stores := h.IR.Assigners(h.made.Parent(), place)
	if cell := h.IR.CellOf(store.Addr); cell != nil {
		if ir.IsBasic(store.Val.Type(), types.IsConstType) {
			return false
		}
		place, stores = ir.Ref{Root: cell.Allocs[0]}, nil
		for _, other := range cell.Stores {
			stores = append(stores, other)
		}
	} else if names := h.names(place); len(names) == 1 {
		place, stores = names[0], h.IR.Assigners(h.made.Parent(), names[0])
	}
	birth, isNew := place.Root.(*ssa.Alloc)
	if !isNew || birth.Parent() != h.made.Parent() || h.depth > 0 {
		return false
	}
	return !slices.ContainsFunc(stores, func(other ssa.Instruction) bool {
		_, value := h.IR.Assignment(other)
		return other.Parent() == birth.Parent() && !ir.IsZero(value) && h.IR.Graph(birth.Parent()).ReachesAvoiding(other, h.made, birth)
	})
}

// atElement looks at the assignment of one element, which need not be one that the body reads.
func (h hazardFinder) atElement(instr ssa.Instruction, container ssa.Value) *hazard {
	targets := h.names(h.targets(container, instr)...)
	place, value := h.IR.Assignment(instr)
	// A row of a table is read with the table.
	whole := slices.ContainsFunc(targets, func(target ir.Ref) bool {
		return slices.Contains(h.whole, target) || slices.Contains(h.whole, containerOf(target))
	})
	isRelied := whole || h.memory.meets(targets)
	if !isRelied || value != nil && thunkapi.IsThunk(value.Type()) {
		return nil
	}
	// A loop of its own is taken to get round to every element.
	loop := h.IR.Graph(instr.Parent()).Loop(instr.Block())
	sweeps := loop != nil && !loop.Contains(h.made.Block())
	same := slices.ContainsFunc(h.names(place), func(ref ir.Ref) bool { return h.elements.covers(ref) })
	if !sweeps && !same && !whole {
		return nil
	}
	if read, ok := h.overlap(instr); ok && !h.wasBlank(targets, read) {
		return changed(h.IR.Pos(instr), read.String())
	}
	return nil
}

// atRelease looks for the end of a context, of a resource, or of the loan of a buffer.
func (h hazardFinder) atRelease(instr ssa.CallInstruction) *hazard {
	call := instr.Common()
	if ir.IsDynamic(call) {
		if h.used.meets(h.names(h.cancels(call.Value, instr)...)) {
			return cancelled(call.Pos())
		}
		return nil
	}
	obj, args := ir.CalledObject(call), ir.Args(call)
	if obj == nil || len(args) == 0 {
		return nil
	}
	recv := h.names(h.IR.RefOf(args[0]))
	readsMemory := len(h.reads) > 0
	switch {
	case names.Closes(obj.Name()) && obj.Signature().Recv() != nil && h.used.meets(recv):
		// A Close that only sets fields is judged by whether the body reads those.
		if h.Effects.Call(instr).Flags&(effect.Acts|effect.Unknown) != 0 {
			return closed(call.Pos())
		}
	case stdlib.Has(obj, stdlib.Finishes) && h.used.meets(recv):
		return closed(call.Pos())
	case stdlib.Has(obj, stdlib.Recycles) && readsMemory && h.memory.meets(h.names(h.origins(args[1], instr)...)):
		return recycled(call.Pos())
	case stdlib.Has(obj, stdlib.Reclaims) && readsMemory && h.memory.meets(recv),
		stdlib.Has(obj, stdlib.Advances) && h.used.meets(recv):
		return overwritten(call.Pos())
	}
	return nil
}

// cancels returns the calls of context.WithCancel and its like whose function v may be.
func (h hazardFinder) cancels(v ssa.Value, at ssa.Instruction) (calls []ir.Ref) {
	values := []ssa.Value{h.IR.Resolve(v)}
	if phi, ok := values[0].(*ssa.Phi); ok {
		values = phi.Edges
	} else if cell := h.IR.CellOf(ir.Loaded(values[0])); cell != nil && at.Parent() == h.made.Parent() {
		values = h.valuesAt(cell, at)
	} else if cell != nil {
		values = h.valuesAt(cell, h.made)
	} else if ir.Field(ir.Loaded(values[0])) != nil {
		for _, store := range h.IR.Assigners(at.Parent(), h.IR.OriginOf(values[0])) {
			_, value := h.IR.Assignment(store)
			values = append(values, h.IR.Resolve(value))
		}
	}
	for _, value := range values {
		if part, ok := value.(*ssa.Extract); ok && part.Index == 1 && stdlib.IsContext(part.Tuple.Type().(*types.Tuple).At(0).Type()) {
			calls = append(calls, ir.Ref{Root: part.Tuple})
		}
	}
	return calls
}

func (h hazardFinder) atCall(instr ssa.CallInstruction) *hazard {
	call := instr.Common()
	if name := ir.Builtin(call); name != "" {
		return h.atBuiltin(instr, name)
	}
	if ir.PrimOf(call) != thunkapi.None {
		return nil
	}
	if callee, recv := h.CallGraph.Literal(call.Value); callee.Func != nil && recv == nil && !call.IsInvoke() {
		return h.inCallee(instr, callee.Func)
	}
	if buffer := filledBy(call); buffer != nil && len(h.reads) > 0 && h.memory.meets(h.names(h.targets(buffer, instr)...)) {
		return overwritten(call.Pos())
	}
	if variable := h.decodedAgain(instr); variable != nil {
		return changed(call.Pos(), "the variable "+ir.VariableName(variable))
	}
	place, ok := h.overlap(instr)
	if !ok {
		return nil
	}
	if place.Kind == effect.Global {
		return changed(call.Pos(), place.String())
	}
	for _, callee := range h.CallGraph.Targets(call).Callees {
		for i, arg := range ir.Args(call) {
			if !h.writesTo(callee, i) {
				continue
			}
			_, isSlice := ir.Underlying(ir.Unboxed(arg).Type()).(*types.Slice)
			if isSlice && !names.OnlyAppends(callee.Name()) && h.memory.meets(h.names(h.targets(arg, instr)...)) {
				return overwritten(call.Pos())
			} else if !isSlice && place.Kind != effect.Element && h.memory.meets(h.names(h.IR.RefOf(arg))) {
				return changed(call.Pos(), "a "+types.TypeString(ir.Deref(ir.Unboxed(arg).Type()), (*types.Package).Name))
			}
		}
	}
	return nil
}

// writesTo reports whether a callee changes its i'th argument, itself or by a method of it, as fmt.Fprint does.
func (h hazardFinder) writesTo(callee callgraph.Callee, i int) bool {
	if lib := callee.Library(); lib != nil && slices.Contains(lib.Invokes, stdlib.Invoke{Param: i, Method: "Write"}) {
		return true
	}
	return slices.ContainsFunc(h.Effects.Of(callee).Writes, func(write effect.Access) bool { return write.In&effect.Direct(i) != 0 })
}

// decodedAgain returns a variable that the body reads, and that a call in the thunk's loop decodes into, or nil.
func (h hazardFinder) decodedAgain(instr ssa.CallInstruction) *ssa.Alloc {
	decodes := stdlib.Has(ir.StaticObject(instr.Common()), stdlib.Fills) && len(instr.Common().Args) > 0
	if !decodes || h.depth > 0 || !h.IR.Graph(instr.Parent()).Reaches(instr, h.made) {
		return nil
	}
	last := instr.Common().Args[len(instr.Common().Args)-1]
	targets, variadic := ir.Elements(last)
	if !variadic {
		targets = []ssa.Value{last}
	}
	for _, target := range targets {
		if variable, ok := ir.Unboxed(target).(*ssa.Alloc); ok && types.IsInterface(target.Type()) && slices.Contains(h.memory, ir.Ref{Root: variable}) {
			return variable
		}
	}
	return nil
}

// filledBy returns the buffer of a call such as io.ReadFull, whose effects are otherwise unknown, or nil.
func filledBy(call *ssa.CallCommon) ssa.Value {
	obj := ir.CalledObject(call)
	if obj == nil || !names.ReadsInto(obj.Name()) {
		return nil
	}
	if isSummarized := !ir.IsAbstract(obj) && !stdlib.IsStd(obj.Pkg().Path()); isSummarized {
		return nil
	}
	for _, arg := range call.Args {
		if types.Identical(arg.Type().Underlying(), types.NewSlice(types.Typ[types.Byte])) {
			return arg
		}
	}
	return nil
}

// isRewound recognizes s[:0].
func isRewound(slice *ssa.Slice) bool {
	return slice.High != nil && ir.IsZero(slice.High) && slice.Max == nil
}

func (h hazardFinder) atBuiltin(instr ssa.CallInstruction, name string) *hazard {
	if name != "copy" && name != "clear" && name != "delete" {
		return nil
	}
	target := instr.Common().Args[0]
	if _, ok := h.overlap(instr); !ok || !h.memory.meets(h.names(h.targets(target, instr)...)) {
		return nil
	}
	if _, isMap := ir.Underlying(target.Type()).(*types.Map); !isMap {
		return overwritten(instr.Pos())
	}
	if name == "clear" || h.whole.meets(h.names(h.IR.RefOf(target))) {
		return changed(instr.Pos(), "a map")
	}
	if entry, ok := h.IR.Element(h.IR.RefOf(target), instr.Common().Args[1]); ok && h.elements.meets(h.names(entry)) {
		return changed(instr.Pos(), "a map")
	}
	return nil
}

// atRewind looks for s[:0], whose only purpose is to fill the array again.
func (h hazardFinder) atRewind(slice *ssa.Slice) *hazard {
	isRead := func(place effect.Place) bool { return slices.ContainsFunc(h.reads, place.Overlaps) }
	if !isRewound(slice) || !h.memory.meets(h.names(h.targets(slice.X, slice)...)) ||
		!slices.ContainsFunc(h.Effects.Behind(slice.Type()), isRead) {
		return nil
	}
	return overwritten(slice.Pos())
}

// inCallee looks into a function of this package.
func (h hazardFinder) inCallee(call ssa.CallInstruction, fn *ssa.Function) *hazard {
	if h.depth == limits.CalleesToHazard || h.IR.Skipped(fn) || !h.Effects.Of(callgraph.Callee{Func: fn}).Needed() {
		return nil
	}
	inner := h
	inner.depth++
	var at ssa.Instruction
	inner.rename = func(ref ir.Ref) (ir.Ref, bool) {
		if ir.Loaded(ref.Root) != nil && ref.Path == "" {
			ref = h.IR.OriginOf(ref.Root)
		}
		// What the callee has put in a field is not what its caller knew there.
		if ref.Path != "" && h.IR.IsRenewed(at, ref) {
			return ref, false
		}
		ref, ok := h.Demand.Rebase(ref, fn, call.Common().Args)
		if !ok {
			return ref, false
		}
		names := h.names(h.originsOf(ref, call, func(s *ssa.Slice) bool { return isFixed(s.Low) })...)
		isRelied := func(name ir.Ref) bool { return slices.Contains(h.memory, name) || slices.Contains(h.used, name) }
		if i := slices.IndexFunc(names, isRelied); i > 0 {
			return names[i], true
		} else if len(names) == 0 {
			return ref, false
		}
		return names[0], true
	}
	_, deferred := call.(*ssa.Defer)
	for instr := range ir.Instructions(fn) {
		// What a deferred function does only sometimes, it does on failure.
		if h.Paths.Paths(fn).Failing(instr.Block()) || deferred && len(ir.Branches(instr.Block())) > 0 {
			continue
		}
		at = instr
		if found := inner.at(instr); found != nil {
			if fn.Parent() == nil && call.Pos().IsValid() { // no call of an init function is written
				found.pos = call.Pos()
			}
			return found
		}
	}
	return nil
}
