// Package thunkapi is the one list of the functions that make and force thunks.
// Wrappers of them are inferred.
package thunkapi

import (
	"go/types"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// LazyPath is the import path of package lazy.
const LazyPath = "github.com/lazyvet/lazyvet/lazy"

// A Prim is a function of package lazy or sync whose meaning is built in.
type Prim int

// The primitives.
const (
	None      Prim = iota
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
	LazyPath + ".Delay":       Delay,
	LazyPath + ".Chain":       Chain,
	LazyPath + ".Try":         Try,
	LazyPath + ".Ready":       Ready,
	LazyPath + ".Thunk.Force": Force,
	LazyPath + ".Thunk.Peek":  Peek,
	"sync.OnceValue":          OnceValue,
	"sync.OnceValues":         OnceValue,
	"sync.OnceFunc":           OnceFunc,
	"sync.Once.Do":            OnceDo,
}

// Of returns the primitive that fn is, if any. fn may be nil.
func Of(fn *types.Func) Prim {
	if fn == nil || fn.Pkg() == nil || fn.Pkg().Path() != LazyPath && fn.Pkg().Path() != "sync" {
		return None
	}
	return prims[stdlib.Name(fn)]
}

// Delays reports whether the primitive's last argument is a body that it runs
// at most once, and only when that is asked for.
func (p Prim) Delays() bool { return p.MakesThunk() || p == Try || p == OnceDo }

// MakesThunk reports whether the primitive turns a func without parameters into a thunk.
func (p Prim) MakesThunk() bool { return p == Delay || p == Chain || p == OnceValue || p == OnceFunc }

// Elem returns T if t is lazy.Thunk[T], or nil.
func Elem(t types.Type) types.Type {
	if !IsThunk(t) {
		return nil
	}
	if args := types.Unalias(t).(*types.Named).TypeArgs(); args.Len() == 1 {
		return args.At(0)
	}
	return nil
}

// IsThunk reports whether t is lazy.Thunk, or an instance of it.
func IsThunk(t types.Type) bool { return stdlib.IsNamed(t, LazyPath, "Thunk") }

// HoldsOnce reports whether a value of type t is a sync.Once, or has one in its fields.
func HoldsOnce(t types.Type) bool {
	fields, ok := t.Underlying().(*types.Struct)
	if !ok {
		return false
	}
	for field := range fields.Fields() {
		if HoldsOnce(field.Type()) {
			return true
		}
	}
	return IsOnce(t)
}

// IsOnce reports whether t is sync.Once.
func IsOnce(t types.Type) bool { return stdlib.IsNamed(t, "sync", "Once") }
