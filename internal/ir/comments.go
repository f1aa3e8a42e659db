package ir

import (
	"go/token"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// This file is the only reader of the Comment fields of SSA. They alone tell
// which syntax a block or an allocation came from, but x/tools does not promise
// to keep them, so a test holds each one.

// An AllocKind is the syntax that an allocation stands for.
type AllocKind int

// The kinds of allocation.
const (
	Variable     AllocKind = iota
	Literal                // T{...}, of a struct or an array
	SliceLiteral           // []T{...}
	VariadicArgs           // the array behind f(a, b, c)
	New                    // new(T)
	MakeSlice              // make([]T, n), with a constant size
)

// KindOf returns the syntax that an allocation stands for.
func KindOf(alloc *ssa.Alloc) AllocKind {
	switch alloc.Comment {
	case "complit":
		return Literal
	case "slicelit":
		return SliceLiteral
	case "varargs":
		return VariadicArgs
	case "new":
		return New
	case "makeslice":
		return MakeSlice
	}
	return Variable
}

// VariableName returns the name of the variable that an Alloc or a Phi stands for, or "".
func VariableName(v ssa.Value) string {
	switch v := v.(type) {
	case *ssa.Alloc:
		return v.Comment
	case *ssa.Phi:
		return v.Comment
	}
	return ""
}

// LogicalOp returns && or || if phi is the value of such an expression.
func LogicalOp(phi *ssa.Phi) (token.Token, bool) {
	switch phi.Comment {
	case "&&":
		return token.LAND, true
	case "||":
		return token.LOR, true
	}
	return token.ILLEGAL, false
}

// IsRightOperand reports whether b evaluates y in the condition of "if x && y" or "if x || y".
func IsRightOperand(b *ssa.BasicBlock) bool { return strings.HasPrefix(b.Comment, "cond.") }

// IsRightOfOr reports whether b evaluates y in the condition of "if x || y".
func IsRightOfOr(b *ssa.BasicBlock) bool { return b.Comment == "cond.false" }

// InLogicalValue reports whether b evaluates y, or takes the result, in "v := x && y" or "v := x || y".
func InLogicalValue(b *ssa.BasicBlock) bool { return strings.HasPrefix(b.Comment, "binop.") }

// IsNextCase reports whether b is where a switch goes on when a case does not match.
func IsNextCase(b *ssa.BasicBlock) bool { return b.Comment == "switch.next" }

// IsLoopTest reports whether b decides if a for or range statement goes round.
func IsLoopTest(b *ssa.BasicBlock) bool { return strings.HasSuffix(b.Comment, ".loop") }

// IsIndexLoopTest is like IsLoopTest, for a range over a slice or an array.
func IsIndexLoopTest(b *ssa.BasicBlock) bool { return b.Comment == "rangeindex.loop" }

// IsRangeBody reports whether b starts the body of a range statement.
func IsRangeBody(b *ssa.BasicBlock) bool {
	return strings.HasPrefix(b.Comment, "range") && strings.HasSuffix(b.Comment, ".body")
}

// IsIntRangeBody is like IsRangeBody, for a range over an integer.
func IsIntRangeBody(b *ssa.BasicBlock) bool { return b.Comment == "rangeint.body" }

// FollowsStatement reports whether b starts what comes after a loop, an if or a switch.
func FollowsStatement(b *ssa.BasicBlock) bool { return strings.HasSuffix(b.Comment, ".done") }
