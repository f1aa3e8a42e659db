package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/types/typeutil"
)

// An endpoint is either end of a copy: what an expression denotes, or what a value is copied to.
type place struct {
	slot  *slot // nil if the value is computed, or lies behind a pointer
	shape *shape
	typ   types.Type // as instantiated; nil if unknown
}

func placeOf(s *slot, t types.Type) place { return place{s, s.shape, t} }

func (p place) isTypedSlot() bool { return p.slot != nil && p.typ != nil }

// denotes returns the endpoint that e stands for.
func (w *walker) denotes(e ast.Expr) place {
	e = ast.Unparen(e)
	v, ok := w.places[e]
	if !ok {
		v.slot, v.shape = w.resolve(e)
		v.typ = w.info.TypeOf(e)
		// A named type has the same slots wherever the value has come from.
		t := pointee(v.typ)
		if _, isNamed := t.(interface{ TypeArgs() *types.TypeList }); isNamed && v.shape == nil && !isIterator(t) {
			v.shape = w.shapeOf(t)
		}
		w.places[e] = v
	}
	return v
}

func (w *walker) resolve(e ast.Expr) (*slot, *shape) {
	holder := func(s *slot) (*slot, *shape) { return s, s.shape }
	switch e := e.(type) {
	case *ast.Ident:
		switch obj := w.info.ObjectOf(e).(type) {
		case *types.Var:
			return holder(w.varSlot(obj))
		case *types.Func:
			return nil, w.funcShape(obj)
		}
	case *ast.SelectorExpr:
		s, sh := w.resolve(e.Sel)
		if sel := w.info.Selections[e]; sel != nil && sel.Kind() == types.MethodExpr {
			recv := &slot{kind: paramSlot, shape: w.shapeOf(sel.Recv()), pin: &reason{why: "it is a receiver"}}
			sh = &shape{slots: append([]*slot{recv}, sh.slots...)}
		}
		return s, sh
	case *ast.IndexExpr:
		if w.info.Types[e.Index].IsType() {
			return nil, w.denotes(e.X).shape
		}
		if elemType(w.info.TypeOf(e.X)) != nil {
			return holder(w.denotes(e.X).shape.at(0))
		}
	case *ast.IndexListExpr:
		return nil, w.denotes(e.X).shape
	case *ast.SliceExpr:
		return nil, w.denotes(e.X).shape
	case *ast.StarExpr:
		return nil, w.denotes(e.X).shape
	case *ast.UnaryExpr:
		if e.Op == token.ARROW {
			return holder(w.denotes(e.X).shape.at(0))
		}
		return nil, w.denotes(e.X).shape
	case *ast.FuncLit:
		return nil, w.shapeOf(w.info.TypeOf(e))
	case *ast.CompositeLit:
		return nil, w.literalShape(e)
	case *ast.CallExpr:
		if results := w.results(e); len(results) == 1 {
			return results[0].slot, results[0].shape
		}
	}
	return nil, nil
}

func (g *graph) funcShape(fn *types.Func) *shape { return g.shapeOf(fn.Origin().Type()) }

func (w *walker) literalShape(lit *ast.CompositeLit) *shape {
	if lit.Type != nil {
		return w.writtenShape(lit.Type)
	}
	s := w.elided[lit]
	if s.Edge() == edge.KeyValueExpr_Key {
		return nil
	}
	return w.element(s).shape
}

// results returns the endpoints of the values that e yields.
func (w *walker) results(e ast.Expr) []place {
	call, ok := e.(*ast.CallExpr)
	if !ok { // v, ok := m[k] and the like
		v := w.denotes(e)
		v.typ = v.typ.(*types.Tuple).At(0).Type()
		return []place{v, {typ: types.Typ[types.Bool]}}
	}
	if w.info.Types[call.Fun].IsType() {
		return []place{{shape: w.writtenShape(call.Fun)}}
	}
	if name := containerFunc(w.info, call); name != "" && name != "maps.Keys" {
		return []place{{shape: w.denotes(call.Args[0]).shape}}
	}
	switch builtinName(w.info, call) {
	case "":
	case "make", "new", "append":
		if w.info.Types[call.Args[0]].IsType() {
			return []place{{shape: w.writtenShape(call.Args[0])}}
		}
		return []place{{shape: w.denotes(call.Args[0]).shape}}
	default:
		return nil
	}
	sig := signatureOf(w.info, call)
	if sig == nil {
		return nil
	}
	var list []place
	for i := range sig.Results().Len() {
		result := w.denotes(call.Fun).shape.at(sig.Params().Len() + i)
		list = append(list, placeOf(result, sig.Results().At(i).Type()))
	}
	return list
}

