package demand

import (
	"fmt"
	"go/types"
	"hash/fnv"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
)

// This file finds what lets a caller do without a guard: the Split and Shape of a [Need].

// A Split says that a function is
//
//	if entry := Open; entry != nil { entry.Write(param...) }
type Split struct {
	Open  cond.Expr
	Write string
}

func (s *Split) equal(other *Split) bool {
	if s == nil || other == nil {
		return s == other
	}
	return s.Write == other.Write && s.Open.Key() == other.Open.Key()
}

func (s *Solver) addTwins(need *Need, p param) {
	variadic := p.fn.Signature.Variadic() && p.index == len(p.fn.Params)-1
	if variadic || types.IsInterface(p.value().Type()) {
		need.Printing = s.printingOf(p)
	}
	if variadic {
		need.Split = s.splitOf(p)
	} else if need.Reason != Unclear || IsSupplier(p.value().Type()) {
		need.Shape = s.shapeOf(p)
	}
}

// IsSupplier reports whether t is func() T.
func IsSupplier(t types.Type) bool {
	sig, ok := t.Underlying().(*types.Signature)
	return ok && sig.Params().Len() == 0 && sig.Results().Len() == 1
}

func (s *Solver) splitOf(p param) *Split {
	fn := p.fn
	calls := slices.Collect(ir.Calls(fn))
	oneTestTwoCalls := len(fn.Blocks) == 3 && len(calls) == 2
	if fn.Signature.Recv() == nil || fn.Signature.Results().Len() > 0 || !oneTestTwoCalls {
		return nil
	}
	open, write := calls[0], calls[1]
	for instr := range ir.Instructions(fn) {
		if instr != open && instr != write && s.matters(instr) {
			return nil
		}
	}
	branches, writer := ir.Branches(write.Block()), ir.StaticObject(write.Common())
	testsEntry := len(branches) == 1 && s.foundBy(branches[0]).IsNilTest() &&
		slices.Contains(ir.Users(open), ssa.Instruction(branches[0].If.Cond.(*ssa.BinOp)))
	passesOn := slices.Equal(write.Call.Args, []ssa.Value{open, p.value()})
	if !testsEntry || !passesOn || writer == nil || !writer.Signature().Variadic() {
		return nil
	}
	opener := s.publicForm(ir.StaticObject(open.Common()))
	if opener == nil || opener.Signature().Variadic() {
		return nil
	}
	opens := cond.Expr{Op: cond.Method, Pkg: opener.Pkg().Path(), Name: opener.Name(), Args: s.ArgExprs(open)}
	if !opens.Expressible() || opens.Mentions(p.index) {
		return nil
	}
	return &Split{opens, writer.Name()}
}

// publicForm returns an exported method that only hands on to method, or else method itself.
func (s *Solver) publicForm(method *types.Func) *types.Func {
	if method == nil || method.Signature().Recv() == nil {
		return nil
	}
	if named, ok := types.Unalias(ir.Deref(method.Signature().Recv().Type())).(*types.Named); ok && !method.Exported() {
		for other := range named.Methods() {
			if fn := s.CallGraph.Declared(other).Func; other.Exported() && fn != nil && onlyCalls(fn, method) {
				return other
			}
		}
	}
	return method
}

// onlyCalls reports whether the body of fn is "return method(its parameters)".
func onlyCalls(fn *ssa.Function, method *types.Func) bool {
	call, isCall := fn.Blocks[0].Instrs[0].(*ssa.Call)
	ret, returns := ir.Last(fn.Blocks[0]).(*ssa.Return)
	returnsCall := isCall && returns && len(fn.Blocks[0].Instrs) == 2 && slices.Equal(ret.Results, []ssa.Value{call})
	return returnsCall && ir.StaticObject(call.Common()) == method && passesParams(call, nil)
}

// passesParams reports whether the arguments of a call are the parameters of
// its caller, in order. The result of supplied stands for the parameter that it calls.
func passesParams(call, supplied *ssa.Call) bool {
	return slices.EqualFunc(call.Call.Args, call.Parent().Params, func(arg ssa.Value, param *ssa.Parameter) bool {
		return arg == param || supplied != nil && arg == supplied && supplied.Call.Value == param
	})
}

