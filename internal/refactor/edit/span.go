package edit

import (
	"go/ast"
	"go/token"
)

// A Span is a range of source text. It serves wherever a node is wanted only for its extent.
type Span struct{ From, To token.Pos }

// Between returns the range from one position up to another.
func Between(from, to token.Pos) Span { return Span{from, to} }

// Pos returns s.From.
func (s Span) Pos() token.Pos { return s.From }

// End returns s.To.
func (s Span) End() token.Pos { return s.To }

// Contains reports whether pos lies within n.
func Contains(n ast.Node, pos token.Pos) bool { return n.Pos() <= pos && pos < n.End() }
