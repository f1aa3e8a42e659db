package safety

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// An exposure is the memory that code out of sight may get hold of, and so may
// write to. It is worked out from the types that cross the border of the
// package, in either direction:
//
//	type Plan struct{ steps int; first *step }
//	func (p *Plan) Outline() string
//
// An importer can do *p = Plan{}, so steps and first are exposed. It cannot
// follow first, so the fields of a step are not.
type exposure struct {
	*Checker
	places  map[effect.Place]bool
	visited typeutil.Map
	// hidden are the types that an interface or a type parameter may stand for, and that are not yet exposed.
	hidden []types.Type
	// held are the types of memory that other packages keep. That matters only if unknown code runs.
	held       []types.Type
	heldPlaces []effect.Place // likewise, what their functions read of their own
	// unknownRuns means that code of other packages runs whose writes are not known.
	unknownRuns bool
	thunks      bool // such code may have one
}

func (c *Checker) exposure() *exposure {
	if c.exposed != nil {
		return c.exposed
	}
	x := &exposure{Checker: c, places: map[effect.Place]bool{}}
	c.exposed = x
	x.findHidden()
	for _, fn := range c.pkg.Funcs {
		c.pkg.Try(fn, func() { x.addFunc(fn) })
	}
	for _, member := range c.pkg.Members() {
		for _, name := range member.Scope().Names() {
			x.addDeclared(member.Scope().Lookup(name))
		}
	}
	if x.unknownRuns {
		for _, t := range x.held {
			x.add(t)
		}
		for _, place := range x.heldPlaces {
			x.places[place] = true
		}
	}
	return x
}

func (x *exposure) findHidden() {
	var listed typeutil.Map
	hide := func(t types.Type) {
		if listed.Set(t, true) == nil {
			x.hidden = append(x.hidden, t)
		}
	}
	for _, fn := range x.pkg.Funcs {
		for instr := range ir.Instructions(fn) {
			switch v := instr.(type) {
			case *ssa.MakeInterface:
				hide(v.X.Type())
			case *ssa.ChangeType: // of a type parameter's value
				if types.IsInterface(v.Type()) {
					hide(v.X.Type())
				}
			case *ssa.TypeAssert:
				hide(v.AssertedType)
			}
		}
	}
}

// addDeclared adds what an importer, or a file of another build, gets by naming obj.
func (x *exposure) addDeclared(obj types.Object) {
	if !x.pkg.Open(obj) {
		return
	}
	_, isVariable := obj.(*types.Var)
	_, isType := obj.(*types.TypeName)
	if isVariable || isType && x.pkg.Unseen(obj.Name()) {
		x.add(types.NewPointer(obj.Type()))
	} else {
		x.add(obj.Type())
	}
}

func (x *exposure) addFunc(fn *ssa.Function) {
	var operands []*ssa.Value
	for instr := range ir.Instructions(fn) {
		operands = instr.Operands(operands[:0])
		for _, operand := range operands {
			switch v := (*operand).(type) {
			case *ssa.Global:
				if !x.pkg.Holds(v.Pkg.Pkg) && x.effects.Frame(fn).Points(v) != 0 {
					x.held = append(x.held, v.Type())
				}
			case *ssa.Function:
				// Whoever calls it through the value is not told apart from unknown code.
				call, isCall := instr.(ssa.CallInstruction)
				if len(ir.Origin(v).Blocks) == 0 && (!isCall || call.Common().Value != v) {
					x.addOutside(callgraph.Callee{Object: v.Object()}, nil, v.Signature)
				}
			}
		}
		if call, ok := instr.(ssa.CallInstruction); ok {
			x.addCall(call)
		}
	}
}

