package guard

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// Code is an expression that a fix adds. Its leaves may be operands of the call that is being mended.
type Code struct {
	// Type is nil if it is not known, or is taken from the context.
	Type types.Type

	kind   codeKind
	name   string
	op     token.Token
	parts  []Code
	source ast.Expr
	pkg    *types.Package
	index  int
	newFor token.Pos // if it names something that [Test.declare] adds: the declaration that this serves
}

type codeKind int

const (
	literalCode codeKind = iota
	sourceCode
	memberCode
	localCode
	probedCode
	selectCode
	callCode
	indexCode
	unaryCode
	binaryCode
	convertCode
	zeroCode
)

// Literal is a basic literal, or a predeclared name such as nil or len.
func Literal(text string) Code { return Code{name: text} }

// Source is an operand of the call, or the call itself, as it is written.
func Source(e ast.Expr, t types.Type) Code { return Code{kind: sourceCode, source: e, Type: t} }

// Member is a package-level name.
func Member(pkg *types.Package, name string, t types.Type) Code {
	return Code{kind: memberCode, pkg: pkg, name: name, Type: t}
}

// Local is a variable that is in scope at the call.
func Local(v *types.Var) Code { return Code{kind: localCode, name: v.Name(), Type: v.Type()} }

// Probed is one of the results of a [Test]'s probe.
func Probed(index int, t types.Type) Code { return Code{kind: probedCode, index: index, Type: t} }

// Zero is the zero value of t.
func Zero(t types.Type) Code { return Code{kind: zeroCode, Type: t} }

// Select is x.name.
func (x Code) Select(name string, t types.Type) Code {
	return Code{kind: selectCode, name: name, parts: []Code{x}, Type: t}
}

// Call is x(args...).
func (x Code) Call(t types.Type, args ...Code) Code {
	return Code{kind: callCode, parts: append([]Code{x}, args...), Type: t}
}

// Index is x[key].
func (x Code) Index(key Code, t types.Type) Code {
	return Code{kind: indexCode, parts: []Code{x, key}, Type: t}
}

// Unary is &x or *x.
func (x Code) Unary(op token.Token, t types.Type) Code {
	return Code{kind: unaryCode, op: op, parts: []Code{x}, Type: t}
}

// Binary is x op y.
func (x Code) Binary(op token.Token, y Code, t types.Type) Code {
	binary := Code{kind: binaryCode, op: op, parts: []Code{x, y}, Type: t}
	if op == token.LEQ && binary.comparesLen() {
		binary.op = token.EQL
	}
	return binary
}

// Convert is t(x).
func (x Code) Convert(t types.Type) Code { return Code{kind: convertCode, parts: []Code{x}, Type: t} }

// Assert is x.(t).
func (x Code) Assert(t types.Type) Code {
	return Code{kind: convertCode, op: token.PERIOD, parts: []Code{x}, Type: t}
}

var oppositeOps = map[token.Token]token.Token{
	token.EQL: token.NEQ, token.NEQ: token.EQL, token.LAND: token.LOR, token.LOR: token.LAND,
	token.LSS: token.GEQ, token.GEQ: token.LSS, token.GTR: token.LEQ, token.LEQ: token.GTR,
}

// Not is the opposite of a condition, in which no floats are ordered.
func (x Code) Not() Code {
	switch opposite, ok := oppositeOps[x.op]; {
	case x.isNot():
		return x.parts[0]
	case x.kind == binaryCode && (x.op == token.LAND || x.op == token.LOR):
		return x.parts[0].Not().Binary(opposite, x.parts[1].Not(), x.Type)
	case x.op == token.GTR && x.comparesLen():
		x.op = token.EQL
		return x
	case x.op == token.EQL && x.comparesLen():
		x.op = token.GTR
		return x
	case x.kind == binaryCode && ok:
		x.op = opposite
		return x
	}
	return x.Unary(token.NOT, x.Type)
}

// comparesLen reports whether x has a length on its left, and 0 on its right.
func (x Code) comparesLen() bool {
	isLiteral := func(x Code, text string) bool { return x.kind == literalCode && x.name == text }
	return x.kind == binaryCode && x.parts[0].kind == callCode && isLiteral(x.parts[0].parts[0], "len") && isLiteral(x.parts[1], "0")
}

func (x Code) isNot() bool { return x.kind == unaryCode && x.op == token.NOT }

func (x Code) isZero() bool { return x.kind == zeroCode }

// IsProbed reports whether x is just the given result of the probe.
func (x Code) IsProbed(index int) bool { return x.kind == probedCode && x.index == index }

func (x Code) count(match func(Code) bool) int {
	n := 0
	if match(x) {
		n++
	}
	for _, part := range x.parts {
		n += part.count(match)
	}
	return n
}

// anyPart reports whether any of the codes has a part that matches.
func anyPart(match func(Code) bool, codes ...Code) bool {
	return slices.ContainsFunc(codes, func(x Code) bool { return x.count(match) > 0 })
}

// quoting matches the parts that are the source around pos.
func quoting(pos token.Pos) func(Code) bool {
	return func(x Code) bool { return x.kind == sourceCode && edit.Contains(x.source, pos) }
}

// replacing returns x with another value for the first result of the probe.
func (x Code) replacing(first Code) Code {
	if x.IsProbed(0) {
		return first
	}
	x.parts = slices.Clone(x.parts)
	for i, part := range x.parts {
		x.parts[i] = part.replacing(first)
	}
	return x
}

// equal reports whether two pieces of code, at places with the same names in scope, are written alike.
func (x Code) equal(y Code) bool {
	same := x.kind == y.kind && x.name == y.name && x.op == y.op && x.index == y.index && x.newFor == y.newFor
	switch x.kind {
	case convertCode, zeroCode:
		same = same && y.Type != nil && types.Identical(x.Type, y.Type)
	case memberCode:
		same = same && x.pkg.Path() == y.pkg.Path()
	case sourceCode:
		same = same && types.ExprString(x.source) == types.ExprString(y.source)
	}
	return same && slices.EqualFunc(x.parts, y.parts, Code.equal)
}

func mentionsProbed(index int, codes ...Code) bool {
	return anyPart(func(x Code) bool { return x.IsProbed(index) }, codes...)
}
