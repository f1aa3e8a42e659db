package cost

import (
	"go/constant"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// countCollections counts the operands that a formatter with the given arguments has to walk by reflection.
func countCollections(args []ssa.Value) (n int) {
	operands, _ := ir.Elements(args[len(args)-1])
	for i, v := range operands {
		t := ir.Unboxed(v).Type()
		switch ir.Deref(t).Underlying().(type) {
		case *types.Slice, *types.Map, *types.Struct, *types.Array:
			if verb := stdlib.Verb(formatOf(args), i); verb == "%p" || verb == "%T" {
				continue // only its address or its type is printed
			}
			if ir.All(stdlib.TextMethods, func(name string) bool { return ir.Method(t, nil, name) == nil }) {
				n++
			}
		}
	}
	return n
}

// formatOf returns the constant format that comes just ahead of the operands, or "".
func formatOf(args []ssa.Value) string {
	if len(args) < 2 {
		return ""
	}
	format, ok := args[len(args)-2].(*ssa.Const)
	if !ok || format.Value == nil || format.Value.Kind() != constant.String {
		return ""
	}
	return constant.StringVal(format.Value)
}