func (x *exposure) addCall(instr ssa.CallInstruction) {
	call := instr.Common()
	frame, targets := x.effects.Frame(instr.Parent()), x.callGraph.Targets(call)
	if ir.PrimOf(call) != thunkapi.None { // a body has no arguments
		isUnknown := func(body callgraph.Callee) bool {
			return body.Func == nil && x.effects.Of(body).Flags&effect.Unknown != 0
		}
		x.unknownRuns = x.unknownRuns || frame.RunsUnseen(instr) || slices.ContainsFunc(frame.Callees(instr), isUnknown)
		return
	}
	if targets.Unknown || frame.RunsUnseen(instr) {
		x.unknownRuns = true
		x.addCrossing(ir.Args(call), call.Signature().Results(), x.add)
	} else if x.noise(frame.Of(instr).Flags) != "" { // a formatting method may write to what is printed
		x.addCrossing(ir.Args(call), nil, x.add)
	}
	for _, callee := range targets.Callees {
		if callee.Func == nil {
			x.addOutside(callee, ir.Args(call), call.Signature())
		}
	}
	// A library may call a method of another package, as fmt calls Write.
	for _, callee := range frame.Callees(instr) {
		if callee.Func == nil && !slices.Contains(targets.Callees, callee) && x.effects.Of(callee).Flags&(effect.Unknown|effect.Hides) != 0 {
			x.unknownRuns = true
			x.addCrossing(ir.Args(call), nil, x.add)
		}
	}
}

// addOutside adds what a callee of another package gets and gives.
func (x *exposure) addOutside(callee callgraph.Callee, args []ssa.Value, sig *types.Signature) {
	if callee.Object == nil {
		return
	}
	e := x.effects.Of(callee)
	x.unknownRuns = x.unknownRuns || e.Flags&(effect.Unknown|effect.Hides) != 0 || e.Flags&effect.Acts != 0 && e.Flags&effect.Syncs != 0
	hold := func(t types.Type) { x.held = append(x.held, t) }
	if e.Flags&(effect.Unknown|effect.Hides) != 0 {
		x.addCrossing(args, sig.Results(), x.add)
	}
	for _, read := range slices.Concat(e.Reads, e.Memo) {
		if read.In&effect.Outer != 0 && read.Place != effect.Anywhere {
			x.heldPlaces = append(x.heldPlaces, read.Place)
		}
	}
	if e.KeepsIn&effect.Outer != 0 || x.hidesArguments(e, args, sig) {
		x.addCrossing(args, sig.Results(), hold)
	}
	if e.Holds&effect.Outer != 0 || slices.ContainsFunc(e.Returns, func(r effect.Regions) bool { return r&effect.Outer != 0 }) {
		x.addCrossing(nil, sig.Results(), hold)
	}
	if !stdlib.ObjectHas(callee.Object, stdlib.HoldsValues) {
		x.addLent(callee)
	}
}

// hidesArguments reports whether a callee may put its arguments in a closure or an interface, whose type does not tell of them.
func (x *exposure) hidesArguments(e *effect.Effects, args []ssa.Value, sig *types.Signature) bool {
	hides := func(t types.Type) bool {
		return !ir.IsError(t) && slices.Contains(x.effects.Behind(t), effect.Anywhere)
	}
	for i, returned := range e.Returns {
		if i < sig.Results().Len() && (returned|e.Holds)&effect.Foreign != 0 && hides(sig.Results().At(i).Type()) {
			return true
		}
	}
	for i, arg := range args {
		if e.KeepsIn&(effect.Direct(i)|effect.Deep(i)) != 0 && hides(ir.Unboxed(arg).Type()) {
			return true
		}
	}
	return false
}

// addCrossing passes on the types of the arguments and the results of a call.
func (x *exposure) addCrossing(args []ssa.Value, results *types.Tuple, add func(types.Type)) {
	for _, arg := range args {
		values, literal := ir.Elements(arg)
		if !literal {
			values = []ssa.Value{arg}
		}
		for _, v := range values {
			add(ir.Unboxed(v).Type())
		}
	}
	for result := range results.Variables() {
		add(result.Type())
	}
}

