package slots

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A Slot holds values, and has a type that is written or inferred in one spot.
type Slot struct {
	Kind  Kind
	name  string
	Pos   token.Pos // canonical
	Type  types.Type
	shape *shape

	Decl     edit.Cursor // the *ast.Field or *ast.ValueSpec, if any
	TypeExpr ast.Expr    // unless the type is inferred

	pin     *pin    // nil if the type may change
	Ties    []*Slot // those that must have the same type
	Reads   []*Use
	Stores  []*Use
	Updates []edit.Cursor // statements such as x += y and x++
}

// A Kind says what declares a slot.
type Kind int

// The kinds of slot.
const (
	Local Kind = iota
	Param
	Result
	Field
	Global
	Element
)

func (s *Slot) String() string {
	kind := [...]string{"variable", "parameter", "result", "field", "variable", "element"}[s.Kind]
	switch {
	case !s.isNamed():
		return "the " + kind
	case s.Kind == Element:
		return "each element of " + s.name
	}
	return kind + " " + s.name
}

// IsPinned reports whether the slot itself must keep its type. See [Graph.MayRetype] for its class.
func (s *Slot) IsPinned() bool { return s.pin != nil }

// IsFrameLocal reports whether the slot is a local variable or a parameter, and so ends with its call.
func (s *Slot) IsFrameLocal() bool { return s.Kind == Local || s.Kind == Param }

// IsLoneLocal reports whether the slot is a local variable that is tied to nothing, and not pinned.
func (s *Slot) IsLoneLocal() bool { return s.Kind == Local && len(s.Ties) == 0 && s.pin == nil }

func (s *Slot) isNamed() bool { return s.name != "" && s.name != "_" }

// Class returns s and all the slots that are tied to it.
func (s *Slot) Class() []*Slot {
	class, seen := []*Slot{s}, map[*Slot]bool{s: true}
	for i := 0; i < len(class); i++ {
		for _, t := range class[i].Ties {
			if !seen[t] {
				class, seen[t] = append(class, t), true
			}
		}
	}
	return class
}

// DeclaredNames returns all the names of the declaration of s, such as a and b in "a, b int".
func (s *Slot) DeclaredNames() []*ast.Ident {
	if s.Decl.File == nil {
		return nil
	}
	if field, ok := s.Decl.Node().(*ast.Field); ok {
		return field.Names
	}
	return s.Decl.Node().(*ast.ValueSpec).Names
}

// A Use is an expression that reads a slot, is stored in one, or both.
type Use struct {
	edit.Cursor            // without parentheses
	From, To    *Slot      // nil for a computed value, and for a strict position
	Want        types.Type // the type that its destination wants
	Dropped     bool       // the value is thrown away
}

// Copies reports whether the value goes to a slot as it is, with no conversion.
func (u *Use) Copies() bool { return u.To != nil && types.Identical(u.Type(), u.Want) }

// IsAssignment reports whether the value is the right side of an assignment or declaration.
func (u *Use) IsAssignment() bool {
	kind := u.OutsideParens().Edge()
	return kind == edge.AssignStmt_Rhs || kind == edge.ValueSpec_Values
}

// Declares reports whether the value is the one that its variable is declared with.
func (u *Use) Declares() bool {
	return u.IsAssignment() && u.OutsideParens().Parent().Holds(u.To.Pos)
}
