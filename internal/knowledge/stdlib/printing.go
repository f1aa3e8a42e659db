package stdlib

import (
	"go/types"
	"strings"
)

// A Printing is a set of the ways in which a value is turned into text.
type Printing uint8

// The ways of printing. Each asks a value for methods of its own.
const (
	AsText  Printing = 1 << iota // by fmt
	AsData                       // by an encoder
	AsChain                      // not for its text: package errors asks an error what it is and wraps
)

// printingMethods has the numbers of parameters and results too. With others, such a method is never asked.
var printingMethods = map[string]struct {
	way             Printing
	params, results int
}{
	"Format": {AsText, 2, 0}, "Error": {AsText, 0, 1}, "String": {AsText, 0, 1}, "GoString": {AsText, 0, 1},
	"LogValue": {AsData, 0, 1}, "IsZero": {AsData, 0, 1}, "MarshalJSON": {AsData, 0, 2}, "MarshalText": {AsData, 0, 2},
	"AppendText": {AsData, 1, 2}, "MarshalXML": {AsData, 2, 1}, "MarshalXMLAttr": {AsData, 1, 2},
	"WithAttrs": {AsData, 1, 1}, "WithGroup": {AsData, 1, 1}, // of a slog.Handler, which prints the fields
	"Is": {AsChain, 1, 1}, "As": {AsChain, 1, 1}, "Unwrap": {AsChain, 0, 1},
	"MarshalBinary": {AsData, 0, 2}, "GobEncode": {AsData, 0, 2},
}

// PrintedBy returns the way of printing that calls a method, or 0.
func PrintedBy(method *types.Func) Printing {
	row, sig := printingMethods[method.Name()], method.Signature()
	if sig.Recv() == nil || sig.Params().Len() != row.params || sig.Results().Len() != row.results {
		return 0
	}
	return row.way
}

// PrintingOf returns how a function whose row has [Func.Formats] prints its operands.
func PrintingOf(fn *types.Func) Printing {
	switch path := fn.Pkg().Path(); {
	case path == "log/slog": // that is up to the handler
		return AsText | AsData
	case strings.HasPrefix(path, "encoding/"):
		return AsData
	}
	return AsText
}
