package cost

import (
	"go/constant"
	"go/types"
	"regexp"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// countCollections counts the operands that a formatter with the given arguments has to walk by reflection.
func countCollections(args []ssa.Value) (n int) {
	operands, _ := ir.Elements(args[len(args)-1])
	verbs := verbsOf(args)
	for i, v := range operands {
		if len(verbs) == len(operands) && (strings.HasSuffix(verbs[i], "p") || strings.HasSuffix(verbs[i], "T")) {
			continue // only its address or its type is printed
		}
		t := ir.Unboxed(v).Type()
		switch ir.Deref(t).Underlying().(type) {
		case *types.Slice, *types.Map, *types.Struct, *types.Array:
			if ir.All(stdlib.TextMethods, func(name string) bool { return ir.Method(t, nil, name) == nil }) {
				n++
			}
		}
	}
	return n
}

var plainVerb = regexp.MustCompile(`%[-+# 0-9.]*[a-zA-Z]`)

// verbsOf lists the verbs of a constant format that comes just ahead of the operands.
func verbsOf(args []ssa.Value) []string {
	if len(args) < 2 {
		return nil
	}
	format, ok := args[len(args)-2].(*ssa.Const)
	if !ok || format.Value == nil || format.Value.Kind() != constant.String {
		return nil
	}
	return plainVerb.FindAllString(strings.ReplaceAll(constant.StringVal(format.Value), "%%", ""), -1)
}