// addLent adds the memory that a callee may lend to its callbacks and then use
// again, as fmt does with the bytes that it gives to Write. No summary has those writes.
func (x *exposure) addLent(callee callgraph.Callee) {
	sig, _ := callee.Object.Type().Underlying().(*types.Signature)
	if sig != nil && callee.Result > 0 {
		sig, _ = sig.Results().At(callee.Result - 1).Type().Underlying().(*types.Signature)
	}
	if sig == nil {
		return
	}
	lend := func(callback types.Type) {
		for param := range callback.(*types.Signature).Params().Variables() {
			if !types.IsInterface(param.Type()) { // what comes back in one is the caller's own
				x.add(param.Type())
			}
		}
	}
	for param := range sig.Params().Variables() {
		switch t := param.Type().Underlying().(type) {
		case *types.Signature:
			lend(t)
		case *types.Interface:
			for method := range t.Methods() {
				lend(method.Type())
			}
		}
	}
}

// add records that unseen code has a value of type t.
func (x *exposure) add(t types.Type) {
	if t = types.Unalias(t); x.visited.Set(t, true) != nil {
		return
	}
	if thunkapi.IsThunk(t) {
		x.thunks = true
		x.add(thunkapi.Elem(t))
		return
	}
	if named, ok := t.(*types.Named); ok {
		x.addMethods(named)
	}
	if _, generic := t.(*types.TypeParam); generic {
		for _, arg := range x.pkg.TypeArgs() {
			x.add(arg)
		}
		return
	}
	switch u := t.Underlying().(type) {
	case *types.Basic:
		if u.Kind() == types.UnsafePointer { // as in a reflect.Value
			x.add(types.NewInterfaceType(nil, nil))
		}
	case *types.Struct:
		x.addFields(t, u)
	case *types.Pointer, *types.Slice, *types.Map:
		x.addContainer(t)
	case *types.Array, *types.Chan:
		x.add(ir.Elem(u))
	case *types.Signature:
		for _, v := range slices.Concat(slices.Collect(u.Params().Variables()), slices.Collect(u.Results().Variables())) {
			x.add(v.Type())
		}
	case *types.Interface:
		x.addInterface(u)
	}
}

// addMethods adds what unseen code gets by calling methods that are in view.
func (x *exposure) addMethods(named *types.Named) {
	if !x.pkg.Holds(named.Obj().Pkg()) {
		return
	}
	// An instance may lead to ever larger ones, so the declaration stands for it.
	for arg := range named.TypeArgs().Types() {
		x.add(arg)
	}
	for method := range named.Origin().Methods() {
		if method.Exported() || x.pkg.Open(method) {
			x.add(method.Signature().Recv().Type())
			x.add(method.Signature())
		}
	}
}

func (x *exposure) addFields(t types.Type, fields *types.Struct) {
	if stdlib.TypeHas(t, stdlib.Immutable) {
		return
	}
	for field := range fields.Fields() {
		if field.Exported() || field.Embedded() || x.pkg.Open(field) {
			x.add(field.Type())
		}
	}
}

func (x *exposure) addContainer(t types.Type) {
	for place := range x.effects.Parts(t) {
		x.places[place] = true
		if place.Kind == effect.Pointee && place.Type == "" { // a type parameter, which may be a struct
			for _, arg := range x.pkg.TypeArgs() {
				x.add(types.NewPointer(arg))
			}
		}
	}
	if m, ok := t.Underlying().(*types.Map); ok {
		x.add(m.Key())
	}
	x.add(ir.Elem(t))
}

// addInterface adds what may be inside one, which an assertion or reflection can take out.
func (x *exposure) addInterface(iface *types.Interface) {
	for method := range iface.Methods() {
		if method.Exported() {
			x.add(method.Signature())
		}
	}
	var inside, rest []types.Type
	for _, t := range x.hidden {
		if !types.IsInterface(t) && !ir.MayImplement(t, iface) {
			rest = append(rest, t)
		} else {
			inside = append(inside, t)
		}
	}
	x.hidden = rest
	for _, t := range inside {
		x.add(t)
	}
}

// has reports whether a place is exposed.
func (x *exposure) has(place effect.Place) bool {
	unaddressed := x.isUnaddressed(place)
	for exposed := range x.places {
		if exposed.Overlaps(place) && (!unaddressed || exposed.Kind != effect.Pointee) {
			return true
		}
	}
	return false
}
