package effect

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// constants lists the memory whose accesses are no effect at all.
type constants struct {
	// changing are the package variables that are more than tables: after
	// their initializer, something may write to them or to what they hold.
	changing map[*ssa.Global]bool
	memoized map[slot]*cache
	// plainOnces are the calls of Do that do the same whoever comes first.
	plainOnces map[ssa.Instruction]bool
}

func (s *Solver) findConstants() *constants {
	if s.constants != nil {
		return s.constants
	}
	s.constants = &constants{changing: map[*ssa.Global]bool{}}
	var operands []*ssa.Value
	var onces []*ssa.Call
	for _, fn := range s.pkg.Funcs {
		for instr := range ir.Instructions(fn) {
			if call, ok := instr.(*ssa.Call); ok && ir.PrimOf(call.Common()) == thunkapi.OnceDo {
				onces = append(onces, call)
			}
			operands = instr.Operands(operands[:0])
			for _, operand := range operands {
				global, ok := (*operand).(*ssa.Global)
				if ok && !s.constants.changing[global] && !s.keepsConstant(instr, global) {
					s.constants.changing[global] = true
				}
			}
		}
	}
	if len(onces) > 0 {
		s.constants.plainOnces = s.findPlainOnces(onces)
		s.constants.memoized = s.findMemoized(onces)
	}
	return s.constants
}

// isConstant reports whether a package variable, and all that it holds, never changes.
func (s *Solver) isConstant(global *ssa.Global) bool {
	obj := global.Object()
	if obj == nil || obj.Pkg() == nil {
		return false
	}
	if !s.pkg.Holds(obj.Pkg()) { // such as io.EOF and base64.StdEncoding
		t := ir.Deref(global.Type())
		fixed := stdlib.TypeHas(t, stdlib.Immutable) && !stdlib.TypeHas(t, stdlib.Reassigned)
		return stdlib.IsStd(obj.Pkg().Path()) && (ir.IsError(t) || fixed)
	}
	return !s.pkg.Open(obj) && !s.findConstants().changing[global]
}

func (s *Solver) keepsConstant(instr ssa.Instruction, global *ssa.Global) bool {
	store, ok := instr.(*ssa.Store)
	if ok && store.Addr == global && s.pkg.IsInitializer(instr.Parent()) {
		return s.isLiteral(store.Val)
	}
	return s.onlyReads(instr, global)
}

// isLiteral reports whether v points only to memory that nothing else points to.
func (s *Solver) isLiteral(v ssa.Value) bool {
	if !s.places.hasPointers(v.Type()) || isConst(v) {
		return true
	}
	switch v := v.(type) {
	case *ssa.Slice:
		_, literal := v.X.(*ssa.Alloc)
		return literal && !s.places.hasPointers(ir.Elem(v.Type()))
	case *ssa.MakeMap:
		m, ok := v.Type().Underlying().(*types.Map)
		return ok && !s.places.hasPointers(m.Key()) && !s.places.hasPointers(m.Elem())
	case *ssa.Call:
		lib := ir.Described(v.Common()) // such as regexp.MustCompile
		return lib != nil && lib.Fresh && ir.All(v.Call.Args, func(arg ssa.Value) bool { return ir.All(operands(arg), s.isFixed) })
	}
	return false
}

// isFixed reports whether v leads to nothing that changes, as an error does that only has a text.
func (s *Solver) isFixed(v ssa.Value) bool {
	global, ok := ir.Loaded(v).(*ssa.Global)
	if !ok || !ir.IsError(v.Type()) {
		return !s.isPointing(v)
	}
	if !s.pkg.Holds(global.Pkg.Pkg) {
		return stdlib.IsStd(global.Pkg.Pkg.Path())
	}
	return ir.All(s.pkg.Users(global), func(user ssa.Instruction) bool {
		store, stores := user.(*ssa.Store)
		if !stores {
			return true
		}
		made, ok := store.Val.(*ssa.Call)
		return ok && ir.Described(made.Common()) != nil && !slices.ContainsFunc(made.Call.Args, s.isPointing)
	})
}

// onlyReads reports whether instr neither writes through v nor lets it go.
func (s *Solver) onlyReads(instr ssa.Instruction, v ssa.Value) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp:
		return true
	case *ssa.Call:
		if name := ir.Builtin(instr.Common()); name != "" {
			return name == "len" || name == "cap"
		}
		lib := ir.Described(instr.Common())
		return lib != nil && changesNothing(lib) && (!s.isPointing(instr) || lib.Setting != "" && instr.Call.Args[0] == v)
	case *ssa.Store:
		// The initializer fills in arrays and structs where they are.
		return instr.Val != v && s.pkg.IsInitializer(instr.Parent()) && s.isLiteral(instr.Val)
	case *ssa.UnOp:
		if instr.Op != token.MUL {
			return false
		}
	case *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Field, *ssa.Index, *ssa.Lookup,
		*ssa.Range, *ssa.Next, *ssa.Extract, *ssa.Slice:
	default:
		return false
	}
	part := instr.(ssa.Value)
	if _, isRange := part.(*ssa.Range); !isRange && (ir.IsError(part.Type()) || !s.places.hasPointers(part.Type())) {
		return true
	}
	return ir.All(ir.Users(part), func(user ssa.Instruction) bool { return s.onlyReads(user, part) })
}

func changesNothing(lib *stdlib.Func) bool {
	return lib.World == stdlib.Apart && lib.Writes == nil && lib.Invokes == nil && !lib.Decodes && !lib.HandsOver
}

func (s *Solver) isPointing(v ssa.Value) bool { return s.places.hasPointers(v.Type()) }
