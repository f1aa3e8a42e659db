package safety

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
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
	peeks bool
	// opensErrors means that an error may be edited in place, or told from an equal one.
	opensErrors bool
}

func (m *mutations) add(places ...effect.Place) {
	for _, place := range places {
		if !slices.Contains(m.places, place) {
			m.places = append(m.places, place)
		}
	}
}

// changeLater says whether a read may give something else at a later time.
func (c *Checker) changeLater(reader ssa.Instruction, read effect.Access) finding.Answer {
	fn := reader.Parent()
	frame, graph := c.effects.Frame(fn), c.pkg.Graph(fn)
	for other := range ir.Instructions(fn) {
		switch other.(type) {
		case *ssa.Defer, *ssa.Go:
		case *ssa.Store, *ssa.MapUpdate, *ssa.Call:
			if !graph.ReachesAvoiding(reader, other, birthOf(other)...) {
				continue
			}
		default:
			continue
		}
		doing := c.Of(other)
		doing.Flags &^= effect.Unknown | effect.Syncs // what that code changes is part of MayChange
		if answer := c.overwrites(other, doing, reader, read); answer != finding.Safe {
			return answer
		}
	}
	if read.In&outliving(frame, fn) == 0 {
		return finding.Safe
	}
	return c.change(read.Place)
}

// birthOf returns the allocation that an instruction fills, which gives it another target each time.
func birthOf(instr ssa.Instruction) []ssa.Instruction {
	var target ssa.Value
	switch instr := instr.(type) {
	case *ssa.Store:
		target = instr.Addr
	case *ssa.FieldAddr:
		target = instr
	case *ssa.MapUpdate:
		target = instr.Map
	}
	base := ir.Base(target)
	if slice, ok := base.(*ssa.Slice); ok { // make with a constant size slices a new array
		base = slice.X
	}
	switch made := base.(type) {
	case *ssa.Alloc, *ssa.MakeMap, *ssa.MakeSlice:
		return []ssa.Instruction{made.(ssa.Instruction)}
	}
	return nil
}

// outliving returns the regions that code outside fn may get to change.
func outliving(frame *effect.Frame, fn *ssa.Function) effect.Regions {
	regions := effect.Foreign
	for instr := range ir.Instructions(fn) {
		if ret, ok := instr.(*ssa.Return); ok {
			for _, result := range ret.Results {
				regions |= frame.Points(result)
			}
		}
	}
	return frame.Reach(regions)
}

// MayChange reports whether anything may write to a place, other than to
// initialize memory that nothing else has seen yet.
func (c *Checker) MayChange(place effect.Place) bool { return c.change(place) != finding.Safe }

// change is like MayChange, and tells a write in sight from one that is only feared.
func (c *Checker) change(place effect.Place) finding.Answer {
	answer, known := c.changes[place]
	switch {
	case known:
	case c.isSeenWritten(place):
		answer = finding.Seen
	case c.isOpenToUnseen(place):
		answer = finding.Assumed
	}
	c.changes[place] = answer
	return answer
}

// isOpenToUnseen reports whether code that is out of sight may write to a place.
func (c *Checker) isOpenToUnseen(place effect.Place) bool {
	owner := c.pkg.Member(place.Owner)
	switch {
	case place.Kind == effect.Captured:
		return false
	case c.isPunned(place):
		return true
	case owner != nil && place.Kind == effect.Global:
		pointedTo := c.index().addressed[effect.Place{Kind: place.Kind, Name: place.Name, Owner: place.Owner}]
		return c.pkg.Open(owner.Scope().Lookup(place.Name)) || pointedTo && c.exposure().has(place)
	case place.Kind == effect.Field && c.pkg.Unseen(place.Name):
		return true
	case owner != nil:
		return c.exposure().has(place)
	case !c.pkg.Closed() || c.pkg.HasUnseenFiles() || place.Kind == effect.Global && stdlib.IsStd(place.Owner):
		return true
	}
	isOthers := place.Owner != "" || place == effect.Anywhere
	return isOthers && c.exposure().unknownRuns || c.exposure().has(place)
}

// isPunned reports whether a write of another type may change a place.
func (c *Checker) isPunned(place effect.Place) bool {
	return c.index().flags&effect.Puns != 0 && place.Kind != effect.Captured && !c.isUnaddressed(place)
}

func (c *Checker) isSeenWritten(place effect.Place) bool {
	unaddressed := c.isUnaddressed(place)
	return slices.ContainsFunc(c.index().places, func(written effect.Place) bool {
		byPlainPointer := written.Kind == effect.Pointee && written.Type != ""
		return written.Overlaps(place) && (!unaddressed || !byPlainPointer)
	})
}

// isUnaddressed reports whether no plain pointer can point to a field, an element or a package variable.
func (c *Checker) isUnaddressed(place effect.Place) bool {
	switch {
	case c.index().addressed[effect.Place{Kind: place.Kind, Name: place.Name, Owner: place.Owner}]:
		return false
	case place.Kind == effect.Field || place.Kind == effect.Global:
		return c.pkg.Member(place.Owner) != nil
	}
	return place.Kind == effect.Element && c.pkg.Closed()
}

