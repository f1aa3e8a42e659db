package stdlib

import (
	"go/types"
	"strings"
)

// ReturnsView reports whether the result of fn is a view of its first argument, whose type is given: a context that
// derives from it, a slice of the same array, or a reader that wraps it. It relies on the library's own conventions for names.
func ReturnsView(fn *types.Func, first types.Type) bool {
	if fn.Pkg() == nil || !IsStd(fn.Pkg().Path()) {
		return false
	}
	row, sig := Lookup(fn), fn.Signature()
	switch {
	case IsContext(first):
		return sig.Results().Len() > 0 && IsContext(sig.Results().At(0).Type()) && !Has(fn, Detaches)
	case sig.Recv() == nil && row != nil && strings.HasPrefix(fn.Name(), "Append"):
		return true
	case sig.Recv() == nil && fn.Pkg().Path() == "bytes":
		return row != nil && !row.Fresh
	}
	// Such as bufio.NewScanner, json.NewDecoder and io.LimitReader.
	makesWrapper := strings.HasPrefix(fn.Name(), "New") || strings.HasSuffix(fn.Name(), "Reader")
	return makesWrapper && types.IsInterface(first) || Has(fn, Lends)
}
