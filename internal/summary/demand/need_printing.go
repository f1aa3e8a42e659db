package demand

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// A Printing says that a function only hands a parameter of type any, or the elements of a variadic one, to
// fmt, and does so before it returns or not at all. One of its fields is set. The zero Printing says nothing.
type Printing struct {
	Format OptionalParam // the parameter that has the verbs
	Verb   string
}

func (s *Solver) printingOf(p param) (all Printing) {
	for _, user := range ir.Users(p.value()) {
		own := s.printingBy(user, p)
		if own == (Printing{}) || all != (Printing{}) && own != all {
			return Printing{}
		}
		all = own
	}
	return all
}

// printingBy returns how one use of a parameter prints it.
func (s *Solver) printingBy(user ssa.Instruction, p param) Printing {
	switch user := user.(type) {
	case *ssa.Store:
		return s.printingOfOperand(user, p)
	case *ssa.Call:
		args := ir.Args(user.Common())
		i := slices.Index(args, ssa.Value(p.value()))
		if i < 0 || slices.Contains(args[i+1:], args[i]) {
			return Printing{}
		}
		inner := s.printingIn(user, i, p)
		if at, ok := inner.Format.Index(); ok {
			format, _ := withoutPlainText(args[at]).(*ssa.Parameter)
			return Printing{Format: paramAt(slices.Index(p.fn.Params, format))}
		}
		return inner
	}
	return Printing{}
}

// printingOfOperand returns how a parameter is printed that is stored as one of the operands of a variadic call.
func (s *Solver) printingOfOperand(store *ssa.Store, p param) Printing {
	element, _ := store.Addr.(*ssa.IndexAddr)
	if element == nil || !types.IsInterface(p.value().Type()) {
		return Printing{}
	}
	list, _ := element.X.(*ssa.Alloc)
	if list == nil || ir.KindOf(list) != ir.VariadicArgs {
		return Printing{}
	}
	users := ir.Users(list)
	call, _ := ir.Users(users[slices.IndexFunc(users, is[*ssa.Slice])].(ssa.Value))[0].(*ssa.Call)
	if call == nil {
		return Printing{}
	}
	args := ir.Args(call.Common())
	inner := s.printingIn(call, len(args)-1, p)
	if at, ok := inner.Format.Index(); ok {
		if format, ok := args[at].(*ssa.Const); ok {
			return Printing{Verb: stdlib.Verb(constant.StringVal(format.Value), int(element.Index.(*ssa.Const).Int64()))}
		}
		return Printing{}
	}
	return inner
}

// printingIn returns how a call, in the function of p, prints its i'th argument.
func (s *Solver) printingIn(call *ssa.Call, i int, p param) Printing {
	fn := ir.StaticObject(call.Common())
	if ir.Builtin(call.Common()) != "" {
		return Printing{}
	}
	if !stdlib.Has(fn, stdlib.PrintsOperands) {
		return s.NeedIn(call.Common(), i).Printing
	}
	// Errorf may keep an operand. Print spaces them by their types. And nothing is saved if they are printed in any case.
	lib, params := stdlib.Lookup(fn), fn.Signature().Params()
	isOperands := fn.Signature().Variadic() && i == len(call.Call.Args)-1
	switch {
	case !isOperands || lib == nil || !lib.Formats || lib.Fails || s.Uses(p.value(), Locally).Skip == nil:
	case params.Len() > 1 && params.At(params.Len()-2).Name() == "format":
		return Printing{Format: paramAt(i - 1)}
	case strings.HasSuffix(fn.Name(), "ln"):
		return Printing{Verb: "%v"}
	}
	return Printing{}
}

// withoutPlainText strips the constants with no verb that are put around a format.
func withoutPlainText(format ssa.Value) ssa.Value {
	isPlain := func(v ssa.Value) bool {
		c, ok := v.(*ssa.Const)
		return ok && !strings.Contains(constant.StringVal(c.Value), "%")
	}
	if sum, ok := format.(*ssa.BinOp); ok && sum.Op == token.ADD {
		if isPlain(sum.X) {
			return withoutPlainText(sum.Y)
		} else if isPlain(sum.Y) {
			return withoutPlainText(sum.X)
		}
	}
	return format
}
