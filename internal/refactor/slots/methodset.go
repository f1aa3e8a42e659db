package slots

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
)

// ShapesMethodSet reports whether removing a parameter or a field could make a type implement
// an interface that it now does not. A method may then match a shorter one of its name, and
// a field may have hidden a promoted method. What other packages could ask for is pinned.
func (g *Graph) ShapesMethodSet(s *Slot) bool {
	if s.Kind == Field {
		return slices.ContainsFunc(s.DeclaredNames(), func(id *ast.Ident) bool {
			return id.Name == s.name && slices.ContainsFunc(g.escapes.methods[s.Decl.Info.Defs[id].Id()], isAbstract)
		})
	}
	var name *ast.Ident
	switch funcType := s.Decl.Parent().Parent(); funcType.Edge() {
	case edge.FuncDecl_Type:
		name = funcType.Parent().Node().(*ast.FuncDecl).Name
	case edge.Field_Type:
		if names := funcType.Parent().Node().(*ast.Field).Names; len(names) > 0 {
			name = names[0]
		}
	}
	method, ok := s.Decl.Info.Defs[name].(*types.Func)
	if !ok || method.Signature().Recv() == nil {
		return false
	}
	return slices.ContainsFunc(g.escapes.methods[method.Id()], func(other *types.Func) bool {
		isShorter := other.Signature().Params().Len() < method.Signature().Params().Len()
		return isShorter && (isAbstract(method) || isAbstract(other))
	})
}

func isAbstract(method *types.Func) bool { return types.IsInterface(method.Signature().Recv().Type()) }
