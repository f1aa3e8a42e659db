package instrument

import (
	"go/types"
	"strings"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// describeEnclosed returns the most that a function of an enclosed package may do, or nil for any other.
//
// What a decoder or a buffered writer acts on depends on what it was made from. Making
// one counts as a write to that, so it is an effect of every evaluation that the object
// is new to, unless what it wraps is new as well.
func describeEnclosed(fn *types.Func) *stdlib.Func {
	if fn.Pkg() == nil {
		return nil
	}
	work, ok := stdlib.Enclosed(fn.Pkg().Path())
	sig, isConstructor := fn.Signature(), strings.HasPrefix(fn.Name(), "New")
	var operands []*types.Var
	switch recv := sig.Recv(); {
	case !ok || recv != nil && types.IsInterface(recv.Type()):
		return nil
	case recv != nil:
		operands = append(operands, recv)
	case strings.HasPrefix(fn.Pkg().Path(), "math/rand") && !isConstructor: // it draws from the shared source
		return nil
	}
	f := &stdlib.Func{Work: work, Formats: true, Object: isConstructor}
	for v := range sig.Params().Variables() {
		operands = append(operands, v)
	}
	for i, v := range operands {
		switch {
		case depthFor(v.Type()) == methods:
			f.Invokes = append(f.Invokes, stdlib.Invoke{Param: i})
		case isReference(v.Type()) && !isInput(fn, v):
			f.Writes = append(f.Writes, i)
		}
	}
	return f
}

// isInput reports whether the standard library's naming shows that fn only reads its parameter.
func isInput(fn *types.Func, param *types.Var) bool {
	return param.Name() == "data" || param.Name() == "src" || fn.Name() == "Write" && isByteSlice(param.Type())
}
