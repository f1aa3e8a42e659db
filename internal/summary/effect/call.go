package effect

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// A call is all the code that one call instruction runs: its callees, and the
// functions and methods that those call back.
type call struct {
	instr ssa.CallInstruction
	args  []ssa.Value
	runs  []run
	// own has the effects that belong to no callee.
	own Effects
	// opaque means that some of the code is unknown, or left to the callers,
	// so that nothing can be said of the results.
	opaque bool
	seen   []ssa.Value
}

// A run is one callee's part in a call.
type run struct {
	effects *Effects
	callee  *callgraph.Callee // nil if it is not known
	env     ssa.Value         // the closure or thunk, if any
	recv    ssa.Value         // for a method that is called back
	back    bool              // it is called back, with arguments that are not in sight
}

func (f *Frame) runOf(callee callgraph.Callee) run {
	e := f.solver.Of(callee)
	if !f.modular {
		e = f.solver.likely(e)
	}
	return run{effects: e, callee: &callee}
}

// writesVia names the callees that lead to a write, as far as they are known.
func (r run) writesVia(place Place) []string {
	if first := r.effects.Writes[max(0, slices.IndexFunc(r.effects.Writes, Access.InSight))].Place; first != place && first != Anywhere {
		return via(r.callee, nil)
	}
	return via(r.callee, r.effects.WritesVia)
}

func (f *Frame) call(instr ssa.CallInstruction) *call {
	c := f.calls[instr]
	if c != nil {
		return c
	}
	common := instr.Common()
	c = &call{instr: instr, args: ir.Args(common)}
	f.calls[instr] = c
	switch ir.PrimOf(common) {
	case thunkapi.None:
		f.addCallees(c)
	case thunkapi.Force:
		f.callBack(c, common.Args[0], 0)
	case thunkapi.Peek:
		c.own.note(Observes|Senses|Peeks, "peeks at a thunk")
		c.opaque = true
	case thunkapi.OnceDo:
		f.callBack(c, ir.Body(common), 0)
		for i := range c.runs {
			c.runs[i].effects = c.runs[i].effects.memoized()
		}
		c.own.Flags |= Forces
		if !f.solver.hasOneBody(instr) {
			c.own.note(Acts, "uses a sync.Once whose first caller decides what it does")
		}
	}
	return c
}

func (f *Frame) addCallees(c *call) {
	common := c.instr.Common()
	if ir.IsDynamic(common) && f.leaveToCallers(c, common.Value) {
		// The caller cannot see which functions its own gets to call.
		for _, arg := range c.args {
			if ir.IsFunc(arg.Type()) || thunkapi.IsThunk(arg.Type()) {
				f.callBack(c, arg, 0)
			}
		}
		return
	}
	targets := f.solver.callGraph.Targets(common)
	if targets.Unknown {
		c.runs = append(c.runs, run{effects: unknownCallee("calls a function value whose effects are not known", len(c.args)), env: common.Value})
	}
	for _, callee := range targets.Callees {
		r := f.runOf(callee)
		if sure := ofSureCall(common, callee); sure != nil {
			r.effects = sure
		}
		if ir.IsDynamic(common) {
			r.env = common.Value
		}
		c.runs = append(c.runs, r)
		for i, arg := range c.args {
			if r.effects.Calls&Direct(i) != 0 {
				f.callBack(c, arg, suppliedBy(callee, i))
			}
		}
		f.addLeftPrinting(c, r.effects)
		f.addLibraryCallbacks(c, callee)
	}
	if common.IsInvoke() {
		c.runs = append(c.runs, run{effects: f.solver.ofWrapper(common.Method.Origin())})
	}
}

// leaveToCallers reports whether v is a parameter whose effects each caller will add.
func (f *Frame) leaveToCallers(c *call, v ssa.Value) bool {
	param, ok := f.solver.pkg.Resolve(v).(*ssa.Parameter)
	if !ok || !f.modular || param.Parent() != f.fn {
		return false
	}
	region := Direct(slices.Index(f.fn.Params, param))
	if region == Outer {
		return false
	}
	c.own.Calls |= region
	c.opaque = true
	return true
}

