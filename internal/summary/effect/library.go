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
		return describe(fn, &stdlib.Func{Writes: []int{0}, Panics: true}, callee.Name()).writingBuffer(fn)
	case callee.Result > 0 && lib != nil && lib.World == stdlib.Apart:
		// An iterator over the arguments of fn.
		return &Effects{Reads: []Access{{Direct(Env) | Deep(Env), Anywhere}}, Calls: Direct(0)}
	case callee.Result > 0:
		return nil
	case ir.IsAbstract(fn) && isFormattingMethod(fn):
		return &Effects{Flags: Formats | Panics, Reads: readsOfArguments(1)}
	case lib != nil:
		return describe(fn, lib, callee.Name())
	case ir.IsAbstract(fn) && isRead(fn):
		return describe(fn, &stdlib.Func{World: stdlib.Acts, Writes: []int{1}}, callee.Name()).orWorse()
	}
	return nil
}

// writingBuffer adds the write of hash.Hash.Sum, which appends to its argument.
func (e *Effects) writingBuffer(method *types.Func) *Effects {
	if names.AppendsDigest(method.Name()) {
		e.Writes = addAccess(e.Writes, Access{Direct(1), Anywhere})
	}
	return e
}

// orWorse makes e a lower bound: what can be seen of a call that is otherwise unknown.
func (e *Effects) orWorse() *Effects {
	e.note(Unknown, e.Reason().What)
	return e
}

func isFormattingMethod(fn *types.Func) bool {
	return fn.Signature().Params().Len() == 0 && slices.Contains(stdlib.FormattingMethods, fn.Name())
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

func describe(fn *types.Func, lib *stdlib.Func, name string) *Effects {
	params := ir.ParamTypes(fn.Signature())
	e := new(Effects)
	var direct, deep Regions
	for i, t := range params {
		if ir.IsBasic(t, types.IsConstType) {
			continue
		}
		direct |= Direct(i)
		if elem := ir.Elem(t); elem == nil || !ir.IsBasic(elem, types.IsConstType) {
			deep |= Deep(i)
		}
		if ir.IsFunc(t) {
			e.Calls |= Direct(i)
		}
	}
	if lib.Shallow {
		e.Reads = addAccess(nil, Access{direct, Anywhere})
	} else {
		e.Reads = addAccess(nil, Access{direct | deep, Anywhere})
	}
	var written Regions
	for _, i := range lib.Writes {
		written |= Direct(i)
	}
	if written != 0 {
		e.Writes = []Access{{written, Anywhere}}
		// Writers copy bytes and elements, so only what those point to is kept.
		e.KeepsIn, e.Keeps = written, deep
		if fn.Signature().Recv() != nil && !slices.ContainsFunc(params, isBytes) {
			e.Keeps |= direct &^ written
		}
	}
	if last := len(params) - 1; lib.Decodes {
		target := Direct(last) | Deep(last)
		e.Writes, e.KeepsIn, e.Keeps = []Access{{target, Anywhere}}, target, Fresh
		deep = Fresh // it copies what it reads
	}
	result, holds := Fresh, deep
	if !lib.Fresh {
		result, holds = Fresh|direct|deep, direct|deep
	}
	if written != 0 && !lib.Fresh {
		result = Fresh | written // as append does
	}
	e.Holds = holds
	for range fn.Signature().Results().Len() {
		e.Returns = append(e.Returns, result)
	}
	e.noteWorld(fn, lib, name)
	if lib.Panics || len(params) > 0 && fn.Signature().Recv() != nil {
		e.Flags |= Panics
	}
	if lib.Exits {
		e.note(Raises, "calls "+name)
	}
	if lib.Must {
		e.note(Raises, "calls "+name+", which panics on purpose")
	}
	return e
}

func isBytes(t types.Type) bool { return types.Identical(t, types.NewSlice(types.Typ[types.Byte])) }

func (e *Effects) noteWorld(fn *types.Func, lib *stdlib.Func, name string) {
	switch lib.World {
	case stdlib.Apart:
		return
	case stdlib.Observes:
		e.note(Observes, "calls "+name+", whose result changes over time")
	case stdlib.Locks:
		e.note(Locks|Observes|Syncs, "takes a lock")
	case stdlib.Unlocks:
		e.note(Unlocks|Observes|Syncs, "releases a lock")
	case stdlib.Acts:
		e.note(Acts, "calls "+name)
		if !lib.Formats {
			e.Flags |= Syncs
		}
	}
	// What it returns, such as the value in a sync.Map, may be anyone's.
	for i := range e.Returns {
		if !lib.Fresh {
			e.Returns[i] |= Outer
		}
	}
	if stdlib.Has(fn, stdlib.Synchronizes) {
		e.Flags |= Syncs
	}
}

// Wrapping returns the effects of a function that only puts its arguments in its result.
func Wrapping(fn *types.Func) *Effects { return describe(fn, &stdlib.Func{Shallow: true}, fn.Name()) }
