package safety

import (
	"cmp"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// mutations is what the code in view may change. A thunk can be forced
// at any time, so what it reads must be in none of it.
type mutations struct {
	places []effect.Place
	// addressed are the fields and elements to which there may be plain pointers.
	addressed map[effect.Place]bool
	// flags are those of all the calls, and of the functions themselves.
	flags effect.Flags
	// opensErrors means that an error may be edited in place, or told from an equal one.
	opensErrors bool
	// editsConstants means that it assigns through a pointer, such as a *time.Location, that summaries take to be constant.
	editsConstants bool
	// lendsErrors means that another package, which may do that, is given an interface.
	lendsErrors bool
}

func (m *mutations) add(places ...effect.Place) {
	for _, place := range places {
		if !slices.Contains(m.places, place) {
			m.places = append(m.places, place)
		}
	}
}

func (c *Checker) index() *mutations {
	if c.mutations != nil {
		return c.mutations
	}
	m := &mutations{addressed: map[effect.Place]bool{}}
	c.mutations = m
	for _, obj := range c.pkg.Info.Defs {
		if field, ok := obj.(*types.Var); ok && field.Embedded() { // the wrapper of a promoted method takes its address
			m.addressed[effect.FieldPlace(field)] = true
		}
	}
	for _, fn := range c.pkg.Funcs {
		c.pkg.Try(fn, func() { c.indexFunc(m, fn) })
		if c.pkg.Skipped(fn) && !c.pkg.IsInitializer(fn) {
			m.add(effect.Anywhere)
		}
	}
	return m
}

func (c *Checker) indexFunc(m *mutations, fn *ssa.Function) {
	if c.effects.PunsIn(fn) {
		m.flags |= effect.Puns
	}
	frame := c.effects.Frame(fn)
	for instr := range ir.Instructions(fn) {
		indexGlobals(m, instr)
		switch v := instr.(type) {
		case *ssa.IndexAddr:
			if isHandedOut(v) {
				m.addressed[effect.Place{Kind: effect.Element}] = true
			}
			continue
		case *ssa.FieldAddr:
			if isHandedOut(v) {
				m.addressed[effect.FieldPlace(ir.Field(v))] = true
			}
			// See effect.Place.Generic.
			if _, generic := ir.Field(v).Type().(*types.TypeParam); generic && !isOnlyRead(v) && c.isShared(frame, v, frame.Points(v)) {
				m.add(effect.FieldPlace(ir.Field(v)))
			}
			continue
		case ssa.CallInstruction:
			c.indexCall(m, v)
		case *ssa.TypeAssert:
			m.opensErrors = m.opensErrors || !types.IsInterface(v.AssertedType) && ir.Method(v.AssertedType, nil, "Error") != nil
			continue
		case *ssa.BinOp:
			m.opensErrors = m.opensErrors || mayBeFreshError(v.X) && mayBeFreshError(v.Y)
			continue
		case *ssa.Store:
			m.editsConstants = m.editsConstants || stdlib.TypeHas(v.Addr.Type(), stdlib.Immutable)
			// Variables are initialized ahead of the code that refers to them.
			if _, global := ir.Base(v.Addr).(*ssa.Global); global && c.pkg.IsInitializer(fn) {
				continue
			}
		case *ssa.MapUpdate:
			m.opensErrors = m.opensErrors || mayBeFreshError(v.Key)
		default:
			continue
		}
		for _, write := range frame.Of(instr).Writes {
			if !slices.Contains(m.places, write.Place) && c.isShared(frame, instr, write.In) {
				m.add(write.Place)
			}
		}
	}
}

// indexCall records what a call tells of the package as a whole.
func (c *Checker) indexCall(m *mutations, instr ssa.CallInstruction) {
	call := instr.Common()
	if ir.PrimOf(call) == thunkapi.Peek || call.IsInvoke() && call.Method.Name() == "Peek" && len(call.Args) == 0 {
		m.flags |= effect.Peeks
	}
	callee := ir.StaticObject(call)
	comparesErrors := stdlib.Has(callee, stdlib.ComparesErrors) && !ir.IsSentinel(call.Args[1])
	m.opensErrors = m.opensErrors || comparesErrors || libraryMayCompareErrors(call) || stdlib.Has(callee, stdlib.OpensErrors)
	targets := c.callGraph.Targets(call)
	outside := targets.Unknown
	for _, callee := range targets.Callees {
		if callee.Func == nil && ir.PrimOf(call) == thunkapi.None {
			m.flags |= c.effects.Of(callee).Flags
			outside = outside || callee.Library() == nil || callee.Object.Pkg() != nil && callee.Object.Pkg().Path() == "reflect"
		}
	}
	if outside { // it may take the address of an element, and hand that back
		m.addressed[effect.Place{Kind: effect.Element}] = true
		m.lendsErrors = m.lendsErrors || slices.ContainsFunc(call.Args, func(arg ssa.Value) bool {
			return types.IsInterface(cmp.Or(ir.Elem(arg.Type()), arg.Type()))
		})
	}
}

// indexGlobals records the package variables whose address an instruction uses as a pointer.
func indexGlobals(m *mutations, instr ssa.Instruction) {
	var buffer [8]*ssa.Value
	for _, operand := range instr.Operands(buffer[:0]) {
		if global, ok := (*operand).(*ssa.Global); ok && handsOut(instr, global) {
			m.addressed[effect.Place{Kind: effect.Global, Name: global.Name(), Owner: global.Pkg.Pkg.Path()}] = true
		}
	}
}

// isHandedOut reports whether an address is used as a pointer, and not only to load and store.
func isHandedOut(addr ssa.Value) bool {
	return slices.ContainsFunc(ir.Users(addr), func(user ssa.Instruction) bool { return handsOut(user, addr) })
}

func handsOut(user ssa.Instruction, addr ssa.Value) bool {
	switch user := user.(type) {
	case *ssa.UnOp, *ssa.FieldAddr, *ssa.IndexAddr:
		return false
	case *ssa.Store:
		return user.Val == addr
	}
	return true
}

func isOnlyRead(addr ssa.Value) bool {
	return !slices.ContainsFunc(ir.Users(addr), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.UnOp:
			return false
		case *ssa.FieldAddr, *ssa.IndexAddr:
			return !isOnlyRead(user.(ssa.Value))
		}
		return true
	})
}