// callBack adds the code that calling or forcing v runs. supplied are
// the parameters of v whose functions its caller has accounted for.
func (f *Frame) callBack(c *call, v ssa.Value, supplied Regions) {
	if slices.Contains(c.seen, v) {
		return
	}
	c.seen = append(c.seen, v)
	c.opaque = true
	if codeParams(v.Type())&^supplied == 0 && f.leaveToCallers(c, v) {
		return
	}
	targets := f.solver.callGraph.Runs(f.solver.callGraph.Sources(v))
	if targets.Unknown {
		why := "calls a function value whose effects are not known"
		if thunkapi.IsThunk(v.Type()) {
			why = "forces a thunk whose body is not in sight"
		}
		c.addUnknown(why)
	}
	for _, callee := range targets.Callees {
		r := f.runOf(callee)
		r.env, r.back = v, true
		c.runs = append(c.runs, r)
		c.addUnseenCallbacks(callee)
		if r.effects.Calls&^supplied != 0 {
			c.addUnknown("hands " + callee.Name() + " a function that is not in sight")
		}
	}
}

func (c *call) addUnknown(why string) { c.runs = append(c.runs, run{effects: UnknownEffects(why)}) }

// suppliedBy returns the parameters of its i'th argument for which a callee passes functions
// of its own, as for an iterator's yield. What it passes as a type parameter may be any.
func suppliedBy(callee callgraph.Callee, i int) Regions {
	var t types.Type
	if callee.Func != nil {
		t = callee.Func.Signature
	} else {
		t = callee.Object.Type()
	}
	sig, _ := t.Underlying().(*types.Signature)
	if sig != nil && callee.Result > 0 {
		sig, _ = sig.Results().At(callee.Result - 1).Type().Underlying().(*types.Signature)
	}
	if sig == nil || i >= len(ir.ParamTypes(sig)) {
		return 0
	}
	return codeParams(ir.ParamTypes(sig)[i])
}

// codeParams returns the parameters of a function type that are functions or thunks.
func codeParams(t types.Type) (params Regions) {
	if sig, ok := ir.Underlying(t).(*types.Signature); ok {
		for i := range sig.Params().Len() {
			if t := sig.Params().At(i).Type(); ir.IsFunc(t) || thunkapi.IsThunk(t) {
				params |= Direct(i)
			}
		}
	}
	return params
}

// inputs returns all that a call's callees can get hold of.
func (f *Frame) inputs(c *call) Regions {
	r := f.Points(c.instr.Common().Value)
	for _, arg := range c.args {
		r |= f.Points(arg)
	}
	return f.Reach(r)
}

// translate turns regions of a callee into those of the frame.
func (f *Frame) translate(c *call, r run, regions Regions) Regions {
	out := regions & Outer
	if regions&Fresh != 0 {
		out |= f.site(c.instr)
	}
	for i := Env; i+1 < limits.InputsWithRegions && regions&Foreign >= Direct(i); i++ {
		if regions&(Direct(i)|Deep(i)) == 0 {
			continue
		}
		direct := f.input(c, r, i)
		if regions&Direct(i) != 0 {
			out |= direct
		}
		if regions&Deep(i) != 0 {
			out |= f.Reach(f.loaded(direct))
		}
	}
	return out
}

// input returns what an input of a callee points to.
func (f *Frame) input(c *call, r run, i int) Regions {
	switch {
	case i == Env && r.env == nil:
		return 0
	case i == Env && r.back && !isLiteral(r.env):
		return f.Reach(f.Points(r.env))
	case i == Env:
		return f.Points(r.env)
	case i == 0 && r.recv != nil:
		return f.receiver(r.recv)
	case r.back:
		return f.inputs(c) | f.site(c.instr) | f.borrowed(c)
	case i == 0 && c.instr.Common().IsInvoke():
		return f.receiver(c.args[0])
	case i < len(c.args):
		return f.Points(c.args[i])
	}
	return 0
}

func isLiteral(v ssa.Value) bool {
	_, ok := v.(*ssa.MakeClosure)
	return ok
}

