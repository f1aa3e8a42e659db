package effect

import (
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// fromLibrary returns the effects of a callee that is known without facts, or nil.
func fromLibrary(callee callgraph.Callee) *Effects {
	fn, ok := callee.Object.(*types.Func)
	if !ok {
		return nil
	}
	lib := stdlib.Lookup(fn)
	switch {
	case callee.Own:
		return describe(fn, objectMethod(fn), callee.Name())
	case callee.Result > 0:
		return iterating(lib)
	case ir.IsAbstract(fn) && isFormattingMethod(fn):
		return &Effects{Flags: flagOf(stdlib.PrintedBy(fn)) | Panics, Reads: readsOfArguments(1)}
	case lib != nil:
		return describe(fn, lib, callee.Name())
	case ir.IsAbstract(fn) && isRead(fn):
		return describe(fn, &stdlib.Func{World: stdlib.Acts, Writes: []int{1}, Sets: []int{1}}, callee.Name()).orWorse()
	}
	return nil
}

// objectMethod describes a method of a library object, such as a hash.
func objectMethod(method *types.Func) *stdlib.Func {
	lib := &stdlib.Func{Writes: []int{0}, Sets: []int{0}, Borrows: true}
	if !stdlib.Has(method, stdlib.SparesArguments) {
		for i := range method.Signature().Params().Len() {
			lib.Writes = append(lib.Writes, i+1)
		}
	}
	return lib
}

// position is how far a single-use iterator has got.
var position = Place{Kind: Captured, Name: "position of an iterator", Owner: "iter"}

// iterating returns the effects of calling the result of a library function, or nil.
func iterating(lib *stdlib.Func) *Effects {
	if lib == nil || lib.Iterator == stdlib.NoIterator {
		return nil
	}
	e := &Effects{Reads: []Access{{Direct(Env) | Deep(Env), Anywhere}}, Calls: Direct(0)}
	if lib.Iterator == stdlib.SingleUse {
		e.Writes = []Access{{Direct(Env), position}}
	}
	return e
}

// orWorse makes e a lower bound: what can be seen of a call that is otherwise unknown.
func (e *Effects) orWorse() *Effects {
	e.note(Unknown, e.Reason().What)
	return e
}

func isFormattingMethod(fn *types.Func) bool {
	return fn.Signature().Params().Len() == 0 && stdlib.PrintedBy(fn) != 0 && slices.Contains(stdlib.FormattingMethods, fn.Name())
}

// isRead reports whether fn is like io.Reader's method, which fills its argument.
func isRead(fn *types.Func) bool {
	params := fn.Signature().Params()
	return names.FillsBuffer(fn.Name()) && params.Len() > 0 && isBytes(params.At(0).Type())
}

func readsOfArguments(params int) []Access {
	var in Regions
	for i := range params {
		in |= Direct(i) | Deep(i)
	}
	return addAccess(nil, Access{in, Anywhere})
}

// A libraryCall is a row of the table, applied to a signature.
type libraryCall struct {
	*stdlib.Func
	fn     *types.Func
	params []types.Type
	// direct and deep are the regions of the parameters that have any.
	direct, deep Regions
}

// describe returns the effects that a row stands for, apart from the methods that it calls back.
func describe(fn *types.Func, lib *stdlib.Func, name string) *Effects {
	c := libraryCall{Func: lib, fn: fn, params: ir.ParamTypes(fn.Signature())}
	e := new(Effects)
	for i, t := range c.params {
		if ir.IsBasic(t, types.IsConstType) {
			continue
		}
		c.direct |= Direct(i)
		if elem := ir.Elem(t); (elem == nil || !ir.IsBasic(elem, types.IsConstType)) && (i > 0 || lib.Setting == "") {
			c.deep |= Deep(i)
		}
		if ir.IsFunc(t) {
			e.Calls |= Direct(i)
		}
	}
	c.addReads(e)
	c.addWrites(e)
	c.addResults(e)
	c.addWorld(e, name)
	c.addPanics(e, name)
	return e
}

// setting returns the place of the one field of the receiver that can change.
func (c libraryCall) setting() Place {
	return Place{Kind: Field, Name: c.Setting, Owner: c.fn.Pkg().Path(), Type: "bool"}
}

func (c libraryCall) addReads(e *Effects) {
	read := c.direct
	if !c.Shallow {
		read |= c.deep
	}
	if c.Setting != "" {
		read &^= Direct(0)
		e.Reads = addAccess(e.Reads, Access{Direct(0), c.setting()})
	}
	e.Reads = addAccess(e.Reads, Access{read, Anywhere})
	for _, v := range c.Reads {
		e.Reads = addAccess(e.Reads, Access{Outer, Place{Kind: Global, Name: v.Name, Owner: v.Path}})
	}
}

func (c libraryCall) addWrites(e *Effects) {
	for _, i := range c.Writes {
		direct, place := Direct(i)&c.direct, Anywhere
		if i == 0 && c.Setting != "" {
			place = c.setting()
		}
		e.Writes = addAccess(e.Writes, Access{direct, place})
		e.KeepsIn |= direct
		if deep := Deep(i) & c.deep; deep != 0 && !slices.Contains(c.Sets, i) {
			for _, place := range newPlaces().behind(c.params[i]) {
				e.Writes = addAccess(e.Writes, Access{deep, place})
			}
			e.KeepsIn |= deep
		}
	}
	if e.KeepsIn != 0 {
		e.Keeps = Fresh | c.deep
		if !c.Borrows {
			e.Keeps |= c.direct
		}
	}
	if last := len(c.params) - 1; c.Decodes {
		target := Direct(last) | Deep(last)
		e.Writes = addAccess(e.Writes, Access{target, Anywhere})
		e.KeepsIn, e.Keeps = e.KeepsIn|target, Fresh
	}
	if c.HandsOver || c.Spawns { // as in Frame.leak
		e.KeepsIn |= Outer | c.direct | c.deep
		e.Keeps |= Outer | c.direct | c.deep
	}
}

func (c libraryCall) addResults(e *Effects) {
	all := Fresh | c.direct | c.deep
	if c.World != stdlib.Apart || c.HandsOver || c.Reads != nil {
		all |= Outer // such as the value in a sync.Map
	}
	if c.Setting != "" {
		all &^= Direct(0)
	}
	result, holds := all, all
	switch {
	case c.Decodes: // it copies what it reads
		result, holds = Fresh, Fresh
	case c.Fresh:
		result, holds = Fresh, Fresh|c.deep
	case c.Wraps:
		result = Fresh | c.direct
	case c.Appends:
		result, holds = Fresh|Direct(c.Sets[0]), Fresh|c.deep
	case c.Iterator != stdlib.NoIterator:
		result = Fresh
	}
	if c.Borrows {
		holds &^= c.direct
	}
	e.Holds = holds
	for range c.fn.Signature().Results().Len() {
		e.Returns = append(e.Returns, result)
	}
}

func isBytes(t types.Type) bool { return types.Identical(t, types.NewSlice(types.Typ[types.Byte])) }

func (c libraryCall) addWorld(e *Effects, name string) {
	if c.Spawns {
		e.note(Acts, "starts a goroutine")
	}
	switch c.World {
	case stdlib.Apart:
	case stdlib.Observes:
		e.note(Observes, "calls "+name+", whose result changes over time")
	case stdlib.Locks:
		e.note(Locks|Observes, "takes a lock")
	case stdlib.Unlocks:
		e.note(Unlocks|Observes, "releases a lock")
	case stdlib.Acts:
		e.note(Acts, "calls "+name)
	}
	if c.LetsOthersRun() || c.World != stdlib.Apart && stdlib.Has(c.fn, stdlib.Synchronizes) {
		e.Flags |= Syncs
	}
}

func (c libraryCall) addPanics(e *Effects, name string) {
	mayBeNil := func(t types.Type) bool {
		_, isPointer := t.Underlying().(*types.Pointer)
		return isPointer || ir.IsFunc(t)
	}
	if c.Panics || c.fn.Signature().Recv() != nil || slices.ContainsFunc(c.params, mayBeNil) {
		e.Flags |= Panics
	}
	if c.Exits {
		e.note(Raises, "calls "+name)
	}
	if c.Must {
		e.note(Raises, "calls "+name+", which panics on purpose")
	}
}

// Wrapping returns the effects of a function that only puts its arguments in its result.
func Wrapping(fn *types.Func) *Effects { return describe(fn, &stdlib.Func{Shallow: true}, fn.Name()) }