// indexCall records what a call tells of the package as a whole.
func (c *Checker) indexCall(m *mutations, instr ssa.CallInstruction) {
	call := instr.Common()
	m.peeks = m.peeks || ir.PrimOf(call) == thunkapi.Peek
	callee := ir.StaticObject(call)
	comparesErrors := stdlib.Has(callee, stdlib.ComparesErrors) && !ir.IsSentinel(call.Args[1])
	m.opensErrors = m.opensErrors || comparesErrors || stdlib.Has(callee, stdlib.OpensErrors)
	targets := c.callGraph.Targets(call)
	outside := targets.Unknown
	for _, callee := range targets.Callees {
		if callee.Func == nil && ir.PrimOf(call) == thunkapi.None {
			m.flags |= c.effects.Of(callee).Flags
			outside = outside || callee.Library() == nil
		}
	}
	if outside { // it may take the address of an element, and hand that back
		m.addressed[effect.Place{Kind: effect.Element}] = true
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

func (c *Checker) index() *mutations {
	if c.mutations != nil {
		return c.mutations
	}
	m := &mutations{addressed: map[effect.Place]bool{}}
	c.mutations = m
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
			m.opensErrors = m.opensErrors || ir.IsError(v.X.Type()) && !ir.IsSentinel(v.X) && !ir.IsSentinel(v.Y)
			continue
		case *ssa.Store:
			// Variables are initialized ahead of the code that refers to them.
			if _, global := ir.Base(v.Addr).(*ssa.Global); global && c.pkg.IsInitializer(fn) {
				continue
			}
		case *ssa.MapUpdate:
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

// fillsUnseen reports whether instr initializes an object to which nothing else
// points yet. Regions cannot tell that from the object of a loop's last turn.
func (c *Checker) fillsUnseen(instr ssa.Instruction) bool {
	births := birthOf(instr)
	if births == nil {
		return false
	}
	graph := c.pkg.Graph(instr.Parent())
	var isSeen func(addr ssa.Value) bool
	isSeen = func(addr ssa.Value) bool {
		return slices.ContainsFunc(ir.Users(addr), func(user ssa.Instruction) bool {
			switch user := user.(type) {
			case *ssa.FieldAddr, *ssa.IndexAddr:
				return isSeen(user.(ssa.Value))
			case *ssa.Store:
				if user.Val != addr {
					return false
				}
			}
			return user != instr && graph.ReachesAvoiding(user, instr, births...)
		})
	}
	return !isSeen(births[0].(ssa.Value))
}

// isShared reports whether another function may have seen the regions before instr runs.
func (c *Checker) isShared(frame *effect.Frame, instr ssa.Instruction, regions effect.Regions) bool {
	if regions&effect.Foreign != 0 {
		return true
	}
	if c.fillsUnseen(instr) {
		return false
	}
	graph, births := c.pkg.Graph(instr.Parent()), birthOf(instr)
	for other := range ir.Instructions(instr.Parent()) {
		if shown(frame, other)&regions != 0 && graph.ReachesAvoiding(other, instr, births...) {
			return true
		}
	}
	return false
}

// shown returns the regions that an instruction lets other functions see.
func shown(frame *effect.Frame, instr ssa.Instruction) (regions effect.Regions) {
	switch v := instr.(type) {
	case ssa.CallInstruction:
		call := v.Common()
		if ir.Builtin(call) == "copy" && frame.Points(call.Args[0])&frame.Shared() != 0 {
			return frame.Held(frame.Points(call.Args[1]))
		}
		if ir.Builtin(call) != "" || ir.Described(call) != nil && keepsToItself(frame, v) {
			return 0
		}
		regions = frame.Site(v) | frame.Points(call.Value)
		for _, arg := range call.Args {
			regions |= frame.Points(arg)
		}
	case *ssa.MakeClosure:
		regions = frame.Points(v)
	case *ssa.Send:
		regions = frame.Points(v.X)
	case *ssa.Select:
		for _, state := range v.States {
			if state.Send != nil {
				regions |= frame.Points(state.Send)
			}
		}
	case *ssa.Store:
		if frame.Points(v.Addr)&frame.Shared() != 0 {
			regions = frame.Points(v.Val)
		}
	case *ssa.MapUpdate:
		if frame.Points(v.Map)&frame.Shared() != 0 {
			regions = frame.Points(v.Key) | frame.Points(v.Value)
		}
	}
	return frame.Reach(regions)
}

// keepsToItself reports whether a call of the library runs none of the program's code, and stores in no shared memory.
func keepsToItself(frame *effect.Frame, call ssa.CallInstruction) bool {
	e := frame.Of(call)
	isShared := func(write effect.Access) bool { return write.In&frame.Shared() != 0 }
	return e.Flags&(effect.Unknown|effect.Syncs) == 0 && !slices.ContainsFunc(e.Writes, isShared) &&
		ir.All(frame.Callees(call), func(callee callgraph.Callee) bool { return callee.Library() != nil })
}