// shapeOf returns a hash of the code of a function, in which the one call of a
// func() T parameter stands for a parameter of type T. It is 0 if the function
// may have done something by the time of that call.
func (s *Solver) shapeOf(p param) uint64 {
	fn, v := p.fn, p.value()
	if len(fn.Blocks) > limits.TwinBlocks || fn.Parent() != nil {
		return 0
	}
	if !IsSupplier(v.Type()) {
		return fingerprint(p, nil)
	}
	users := ir.Users(v)
	if len(users) != 1 {
		return 0
	}
	supplied, ok := users[0].(*ssa.Call)
	if !ok || supplied.Call.Value != v || s.Pkg.Graph(fn).Loop(supplied.Block()) != nil {
		return 0
	}
	var effects []ssa.Instruction
	for instr := range ir.Instructions(fn) {
		if instr != supplied && s.matters(instr) {
			if effects = append(effects, instr); s.Pkg.Graph(fn).Reaches(instr, supplied) {
				return 0
			}
		}
	}
	if shape := s.delegatedShape(p, supplied, effects); shape != 0 {
		return shape
	}
	return fingerprint(p, supplied)
}

// delegatedShape recognizes a twin that only calls the plain function, under that function's own guard.
func (s *Solver) delegatedShape(p param, supplied *ssa.Call, effects []ssa.Instruction) uint64 {
	if len(effects) != 1 || p.fn.Signature.Results().Len() > 0 {
		return 0
	}
	call, ok := effects[0].(*ssa.Call)
	if !ok || ir.StaticObject(call.Common()) == nil || !passesParams(call, supplied) {
		return 0
	}
	need := s.NeedIn(call.Common(), p.index)
	guard := cond.Facts(cond.Conjuncts(need.Guard))
	reached := reader{Solver: s, fn: p.fn, given: guard}.live()
	for _, b := range p.fn.Blocks {
		if is[*ssa.Return](ir.Last(b)) && reached.has(b) && !passesThrough(call.Block(), b, reached) {
			return 0
		}
	}
	// The plain function asks again what the twin has asked.
	if !need.Inert || !need.Trust.And(s.trusts.Get(p.fn)).equal(Trust{}) {
		return 0
	}
	return need.Shape
}

// passesThrough reports whether the only live way to end runs through b.
func passesThrough(b, end *ssa.BasicBlock, live liveCode) bool {
	for range len(b.Parent().Blocks) {
		dead := func(pred *ssa.BasicBlock) bool { return !live[edge{pred, end}] }
		preds := slices.DeleteFunc(slices.Clone(end.Preds), dead)
		if end == b || len(preds) != 1 {
			break
		}
		end = preds[0]
	}
	return end == b
}

func fingerprint(p param, supplied *ssa.Call) uint64 {
	labels := map[ssa.Value]string{}
	for i, param := range p.fn.Params {
		labels[param] = fmt.Sprint("$", i)
	}
	for instr := range ir.Instructions(p.fn) {
		if v, ok := instr.(ssa.Value); ok && instr != supplied {
			labels[v] = fmt.Sprint("%", len(labels))
		}
	}
	if supplied != nil {
		labels[supplied] = labels[supplied.Call.Value]
	}
	hash := fnv.New64a()
	write := func(parts ...any) { _, _ = fmt.Fprintln(hash, parts...) } // a hash takes any write
	write(p.index)
	for _, b := range p.fn.Blocks {
		write(b.Index, b.Succs)
		for _, instr := range b.Instrs {
			if instr == supplied {
				continue
			}
			write(fmt.Sprintf("%T", instr), detail(instr))
			for _, operand := range instr.Operands(nil) {
				if name, ok := labels[*operand]; ok {
					write(name)
				} else if c, ok := (*operand).(*ssa.Const); ok && c.Value != nil {
					write(c.Value.ExactString(), c.Type()) // its String is cut short
				} else {
					write(*operand)
				}
			}
		}
	}
	return hash.Sum64()
}

// detail returns what tells an instruction from others of its kind with the same operands.
func detail(instr ssa.Instruction) string {
	text := ""
	switch instr := instr.(type) {
	case *ssa.BinOp:
		text = instr.Op.String()
	case *ssa.UnOp:
		text = instr.Op.String()
	case *ssa.Field, *ssa.FieldAddr:
		text = ir.Field(instr.(ssa.Value)).Name()
	case *ssa.Extract:
		text = fmt.Sprint(instr.Index)
	case *ssa.Select:
		text = instr.String()
	case ssa.CallInstruction:
		if method := instr.Common().Method; method != nil {
			text = method.Name()
		}
	}
	if v, ok := instr.(ssa.Value); ok {
		text += v.Type().String()
	}
	return text
}