// receiver returns what the receiver of a method of v points to. Promotion, or
// a value method of a pointer, puts it further in than v.
func (f *Frame) receiver(v ssa.Value) Regions {
	if stdlib.TypeHas(ir.Deref(ir.Unboxed(v).Type()), stdlib.OwnsBuffer) {
		return f.Points(v)
	}
	return f.Reach(f.Points(v))
}

// borrowed is Outer if a callee may hand its callback memory that the call did not give it.
func (f *Frame) borrowed(c *call) Regions {
	if obj := ir.StaticObject(c.instr.Common()); obj != nil && f.solver.callGraph.Declared(obj).Library() != nil {
		return 0
	}
	return Outer
}

func (f *Frame) propagateCall(instr ssa.CallInstruction) {
	common := instr.Common()
	if name := ir.Builtin(common); name != "" {
		f.propagateBuiltin(instr, name)
		return
	}
	c := f.call(instr)
	results := make([]Regions, common.Signature().Results().Len())
	var all Regions
	for i, arg := range c.args {
		if Direct(i) == Outer { // to the callee it is anyone's memory
			f.hold(Outer, f.Points(arg))
		}
	}
	for _, r := range c.runs {
		if r.effects.Flags&Unknown != 0 {
			f.leak(f.inputs(c))
			all |= Lost
		} else if r.effects.Flags&Hides != 0 {
			f.leak(f.inputs(c))
		}
		if r.effects.KeepsIn&Outer&^Lost != 0 { // it may fill what has been put in a package variable, under whatever name
			f.hold(f.Shared()&^Foreign, Lost)
		}
		if r.effects.Keeps != 0 {
			keep := f.store
			if r.callee != nil && r.callee.Library() != nil && !movesElements(common) { // a row's Keeps is only an upper bound
				keep = f.hold
			}
			keep(f.translate(c, r, r.effects.KeepsIn), f.translate(c, r, r.effects.Keeps))
		}
		if r.effects.Holds != 0 {
			f.hold(f.site(instr), f.translate(c, r, r.effects.Holds))
		}
		for i, regions := range r.effects.Returns {
			if r.back && regions != 0 {
				f.hold(f.site(instr), f.translate(c, r, regions))
				if lib := ir.Described(common); lib != nil && lib.Invokes != nil && !lib.Fresh { // as heap.Pop does
					all |= f.translate(c, r, regions)
				}
			} else if !r.back && i < len(results) {
				results[i] |= f.translate(c, r, regions)
			}
		}
		if r.back && r.effects.Calls != 0 { // an iterator may yield anything
			f.hold(f.site(instr), Lost)
		}
	}
	callsParam := ir.IsDynamic(common) && c.own.Calls != 0
	if _, spawns := instr.(*ssa.Go); spawns || callsParam && len(common.Args) > 0 {
		f.leak(f.inputs(c))
	}
	if prim := ir.PrimOf(common); prim.Delays() || prim == thunkapi.Ready {
		all |= f.Points(common.Args[len(common.Args)-1])
	} else if c.opaque && (prim != thunkapi.None || len(c.runs) == 0 || callsParam) {
		all |= Outer | f.inputs(c)
	}
	f.setResults(instr.Value(), results, all)
}

// movesElements reports whether a call of the library is given the program's own maps or slices, as maps.Copy is.
// Only generic functions are: what the others keep goes into the library's objects.
func movesElements(call *ssa.CallCommon) bool {
	callee := ir.StaticObject(call)
	return callee != nil && callee.Signature().TypeParams().Len() > 0
}

func (f *Frame) setResults(v *ssa.Call, results []Regions, all Regions) {
	if v == nil || len(results) == 0 {
		return
	}
	if len(results) == 1 {
		f.point(v, results[0]|all)
		return
	}
	for i := range results {
		results[i] |= all
	}
	if !slices.Equal(f.results[v], results) {
		f.results[v] = results
		f.changed = true
	}
}

func (f *Frame) addCall(rec recorder, instr ssa.CallInstruction) {
	if name := ir.Builtin(instr.Common()); name != "" {
		f.addBuiltin(rec, instr.Common(), name)
		return
	}
	f.addRuns(rec, f.call(instr))
	if stdlib.Has(ir.StaticObject(instr.Common()), stdlib.Shuffles) && !isSortedAtOnce(instr.Value()) {
		rec.Flags |= Shuffles
	}
}

