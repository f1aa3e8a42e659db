package ir

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/library"
)

// LazyPath is the import path of the runtime.
const LazyPath = "github.com/lazyvet/lazyvet/lazy"

// A Prim is a function of package lazy or sync whose meaning is built in.
type Prim int

const (
	NoPrim    Prim = iota
	Delay          // lazy.Delay(body)
	Chain          // lazy.Chain(body)
	Try            // lazy.Try(body)
	Ready          // lazy.Ready(value)
	Force          // thunk.Force()
	Peek           // thunk.Peek()
	OnceValue      // sync.OnceValue(body), sync.OnceValues(body)
	OnceFunc       // sync.OnceFunc(body)
	OnceDo         // once.Do(body)
)

var prims = map[string]Prim{
	LazyPath + ".Delay": Delay, LazyPath + ".Chain": Chain, LazyPath + ".Try": Try, LazyPath + ".Ready": Ready,
	LazyPath + ".Thunk.Force": Force, LazyPath + ".Thunk.Peek": Peek,
	"sync.OnceValue": OnceValue, "sync.OnceValues": OnceValue, "sync.OnceFunc": OnceFunc, "sync.Once.Do": OnceDo,
}

// PrimOf returns the primitive that a call calls directly, if any.
func PrimOf(call *ssa.CallCommon) Prim { return PrimFunc(StaticObject(call)) }

// PrimFunc returns the primitive that fn is, if any. fn may be nil.
func PrimFunc(fn *types.Func) Prim {
	if fn == nil || fn.Pkg() == nil || fn.Pkg().Path() != LazyPath && fn.Pkg().Path() != "sync" {
		return NoPrim
	}
	return prims[library.Name(fn)]
}

// Delays reports whether the primitive's last argument is a body that it runs
// at most once, and only when that is asked for.
func (p Prim) Delays() bool { return p != NoPrim && p != Ready && p != Force && p != Peek }

// Body returns the argument that holds the body, in a call of a primitive that Delays.
func Body(call *ssa.CallCommon) ssa.Value { return call.Args[len(call.Args)-1] }

// IsThunk reports whether t is an instance of lazy.Thunk.
func IsThunk(t types.Type) bool { return IsNamed(t, LazyPath, "Thunk") }

// Forced returns the thunk that a call forces, or nil. A call of a function
// that can only be the result of sync.OnceValue is a force too.
func (p *Package) Forced(call *ssa.CallCommon) ssa.Value {
	if PrimOf(call) == Force {
		return call.Args[0]
	}
	if !IsDynamic(call) || len(call.Args) > 0 || call.Signature().Results().Len() == 0 {
		return nil
	}
	sources := p.Sources(call.Value)
	for _, source := range sources.List {
		if source.Call == nil || PrimOf(source.Call.Common()) != OnceValue {
			return nil
		}
	}
	if len(sources.List) == 0 {
		return nil
	}
	return call.Value
}
