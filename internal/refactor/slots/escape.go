package slots

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// escapes follows types into interfaces and type parameters, by type alone.
// It ties methods to the interface methods that they implement, and pins what is exposed.
type escapes struct {
	g       *Graph
	holds   map[token.Pos][]types.Type // what an interface or type parameter may stand for
	boxed   typeutil.Map               // by type, a *typeutil.Map of the interfaces that it was put in
	pending []func()                   // work that needs all of the above
	done    [reflected + 1]typeutil.Map
	methods map[string][]*types.Func // those in view, by Id
}

func newEscapes(g *Graph) *escapes {
	return &escapes{g: g, holds: map[token.Pos][]types.Type{}, methods: map[string][]*types.Func{}}
}

func (x *escapes) later(work func()) { x.pending = append(x.pending, work) }

func (x *escapes) settle() {
	for _, work := range x.pending {
		work()
	}
	x.pending = nil
}

// key identifies an interface or a type parameter. Interfaces with no name share one key.
func (x *escapes) key(t types.Type) token.Pos {
	if t, ok := types.Unalias(t).(interface{ Obj() *types.TypeName }); ok {
		return x.g.Prog.Canonical(t.Obj().Pos())
	}
	return token.NoPos
}

// convert notes that the value at ctx, of one type, is made a value of another. Either may be unknown.
func (x *escapes) convert(ctx edit.Cursor, from, to types.Type) {
	pos := ctx.Pos()
	switch {
	case from == nil || to != nil && types.Identical(from, to):
	case to == nil || edit.IsTypeParam(to):
		x.expose(from, reflected, pos)
	case types.IsInterface(to) && to.Underlying().(*types.Interface).Empty():
		x.expose(from, exposureAsArgument(ctx), pos)
	case types.IsInterface(to):
		x.box(from, to, pos)
	case isStructOrUnsafe(from) && isStructOrUnsafe(to) || edit.IsTypeParam(from):
		x.expose(from, reflected, pos)
		x.expose(to, reflected, pos)
	}
}

func isStructOrUnsafe(t types.Type) bool {
	switch u := t.Underlying().(type) {
	case *types.Struct, *types.Pointer:
		return true
	case *types.Basic:
		return u.Kind() == types.UnsafePointer
	}
	return false
}

// meetInterface notes the conversion that lies in comparing the value at ctx with an interface.
func (x *escapes) meetInterface(ctx edit.Cursor, t types.Type) {
	var other ast.Expr
	switch n := ctx.Parent().Node().(type) {
	case *ast.BinaryExpr:
		if other = n.X; other == ctx.Node() {
			other = n.Y
		}
	case *ast.CaseClause:
		if stmt, ok := ctx.Parent().Parent().Parent().Node().(*ast.SwitchStmt); ok {
			other = stmt.Tag
		}
	case *ast.IndexExpr:
		other = n.X
	case *ast.KeyValueExpr:
		other = ctx.Parent().Parent().Node().(ast.Expr)
	case *ast.CallExpr:
		other = n.Args[0]
	}
	if other == nil || ctx.Info.TypeOf(other) == nil {
		return
	}
	to := ctx.Info.TypeOf(other)
	if m, ok := to.Underlying().(*types.Map); ok {
		to = m.Key()
	}
	if types.IsInterface(to) {
		x.convert(ctx, t, to)
	}
}

// box notes that a value of type t is put in an interface that has methods.
func (x *escapes) box(t, iface types.Type, pos token.Pos) {
	seen, _ := x.boxed.At(t).(*typeutil.Map)
	if seen == nil {
		seen = new(typeutil.Map)
		x.boxed.Set(t, seen)
	}
	if seen.Set(iface, true) != nil {
		return
	}
	x.holds[x.key(iface)] = append(x.holds[x.key(iface)], t)
	x.implement(t, iface, pos)
	if x.isForeign(iface) {
		x.expose(t, handedOut, pos)
	}
}

// isForeign reports whether code out of view may declare an interface.
func (x *escapes) isForeign(iface types.Type) bool {
	named, ok := types.Unalias(iface).(*types.Named)
	return !ok || !x.g.owns(named.Obj())
}

// implement ties the methods of t to those of an interface.
func (x *escapes) implement(t, iface types.Type, pos token.Pos) {
	for want := range iface.Underlying().(*types.Interface).Methods() {
		found, _, _ := types.LookupFieldOrMethod(t, true, want.Pkg(), want.Name())
		if have, ok := found.(*types.Func); ok {
			x.tieMethods(have, want, pos)
		}
	}
}

func (x *escapes) tieMethods(a, b *types.Func, pos token.Pos) {
	if a.Origin() != b.Origin() && (x.g.owns(a) || x.g.owns(b)) {
		unify(x.g.funcShape(a), x.g.funcShape(b), pos)
	}
}

