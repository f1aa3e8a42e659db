package rewrite

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/types/typeutil"
)

// An exposure is a way for a program to notice the types of a value's parts at run time.
type exposure int

const (
	compared  exposure = iota // with ==, or as a key: sees fields, but not through pointers
	handedOut                 // in another package's interface: may be compared, or asked for more methods
	printed                   // by fmt: sees everything, unless the value formats itself
	reflected                 // sees everything
)

var exposureText = [...]string{
	compared:  "is compared or used as a key",
	handedOut: "goes into an interface of another package",
	printed:   "is printed",
	reflected: "may be printed, encoded, converted or reflected on",
}

// escapes follows types into interfaces and type parameters, by type alone.
// It ties methods to the interface methods that they implement, and pins what is exposed.
type escapes struct {
	g       *graph
	holds   map[token.Pos][]types.Type // what an interface or type parameter may stand for
	boxed   typeutil.Map               // by type, a *typeutil.Map of the interfaces that it was put in
	pending []func()                   // work that needs all of the above
	done    [reflected + 1]typeutil.Map
	methods map[string][]*types.Func // those in view, by Id
}

func newEscapes(g *graph) *escapes {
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
		return x.g.prog.canon(t.Obj().Pos())
	}
	return token.NoPos
}

func isTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// convert notes that the value at ctx, of one type, is made a value of another. Either may be unknown.
func (x *escapes) convert(ctx site, from, to types.Type) {
	pos := ctx.node().Pos()
	switch {
	case from == nil || to != nil && types.Identical(from, to):
	case to == nil || isTypeParam(to):
		x.expose(from, reflected, pos)
	case types.IsInterface(to) && to.Underlying().(*types.Interface).Empty():
		x.expose(from, ctx.exposureAsArgument(), pos)
	case types.IsInterface(to):
		x.box(from, to, pos)
	case isStructOrUnsafe(from) && isStructOrUnsafe(to) || isTypeParam(from):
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
func (x *escapes) meetInterface(ctx site, t types.Type) {
	var other ast.Expr
	switch n := ctx.parent().node().(type) {
	case *ast.BinaryExpr:
		if other = n.X; other == ctx.node() {
			other = n.Y
		}
	case *ast.CaseClause:
		if stmt, ok := ctx.parent().parent().parent().node().(*ast.SwitchStmt); ok {
			other = stmt.Tag
		}
	case *ast.IndexExpr:
		other = n.X
	case *ast.KeyValueExpr:
		other = ctx.parent().parent().node().(ast.Expr)
	case *ast.CallExpr:
		other = n.Args[0]
	}
	if other == nil || ctx.info.TypeOf(other) == nil {
		return
	}
	to := ctx.info.TypeOf(other)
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
	if named, ok := types.Unalias(iface).(*types.Named); !ok || !x.g.owns(named.Obj()) {
		x.expose(t, handedOut, pos)
	}
}

// implement ties the methods of t to those of an interface.
func (x *escapes) implement(t, iface types.Type, pos token.Pos) {
	for want := range iface.Underlying().(*types.Interface).Methods() {
		if have, _, _ := types.LookupFieldOrMethod(t, true, want.Pkg(), want.Name()); have != nil {
			if have, ok := have.(*types.Func); ok {
				x.tieMethods(have, want, pos)
			}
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
	if !types.IsInterface(to) || isTypeParam(to) {
		x.implement(to, from, pos)
		return
	}
	if to.Underlying().(*types.Interface).Empty() {
		x.expose(from, reflected, pos)
		return
	}
	x.holds[x.key(to)] = append(x.holds[x.key(to)], from)
	if named, ok := types.Unalias(to).(*types.Named); !ok || !x.g.owns(named.Obj()) {
		x.expose(from, handedOut, pos)
	}
	x.tieByName(to, pos)
}

// tieByName ties an interface that any type may turn out to implement to all methods that could serve.
func (x *escapes) tieByName(iface types.Type, pos token.Pos) {
	x.later(func() {
		for want := range iface.Underlying().(*types.Interface).Methods() {
			if want.Exported() {
				x.g.funcShape(want).pinAll(&reason{why: "types of other packages may have the method " + want.Name(), pos: pos})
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
func (x *escapes) noteInterface(s site) {
	iface, ok := s.typ().(*types.Interface)
	if !ok {
		return
	}
	for method := range iface.ExplicitMethods() {
		x.noteMethod(method)
	}
	for embedded := range iface.EmbeddedTypes() {
		if types.IsInterface(embedded) {
			x.implement(iface, embedded, s.node().Pos()) // methods that overlap
		}
	}
	if !s.isDefinedType() {
		x.tieByName(iface, s.node().Pos()) // it is the same type as any other that is written alike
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
			if !isPointer(recv) && !types.IsInterface(recv) {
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
			x.g.shapeOf(arg).pinAll(&reason{why: "a constraint needs the type that it is part of", pos: pos})
			x.expose(arg, compared, pos)
		}
		if x.g.owns(generic) {
			x.holds[x.key(param)] = append(x.holds[x.key(param)], arg)
			// A method's receiver declares the parameters anew, and instantiates the type with them.
			if isTypeParam(arg) && x.g.prog.isReceiverParam(arg) {
				x.holds[x.key(arg)] = append(x.holds[x.key(arg)], param)
			}
		} else if !onlyHoldsValues[generic.Pkg().Path()] {
			x.expose(arg, reflected, pos)
		}
	}
}

// isReceiverParam reports whether a type parameter is declared in the receiver of a method.
func (p *Program) isReceiverParam(t types.Type) bool {
	pos := types.Unalias(t).(*types.TypeParam).Obj().Pos()
	f := p.fileAt(pos)
	if f == nil {
		return false
	}
	for _, decl := range f.syntax.Decls {
		if decl, ok := decl.(*ast.FuncDecl); ok && decl.Recv != nil && contains(decl.Recv, pos) {
			return true
		}
	}
	return false
}

// onlyHoldsValues lists packages whose generic code looks at a value no further than its constraint says.
var onlyHoldsValues = map[string]bool{
	lazyPath: true, lazyPath + "/stream": true,
	"cmp": true, "errors": true, "iter": true, "maps": true, "slices": true, "sync": true, "sync/atomic": true, "weak": true,
}

// expose pins, once all conversions are known, the slots that the code at pos could notice in t.
func (x *escapes) expose(t types.Type, how exposure, pos token.Pos) {
	if _, isBasic := t.(*types.Basic); t == nil || isBasic {
		return
	}
	x.later(func() {
		name := types.TypeString(t, func(*types.Package) string { return "" })
		x.pinExposed(t, how, &reason{why: "a value of type " + name + " " + exposureText[how], pos: pos})
	})
}

func (x *escapes) pinExposed(t types.Type, how exposure, why *reason) {
	if x.done[how].Set(t, true) != nil {
		return
	}
	if how != compared {
		x.pinExportedMethods(t, why)
	}
	if how == printed && formatsItself(t) {
		return
	}
	if types.IsInterface(t) {
		for _, held := range x.holds[x.key(t)] {
			x.pinExposed(held, how, why)
		}
		return
	}
	if how == handedOut {
		x.pinExposed(t, compared, why)
		return
	}
	if elem := thunkElem(t); elem != nil {
		if how != compared {
			x.pinExposed(elem, reflected, why)
		}
		return
	}
	x.pinParts(t, how, why)
}

func (x *escapes) pinParts(t types.Type, how exposure, why *reason) {
	switch u := t.Underlying().(type) {
	case *types.Struct:
		if how == printed {
			how = reflected // fmt cannot call the methods of an unexported field
		}
		for field := range u.Fields() {
			x.g.varSlot(field).pinAll(why)
			x.pinExposed(field.Type(), how, why)
		}
	case *types.Signature:
		if how == reflected {
			x.g.shapeOf(t).pinAll(why)
		}
	case interface{ Elem() types.Type }:
		if _, isArray := u.(*types.Array); how == compared && !isArray {
			return
		}
		x.g.shapeOf(t).pinAll(why)
		x.pinExposed(u.Elem(), how, why)
		if m, ok := u.(*types.Map); ok {
			x.pinExposed(m.Key(), how, why)
		}
	}
}

func (x *escapes) pinExportedMethods(t types.Type, why *reason) {
	for sel := range types.NewMethodSet(t).Methods() {
		if fn := sel.Obj().(*types.Func); fn.Exported() && x.g.owns(fn) {
			x.g.funcShape(fn).pinAll(&reason{why: "the method " + fn.Name() + " may be looked for at run time: " + why.why, pos: why.pos, wider: why.wider})
		}
	}
}

// formatsItself reports whether fmt prints t by calling a method.
func formatsItself(t types.Type) bool {
	methods := types.NewMethodSet(t)
	for _, name := range []string{"Error", "String"} {
		if sel := methods.Lookup(nil, name); sel != nil {
			sig := sel.Type().(*types.Signature)
			if sig.Params().Len() == 0 && sig.Results().Len() == 1 && types.Identical(sig.Results().At(0).Type(), types.Typ[types.String]) {
				return true
			}
		}
	}
	return false
}

var formatVerb = regexp.MustCompile(`%[^a-zA-Z%]*[a-zA-Z%]`)

// exposureAsArgument says what may become of a value that is made an empty interface at s.
func (s site) exposureAsArgument() exposure {
	if s.cur.ParentEdgeKind() != edge.CallExpr_Args {
		return reflected
	}
	call := s.parent().node().(*ast.CallExpr)
	fn, ok := typeutil.Callee(s.info, call).(*types.Func)
	if !ok || fn.Pkg() == nil {
		return reflected
	}
	switch path := fn.Pkg().Path(); {
	case path == "errors" && fn.Name() == "As":
		return compared
	case path != "fmt" && path != "log" && path != "testing", strings.Contains(strings.ToLower(fn.Name()), "scan"):
		return reflected
	case !strings.HasSuffix(fn.Name(), "f"):
		return printed
	}
	first := fn.Signature().Params().Len() - 1
	if first < 1 || len(call.Args) <= first || s.info.Types[call.Args[first-1]].Value == nil {
		return reflected
	}
	format := constant.StringVal(s.info.Types[call.Args[first-1]].Value)
	verbs := slices.DeleteFunc(formatVerb.FindAllString(format, -1), func(verb string) bool { return strings.HasSuffix(verb, "%") })
	i := s.cur.ParentEdgeIndex() - first
	if i < 0 || i >= len(verbs) || strings.ContainsAny(strings.Join(verbs, ""), "*[#") || !strings.ContainsAny(verbs[i], "vsqwT") {
		return reflected
	}
	return printed
}
