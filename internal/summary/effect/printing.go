package effect

import (
	"cmp"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// This file finds the methods that printing a value runs: its own, and those
// of everything in it.
//
//	fmt.Sprint([]Distance{d})  // calls Distance.String
//	fmt.Sprint([]any{d}[i])    // has the flag Formats: the type is out of sight
//	func show(v any) { fmt.Sprint(v) } // leaves v to its callers; see Effects.Printed

// addPrinting adds what printing an argument runs.
func (f *Frame) addPrinting(c *call, arg ssa.Value, way stdlib.Printing) {
	for _, v := range operands(arg) {
		t := v.Type()
		switch {
		case way == stdlib.AsText && f.leavePrintingToCallers(c, v):
			continue
		case thunkapi.IsThunk(t):
			f.callBack(c, v, 0)
			t = thunkapi.Elem(t)
		}
		f.addMethods(c, v, f.solver.printedParts(t, way))
	}
}

// addLeftPrinting adds the printing that a callee has left to its callers.
func (f *Frame) addLeftPrinting(c *call, callee *Effects) {
	for i, arg := range c.args {
		if callee.Printed&Direct(i) == 0 {
			continue
		}
		f.addPrinting(c, arg, stdlib.AsText)
		if _, literal := ir.Elements(arg); !literal && ir.Elem(arg.Type()) != nil && f.printedParam(arg) == 0 {
			f.addMethods(c, arg, f.solver.printedParts(ir.Elem(arg.Type()), stdlib.AsText))
		}
	}
}

func (f *Frame) leavePrintingToCallers(c *call, v ssa.Value) bool {
	region := f.printedParam(v)
	c.own.Printed |= region
	return region != 0
}

// printedParam returns the region of the parameter that v is, or is an element of, if only callers know its type.
func (f *Frame) printedParam(v ssa.Value) Regions {
	if !f.modular || !types.IsInterface(v.Type()) && !isListOfInterfaces(v.Type()) {
		return 0
	}
	if element, ok := ir.Loaded(f.solver.pkg.Resolve(v)).(*ssa.IndexAddr); ok {
		v = element.X
	}
	param, _ := f.solver.pkg.Resolve(v).(*ssa.Parameter)
	i := slices.Index(f.fn.Params, param)
	if i < 0 || !types.IsInterface(param.Type()) && !isListOfInterfaces(param.Type()) || isFilled(param) {
		return 0
	}
	return Direct(i) &^ Outer
}

func isListOfInterfaces(t types.Type) bool {
	list, ok := types.Unalias(t).(*types.Slice)
	return ok && types.IsInterface(list.Elem())
}

// isFilled reports whether a function stores in the elements of its parameter.
func isFilled(param *ssa.Parameter) bool {
	return slices.ContainsFunc(ir.Users(param), func(user ssa.Instruction) bool {
		element, ok := user.(*ssa.IndexAddr)
		return ok && !ir.All(ir.Users(element), func(user ssa.Instruction) bool { _, loads := user.(*ssa.UnOp); return loads })
	})
}

// addMethods adds the calls of formatting methods of v and its parts. By the
// contract they have no needed effect but those that can be seen.
func (f *Frame) addMethods(c *call, v ssa.Value, parts *printedParts) {
	c.own.Flags |= parts.unseen
	if parts.thunk {
		c.addUnknown("forces a thunk whose body is not in sight")
	}
	for _, method := range parts.methods {
		r := f.runOf(f.solver.callGraph.Declared(method))
		seen := *r.effects
		if seen.Flags&Unknown != 0 && seen.Flags&Latches == 0 {
			seen.Flags = seen.Flags&^Unknown | Formats
		}
		if stdlib.PrintedBy(method) == stdlib.AsText {
			seen.Flags &^= Raises // fmt recovers
		}
		r.effects, r.recv, r.back = &seen, v, true
		c.runs = append(c.runs, r)
		f.addCalledReceiver(c, r)
	}
}

// operands returns the concrete values that an argument carries.
func operands(arg ssa.Value) []ssa.Value {
	values, ok := ir.Elements(arg)
	if !ok {
		values = []ssa.Value{arg}
	}
	for i, v := range values {
		values[i] = ir.Unboxed(v)
	}
	return values
}

// printedParts is what printing a value of some type comes upon.
type printedParts struct {
	way     stdlib.Printing
	methods []*types.Func
	unseen  Flags // for the values in interfaces
	thunk   bool
	visited map[printedType]bool
}

type printedType struct {
	t   types.Type
	way stdlib.Printing
}

func (s *Solver) printedParts(t types.Type, way stdlib.Printing) *printedParts {
	parts := s.printed[printedType{t, way}]
	if parts == nil {
		parts = &printedParts{visited: map[printedType]bool{}}
		for _, parts.way = range []stdlib.Printing{way & stdlib.AsText, way & stdlib.AsData} {
			if parts.way != 0 && !parts.addOwn(t) {
				parts.addInner(ir.Deref(t)) // fmt follows only the outermost pointer
			}
		}
		parts.visited = nil
		s.printed[printedType{t, way}] = parts
	}
	return parts
}

func (p *printedParts) add(t types.Type) {
	if key := (printedType{t, p.way}); !p.visited[key] {
		if p.visited[key] = true; !p.addOwn(t) {
			p.addInner(t)
		}
	}
}

// addOwn adds the methods of t, and reports whether they surely do all the printing.
func (p *printedParts) addOwn(t types.Type) (all bool) {
	switch {
	case thunkapi.IsThunk(ir.Deref(t)):
		p.thunk = true
		return true
	case types.IsInterface(t) || stdlib.TypeHas(t, stdlib.PrintsContents):
		p.addUnseen()
		return true
	}
	if p.way == stdlib.AsData && ir.Deref(t) == t { // an encoder takes the address where it can
		t = types.NewPointer(t)
	}
	for selection := range types.NewMethodSet(t).Methods() {
		method := selection.Obj().(*types.Func).Origin()
		if stdlib.PrintedBy(method) != p.way {
			continue
		}
		if ir.IsAbstract(method) || method.Name() == "LogValue" { // what that returns is printed in turn
			p.addUnseen()
		}
		if !ir.IsAbstract(method) && !slices.Contains(p.methods, method) {
			p.methods = append(p.methods, method)
		}
		// A verb such as %d passes over String, and an encoder over the methods for the others.
		all = all || method.Name() == "Format" || method.Pkg() != nil && stdlib.IsStd(method.Pkg().Path()) && len(selection.Index()) == 1
	}
	return all
}

func (p *printedParts) addUnseen() { p.unseen |= flagOf(p.way) }

// flagOf returns the flag for printing, in one way, a value whose methods are not in sight.
func flagOf(way stdlib.Printing) Flags {
	if way == stdlib.AsData {
		return Encodes
	}
	return Formats
}

func (p *printedParts) addInner(t types.Type) {
	switch t := t.Underlying().(type) {
	case *types.Struct:
		for field := range t.Fields() {
			if field.Exported() || field.Embedded() { // reflection cannot call the methods of the others
				p.add(field.Type())
			}
		}
	case *types.Map:
		p.add(t.Key())
		p.add(t.Elem())
	case *types.Slice, *types.Array:
		p.add(ir.Elem(t))
	case *types.Pointer:
		if p.way == stdlib.AsData {
			p.add(t.Elem())
		}
	case *types.Interface:
		p.addUnseen()
	}
}

// Printers lists the formatting methods that a value in an interface may have,
// as far as they are in sight: those of the package, and of the types that it puts in one.
func (s *Solver) Printers() []*types.Func {
	if s.printers != nil {
		return s.printers
	}
	s.printers = []*types.Func{}
	listed := map[*types.Func]bool{}
	add := func(methods ...*types.Func) {
		for _, method := range methods {
			if !listed[method] {
				listed[method] = true
				s.printers = append(s.printers, method)
			}
		}
	}
	add(s.ownPrinters()...)
	for _, t := range slices.Concat(s.pkg.BoxedTypes(), s.pkg.TypeArgs()) {
		add(s.printedParts(t, stdlib.AsText|stdlib.AsData).methods...)
	}
	return s.printers
}

func (s *Solver) ownPrinters() (methods []*types.Func) {
	for _, fn := range s.pkg.Funcs {
		if method, ok := fn.Object().(*types.Func); ok && fn.Synthetic == "" && stdlib.PrintedBy(method) != 0 {
			methods = append(methods, method)
		}
	}
	return methods
}

// hidesNoise reports whether fn returns an interface that may hold one of the
// package's types whose formatting method has an effect. Importers cannot see such a type.
func (s *Solver) hidesNoise(fn *ssa.Function) bool {
	if s.noisy == nil {
		s.noisy = slices.DeleteFunc(append([]*types.Func{}, s.ownPrinters()...), func(method *types.Func) bool {
			return !s.Of(s.callGraph.Declared(method)).IsNoisy()
		})
	}
	for result := range fn.Signature.Results().Variables() {
		iface, ok := cmp.Or(ir.Elem(result.Type()), result.Type()).Underlying().(*types.Interface)
		if ok && slices.ContainsFunc(s.noisy, func(method *types.Func) bool { return ir.MayImplement(method.Signature().Recv().Type(), iface) }) {
			return true
		}
	}
	return false
}

// IsNoisy reports whether a formatting method with the effects e has one in sight, other than on the arguments that it is there to fill.
func (e *Effects) IsNoisy() bool {
	own := Outer&^Lost | Direct(0) | Deep(0)
	return e.Flags&Acts != 0 || slices.ContainsFunc(e.Writes, func(write Access) bool { return write.In&own != 0 })
}