// assert notes a type assertion, or a case of a type switch.
func (x *escapes) assert(from, to types.Type, pos token.Pos) {
	if !types.IsInterface(to) || edit.IsTypeParam(to) {
		x.implement(to, from, pos)
		return
	}
	if to.Underlying().(*types.Interface).Empty() {
		x.expose(from, reflected, pos)
		return
	}
	x.holds[x.key(to)] = append(x.holds[x.key(to)], from)
	if x.isForeign(to) {
		x.expose(from, handedOut, pos)
	}
	x.tieByName(to, pos)
}

// tieByName ties an interface that any type may turn out to implement to all methods that could serve.
func (x *escapes) tieByName(iface types.Type, pos token.Pos) {
	x.later(func() {
		for want := range iface.Underlying().(*types.Interface).Methods() {
			if want.Exported() {
				why := "types of other packages may have the method " + want.Name()
				x.g.funcShape(want).pinAll(&pin{why: why, pos: pos})
			}
			for _, have := range x.methods[want.Id()] {
				a, b := have.Signature(), want.Signature()
				if a.Params().Len() == b.Params().Len() && a.Results().Len() == b.Results().Len() {
					x.tieMethods(have, want, pos)
				}
			}
		}
	})
}

func (x *escapes) noteMethod(fn *types.Func) { x.methods[fn.Id()] = append(x.methods[fn.Id()], fn) }

// noteInterface handles the interface type written at s.
func (x *escapes) noteInterface(s edit.Cursor) {
	iface, ok := s.Type().(*types.Interface)
	if !ok {
		return
	}
	for method := range iface.ExplicitMethods() {
		x.noteMethod(method)
	}
	for embedded := range iface.EmbeddedTypes() {
		if types.IsInterface(embedded) {
			x.implement(iface, embedded, s.Pos()) // methods that overlap
		}
	}
	if !isDefinedType(s) {
		x.tieByName(iface, s.Pos()) // it is the same type as any other that is written alike
	}
}

// noteType ties a named interface to its implementations, even those never put in it.
func (x *escapes) noteType(obj *types.TypeName) {
	iface, ok := obj.Type().Underlying().(*types.Interface)
	if !ok || iface.NumMethods() == 0 {
		return
	}
	x.later(func() {
		for _, method := range x.methods[iface.Method(0).Id()] {
			recv := method.Signature().Recv().Type()
			if !edit.IsPointer(recv) && !types.IsInterface(recv) {
				recv = types.NewPointer(recv)
			}
			if types.Implements(recv, iface) {
				x.implement(recv, iface, obj.Pos())
			}
		}
	})
}

// instantiate notes the type arguments given to a generic function or type.
func (x *escapes) instantiate(generic types.Object, args *types.TypeList, pos token.Pos) {
	params := generic.Type().(interface{ TypeParams() *types.TypeParamList }).TypeParams()
	for i := range min(args.Len(), params.Len()) {
		arg, param := args.At(i), params.At(i)
		constraint := param.Underlying().(*types.Interface)
		x.implement(arg, param, pos)
		if !constraint.IsMethodSet() {
			x.g.shapeOf(arg).pinAll(&pin{why: "a constraint needs the type that it is part of", pos: pos})
			x.expose(arg, compared, pos)
		}
		if x.g.owns(generic) {
			x.holds[x.key(param)] = append(x.holds[x.key(param)], arg)
			// A method's receiver declares the parameters anew, and instantiates the type with them.
			if edit.IsTypeParam(arg) && isReceiverParam(x.g.Prog, arg) {
				x.holds[x.key(arg)] = append(x.holds[x.key(arg)], param)
			}
		} else if !onlyHoldsValues(generic) {
			x.expose(arg, reflected, pos)
		}
	}
}

// isReceiverParam reports whether a type parameter is declared in the receiver of a method.
func isReceiverParam(p *edit.Program, t types.Type) bool {
	pos := types.Unalias(t).(*types.TypeParam).Obj().Pos()
	if p.FileAt(pos) == nil {
		return false
	}
	decl, ok := p.CursorAt(pos).TopDecl().Node().(*ast.FuncDecl)
	return ok && decl.Recv != nil && edit.Contains(decl.Recv, pos)
}

// onlyHoldsValues reports whether a generic function or type looks at a value no further than its constraint says.
func onlyHoldsValues(generic types.Object) bool {
	path := generic.Pkg().Path()
	return path == thunkapi.LazyPath || path == thunkapi.LazyPath+"/stream" || stdlib.ObjectHas(generic, stdlib.HoldsValues)
}
