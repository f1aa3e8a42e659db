package plan

import (
	"go/ast"
	"go/token"
	"go/types"
	"path"
	"strings"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// A term is code, with what the code around it needs to know.
type term struct {
	guard.Code
	// param is, for an argument, the type that the callee takes it at.
	param    types.Type
	constant bool
	// loose means that it has its type only from its place in the call, as 1 and 1<<n may.
	loose bool
	// outer is, for an embedded field, the struct that promotes its fields and methods.
	outer *term
	// hidden is, for an embedded field, the reason why it cannot be named itself.
	hidden error
	callee *types.Func
}

// A writer turns expressions over the values of a chain into code that is valid where the chain stands.
type writer struct {
	*Planner
	*chain
	// known has, by key, the expressions that the probe has computed.
	known map[string]term
	depth int
	// givesValue means that the new code has to supply the results of the call.
	givesValue bool
	// home, if not nil, is the other package in which the code will stand.
	home *types.Package
}

func (w *writer) mayName(obj types.Object) bool {
	return w.home != nil && obj.Pkg() == w.home || w.Planner.mayName(obj)
}

func (p *Planner) newWriter(c *chain) *writer {
	return &writer{Planner: p, chain: c, known: map[string]term{}}
}

// write returns the code of e. want, if not nil, is the type that its place takes.
func (w *writer) write(e cond.Expr, want types.Type) (term, error) {
	t, err := w.writeBase(e, want)
	if err == nil {
		err = t.hidden
	}
	if err != nil && t.hidden != nil {
		if asked, ok := w.bySibling(e.Normal()); ok {
			return asked, nil
		}
	}
	return t, err
}

// writeBase is like write, for the operand of a selection, which may be an embedded field that has no name here.
func (w *writer) writeBase(e cond.Expr, want types.Type) (term, error) {
	if t, ok := w.known[e.Key()]; ok {
		return t, nil
	}
	if w.depth++; w.depth > limits.GuardDepth {
		return term{}, noGuard.Because("its test is too involved")
	}
	defer func() { w.depth-- }()
	t, err := w.direct(e, want)
	_, several := t.Type.(*types.Tuple)
	isCommaOK := e.Index > 0 && (e.Op == cond.Entry || e.Op == cond.Assert)
	if err == nil && (several || isCommaOK) {
		err = noGuard.Because("its test needs several lookups")
	}
	if err == nil {
		return t, nil
	}
	if asked, ok := w.bySibling(e.Normal()); ok {
		return asked, nil
	}
	if e.Body != nil {
		if t, bodyErr := w.writeBase(*e.Body, want); bodyErr == nil {
			return t, nil
		}
	}
	return term{}, err
}

func (w *writer) cannotTell(what string) error {
	return noGuard.Because("%s tests %s, and no function that can be called here tells the same", w.own.name(), what)
}

// direct writes the operator at the top of e as it is.
func (w *writer) direct(e cond.Expr, want types.Type) (term, error) {
	if e.Memoized {
		return term{}, w.cannotTell("what a sync.Once fills")
	}
	switch e.Op {
	case cond.Arg:
		if e.Index < len(w.values) && w.values[e.Index].Type != nil {
			return w.values[e.Index], nil
		}
	case cond.Const:
		return w.constant(e, want)
	case cond.Global:
		return w.global(e)
	case cond.Captured:
		v, _ := w.lookup(e.Name, w.own.expr.Pos()).(*types.Var)
		if v != nil && v.Parent() != v.Pkg().Scope() && !e.Locked && w.IR.Fset.PositionFor(v.Pos(), false).Offset == e.Index {
			return term{Code: guard.Local(v)}, nil
		}
		return term{}, w.cannotTell(e.Name)
	case cond.Select:
		return w.selection(e)
	case cond.Func, cond.Method:
		return w.call(e)
	case cond.Binary:
		return w.binary(e)
	case cond.Entry:
		return w.entry(e)
	case cond.Not, cond.Len, cond.Addr, cond.Deref, cond.Convert, cond.Box, cond.Assert:
		return w.unary(e, want)
	}
	return term{}, w.cannotTell("a value of its own")
}

func (w *writer) constant(e cond.Expr, want types.Type) (term, error) {
	// The number of an operand is good only within its own call.
	if i, isOperand := e.Operand(); isOperand && len(w.links) == 1 {
		return w.values[i], nil
	}
	if e.Name != "" {
		if t, err := w.global(e); err == nil || e.Varies || e.Value == "true" || e.Value == "false" {
			t.constant = true
			return t, err
		}
	}
	if e.Varies {
		return term{}, w.cannotTell("a constant that differs between builds")
	}
	if want != nil && (e.Value == cond.Zero || e.Value == "nil") {
		return term{Code: guard.Zero(want), constant: true}, nil
	} else if e.Value == cond.Zero {
		return term{}, w.cannotTell("a zero value")
	}
	if named, ok := types.Unalias(want).(*types.Named); ok && named.Obj().Pkg() != nil {
		scope := named.Obj().Pkg().Scope()
		for _, name := range scope.Names() {
			if c, ok := scope.Lookup(name).(*types.Const); ok && w.mayName(c) && c.Type() == named && c.Val().ExactString() == e.Value {
				return term{Code: guard.Member(c.Pkg(), name, named), constant: true}, nil
			}
		}
	}
	return term{Code: guard.Literal(e.Value), constant: true}, nil
}

// packageMember returns what Pkg.Name is. The object is nil for a package of
// which only a part is in view: the callee's own code, or its declaration, vouches for it.
func (w *writer) packageMember(e cond.Expr) (term, types.Object, error) {
	pkg := ir.Dependency(w.IR.Types, e.Pkg)
	if pkg == nil {
		pkg = types.NewPackage(e.Pkg, path.Base(e.Pkg))
	}
	obj := pkg.Scope().Lookup(e.Name)
	switch {
	case obj != nil && w.mayName(obj):
		return term{Code: guard.Member(pkg, e.Name, obj.Type())}, obj, nil
	case obj == nil && ast.IsExported(e.Name) && pkg != w.IR.Types && !w.imports(pkg):
		return term{Code: guard.Member(pkg, e.Name, nil)}, nil, nil
	}
	return term{}, nil, w.cannotTell(pkg.Name() + "." + e.Name)
}

func (w *writer) imports(pkg *types.Package) bool {
	for _, imported := range w.IR.Types.Imports() {
		if imported == pkg {
			return true
		}
	}
	return false
}

func (w *writer) global(e cond.Expr) (term, error) {
	t, obj, err := w.packageMember(e)
	_, t.constant = obj.(*types.Const)
	place := effect.Place{Kind: effect.Global, Name: e.Name, Owner: e.Pkg}
	if err == nil && e.Locked && !t.constant && w.Safety.MayChange(place) {
		return term{}, w.underLock(e.Name)
	}
	return t, err
}

func (w *writer) underLock(name string) error { return w.cannotTell(name + " under a lock") }

// member writes x.Name, by the shortest way through embedded fields.
func (w *writer) member(x term, e cond.Expr) (term, types.Object, error) {
	x = x.typed()
	if x.Type == nil {
		if !ast.IsExported(e.Name) {
			return term{}, nil, w.cannotTell(e.Name)
		}
		return term{Code: x.Select(e.Name, nil)}, nil, nil
	}
	pkg := ir.Dependency(w.IR.Types, e.Pkg)
	obj, _, _ := types.LookupFieldOrMethod(x.Type, true, pkg, e.Name)
	if obj == nil {
		return term{}, nil, w.cannotTell(e.Name)
	}
	for x.outer != nil {
		if promoted, _, _ := types.LookupFieldOrMethod(x.outer.Type, true, pkg, e.Name); promoted != obj {
			break
		}
		x = *x.outer
	}
	t := term{Code: x.Select(e.Name, obj.Type()), hidden: x.hidden}
	if !w.mayName(obj) {
		t.hidden = w.cannotTell(e.Name)
	}
	if field, ok := obj.(*types.Var); ok && field.Embedded() {
		t.outer = &x
		return t, obj, nil
	}
	return t, obj, t.hidden
}

func (w *writer) selection(e cond.Expr) (term, error) {
	x, err := w.writeBase(e.Args[0], nil)
	if err != nil {
		return term{}, err
	}
	// Nobody would reach into a library so: log.NewEntry(l).Logger.Level. A declared guard, whose fields have no package, may.
	if isCall(e.Args[0]) && e.Pkg != "" && e.Pkg != w.IR.Types.Path() {
		return term{}, w.cannotTell(e.Name + " in the result of " + e.Args[0].Name)
	}
	t, obj, err := w.member(x, e)
	if err == nil && e.Locked && !w.isConstantField(obj) {
		return term{}, w.underLock(e.Name)
	}
	return t, err
}

func (w *writer) isConstantField(obj types.Object) bool {
	field, ok := obj.(*types.Var)
	return ok && ir.IsBasic(field.Type(), types.IsConstType) && !w.Safety.MayChange(effect.FieldPlace(field.Origin()))
}

// asParameter returns an argument with the type that its callee sees, but for a constant that can take that from its new place.
func (t term) asParameter() term {
	if t.constant && t.param != nil && !types.IsInterface(t.param) {
		return t
	}
	return t.typed()
}

// typed returns an argument with the type that its callee sees, wherever it stands.
func (t term) typed() term {
	if t.param == nil || types.Identical(t.param, t.Type) && !t.loose {
		return t
	}
	return term{Code: t.Convert(t.param), constant: t.constant && !types.IsInterface(t.param)}
}

// converted returns a value with the type that the callee converts it to, if it does: see [cond.Expr.As].
func (w *writer) converted(t term, as string) (term, error) {
	if t = t.typed(); as == "" || t.Type != nil && types.Unalias(t.Type).String() == as {
		return t, nil
	}
	obj := types.Universe.Lookup(as)
	if dot := strings.LastIndex(as, "."); dot >= 0 {
		_, obj, _ = w.packageMember(cond.Expr{Pkg: as[:dot], Name: as[dot+1:]})
	}
	if _, isType := obj.(*types.TypeName); !isType || t.hidden != nil || t.Type == nil || !types.ConvertibleTo(t.Type, obj.Type()) {
		return term{}, w.cannotTell("a value of another type")
	}
	return term{Code: t.Convert(obj.Type())}, nil
}

// boxed writes the operand of a Box. A constant must keep its type, which an interface does not give it.
func (w *writer) boxed(box cond.Expr) (term, error) {
	t, err := w.write(box.Args[0], nil)
	if err != nil {
		return t, err
	}
	if !t.constant || t.param != nil {
		return w.converted(t, box.Args[0].As)
	}
	if t.Type != nil && types.Default(t.Type).String() == box.Value {
		return t, nil
	}
	basic, ok := types.Universe.Lookup(box.Value).(*types.TypeName)
	switch {
	case !ok:
		return term{}, w.cannotTell("a constant of its own type")
	case t.Type == nil && (box.Value == "string" || box.Value == "int" || box.Value == "bool"):
		return t, nil
	}
	return term{Code: t.Convert(basic.Type())}, nil
}

func (w *writer) call(e cond.Expr) (term, error) {
	var fun term
	var obj types.Object
	var err error
	args := e.Args
	if e.Op == cond.Func {
		fun, obj, err = w.packageMember(e)
	} else if fun, err = w.writeBase(args[0], nil); err == nil {
		if fun, err = w.converted(fun, args[0].As); err == nil {
			fun, obj, err = w.member(fun, e)
		}
		args = args[1:]
	}
	if err != nil {
		return term{}, err
	}
	if e.Locked {
		return term{}, w.underLock(e.Name)
	}
	callee, _ := obj.(*types.Func)
	if obj != nil && (callee == nil || callee.Signature().Params().Len() != len(args) || callee.Signature().TypeParams().Len() > 0) {
		return term{}, w.cannotTell(e.Name)
	}
	var codes []guard.Code
	for i, arg := range args {
		var want types.Type
		if callee != nil {
			want = callee.Signature().Params().At(i).Type()
		}
		t, err := w.assignable(arg, want)
		if err != nil {
			return term{}, err
		}
		codes = append(codes, t.Code)
	}
	return term{Code: fun.Call(resultOf(callee), codes...), callee: callee}, nil
}

func resultOf(fn *types.Func) types.Type {
	switch {
	case fn == nil:
		return nil
	case fn.Signature().Results().Len() == 1:
		return fn.Signature().Results().At(0).Type()
	}
	return fn.Signature().Results()
}

// assignable writes e for a place of type want, if that is known.
func (w *writer) assignable(e cond.Expr, want types.Type) (term, error) {
	if _, probed := w.known[e.Key()]; e.Op == cond.Box && want != nil && types.IsInterface(want) && !probed {
		return w.boxed(e)
	}
	t, err := w.write(e, want)
	if err != nil || want == nil || t.Type == nil {
		return t, err
	}
	if t.param != nil && !types.Identical(t.param, want) {
		t = t.typed()
	}
	switch {
	case types.AssignableTo(t.Type, want):
	case types.Identical(t.Type.Underlying(), want.Underlying()) || t.constant && types.ConvertibleTo(t.Type, want):
		t = term{Code: t.Convert(want)}
	case types.Identical(types.NewPointer(t.Type), want) && (e.Op == cond.Select || e.Op == cond.Global):
		t = term{Code: t.Unary(token.AND, want)}
	default:
		err = w.cannotTell("a value of another type")
	}
	return t, err
}

func (w *writer) binary(e cond.Expr) (term, error) {
	// The arguments may settle one side of && or ||, as in level >= PanicLevel || enabled(level).
	for i, side := range e.Args {
		if side = side.Normal(); e.Is("&&") && side.IsConst("true") || e.Is("||") && side.IsConst("false") {
			return w.write(e.Args[1-i], nil)
		}
	}
	// A constant or a conversion takes its type from the other side.
	first := 0
	if op := e.Args[0].Op; op == cond.Const && e.Args[0].Index == 0 || op == cond.Convert {
		first = 1
	}
	var sides [2]term
	var want types.Type
	for _, i := range []int{first, 1 - first} {
		t, err := w.write(e.Args[i], want)
		if err != nil {
			return term{}, err
		}
		sides[i], want = t, t.asParameter().Type
	}
	x, y := sides[0], sides[1]
	op := operators[e.Name]
	mirror, compares := mirrors[op]
	// Constants are exact, and take their type from around them. The callee's numbers wrap round at their own size.
	isShift, isLogical := op == token.SHL || op == token.SHR, op == token.LAND || op == token.LOR
	if x.constant && !compares && !isLogical && (y.constant || isShift) {
		return term{}, w.cannotTell("a number that it works out")
	}
	if x.constant && y.constant && compares {
		if isFloat := func(t term) bool { return t.param != nil && ir.IsBasic(t.param, types.IsFloat|types.IsComplex) }; isFloat(x) || isFloat(y) {
			return term{}, w.cannotTell("numbers that it rounds")
		}
	}
	if !compareAsTheyAre(x, y) {
		x, y = x.asParameter(), y.asParameter()
	}
	typesMustAgree := x.Type != nil && y.Type != nil && !isShift
	if typesMustAgree && !types.AssignableTo(x.Type, y.Type) && !types.AssignableTo(y.Type, x.Type) {
		if !types.ConvertibleTo(y.Type, x.Type) {
			return term{}, w.cannotTell("a value of another type")
		}
		y = term{Code: y.Convert(x.Type)}
	}
	result := x.Type
	if result == nil {
		result = y.Type
	}
	if compares {
		if result = types.Typ[types.Bool]; x.constant && !y.constant {
			x, y, op = y, x, mirror
		}
	}
	return term{Code: x.Binary(op, y.Code, result)}, nil
}

// compareAsTheyAre reports whether two arguments are equal just when the interface values that hold them are.
func compareAsTheyAre(x, y term) bool {
	isBoxed := func(t term) bool { return t.param != nil && types.IsInterface(t.param) }
	return isBoxed(x) && isBoxed(y) && types.Identical(x.Type, y.Type) && ir.IsBasic(x.Type, types.IsConstType)
}

var mirrors = map[token.Token]token.Token{
	token.EQL: token.EQL, token.NEQ: token.NEQ,
	token.LSS: token.GTR, token.GTR: token.LSS, token.LEQ: token.GEQ, token.GEQ: token.LEQ,
}

var operators = func() map[string]token.Token {
	byName := map[string]token.Token{}
	for op := token.ADD; op <= token.GEQ; op++ {
		byName[op.String()] = op
	}
	return byName
}()

func (w *writer) entry(e cond.Expr) (term, error) {
	m, err := w.write(e.Args[0], nil)
	if err != nil {
		return term{}, err
	}
	if m.Type == nil || e.Locked {
		return term{}, w.underLock("a map")
	}
	t, ok := ir.Underlying(m.Type).(*types.Map)
	if !ok {
		return term{}, w.cannotTell("a map")
	}
	key, err := w.assignable(e.Args[1], t.Key())
	return term{Code: m.Index(key.Code, t.Elem())}, err
}

func (w *writer) unary(e cond.Expr, want types.Type) (term, error) {
	x, err := w.write(e.Args[0], nil)
	if err != nil {
		return term{}, err
	}
	if e.Op == cond.Len { // which a conversion does not change
		if x.Type == types.Typ[types.UntypedNil] {
			return term{}, w.cannotTell("the length of nil")
		}
		return term{Code: guard.Literal("len").Call(types.Typ[types.Int], x.Code), constant: x.constant}, nil
	}
	switch x = x.asParameter(); {
	case e.Op == cond.Not:
		return term{Code: x.Not()}, nil
	case e.Op == cond.Convert:
		if to := types.Universe.Lookup(e.Name).Type(); want == nil || !types.Identical(want.Underlying(), to) {
			want = to
		}
		return term{Code: x.Convert(want), constant: x.constant}, nil
	case x.Type == nil:
	case e.Op == cond.Addr:
		return term{Code: x.Unary(token.AND, types.NewPointer(x.Type))}, nil
	case e.Op == cond.Deref && !e.Locked && ir.Deref(x.Type) != x.Type:
		return term{Code: x.Unary(token.MUL, ir.Deref(x.Type))}, nil
	case e.Op == cond.Assert && e.Index == 0 && want != nil && w.isAssertedType(e, want):
		return term{Code: x.Assert(want)}, nil
	}
	return term{}, w.cannotTell("a value of its own")
}

// isAssertedType reports whether a type assertion is to t, which is the type of the callee's first result.
func (w *writer) isAssertedType(e cond.Expr, t types.Type) bool {
	callee := ir.CalledObject(w.own.call.Common())
	return callee != nil && types.TypeString(callee.Signature().Results().At(0).Type(), nil) == e.Name &&
		types.Identical(t, w.own.call.Call.Signature().Results().At(0).Type())
}
