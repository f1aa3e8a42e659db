package worth

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/worth/heat"
)

// This file judges whether a map of fields with no costly value is worth a guard.

const plainFields finding.Rule = "plain-fields"

// FieldsMatter passes a map of fields that is made for each message or item.
// A line that gives only names, numbers and its receiver's state tells of a change of that state,
// which is rare however hot the code around it. Of gobgp's 50 maps, this leaves 20.
//
//	case isUpdate:
//		log.Debug("sent", Fields{"peer": p.addr, "update": update}) // passes
//	case isOpen:
//		log.Debug("connected", Fields{"peer": p.addr, "state": p.state})
func (j *Judge) FieldsMatter(fields *ssa.MakeMap) error {
	if err := j.Matters(fields, cost.FieldMap); err != nil || j.settings.Cold {
		return err
	}
	_, measured := j.Measured(fields)
	switch {
	case measured:
		return nil
	case j.Heat(fields).Level != heat.Hot:
		return plainFields.Because("no value in the map is costly, and it is not seen to be hot; -cold lifts this rule")
	case !slices.ContainsFunc(ir.Users(fields), storesItem):
		return plainFields.Because("no value in the map is costly, or is a message or an item; -cold lifts this rule")
	}
	return nil
}

// storesItem reports whether an instruction puts structured data in a map, other than an error or a part of the receiver.
func storesItem(instr ssa.Instruction) bool {
	update, ok := instr.(*ssa.MapUpdate)
	if !ok {
		return false
	}
	value := ir.Unboxed(update.Value)
	_, isPlain := value.Type().Underlying().(*types.Basic)
	return !isPlain && !ir.IsError(value.Type()) && !isReceiversPart(value)
}

func isReceiversPart(v ssa.Value) bool {
	for ir.Loaded(v) != nil {
		v = ir.Base(ir.Loaded(v))
	}
	fn := v.Parent()
	return fn != nil && fn.Signature.Recv() != nil && v == fn.Params[0]
}
