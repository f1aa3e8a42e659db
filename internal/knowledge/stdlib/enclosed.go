package stdlib

import (
	"go/types"
	"slices"
	"strings"
)

// LookupAlone is like [Lookup], for the profiler. It leaves out the rows that
// hold only with what the checks infer about an operand.
func LookupAlone(fn *types.Func) *Func {
	if f := Lookup(fn); f != nil && !f.Wraps && f.Relay == "" && !f.Decodes {
		return f
	}
	return nil
}

// LookupEnclosed returns the most that a function of an [Enclosed] package may do, or nil for any other.
//
// What a decoder or a buffered writer acts on depends on what it was made from. Making
// one counts as a write to that, so it is an effect of every evaluation that the object
// is new to, unless what it wraps is new as well.
func LookupEnclosed(fn *types.Func) *Func {
	if fn.Pkg() == nil {
		return nil
	}
	work, ok := enclosedWork(fn.Pkg().Path())
	operands := slices.Collect(fn.Signature().Params().Variables())
	switch recv := fn.Signature().Recv(); {
	case !ok || recv != nil && types.IsInterface(recv.Type()):
		return nil
	case recv != nil:
		operands = slices.Insert(operands, 0, recv)
	case strings.HasPrefix(fn.Pkg().Path(), "math/rand") && !isNamedNew(fn): // it draws from the shared source
		return nil
	}
	f := &Func{Work: work, Formats: true, Object: isNamedNew(fn)}
	for i, v := range operands {
		switch {
		case ShowsOnlyMethods(v.Type()):
			f.Invokes = append(f.Invokes, Invoke{Param: i})
		case mayReachMemory(v.Type()) && !isInput(fn, v):
			f.Writes = append(f.Writes, i)
		}
	}
	return f
}

// isInput reports whether the standard library's naming shows that fn only reads its parameter.
func isInput(fn *types.Func, param *types.Var) bool {
	isBytes := types.Identical(param.Type().Underlying(), types.NewSlice(types.Typ[types.Byte]))
	return param.Name() == "data" || param.Name() == "src" || fn.Name() == "Write" && isBytes
}

func isNamedNew(fn *types.Func) bool { return strings.HasPrefix(fn.Name(), "New") }

func mayReachMemory(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Pointer, *types.Slice, *types.Map, *types.Interface:
		return true
	}
	return false
}

// ShowsOnlyMethods reports whether t is an interface with methods. A library is taken to look no further into one.
func ShowsOnlyMethods(t types.Type) bool {
	_, isParam := types.Unalias(t).(*types.TypeParam)
	iface, ok := t.Underlying().(*types.Interface)
	return ok && !isParam && !iface.Empty()
}

// ReturnsNewMemory reports whether a result of fn, which f describes, refers to memory that the call allocated.
func ReturnsNewMemory(fn *types.Func, f *Func, result types.Type) bool {
	_, isPointer := result.Underlying().(*types.Pointer)
	isError := types.Identical(result, types.Universe.Lookup("error").Type()) // and so may be a shared one
	isConstructed := isNamedNew(fn) && isPointer
	return isConstructed || f.Fresh && mayReachMemory(result) && !isError
}

// HeedsTypes reports whether fn, which may be nil, is known to stay within what the types of its parameters show.
func HeedsTypes(fn *types.Func) bool {
	return fn != nil && fn.Pkg() != nil && IsStd(fn.Pkg().Path()) && fn.Pkg().Path() != "reflect"
}

// OpensOperands reports whether fn, which f describes, may look at all that an operand of type any holds.
func OpensOperands(fn *types.Func, f *Func) bool {
	return f.Formats || f.Work == Reflects || fn.Pkg().Path() == "log/slog"
}

// IsOSExit reports whether fn, which may be nil, is os.Exit.
func IsOSExit(fn *types.Func) bool { return fn != nil && Name(fn) == "os.Exit" }
