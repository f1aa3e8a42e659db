package slots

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

	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// An exposure is a way for a program to notice the types of a value's parts at run time.
type exposure int

const (
	unnoticed exposure = iota // the value is only moved about
	compared                  // with ==, or as a key: sees fields, but not through pointers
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

// expose pins, once all conversions are known, the slots that the code at pos could notice in t.
func (x *escapes) expose(t types.Type, how exposure, pos token.Pos) {
	if _, isBasic := t.(*types.Basic); t == nil || isBasic || how == unnoticed {
		return
	}
	x.later(func() {
		name := types.TypeString(t, func(*types.Package) string { return "" })
		why := &pin{why: "a value of type " + name + " " + exposureText[how], pos: pos}
		x.pinExposed(t, how, why)
		switch how {
		case compared:
			x.g.watchCompared(t, pos)
		case handedOut, reflected:
			x.g.watch(t, why)
		}
	})
}

func (x *escapes) pinExposed(t types.Type, how exposure, why *pin) {
	if x.done[how].Set(t, true) != nil {
		return
	}
	if how != compared {
		x.pinExportedMethods(t, how, why)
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
	if elem := thunkapi.Elem(t); elem != nil {
		if how != compared {
			x.pinExposed(elem, reflected, why)
		}
		return
	}
	x.pinParts(t, how, why)
}

func (x *escapes) pinParts(t types.Type, how exposure, why *pin) {
	switch u := t.Underlying().(type) {
	case *types.Struct:
		if how == printed {
			how = reflected // fmt cannot call the methods of an unexported field
		}
		for field := range u.Fields() {
			x.g.SlotOf(field).pinAll(why)
			x.pinExposed(field.Type(), how, why)
		}
	case *types.Signature:
		if how == reflected {
			x.g.shapeOf(t).pinAll(why)
			x.pinResults(u, why)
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

// pinResults exposes what a function returns to a caller that uses reflection, as a template does.
func (x *escapes) pinResults(sig *types.Signature, why *pin) {
	for result := range sig.Results().Variables() {
		x.pinExposed(result.Type(), reflected, why)
	}
}

func (x *escapes) pinExportedMethods(t types.Type, how exposure, why *pin) {
	if how == reflected && !edit.IsPointer(t) && !types.IsInterface(t) {
		t = types.NewPointer(t) // reflection can take the address of a field or an element
	}
	for sel := range types.NewMethodSet(t).Methods() {
		if fn := sel.Obj().(*types.Func); fn.Exported() && x.g.owns(fn) {
			lookedFor := *why
			lookedFor.why = "the method " + fn.Name() + " may be looked for at run time: " + why.why
			x.g.funcShape(fn).pinAll(&lookedFor)
			if how == reflected {
				x.pinResults(fn.Origin().Signature(), why) // an instance's results could name ever larger types
			}
		}
	}
}

// formatsItself reports whether fmt prints t by calling a method.
func formatsItself(t types.Type) bool {
	methods := types.NewMethodSet(t)
	for _, name := range []string{"Error", "String"} {
		if sel := methods.Lookup(nil, name); sel != nil {
			sig := sel.Type().(*types.Signature)
			yieldsString := sig.Results().Len() == 1 && types.Identical(sig.Results().At(0).Type(), types.Typ[types.String])
			if yieldsString && sig.Params().Len() == 0 {
				return true
			}
		}
	}
	return false
}

var formatVerb = regexp.MustCompile(`%[^a-zA-Z%]*[a-zA-Z%]`)

// exposureAsArgument says what may become of a value that is made an empty interface at s.
func exposureAsArgument(s edit.Cursor) exposure {
	if s.Edge() != edge.CallExpr_Args {
		return reflected
	}
	call := s.Parent().Node().(*ast.CallExpr)
	if edit.BuiltinName(s.Info, call) == "panic" && !edit.Cached(s.Prog, findRecovers).takesValue {
		return printed
	}
	fn, ok := typeutil.Callee(s.Info, call).(*types.Func)
	if !ok || fn.Pkg() == nil {
		return reflected
	}
	switch {
	case stdlib.Has(fn, stdlib.IgnoresTypes):
		return unnoticed
	case stdlib.Has(fn, stdlib.MatchesTypes):
		return compared
	case !stdlib.Has(fn, stdlib.PrintsOperands), stdlib.Has(fn, stdlib.Fills):
		return reflected
	case !names.TakesFormat(fn.Name()):
		return printed
	}
	first := fn.Signature().Params().Len() - 1
	if first < 1 || len(call.Args) <= first || s.Info.Types[call.Args[first-1]].Value == nil {
		return reflected
	}
	format := constant.StringVal(s.Info.Types[call.Args[first-1]].Value)
	isPercentSign := func(verb string) bool { return strings.HasSuffix(verb, "%") }
	verbs := slices.DeleteFunc(formatVerb.FindAllString(format, -1), isPercentSign)
	i := s.Index() - first
	plain := !strings.ContainsAny(strings.Join(verbs, ""), "*[#") // operands go in order, and none is shown as Go syntax
	if !plain || i < 0 || i >= len(verbs) || !strings.ContainsAny(verbs[i], "vsqwT") {
		return reflected
	}
	return printed
}

// recovers says what the code in view does with panics.
type recovers struct {
	takesValue bool // the result of a recover is used for more than a test against nil
}

func findRecovers(p *edit.Program) recovers {
	for _, f := range p.Files() {
		if f.PkgPath() == thunkapi.LazyPath {
			continue // it only panics again
		}
		for at := range f.Root().Preorder((*ast.CallExpr)(nil)) {
			call := at.Node().(*ast.CallExpr)
			if len(call.Args) > 0 || edit.BuiltinName(f.Info, call) != "recover" || at.IsStatement() {
				continue
			}
			if test, ok := at.Parent().Node().(*ast.BinaryExpr); !ok || !f.Info.Types[test.Y].IsNil() {
				return recovers{takesValue: true}
			}
		}
	}
	return recovers{}
}
