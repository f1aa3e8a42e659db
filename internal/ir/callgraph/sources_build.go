package callgraph

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// This file turns instructions into the edges of a flow.

func (f *flow) build() {
	for _, fn := range f.pkg.Funcs {
		if obj := fn.Object(); obj != nil && fn.Synthetic == "" && (f.pkg.Open(obj) || isLinked(fn)) {
			f.openFunc(fn)
		}
		for instr := range ir.Instructions(fn) {
			f.instruction(instr)
		}
	}
}

// isLinked reports whether C or the linker may call fn by name.
func isLinked(fn *ssa.Function) bool {
	decl, ok := fn.Syntax().(*ast.FuncDecl)
	return ok && decl.Doc != nil && slices.ContainsFunc(decl.Doc.List, func(c *ast.Comment) bool {
		return strings.HasPrefix(c.Text, "//export ") || strings.HasPrefix(c.Text, "//go:linkname ")
	})
}

func (f *flow) instruction(instr ssa.Instruction) {
	switch v := instr.(type) {
	case *ssa.Alloc, *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan, *ssa.BinOp, *ssa.If, *ssa.Jump, *ssa.Range:
	case ssa.CallInstruction:
		f.call(v)
	case *ssa.Return:
		for i, result := range v.Results {
			f.copy(f.value(result), f.result(v.Parent(), i))
		}
	case *ssa.MakeClosure:
		fn := v.Fn.(*ssa.Function)
		f.add(f.value(v), Source{Func: fn})
		for i, binding := range v.Bindings {
			f.copy(f.value(binding), f.value(fn.FreeVars[i]))
		}
	case *ssa.MakeInterface:
		f.escape(f.value(v.X))
		f.add(f.value(v), Source{Type: f.box(v.X.Type())})
	case *ssa.Phi:
		for _, edge := range v.Edges {
			f.copy(f.value(edge), f.value(v))
		}
	case *ssa.Extract:
		f.copy(f.component(v.Tuple, v.Index), f.value(v))
	case *ssa.ChangeType:
		f.convertFields(v.X.Type(), v.Type())
		f.copy(f.value(v.X), f.value(v))
	case *ssa.ChangeInterface:
		f.copy(f.value(v.X), f.value(v))
	default:
		if !f.memory(instr) {
			f.opaque(instr)
		}
	}
}

// memory handles the instructions that put values into containers or take them out.
func (f *flow) memory(instr ssa.Instruction) bool {
	switch v := instr.(type) {
	case *ssa.Store:
		f.copy(f.value(v.Val), f.value(v.Addr))
	case *ssa.Send:
		f.copy(f.value(v.X), f.value(v.Chan))
	case *ssa.MapUpdate:
		f.escape(f.value(v.Key))
		f.copy(f.value(v.Value), f.value(v.Map))
	case *ssa.UnOp:
		if v.Op == token.MUL || v.Op == token.ARROW {
			f.copy(f.value(v.X), f.component(v, 0))
		}
	case *ssa.Lookup:
		f.copy(f.value(v.X), f.component(v, 0))
	case *ssa.Index:
		f.copy(f.value(v.X), f.value(v))
	case *ssa.IndexAddr:
		f.copy(f.value(v.X), f.value(v))
	case *ssa.Slice:
		f.copy(f.value(v.X), f.value(v))
	case *ssa.Next:
		f.lose(f.component(v, 1))
		if elem := f.component(v, 2); elem != nil {
			f.copy(f.value(v.Iter.(*ssa.Range).X), elem)
		}
	case *ssa.Field, *ssa.FieldAddr:
		selection := v.(ssa.Value)
		f.joinUnnamed(ir.Holder(selection).Type())
		f.copy(f.field(ir.Field(selection)), f.value(selection))
	default:
		return false
	}
	return true
}

// joinUnnamed joins the fields of identical struct types that have no name. Such a type
// declares its fields anew each time that it is written, and its values need no conversion.
func (f *flow) joinUnnamed(t types.Type) {
	fields, unnamed := types.Unalias(ir.Deref(t)).(*types.Struct)
	if !unnamed {
		return
	}
	// In generic code the types of the fields are others, so their names must do.
	var key strings.Builder
	for field := range fields.Fields() {
		key.WriteString(field.Id() + " ")
	}
	if first := f.unnamed[key.String()]; first != nil {
		f.joinFields(fields, first)
	} else {
		f.unnamed[key.String()] = fields
	}
}

// opaque lets go of all that an instruction takes and gives.
func (f *flow) opaque(instr ssa.Instruction) {
	for _, operand := range instr.Operands(nil) {
		if *operand != nil {
			f.escape(f.value(*operand))
		}
	}
	if v, ok := instr.(ssa.Value); ok {
		for i := range arity(v) {
			f.lose(f.component(v, i))
		}
	}
}