// flagsOfRun returns the flags that belong to a call, and not to its callee.
func (f *Frame) flagsOfRun(r run) (flags Flags) {
	if r.back && r.effects.Printed != 0 {
		flags |= Formats
	}
	if r.callee != nil && r.callee.Func != nil && f.solver.pkg.VariesFor(f.fn.Pos(), r.callee.Func.Object()) {
		flags |= OtherBuilds
	}
	return flags
}

// RunsUnseen reports whether a call runs, or has called back, code that is not even known by name.
func (f *Frame) RunsUnseen(instr ssa.CallInstruction) bool {
	return ir.Builtin(instr.Common()) == "" && slices.ContainsFunc(f.call(instr).runs, func(r run) bool {
		return r.callee == nil && r.effects.Flags&Unknown != 0
	})
}

// Callees returns all that a call is known to run, with what those call back.
func (f *Frame) Callees(instr ssa.CallInstruction) (callees []callgraph.Callee) {
	if ir.Builtin(instr.Common()) != "" {
		return nil
	}
	for _, r := range f.call(instr).runs {
		if r.callee != nil {
			callees = append(callees, *r.callee)
		}
	}
	return callees
}

func (f *Frame) addRuns(rec recorder, c *call) {
	rec.Include(&c.own)
	for _, r := range c.runs {
		rec.inherit(r.effects, r.callee)
		rec.Flags |= f.flagsOfRun(r)
		f.addAccesses(rec, &rec.Reads, c, r, r.effects.Reads)
		f.addAccesses(rec, &rec.Memo, c, r, r.effects.Memo)
		wrote := slices.ContainsFunc(rec.Writes, Access.InSight)
		f.addAccesses(rec, &rec.Writes, c, r, r.effects.Writes)
		if i := slices.IndexFunc(rec.Writes, Access.InSight); !wrote && i >= 0 && len(r.effects.Writes) > 0 {
			rec.WritesVia = r.writesVia(rec.Writes[i].Place)
		}
	}
}

func (f *Frame) addAccesses(rec recorder, list *[]Access, c *call, r run, accesses []Access) {
	for _, a := range accesses {
		places := []Place{a.Place}
		if a.Place == Anywhere && !r.back {
			a.In = f.addByType(rec, list, c, r, a.In)
		}
		if a.Place == Anywhere && a.In&^(Direct(Env)|Deep(Env)) == 0 {
			places = f.behindIterator(r.env)
		}
		rec.add(list, f.translate(c, r, a.In), places...)
	}
}

// behindIterator returns the places that the result of a call such as maps.Keys(m) leads to.
func (f *Frame) behindIterator(v ssa.Value) (places []Place) {
	made, ok := v.(*ssa.Call)
	if !ok || ir.Described(made.Common()) == nil {
		return []Place{Anywhere}
	}
	for _, arg := range made.Call.Args {
		places = append(places, f.solver.places.behind(arg.Type())...)
	}
	return places
}

// addByType narrows an access to Anywhere in the arguments down to the places
// that their types reach. It returns the regions that are left.
func (f *Frame) addByType(rec recorder, list *[]Access, c *call, r run, in Regions) Regions {
	for i, arg := range c.args {
		part := in & (Direct(i) | Deep(i)) &^ Outer
		if part == 0 {
			continue
		}
		in &^= part
		isOnlyCalled := list == &rec.Reads && r.effects.Calls&Direct(i) != 0 && r.callee != nil && r.callee.Library() != nil
		if isOnlyCalled || f.translate(c, r, part)&rec.within == 0 {
			continue
		}
		if elems, literal := ir.Elements(arg); !literal {
			places, isCollection := f.solver.places.contents(ir.Unboxed(arg).Type())
			if !isCollection || part != Direct(i) {
				places = f.solver.places.behind(ir.Unboxed(arg).Type())
			}
			rec.add(list, f.translate(c, r, part), places...)
		} else if part&Deep(i) != 0 {
			for _, elem := range elems {
				rec.add(list, f.Reach(f.Points(elem)), f.solver.places.behind(ir.Unboxed(elem).Type())...)
			}
		}
	}
	return in
}
