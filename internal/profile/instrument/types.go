package instrument

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// core returns the underlying type of t or, for a type parameter, the one
// that all its types share. It returns nil if they share none.
func core(t types.Type) types.Type {
	if !isTypeParam(t) {
		return t.Underlying()
	}
	var shared types.Type
	for _, term := range terms(t) {
		a, aIsChan := shared.(*types.Chan)
		b, bIsChan := term.(*types.Chan)
		carrySame := aIsChan && bIsChan && types.Identical(a.Elem(), b.Elem())
		if shared != nil && !types.Identical(shared, term) && !carrySame {
			return nil
		}
		shared = term
	}
	return shared
}

// terms lists the underlying types that a constraint mentions.
func terms(t types.Type) (list []types.Type) {
	switch t := t.Underlying().(type) {
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			list = append(list, terms(embedded)...)
		}
	case *types.Union:
		for term := range t.Terms() {
			list = append(list, terms(term.Type())...)
		}
	default:
		list = append(list, t)
	}
	return list
}

func is[T types.Type](t types.Type) bool {
	_, ok := core(t).(T)
	return ok
}

func isTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

func isInterface(t types.Type) bool { return !isTypeParam(t) && types.IsInterface(t) }

func isAggregate(t types.Type) bool { return is[*types.Struct](t) || is[*types.Array](t) }

// isWord reports whether t has a single label, whatever the type arguments.
func isWord(t types.Type) bool { return !isTypeParam(t) && !isAggregate(t) }

func isKind(t types.Type, kind types.BasicKind) bool {
	basic, ok := core(t).(*types.Basic)
	return ok && basic.Kind() == kind
}

func isString(t types.Type) bool { return isKind(t, types.String) || isKind(t, types.UntypedString) }

// isByte reports whether t is a byte, which has no label in memory.
func isByte(t types.Type) bool { return isKind(t, types.Uint8) }

func isByteSlice(t types.Type) bool {
	slice, ok := core(t).(*types.Slice)
	return ok && isByte(slice.Elem())
}

// pointee returns what t points to, or nil.
func pointee(t types.Type) types.Type {
	if ptr, ok := core(t).(*types.Pointer); ok {
		return ptr.Elem()
	}
	return nil
}

// leadsToLabels reports whether data of type t may refer to memory that has labels.
func (p *Program) leadsToLabels(t types.Type) bool {
	switch u := t.Underlying().(type) {
	case *types.Basic, *types.Signature:
		return false
	case *types.Slice:
		return !isByte(u.Elem())
	case *types.Array:
		return p.leadsToLabels(u.Elem())
	case *types.Pointer:
		if s, ok := u.Elem().Underlying().(*types.Struct); ok {
			return p.anyOpenField(s, func(types.Type) bool { return true })
		}
	case *types.Struct:
		return p.anyOpenField(u, p.leadsToLabels)
	}
	return true
}

// anyOpenField reports whether instrumented code can write to a field of s whose type passes a test.
func (p *Program) anyOpenField(s *types.Struct, test func(types.Type) bool) bool {
	for field := range s.Fields() {
		if (field.Exported() || p.covers(field.Pkg())) && test(field.Type()) {
			return true
		}
	}
	return false
}

// isLibraryType reports whether uninstrumented code declares t, and so may read any t.
func (p *Program) isLibraryType(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && !p.covers(named.Obj().Pkg())
}

// hasCall reports whether evaluating e calls a function or receives.
func (f *File) hasCall(e ast.Expr) (found bool) {
	ast.Inspect(e, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.CallExpr:
			if f.Info.Types[n].Value != nil {
				return false
			}
			fun := f.Info.Types[n.Fun]
			found = found || !fun.IsType() && !fun.IsBuiltin()
		case *ast.UnaryExpr:
			found = found || n.Op == token.ARROW
		}
		return !found
	})
	return found
}

// residents returns the variables within root whose labels must be kept by
// address: those that a pointer may reach, and long arrays that are assigned to.
func (f *File) residents(root ast.Node) map[*types.Var]bool {
	found := map[*types.Var]bool{}
	mark := func(e ast.Expr) {
		if v, _ := f.container(e); v != nil {
			found[v] = true
		}
	}
	for n := range ast.Preorder(root) {
		switch n := n.(type) {
		case *ast.UnaryExpr:
			if n.Op == token.AND {
				mark(n.X)
			}
		case *ast.SliceExpr:
			if is[*types.Array](f.Info.TypeOf(n.X)) {
				mark(n.X)
			}
		case *ast.SelectorExpr:
			sel := f.Info.Selections[n]
			isMethod := sel != nil && sel.Kind() == types.MethodVal
			if isMethod && wantsPointer(sel) && pointee(sel.Recv()) == nil {
				mark(n.X)
			}
		case *ast.AssignStmt:
			for _, lhs := range n.Lhs {
				if v, longest := f.container(lhs); v != nil && longest > limits.ElementsInTwinArray {
					found[v] = true
				}
			}
		}
	}
	return found
}

// container returns the variable that e may be a part of, and the length of the longest array on the way.
func (f *File) container(e ast.Expr) (v *types.Var, longest int64) {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		v, _ = f.Info.Uses[e].(*types.Var)
	case *ast.SelectorExpr:
		if sel := f.Info.Selections[e]; sel != nil && pointee(sel.Recv()) == nil {
			return f.container(e.X)
		}
	case *ast.IndexExpr:
		if array, ok := core(f.Info.TypeOf(e.X)).(*types.Array); ok {
			v, longest = f.container(e.X)
			return v, max(longest, array.Len())
		}
	}
	return v, 0
}

func wantsPointer(sel *types.Selection) bool {
	recv := sel.Obj().(*types.Func).Signature().Recv()
	return recv != nil && !isTypeParam(recv.Type()) && pointee(recv.Type()) != nil
}

// takesTypeFromContext reports whether e may be untyped without being constant, as 1<<n and a<b are.
func takesTypeFromContext(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.BinaryExpr:
		return e.Op == token.SHL || e.Op == token.SHR || e.Op.Precedence() == token.EQL.Precedence() ||
			takesTypeFromContext(e.X) || takesTypeFromContext(e.Y)
	case *ast.UnaryExpr:
		return e.Op != token.AND && e.Op != token.ARROW && takesTypeFromContext(e.X)
	}
	return false
}