func arity(v ssa.Value) int {
	if tuple, ok := v.Type().(*types.Tuple); ok {
		return tuple.Len()
	}
	return 1
}

// convertFields joins the fields of two struct types, one converted to the other.
func (f *flow) convertFields(from, to types.Type) {
	a, _ := ir.Deref(from).Underlying().(*types.Struct)
	b, _ := ir.Deref(to).Underlying().(*types.Struct)
	f.joinUnnamed(from)
	f.joinUnnamed(to)
	f.joinFields(a, b)
}

func (f *flow) joinFields(a, b *types.Struct) {
	if a != nil && b != nil && a != b && a.NumFields() == b.NumFields() {
		for i := range a.NumFields() {
			f.copy(f.field(a.Field(i).Origin()), f.field(b.Field(i).Origin()))
			f.joinFields(unnamedIn(a.Field(i).Type()), unnamedIn(b.Field(i).Type()))
		}
	}
}

// box records that t's methods can be called through interfaces, and returns
// the one form of t that sources use.
func (f *flow) box(t types.Type) types.Type {
	if known, ok := f.boxed.At(t).(types.Type); ok {
		return known
	}
	f.boxed.Set(t, t)
	if f.pkg.Closed() { // elsewhere all exported methods are open
		for selection := range f.pkg.SSA.Prog.MethodSets.MethodSet(t).Methods() {
			if selection.Obj().Exported() {
				f.openFunc(f.graph.Declared(selection.Obj().(*types.Func)).Func)
			}
		}
	}
	return t
}

func (f *flow) call(instr ssa.CallInstruction) {
	call := instr.Common()
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		f.builtin(instr, builtin.Name())
		return
	}
	if static := call.StaticCallee(); static != nil {
		for _, arg := range static.TypeArgs() {
			f.box(arg)
			f.box(types.NewPointer(arg))
		}
		f.link(instr, ir.Origin(static))
		return
	}
	callee := f.value(call.Value)
	if callee == nil {
		callee = &node{unknown: true}
	}
	callee.calls = append(callee.calls, instr)
	f.touch(callee)
}

func (f *flow) builtin(instr ssa.CallInstruction, name string) {
	args := instr.Common().Args
	switch name {
	case "len", "cap", "delete", "clear", "close":
	case "copy":
		f.copy(f.value(args[1]), f.value(args[0]))
	case "append", "ssa:wrapnilchk":
		if result := instr.Value(); result != nil {
			for _, arg := range args {
				if n := f.value(arg); n != nil {
					f.copy(n, f.value(result))
				}
			}
		}
	default:
		f.opaque(instr)
	}
}

// resolve links a dynamic call to what its callee is known to be so far.
func (f *flow) resolve(instr ssa.CallInstruction, callee *node) {
	targets := f.graph.targets(instr.Common(), Sources{callee.sources, callee.unknown}, false)
	for _, target := range targets.Callees {
		f.link(instr, target.Func)
	}
	if targets.Unknown {
		f.link(instr, nil)
	}
}

// link connects the arguments and results of a call to those of fn, which is
// nil or has no body if it is not in view.
func (f *flow) link(instr ssa.CallInstruction, fn *ssa.Function) {
	call := instr.Common()
	if call.StaticCallee() == nil {
		if f.linked[link{instr, fn}] {
			return
		}
		f.linked[link{instr, fn}] = true
	}
	args := ir.Args(call)
	if fn == nil || len(fn.Blocks) == 0 || len(fn.Params) != len(args) {
		f.linkOutside(instr)
		return
	}
	for i, arg := range args {
		if i == 0 && call.IsInvoke() {
			f.lose(f.value(fn.Params[0]))
		} else {
			f.copy(f.value(arg), f.value(fn.Params[i]))
		}
	}
	if result := instr.Value(); result != nil {
		for i := range fn.Signature.Results().Len() {
			f.copy(f.result(fn, i), f.component(result, i))
		}
	}
}

func (f *flow) linkOutside(instr ssa.CallInstruction) {
	call := instr.Common()
	for _, arg := range call.Args {
		f.escape(f.value(arg))
	}
	result := instr.Value()
	if result == nil {
		return
	}
	for i := range arity(result) {
		n := f.component(result, i)
		if n != nil && !n.shared && ir.StaticObject(call) != nil && ir.PrimOf(call) != thunkapi.Force {
			f.add(n, Source{Call: result, Index: i})
		} else {
			f.lose(n)
		}
	}
}

// unnamedIn returns the struct type with no name that t is, or is a container of, or nil.
func unnamedIn(t types.Type) *types.Struct {
	switch t := types.Unalias(t).(type) {
	case *types.Struct:
		return t
	case interface{ Elem() types.Type }:
		return unnamedIn(t.Elem())
	}
	return nil
}
