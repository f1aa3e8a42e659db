package slots

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// An endpoint is either end of a copy: what an expression denotes, or what a value is copied to.
type endpoint struct {
	slot  *Slot // nil if the value is computed, or lies behind a pointer
	shape *shape
	typ   types.Type // as instantiated; nil if unknown
}

func endpointOf(s *Slot, t types.Type) endpoint { return endpoint{s, s.shape, t} }

func (p endpoint) isTypedSlot() bool { return p.slot != nil && p.typ != nil }

// denotes returns the endpoint that e stands for.
func (w *walker) denotes(e ast.Expr) endpoint {
	e = ast.Unparen(e)
	v, ok := w.endpoints[e]
	if !ok {
		v.slot, v.shape = w.resolve(e)
		v.typ = w.Info.TypeOf(e)
		// A named type has the same slots wherever the value has come from.
		t := pointee(v.typ)
		if _, isNamed := t.(interface{ TypeArgs() *types.TypeList }); isNamed && v.shape == nil && !isIterator(t) {
			v.shape = w.shapeOf(t)
		}
		w.endpoints[e] = v
	}
	return v
}

func (w *walker) resolve(e ast.Expr) (*Slot, *shape) {
	holder := func(s *Slot) (*Slot, *shape) { return s, s.shape }
	switch e := e.(type) {
	case *ast.Ident:
		switch obj := w.Info.ObjectOf(e).(type) {
		case *types.Var:
			return holder(w.SlotOf(obj))
		case *types.Func:
			return nil, w.funcShape(obj)
		}
	case *ast.SelectorExpr:
		s, sh := w.resolve(e.Sel)
		if sel := w.Info.Selections[e]; sel != nil && sel.Kind() == types.MethodExpr {
			recv := &Slot{Kind: Param, shape: w.shapeOf(sel.Recv()), pin: &pin{why: "it is a receiver"}}
			sh = &shape{slots: append([]*Slot{recv}, sh.slots...)}
		}
		return s, sh
	case *ast.IndexExpr:
		if w.Info.Types[e.Index].IsType() {
			return nil, w.denotes(e.X).shape
		}
		if elemType(w.Info.TypeOf(e.X)) != nil {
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
		return nil, w.shapeOf(w.Info.TypeOf(e))
	case *ast.CompositeLit:
		return nil, w.literalShape(e)
	case *ast.CallExpr:
		if results := w.results(e); len(results) == 1 {
			return results[0].slot, results[0].shape
		}
	}
	return nil, nil
}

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
func (w *walker) results(e ast.Expr) []endpoint {
	call, ok := e.(*ast.CallExpr)
	if !ok { // v, ok := m[k] and the like
		v := w.denotes(e)
		v.typ = v.typ.(*types.Tuple).At(0).Type()
		return []endpoint{v, {typ: types.Typ[types.Bool]}}
	}
	if w.Info.Types[call.Fun].IsType() {
		return []endpoint{{shape: w.writtenShape(call.Fun)}}
	}
	if fn := containerFunc(w.Info, call); fn != nil && !stdlib.Has(fn, stdlib.DropsElements) {
		return []endpoint{{shape: w.denotes(call.Args[0]).shape}}
	}
	switch edit.BuiltinName(w.Info, call) {
	case "":
	case "make", "new", "append":
		if w.Info.Types[call.Args[0]].IsType() {
			return []endpoint{{shape: w.writtenShape(call.Args[0])}}
		}
		return []endpoint{{shape: w.denotes(call.Args[0]).shape}}
	default:
		return nil
	}
	sig := signatureOf(w.Info, call)
	if sig == nil {
		return nil
	}
	var list []endpoint
	for i := range sig.Results().Len() {
		result := w.denotes(call.Fun).shape.at(sig.Params().Len() + i)
		list = append(list, endpointOf(result, sig.Results().At(i).Type()))
	}
	return list
}

// parameter returns the endpoint that the i'th argument of a call of a function goes to.
func (w *walker) parameter(call *ast.CallExpr, i int) endpoint {
	sig := signatureOf(w.Info, call)
	if sig == nil {
		return endpoint{}
	}
	last := sig.Params().Len() - 1
	param := endpointOf(w.denotes(call.Fun).shape.at(min(i, last)), sig.Params().At(min(i, last)).Type())
	if !sig.Variadic() || i < last {
		return param
	}
	if call.Ellipsis.IsValid() {
		return endpoint{shape: param.shape, typ: param.typ}
	}
	if param.shape == nil {
		return endpointOf(param.slot, elemType(param.typ)) // pinned, and knows why
	}
	return param.element()
}

func (p endpoint) element() endpoint { return endpointOf(p.shape.at(0), elemType(p.typ)) }

// element returns the endpoint of the field or element that s gives in a composite literal.
func (w *walker) element(s edit.Cursor) endpoint {
	var key ast.Expr
	if s.Edge() == edge.KeyValueExpr_Value {
		s = s.Parent()
		key = s.Node().(*ast.KeyValueExpr).Key
	}
	lit := w.denotes(s.Parent().Node().(*ast.CompositeLit))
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
	return endpointOf(w.SlotOf(field), field.Type())
}

// result returns the endpoint of the i'th result of the function that holds s.
func (w *walker) result(s edit.Cursor, i int) endpoint {
	fn, _ := s.Parent().EnclosingFunc()
	v := fn.Signature().Results().At(i)
	return endpointOf(w.SlotOf(v), v.Type())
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

// containerFunc returns the function called if, like len and append, it takes a slice or
// map with any type of element, and does not look at the elements. Otherwise it returns nil.
func containerFunc(info *types.Info, call *ast.CallExpr) *types.Func {
	sel, ok := call.Fun.(*ast.SelectorExpr) // with no type arguments written out
	if !ok || info.Instances[sel.Sel].Type == nil || len(call.Args) == 0 {
		return nil
	}
	_, several := info.TypeOf(call.Args[0]).(*types.Tuple)
	if fn, _ := info.Uses[sel.Sel].(*types.Func); !several && stdlib.Has(fn, stdlib.IgnoresElements) {
		return fn
	}
	return nil
}
