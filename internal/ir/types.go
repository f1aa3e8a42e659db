package ir

import (
	"go/constant"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// Underlying is like Type.Underlying, but gives the one underlying type that a
// type parameter allows, such as []E for ~[]E.
func Underlying(t types.Type) types.Type {
	if _, ok := types.Unalias(t).(*types.TypeParam); ok {
		if core := coreType(t.Underlying().(*types.Interface)); core != nil {
			return core
		}
	}
	return t.Underlying()
}

func coreType(constraint *types.Interface) types.Type {
	for embedded := range constraint.EmbeddedTypes() {
		switch t := embedded.Underlying().(type) {
		case *types.Union:
			if t.Len() == 1 {
				return t.Term(0).Type().Underlying()
			}
		case *types.Interface:
			if core := coreType(t); core != nil {
				return core
			}
		default:
			return t
		}
	}
	return nil
}

// Elem returns what a pointer, slice, array, map or channel holds, or nil.
func Elem(t types.Type) types.Type {
	if container, ok := Underlying(t).(interface{ Elem() types.Type }); ok {
		return container.Elem()
	}
	return nil
}

// Deref returns what t points to, or t if it is no pointer.
func Deref(t types.Type) types.Type {
	if ptr, ok := Underlying(t).(*types.Pointer); ok {
		return ptr.Elem()
	}
	return t
}

// Field returns the declaration of the field that a Field or a FieldAddr selects.
func Field(selection ssa.Value) *types.Var {
	switch s := selection.(type) {
	case *ssa.Field:
		return Underlying(s.X.Type()).(*types.Struct).Field(s.Field).Origin()
	case *ssa.FieldAddr:
		return Underlying(Deref(s.X.Type())).(*types.Struct).Field(s.Field).Origin()
	}
	return nil
}

// IsError reports whether t is the type error.
func IsError(t types.Type) bool { return types.Unalias(t) == types.Universe.Lookup("error").Type() }

// IsFunc reports whether t is a function type.
func IsFunc(t types.Type) bool {
	_, ok := Underlying(t).(*types.Signature)
	return ok
}

// IsBasic reports whether t is a basic type with one of the given properties.
func IsBasic(t types.Type, info types.BasicInfo) bool {
	basic, ok := Underlying(t).(*types.Basic)
	return ok && basic.Info()&info != 0
}

// Method returns the declaration of the method of t that has the given name, or nil.
func Method(t types.Type, pkg *types.Package, name string) *types.Func {
	if selection, ok := types.LookupSelection(t, false, pkg, name); ok {
		if method, ok := selection.Obj().(*types.Func); ok {
			return method.Origin()
		}
	}
	return nil
}

// IsAbstract reports whether fn is a method of an interface.
func IsAbstract(fn *types.Func) bool {
	recv := fn.Signature().Recv()
	return recv != nil && types.IsInterface(recv.Type())
}

// IsZero reports whether v is a constant that is the zero value of its type.
func IsZero(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	if !ok || c.Value == nil {
		return ok
	}
	switch c.Value.Kind() {
	case constant.Bool:
		return !constant.BoolVal(c.Value)
	case constant.String:
		return constant.StringVal(c.Value) == ""
	}
	return constant.Sign(c.Value) == 0
}

// ParamTypes returns the types of a function's parameters, the receiver first.
func ParamTypes(sig *types.Signature) []types.Type {
	var list []types.Type
	if recv := sig.Recv(); recv != nil {
		list = append(list, recv.Type())
	}
	for param := range sig.Params().Variables() {
		list = append(list, param.Type())
	}
	return list
}

// Dependency returns the package of the given path among pkg and all that it imports, or nil.
func Dependency(pkg *types.Package, path string) *types.Package {
	seen := map[*types.Package]bool{pkg: true}
	for queue := []*types.Package{pkg}; len(queue) > 0; queue = queue[1:] {
		if queue[0].Path() == path {
			return queue[0]
		}
		for _, imported := range queue[0].Imports() {
			if !seen[imported] {
				seen[imported] = true
				queue = append(queue, imported)
			}
		}
	}
	return nil
}

// MayImplement reports whether t, or a pointer to it, has methods of all the
// names that an interface asks for. Unlike types.Implements, it holds for generic code too.
func MayImplement(t types.Type, iface *types.Interface) bool {
	if types.IsInterface(t) {
		return true
	}
	for method := range iface.Methods() {
		if found, _, _ := types.LookupFieldOrMethod(t, true, method.Pkg(), method.Name()); found == nil {
			return false
		}
	}
	return true
}

// PointersToDeclared returns a pointer to each type that a package declares at its top level, but for interfaces.
func PointersToDeclared(pkg *types.Package) (list []types.Type) {
	for _, name := range pkg.Scope().Names() {
		if obj, ok := pkg.Scope().Lookup(name).(*types.TypeName); ok && !obj.IsAlias() && !types.IsInterface(obj.Type()) {
			list = append(list, types.NewPointer(obj.Type()))
		}
	}
	return list
}
