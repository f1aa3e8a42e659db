package neverforced

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// isConverted reports whether a field of the same name, in a struct of another type, may stand for it.
func (c *Checker) isConverted(field *types.Var) bool {
	if c.conversions == nil {
		c.conversions = &conversions{converted: map[*types.Var]bool{}, unnamed: map[string][]*types.Var{}}
		for _, fn := range c.IR.Funcs {
			for instr := range ir.Instructions(fn) {
				c.conversions.add(instr)
			}
		}
	}
	return c.conversions.converted[field] ||
		slices.ContainsFunc(c.conversions.unnamed[field.Name()], func(other *types.Var) bool { return other != field })
}

// conversions has the fields whose structs are converted or compared, and by
// name those of unnamed struct types, which may be written again.
type conversions struct {
	converted map[*types.Var]bool
	unnamed   map[string][]*types.Var
}

func (c *conversions) add(instr ssa.Instruction) {
	var from, to []*types.Var
	switch v := instr.(type) {
	case *ssa.Field, *ssa.FieldAddr:
		field, holder := ir.Field(v.(ssa.Value)), ir.Deref(ir.Holder(v.(ssa.Value)).Type())
		if _, unnamed := types.Unalias(holder).(*types.Struct); unnamed {
			c.unnamed[field.Name()] = append(c.unnamed[field.Name()], field)
		}
	case *ssa.ChangeType:
		from, to = fieldsOf(v.X.Type()), fieldsOf(v.Type())
	case *ssa.Convert: // to unsafe.Pointer
		from = fieldsOf(v.X.Type())
	case *ssa.BinOp: // thunks compare by identity
		if ir.Deref(v.X.Type()) == v.X.Type() {
			from = fieldsOf(v.X.Type())
		}
	}
	for _, field := range from {
		c.converted[field] = c.converted[field] || !slices.Contains(to, field)
	}
}

func fieldsOf(t types.Type) (list []*types.Var) {
	if fields, ok := ir.Deref(t).Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			list = append(list, field.Origin())
		}
	}
	return list
}
