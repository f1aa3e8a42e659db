package ir

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// StaticObject returns the declared function that a call calls directly, or nil.
func StaticObject(call *ssa.CallCommon) *types.Func {
	if fn, ok := call.Value.(*ssa.Function); ok && !call.IsInvoke() {
		if obj, ok := fn.Object().(*types.Func); ok {
			return obj.Origin()
		}
	}
	return nil
}

// CalledObject is like StaticObject, but also returns the method of an interface.
func CalledObject(call *ssa.CallCommon) *types.Func {
	if call.IsInvoke() {
		return call.Method.Origin()
	}
	return StaticObject(call)
}

// IsDynamic reports whether a call is of a function value.
func IsDynamic(call *ssa.CallCommon) bool {
	switch call.Value.(type) {
	case *ssa.Function, *ssa.Builtin:
		return false
	}
	return !call.IsInvoke()
}

// Builtin returns the name of the builtin function that a call calls, or "".
func Builtin(call *ssa.CallCommon) string {
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		return builtin.Name()
	}
	return ""
}

// Args returns the arguments of a call, the receiver first.
func Args(call *ssa.CallCommon) []ssa.Value {
	if call.IsInvoke() {
		return append([]ssa.Value{call.Value}, call.Args...)
	}
	return call.Args
}

// Described returns what the library's table says of the function that a call names, or nil.
func Described(call *ssa.CallCommon) *stdlib.Func {
	if obj := StaticObject(call); obj != nil {
		return stdlib.Lookup(obj)
	}
	return nil
}

// PrimOf returns the primitive that a call calls directly, if any.
func PrimOf(call *ssa.CallCommon) thunkapi.Prim { return thunkapi.Of(StaticObject(call)) }

// Body returns the argument that holds the body, in a call of a primitive that delays one.
func Body(call *ssa.CallCommon) ssa.Value { return call.Args[len(call.Args)-1] }
