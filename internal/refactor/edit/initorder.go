package edit

import "go/types"

// MayBeCalledFirst refuses if an initializer, of those that matter, leads to the declaration that has s.
func (s Cursor) MayBeCalledFirst(matters func(init Cursor) bool) error {
	// An initializer that leads there would wait for other variables than before, and so change places with
	// others. If it leads there through an interface, it would not wait, and find a new variable nil.
	for _, init := range s.Info.InitOrder {
		f := s.Prog.FileAt(init.Rhs.Pos())
		if f == nil || !HasCalls(s.Info, init.Rhs) {
			continue
		}
		if value := f.Root().Find(init.Rhs); matters(value) && value.LeadsTo(s.TopDecl()) {
			return EvaluationOrder.Because("the initializer of %s may call it first", init.Lhs[0].Name())
		}
	}
	return nil
}

// LeadsTo reports whether the code at s refers to a declaration, by way of
// others in the package. A type refers to its methods.
func (s Cursor) LeadsTo(decl Cursor) bool { return refersTo(s, decl, map[Cursor]bool{}) }

func refersTo(s Cursor, decl Cursor, seen map[Cursor]bool) bool {
	for _, id := range s.Idents() {
		obj := s.Info.Uses[id]
		if obj == nil || obj.Pkg() != s.View.Types || s.Holds(obj.Pos()) || isInFunction(obj) {
			continue
		}
		objs := []types.Object{obj}
		if named, ok := obj.Type().(*types.Named); ok && named.Obj() == obj {
			for method := range named.Methods() {
				objs = append(objs, method)
			}
		}
		for _, obj := range objs {
			if !s.Prog.InView(obj) {
				continue
			}
			next := s.Prog.CursorAt(obj.Pos()).TopDecl()
			if next.Pos() == decl.Pos() {
				return true
			}
			if !seen[next] {
				if seen[next] = true; refersTo(next, decl, seen) {
					return true
				}
			}
		}
	}
	return false
}

func isInFunction(obj types.Object) bool {
	return obj.Parent() != nil && obj.Parent() != obj.Pkg().Scope()
}
