package demand

import (
	"go/types"
	"iter"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// This file says what a lazy position is.

// inBodyOf begins the last step of a way that ends in a thunk.
const inBodyOf = "used in the body of "

// Delayed returns the way by which a function becomes the body of a thunk, or
// nil if it does not, or if that thunk is forced at once.
func (s *Solver) Delayed(fn *ssa.Function) []Step {
	takesData := len(fn.Params) > 1 || len(fn.Params) == 1 && !stdlib.IsContext(fn.Params[0].Type())
	if takesData || s.pending[fn] {
		return nil
	}
	if obj := fn.Object(); obj != nil && fn.Synthetic == "" && s.Pkg.Open(obj) {
		return nil
	}
	s.pending[fn] = true
	defer delete(s.pending, fn)
	w := s.newWalk(fn.Parent())
	values := s.Pkg.Values(fn)
	for _, value := range values {
		w.follow(value, "")
	}
	if w.fate.OnlyLazy() {
		return w.fate.Lazy
	}
	if handsBack(fn) && !s.Usage(values[0]).Always {
		return s.step(fn.Pos(), "handed back by a function that may never be called")
	}
	return nil
}

// runsLazily reports whether fn is the body of a thunk, or is called from one.
// What it stores is computed on demand already.
func (s *Solver) runsLazily(fn *ssa.Function, depth int) bool {
	isLazy := func(call ssa.CallInstruction) bool { return s.runsLazily(call.Parent(), depth+1) }
	return s.Delayed(fn) != nil ||
		depth < limits.LazyCallerDepth && slices.ContainsFunc(s.CallGraph.Callers(fn), isLazy)
}

// handsBack recognizes func() T { return x }, a thunk in all but name.
func handsBack(fn *ssa.Function) bool {
	const loadBoxReturn = 3
	supplies := len(fn.Params) == 0 && fn.Signature.Results().Len() == 1
	if fn.Parent() == nil || !supplies || len(fn.FreeVars) != 1 || len(fn.Blocks) != 1 {
		return false
	}
	ret, ok := ir.Last(fn.Blocks[0]).(*ssa.Return)
	return ok && len(fn.Blocks[0].Instrs) <= loadBoxReturn && ir.Loaded(ir.Unboxed(ret.Results[0])) == fn.FreeVars[0]
}

// fateOfArgument returns the fate, in the callee, of a part of a call's i'th argument.
func (s *Solver) fateOfArgument(call *ssa.Call, i int, path Path) Fate {
	var fate Fate
	switch prim := ir.PrimOf(call.Common()); {
	case prim == thunkapi.Ready:
		fate.Lazy = s.step(call.Pos(), "wrapped by lazy.Ready, which may never be forced")
	case prim == thunkapi.OnceDo && i == 1:
		fate.Lazy = s.step(call.Pos(), inBodyOf+"a sync.Once")
	case prim.Delays() && prim != thunkapi.OnceDo:
		fate.Lazy = s.step(call.Pos(), inBodyOf+s.CallGraph.Declared(ir.StaticObject(call.Common())).Name())
	case prim != thunkapi.None:
		return Fate{Strict: true}
	default:
		targets := s.Likely(call.Common())
		if fate = s.fateInAll(targets, i, path); fate.Lazy != nil {
			fate.Lazy = s.step(call.Pos(), "passed to "+targets.Callees[0].Name(), fate.Lazy...)
		}
	}
	if fate.Lazy != nil && s.isRunAtOnce(call) {
		return Fate{Strict: true}
	}
	return fate
}

// isRunAtOnce reports whether v is laziness that its own function undoes on every ordinary path.
func (s *Solver) isRunAtOnce(v ssa.Value) bool {
	if sig, ok := v.Type().Underlying().(*types.Signature); ok {
		return sig.Params().Len() == 0 && s.Usage(v).Always
	}
	if thunkapi.IsThunk(v.Type()) {
		return s.Usage(v).Always || s.isChained(v) || slices.ContainsFunc(ir.Users(v), func(user ssa.Instruction) bool {
			box, ok := user.(*ssa.MakeInterface)
			return ok && s.isHandedOn(box)
		})
	}
	return isFormatterInterface(v.Type()) && s.isHandedOn(v)
}

// isChained reports whether v is only the result of the body of a lazy.Chain, which forces it.
func (s *Solver) isChained(v ssa.Value) bool {
	users := ir.Users(v)
	if len(users) != 1 || users[0] != ir.Last(users[0].Block()) {
		return false
	}
	return slices.ContainsFunc(s.Pkg.Values(v.Parent()), func(body ssa.Value) bool {
		return slices.ContainsFunc(s.Pkg.Users(body), func(user ssa.Instruction) bool {
			call, ok := user.(*ssa.Call)
			return ok && ir.PrimOf(call.Common()) == thunkapi.Chain
		})
	})
}

// lazyArgument returns the way to a lazy position, if that is all that a callee does with an argument.
func (s *Solver) lazyArgument(call *ssa.Call, i int) []Step {
	if fate := s.fateOfArgument(call, i, ""); fate.OnlyLazy() && fate.returns == nil && fate.callbacks == nil {
		return fate.Lazy
	}
	return nil
}

// lazyField returns the way to a lazy position, if the given part of a field
// reaches only such positions, whichever struct it is in.
func (s *Solver) lazyField(field *types.Var, path Path) []Step {
	key := fieldPart{field, path}
	if steps, known := s.lazyFields[key]; known || s.Pkg.Open(field) {
		return steps
	}
	s.lazyFields[key] = nil
	w := s.newWalk(nil)
	for _, selection := range s.Pkg.Selections(field) {
		part := path
		if _, isAddr := selection.(*ssa.FieldAddr); isAddr {
			part = pointee + path
		}
		for _, user := range ir.Users(selection) {
			w.visitAnywhere(selection, part, user)
		}
	}
	if w.fate.OnlyLazy() && (ir.IsFunc(field.Type()) || !s.IsPrinted(field)) {
		s.lazyFields[key] = w.fate.Lazy
	}
	return s.lazyFields[key]
}

type fieldPart struct {
	field *types.Var
	path  Path
}

// IsPrinted reports whether a struct with the field may be read by reflection.
func (s *Solver) IsPrinted(field *types.Var) bool {
	return slices.ContainsFunc(s.Pkg.Boxes(), func(box *ssa.MakeInterface) bool {
		return box.Type().Underlying().(*types.Interface).Empty() && holdsField(box.X.Type(), field, 0)
	})
}

func holdsField(t types.Type, field *types.Var, depth int) bool {
	if depth > limits.PrintedFieldDepth {
		return false
	}
	if elem := ir.Elem(t); elem != nil {
		return holdsField(elem, field, depth+1)
	}
	if fn, ok := t.Underlying().(*types.Signature); ok { // a template may call it
		return slices.ContainsFunc(slices.Collect(fn.Results().Variables()), func(v *types.Var) bool { return holdsField(v.Type(), field, depth+1) })
	}
	if fields, ok := t.Underlying().(*types.Struct); ok {
		for f := range fields.Fields() {
			if f.Origin() == field || holdsField(f.Type(), field, depth+1) {
				return true
			}
		}
	}
	return false
}

// isLazyFormatter reports whether t is a struct or function type that exists
// only to be printed, as a Stringer or a slog.LogValuer.
func isLazyFormatter(t types.Type) bool {
	named, ok := types.Unalias(ir.Deref(t)).(*types.Named)
	if !ok || named.NumMethods() == 0 {
		return false
	}
	_, isStruct := named.Underlying().(*types.Struct)
	return (isStruct || ir.IsFunc(named)) && onlyFormat(named.Methods())
}

func isFormatterInterface(t types.Type) bool {
	iface, ok := t.Underlying().(*types.Interface)
	return ok && onlyFormat(iface.Methods())
}

// onlyFormat reports whether all the methods are for printing. An error is more than something to print.
func onlyFormat(methods iter.Seq[*types.Func]) bool {
	for method := range methods {
		if names.WordsError(method.Name()) || !slices.Contains(stdlib.FormattingMethods, method.Name()) {
			return false
		}
	}
	return true
}

// lazyFormatter returns the way to a lazy position, if box makes a lazy
// Stringer whose formatting methods alone read the part at path.
func (s *Solver) lazyFormatter(box *ssa.MakeInterface, path Path) []Step {
	t := box.X.Type()
	if !isLazyFormatter(t) || !isFormatterInterface(box.Type()) || s.isHandedOn(box) {
		return nil
	}
	named := types.Unalias(ir.Deref(t)).(*types.Named)
	method := named.Obj().Name() + "." + named.Method(0).Name()
	steps := s.step(s.Pkg.Pos(box), "kept for "+method+", which runs only if it is printed")
	fields, isStruct := named.Underlying().(*types.Struct)
	if !isStruct {
		return steps
	}
	path, _ = path.after(pointee)
	for field := range fields.Fields() {
		if _, ok := path.after(fieldStep(field)); ok && s.onlyFormattersRead(field.Origin()) {
			return steps
		}
	}
	return nil
}

func (s *Solver) onlyFormattersRead(field *types.Var) bool {
	read := false
	for _, selection := range s.Pkg.Selections(field) {
		fn := selection.Parent()
		if fn.Signature.Recv() != nil && slices.Contains(stdlib.FormattingMethods, fn.Name()) {
			read = true
		} else if !ir.All(ir.Users(selection), func(user ssa.Instruction) bool {
			store, ok := user.(*ssa.Store)
			return ok && store.Addr == selection
		}) {
			return false
		}
	}
	return read && !s.Pkg.Open(field)
}

// isHandedOn reports whether a Stringer goes straight into a call, which will
// print it. If that is a disabled logger's, the finding is eagerarg's to make.
func (s *Solver) isHandedOn(v ssa.Value) bool {
	return slices.ContainsFunc(ir.Users(v), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.Call:
			return true
		case *ssa.ChangeInterface:
			return s.isHandedOn(user)
		case *ssa.Store:
			array, ok := ir.Base(user.Addr).(*ssa.Alloc)
			return ok && ir.KindOf(array) == ir.VariadicArgs && !isAppended(array)
		}
		return false
	})
}

func isAppended(varargs *ssa.Alloc) bool {
	for _, user := range ir.Users(varargs) {
		if slice, ok := user.(*ssa.Slice); ok && len(ir.Users(slice)) == 1 {
			call, ok := ir.Users(slice)[0].(*ssa.Call)
			return ok && ir.Builtin(call.Common()) == "append"
		}
	}
	return false
}

// Delays reports whether all that a call does with its i'th argument is to use it in the body of a thunk.
func (s *Solver) Delays(call *ssa.Call, i int) bool {
	if !s.hasLazyPositions() {
		return false
	}
	fate := s.fateInAll(s.Likely(call.Common()), i, "")
	return fate.OnlyLazy() && strings.HasPrefix(fate.Lazy[len(fate.Lazy)-1].Text, inBodyOf)
}
