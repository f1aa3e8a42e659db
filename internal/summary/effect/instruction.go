package effect

import (
	"cmp"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// Of returns the effects of one instruction, in the regions of its function.
func (f *Frame) Of(instr ssa.Instruction) *Effects {
	e := new(Effects)
	f.addInstruction(e, instr, Everywhere)
	return e
}

// A recorder adds the accesses to some regions to an Effects.
type recorder struct {
	*Effects
	within Regions
}

func (r recorder) add(list *[]Access, in Regions, places ...Place) {
	for _, place := range places {
		*list = addAccess(*list, Access{in & r.within, place})
	}
}

func (f *Frame) addInstruction(e *Effects, instr ssa.Instruction, within Regions) {
	r := recorder{e, within}
	if mayPanic(instr) {
		e.Flags |= Panics
	}
	switch v := instr.(type) {
	case *ssa.Go:
		e.note(Acts|Syncs|Signals, "starts a goroutine")
		f.addCall(r, v)
	case ssa.CallInstruction:
		f.addCall(r, v)
	case *ssa.Store:
		f.access(r, &e.Writes, v.Addr)
	case *ssa.MapUpdate:
		r.add(&e.Writes, f.Points(v.Map), f.solver.places.entry(v.Map.Type()))
	case *ssa.Lookup:
		r.add(&e.Reads, f.Points(v.X), f.solver.places.entry(v.X.Type()))
	case *ssa.Range:
		r.add(&e.Reads, f.Points(v.X), f.solver.places.entry(v.X.Type()))
		if f.solver.orderMayShow(v) {
			e.Flags |= Shuffles
		}
	case *ssa.UnOp:
		if v.Op == token.ARROW {
			e.note(Acts|Syncs|Signals, "receives from a channel")
		} else if v.Op == token.MUL && !f.readsSettled(v.X) {
			f.access(r, &e.Reads, v.X)
		}
	case *ssa.Convert:
		if isUnsafe(v.X.Type()) || isUnsafe(v.Type()) {
			e.note(Unknown, "uses package unsafe")
		} else {
			r.add(&e.Reads, f.Points(v.X), f.solver.places.behind(v.X.Type())...)
		}
	case *ssa.Index:
		if isGeneric(v.X.Type()) { // it may be a slice
			r.add(&e.Reads, f.Points(v.X), Place{Kind: Element})
		}
	case *ssa.MultiConvert:
		r.add(&e.Reads, f.Points(v.X), Anywhere)
	case *ssa.Send, *ssa.Select:
		e.note(Acts|Syncs|Signals, "uses a channel")
	case *ssa.Panic:
		if v.Pos().IsValid() { // the others are the compiler's checks of iterators
			e.note(Raises, "may panic on purpose, at "+f.solver.pkg.Where(v.Pos()))
		}
	}
}

// readsSettled reports whether addr is in a captured variable that no longer changes.
func (f *Frame) readsSettled(addr ssa.Value) bool {
	captured, ok := ir.Base(addr).(*ssa.FreeVar)
	if !ok {
		return false
	}
	cell := f.solver.pkg.CellOf(captured)
	return cell != nil && cell.Settled
}

func (f *Frame) access(r recorder, list *[]Access, addr ssa.Value) {
	if in := f.Points(addr) & r.within; in != 0 && !f.solver.IsMemoized(addr) {
		if field, ok := addr.(*ssa.FieldAddr); ok && list == &r.Reads && isGeneric(ir.Deref(field.Type())) {
			r.add(list, in, FieldPlace(ir.Field(field))) // see Place.Generic
		} else {
			r.add(list, in, f.PlacesAt(addr)...)
		}
	}
}

// PlacesAt returns the places that a load from addr reads.
func (f *Frame) PlacesAt(addr ssa.Value) []Place {
	at := Place{Kind: Pointee}
	switch addr := addr.(type) {
	case *ssa.FieldAddr:
		at = FieldPlace(ir.Field(addr))
	case *ssa.IndexAddr:
		at = Place{Kind: Element}
	case *ssa.Global:
		at = globalPlace(addr)
	default:
		if cell := f.solver.pkg.CellOf(addr); cell != nil && !cell.Escapes {
			variable := cell.Allocs[0]
			name := ir.VariableName(variable) + " " + f.solver.pkg.Where(variable.Pos())
			at = Place{Kind: Captured, Name: name, Owner: f.solver.pkg.Types.Path()}
		}
	}
	return bounded(f.solver.places.within(nil, at, ir.Deref(addr.Type())))
}

// PunsIn reports whether the body of fn gives one piece of memory two types that places tell apart.
func (s *Solver) PunsIn(fn *ssa.Function) bool {
	for instr := range ir.Instructions(fn) {
		switch v := instr.(type) {
		case *ssa.Convert:
			if isUnsafe(v.X.Type()) && !ir.IsBasic(v.Type(), types.IsInteger) {
				return true
			}
		case *ssa.ChangeType:
			if from := v.X.Type(); ir.Deref(from) != from && isOpaque(ir.Deref(from)) != isOpaque(ir.Deref(v.Type())) {
				return true
			}
		case *ssa.Call:
			if ir.Builtin(v.Common()) == "Slice" {
				return true
			}
		}
	}
	return false
}

func isUnsafe(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Kind() == types.UnsafePointer
}

// mayPanic reports whether the instruction itself, apart from any callee, can panic at run time.
func mayPanic(instr ssa.Instruction) bool {
	switch v := instr.(type) {
	case *ssa.FieldAddr:
		return mayBeNil(v.X)
	case *ssa.Store:
		return mayBeNil(v.Addr)
	case *ssa.UnOp:
		return v.Op == token.MUL && mayBeNil(v.X)
	case *ssa.IndexAddr:
		_, array := ir.Underlying(v.X.Type()).(*types.Pointer)
		return !isWithin(v.Index, v.X, v.Block()) && (!array || !isConst(v.Index) || mayBeNil(v.X))
	case *ssa.Index:
		_, array := ir.Underlying(v.X.Type()).(*types.Array)
		return !array || !isConst(v.Index)
	case *ssa.Slice:
		_, array := ir.Underlying(v.X.Type()).(*types.Pointer)
		return cmp.Or(v.Low, v.High, v.Max) != nil || array && mayBeNil(v.X)
	case *ssa.TypeAssert:
		return !v.CommaOk
	case *ssa.MakeSlice:
		return !isConst(v.Len) || !isConst(v.Cap)
	case *ssa.MakeChan:
		return !isConst(v.Size)
	case *ssa.Lookup:
		m, ok := ir.Underlying(v.X.Type()).(*types.Map)
		return !ok || mayNotCompare(m.Key())
	case *ssa.BinOp:
		return operatorMayPanic(v)
	case ssa.CallInstruction:
		return v.Common().StaticCallee() == nil && ir.Builtin(v.Common()) == ""
	case *ssa.MapUpdate, *ssa.SliceToArrayPointer, *ssa.MultiConvert, *ssa.Send, *ssa.Select, *ssa.Panic:
		return true
	}
	return false
}

// isWithin reports whether an index counts up from zero, and has been found to be below the length of a slice on the way to b.
func isWithin(index, slice ssa.Value, b *ssa.BasicBlock) bool {
	counter, ok := ir.Counter(index).(*ssa.Phi)
	if !ok || !ir.IsRangeCounter(counter) || !slices.Contains(counter.Edges, index) {
		return false
	}
	return slices.ContainsFunc(ir.Branches(b), func(branch ir.Branch) bool {
		test, ok := branch.If.Cond.(*ssa.BinOp)
		if !ok || !branch.Taken || test.Op != token.LSS || test.X != index {
			return false
		}
		length, ok := test.Y.(*ssa.Call)
		return ok && ir.Builtin(length.Common()) == "len" && length.Call.Args[0] == slice
	})
}

func operatorMayPanic(v *ssa.BinOp) bool {
	switch v.Op {
	case token.QUO, token.REM:
		// A variable that SSA has found to be zero is a constant too.
		divisor, ok := v.Y.(*ssa.Const)
		mayBeZero := !ok || divisor.Value == nil || constant.Sign(divisor.Value) == 0
		return mayBeZero && !ir.IsBasic(v.Type(), types.IsFloat|types.IsComplex)
	case token.SHL, token.SHR:
		count, ok := v.Y.(*ssa.Const)
		mayBeNegative := !ok || count.Value == nil || constant.Sign(count.Value) < 0
		return mayBeNegative && !ir.IsBasic(v.Y.Type(), types.IsUnsigned)
	case token.EQL, token.NEQ:
		return !isConst(v.X) && !isConst(v.Y) && mayNotCompare(v.X.Type())
	}
	return false
}

// mayNotCompare reports whether values of type t can hold one that == panics on.
func mayNotCompare(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Array:
		return mayNotCompare(t.Elem())
	case *types.Struct:
		for field := range t.Fields() {
			if mayNotCompare(field.Type()) {
				return true
			}
		}
	}
	return types.IsInterface(t)
}

func mayBeNil(addr ssa.Value) bool {
	switch addr := addr.(type) {
	case *ssa.Alloc, *ssa.Global, *ssa.FieldAddr, *ssa.IndexAddr:
		return false
	case *ssa.FreeVar:
		return addr.Parent().Parent() == nil // a method value's receiver
	}
	return true
}

func isConst(v ssa.Value) bool {
	_, ok := v.(*ssa.Const)
	return ok
}
