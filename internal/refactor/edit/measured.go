package edit

import (
	"go/ast"
	"go/types"
)

// CheckUnmeasured refuses if s lies in the operand of a len or cap that only its calls keep from being
// a constant. Without them, uint8(len(t.Force())) could overflow, or a case of a switch be there twice.
func (s Cursor) CheckUnmeasured() error {
	for _, outer := range s.Parent().EnclosingValues() {
		call, ok := outer.Node().(*ast.CallExpr)
		if !ok {
			continue
		}
		if name := BuiltinName(s.Info, call); name != "len" && name != "cap" {
			continue
		}
		operand := s.Info.TypeOf(call.Args[0]).Underlying()
		if ptr, ok := operand.(*types.Pointer); ok {
			operand = ptr.Elem().Underlying()
		}
		if _, isArray := operand.(*types.Array); isArray {
			return StatementShape.Because("%s would become a constant", s.Brief(call))
		}
	}
	return nil
}