// parameter returns the endpoint that the i'th argument of a call of a function goes to.
func (w *walker) parameter(call *ast.CallExpr, i int) place {
	sig := signatureOf(w.info, call)
	if sig == nil {
		return place{}
	}
	last := sig.Params().Len() - 1
	param := placeOf(w.denotes(call.Fun).shape.at(min(i, last)), sig.Params().At(min(i, last)).Type())
	if !sig.Variadic() || i < last {
		return param
	}
	if call.Ellipsis.IsValid() {
		return place{shape: param.shape, typ: param.typ}
	}
	if param.shape == nil {
		return placeOf(param.slot, elemType(param.typ)) // pinned, and knows why
	}
	return param.element()
}

func (p place) element() place { return placeOf(p.shape.at(0), elemType(p.typ)) }

// element returns the endpoint of the field or element that s gives in a composite literal.
func (w *walker) element(s site) place {
	var key ast.Expr
	if s.Edge() == edge.KeyValueExpr_Value {
		s = s.parent()
		key = s.node().(*ast.KeyValueExpr).Key
	}
	lit := w.denotes(s.parent().node().(*ast.CompositeLit))
	if ptr, ok := lit.typ.Underlying().(*types.Pointer); ok {
		lit.typ = ptr.Elem()
	}
	st, ok := lit.typ.Underlying().(*types.Struct)
	if !ok {
		return lit.element()
	}
	if key != nil {
		return w.denotes(key)
	}
	field := st.Field(s.Index())
	return placeOf(w.varSlot(field), field.Type())
}

// result returns the endpoint of the i'th result of the function that holds s.
func (w *walker) result(s site, i int) place {
	fn, _ := s.parent().enclosingFunc()
	v := fn.signature().Results().At(i)
	return placeOf(w.varSlot(v), v.Type())
}

// signature returns the type of the function declaration or literal at s.
func (s site) signature() *types.Signature {
	if decl, ok := s.node().(*ast.FuncDecl); ok {
		return s.info.Defs[decl.Name].Type().(*types.Signature)
	}
	return s.typ().(*types.Signature)
}

// elemType returns the element type of a slice, array, pointer to array, map or channel, or nil.
func elemType(t types.Type) types.Type {
	if t == nil {
		return nil
	}
	if ptr, ok := t.Underlying().(*types.Pointer); ok {
		t = ptr.Elem()
	}
	if t, ok := t.Underlying().(interface{ Elem() types.Type }); ok {
		return t.Elem()
	}
	return nil
}

// signatureOf returns the type of the function called, or nil if that is a type parameter.
func signatureOf(info *types.Info, call *ast.CallExpr) *types.Signature {
	sig, _ := info.TypeOf(call.Fun).Underlying().(*types.Signature)
	return sig
}

// containerFunc returns the name of the function called if, like len and append, it takes
// a slice or map with any type of element, and does not look at the elements. Otherwise it returns "".
func containerFunc(info *types.Info, call *ast.CallExpr) string {
	sel, ok := call.Fun.(*ast.SelectorExpr) // with no type arguments written out
	if !ok || info.Instances[sel.Sel].Type == nil || len(call.Args) == 0 {
		return ""
	}
	if _, several := info.TypeOf(call.Args[0]).(*types.Tuple); several {
		return ""
	}
	switch name := info.Uses[sel.Sel].Pkg().Path() + "." + sel.Sel.Name; name {
	case "maps.Keys", "maps.Clone", "slices.Clone", "slices.Clip", "slices.Delete", "slices.Grow", "slices.Reverse":
		return name
	}
	return ""
}

// builtinName returns the name of the built-in function called, or "".
func builtinName(info *types.Info, call *ast.CallExpr) string {
	if b, ok := typeutil.Callee(info, call).(*types.Builtin); ok {
		return b.Name()
	}
	return ""
}
