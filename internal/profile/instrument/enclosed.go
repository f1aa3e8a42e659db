package instrument

import (
	"go/types"
	"strings"

	"github.com/lazyvet/lazyvet/internal/library"
)

// enclosed lists the packages whose functions act on nothing but their operands,
// with the work of one that reads or writes a text.
//
// What a decoder or a buffered writer acts on depends on what it was made from. Making
// one counts as a write to that, so it is an effect of every evaluation that the object
// is new to, unless what it wraps is new as well.
var enclosed = map[string]library.Work{
	"bufio":          library.Light,
	"bytes":          library.Light,
	"compress/flate": library.Sorts,
	"compress/gzip":  library.Sorts,
	"compress/zlib":  library.Sorts,
	"container/list": library.Light,
	"container/ring": library.Light,
	"encoding/csv":   library.Sorts,
	"encoding/json":  library.Reflects,
	"encoding/xml":   library.Reflects,
	"go/format":      library.Reflects,
	"go/parser":      library.Reflects,
	"html/template":  library.Reflects,
	"io":             library.Copies,
	"math/big":       library.Copies,
	"math/rand":      library.Light,
	"math/rand/v2":   library.Light,
	"strings":        library.Light,
	"text/tabwriter": library.Copies,
	"text/template":  library.Reflects,
}

// describeEnclosed returns the most that a function of an enclosed package may do, or nil for any other.
func describeEnclosed(fn *types.Func) *library.Func {
	if fn.Pkg() == nil {
		return nil
	}
	work, ok := enclosed[fn.Pkg().Path()]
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
	f := &library.Func{Work: work, Formats: true, Object: isConstructor}
	for v := range sig.Params().Variables() {
		operands = append(operands, v)
	}
	for i, v := range operands {
		switch {
		case depthFor(v.Type()) == methods:
			f.Invokes = append(f.Invokes, library.Invoke{Param: i})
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
