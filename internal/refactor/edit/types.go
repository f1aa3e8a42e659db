package edit

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// Type returns the type of the expression at s.
func (s Cursor) Type() types.Type { return s.Info.TypeOf(s.Node().(ast.Expr)) }

// Signature returns the type of the function declaration or literal at s.
func (s Cursor) Signature() *types.Signature {
	if decl, ok := s.Node().(*ast.FuncDecl); ok {
		return s.Info.Defs[decl.Name].Type().(*types.Signature)
	}
	return s.Type().(*types.Signature)
}

// untyped returns the type that e has by itself if it takes its type from its context, or nil.
// types.Info only knows the type that the context gave it.
func untyped(info *types.Info, e ast.Expr) *types.Basic {
	switch e := ast.Unparen(e).(type) {
	case *ast.BasicLit:
		return types.Typ[map[token.Token]types.BasicKind{
			token.INT: types.UntypedInt, token.FLOAT: types.UntypedFloat, token.IMAG: types.UntypedComplex,
			token.CHAR: types.UntypedRune, token.STRING: types.UntypedString,
		}[e.Kind]]
	case *ast.Ident:
		if obj := info.Uses[e]; obj != nil {
			if t, ok := obj.Type().(*types.Basic); ok && t.Info()&types.IsUntyped != 0 {
				return t
			}
		}
	case *ast.SelectorExpr:
		return untyped(info, e.Sel)
	case *ast.UnaryExpr:
		return untyped(info, e.X)
	case *ast.BinaryExpr:
		switch e.Op {
		case token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
			return types.Typ[types.UntypedBool]
		case token.SHL, token.SHR:
			return untyped(info, e.X)
		}
		return widestUntyped(info, e.X, e.Y)
	case *ast.CallExpr:
		switch name := BuiltinName(info, e); {
		case name == "min" || name == "max":
			return widestUntyped(info, e.Args...)
		case name == "complex" && widestUntyped(info, e.Args...) != nil:
			return types.Typ[types.UntypedComplex]
		case (name == "real" || name == "imag") && widestUntyped(info, e.Args...) != nil:
			return types.Typ[types.UntypedFloat]
		}
	}
	return nil
}

func widestUntyped(info *types.Info, operands ...ast.Expr) *types.Basic {
	var widest *types.Basic
	for _, e := range operands {
		t := untyped(info, e)
		if t == nil {
			return nil
		}
		if widest == nil || t.Kind() > widest.Kind() {
			widest = t
		}
	}
	return widest
}

// HasOwnType reports whether x := e would give x the type want.
func HasOwnType(info *types.Info, e ast.Expr, want types.Type) bool {
	if t := untyped(info, e); t != nil {
		return types.Identical(types.Default(t), want)
	}
	return !IsInferred(info, e) && types.Identical(info.TypeOf(e), want)
}

// IsInferred reports whether e is a generic function that may take type arguments from its context.
func IsInferred(info *types.Info, e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return info.Instances[e].Type != nil
	case *ast.SelectorExpr:
		return IsInferred(info, e.Sel)
	case *ast.IndexExpr:
		return IsInferred(info, e.X)
	case *ast.IndexListExpr:
		return IsInferred(info, e.X)
	}
	return false
}

// IsPointer reports whether t is a pointer, by any name.
func IsPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}

// IsBasic reports whether t is a basic type with any of the given properties.
func IsBasic(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

// IsTypeParam reports whether t is a type parameter, by any name.
func IsTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// IsGeneric reports whether t is written with a type parameter.
func IsGeneric(t types.Type) bool {
	found := false
	WalkType(t, func(t types.Type) { found = found || IsTypeParam(t) })
	return found
}

// WalkType visits t and the types that are written out when t is: not what names stand for.
func WalkType(t types.Type, visit func(types.Type)) {
	visit(t)
	switch t := t.(type) {
	case *types.Map:
		WalkType(t.Key(), visit)
		WalkType(t.Elem(), visit)
	case interface{ Elem() types.Type }:
		WalkType(t.Elem(), visit)
	case interface{ TypeArgs() *types.TypeList }:
		for arg := range t.TypeArgs().Types() {
			WalkType(arg, visit)
		}
	case *types.Struct:
		for field := range t.Fields() {
			WalkType(field.Type(), visit)
		}
	case *types.Tuple:
		for v := range t.Variables() {
			WalkType(v.Type(), visit)
		}
	case *types.Signature:
		WalkType(t.Params(), visit)
		WalkType(t.Results(), visit)
	case *types.Interface:
		for method := range t.ExplicitMethods() {
			WalkType(method.Type(), visit)
		}
		for embedded := range t.EmbeddedTypes() {
			WalkType(embedded, visit)
		}
	}
}

// MayBeSameType reports whether two types, perhaps of different views, are the same or may be instantiated to be.
func MayBeSameType(a, b types.Type) bool {
	return IsGeneric(a) || IsGeneric(b) || slices.Equal(outline(a), outline(b))
}

// outline lists the named types within t, and the kinds of the others. Aliases are seen through.
func outline(t types.Type) (parts []string) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		parts = []string{types.Id(t.Obj().Pkg(), t.Obj().Name())}
		for arg := range t.TypeArgs().Types() {
			parts = append(parts, outline(arg)...)
		}
		return parts
	case *types.Basic:
		return []string{types.Typ[t.Kind()].Name()}
	case interface{ Elem() types.Type }:
		return append([]string{"of"}, outline(t.Elem())...)
	}
	return []string{"literal"}
}
