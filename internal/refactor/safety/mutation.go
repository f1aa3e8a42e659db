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

// mutations is what the package as a whole may change. A thunk can be forced
// at any time, so what it reads must be in none of it.
type mutations struct {
	places []effect.Place
	// addressed are the fields and elements to which there may be plain pointers.
	addressed map[effect.Place]bool
	// foreign means that code of other packages runs whose writes are not known.
	foreign bool
	// roams means that such code can reach places of any kind, and so change all that it can name.
	roams bool
	// boxesExposed means that unknown code gets interface values of unknown type.
	boxesExposed   bool
	noisyFormatter *ssa.Function
	peeks          bool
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
		doing := frame.Of(other)
		doing.Flags = 0 // what unknown code changes is part of MayChange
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
func (c *Checker) MayChange(place effect.Place) bool {
	return c.isOpenToUnseen(place) || c.isSeenWritten(place)
}

// change is like MayChange, and tells a write in sight from one that is only feared.
func (c *Checker) change(place effect.Place) finding.Answer {
	switch {
	case c.isSeenWritten(place):
		return finding.Seen
	case c.isOpenToUnseen(place):
		return finding.Assumed
	}
	return finding.Safe
}

// isOpenToUnseen reports whether code that is out of sight may write to a place.
func (c *Checker) isOpenToUnseen(place effect.Place) bool {
	m, owner := c.index(), c.pkg.Member(place.Owner)
	ours := owner != nil
	isStdVariable := stdlib.IsStd(place.Owner) && place.Kind == effect.Global
	switch {
	case !ours && (!c.pkg.Closed() || c.pkg.HasUnseenFiles()):
		return true
	case !ours && place.Owner != "" && (m.foreign || isStdVariable):
		return true
	case place.Kind == effect.Global && ours && c.pkg.Open(owner.Scope().Lookup(place.Name)):
		return true
	case place.Kind == effect.Field && c.pkg.Unseen(place.Name):
		return true
	case place == effect.Anywhere && m.foreign:
		return true
	}
	return m.roams && !c.isUnaddressed(place) && place.Kind != effect.Captured
}

func (c *Checker) isSeenWritten(place effect.Place) bool {
	unaddressed := c.isUnaddressed(place)
	return slices.ContainsFunc(c.index().places, func(written effect.Place) bool {
		byPlainPointer := written.Kind == effect.Pointee && written.Type != ""
		return written.Overlaps(place) && (!unaddressed || !byPlainPointer)
	})
}

// isUnaddressed reports whether no plain pointer can point to a field or an element.
func (c *Checker) isUnaddressed(place effect.Place) bool {
	m := c.index()
	if m.addressed[effect.Place{Kind: place.Kind, Name: place.Name, Owner: place.Owner}] {
		return false
	}
	return place.Kind == effect.Field && c.pkg.Member(place.Owner) != nil || place.Kind == effect.Element && !m.foreign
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
	if m.boxesExposed {
		for _, box := range c.pkg.Boxes() {
			c.expose(m, box.X.Type())
		}
	}
	return m
}

func (c *Checker) indexFunc(m *mutations, fn *ssa.Function) {
	formats := fn.Signature.Recv() != nil && fn.Signature.Params().Len() == 0 && slices.Contains(stdlib.FormattingMethods, fn.Name())
	if formats && m.noisyFormatter == nil && c.effects.Of(callgraph.Callee{Func: fn}).Visible() {
		m.noisyFormatter = fn
	}
	frame := c.effects.Frame(fn)
	for instr := range ir.Instructions(fn) {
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
			m.peeks = m.peeks || ir.PrimOf(v.Common()) == thunkapi.Peek
			c.indexUnknown(m, v)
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
	return slices.ContainsFunc(ir.Users(addr), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.UnOp, *ssa.FieldAddr, *ssa.IndexAddr:
			return false
		case *ssa.Store:
			return user.Val == addr
		}
		return true
	})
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
		if ir.Builtin(call) != "" || ir.Described(call) != nil {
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
	case *ssa.Store:
		if frame.Points(v.Addr)&frame.Shared() != 0 {
			regions = frame.Points(v.Val)
		}
	case *ssa.MapUpdate:
		if frame.Points(v.Map)&frame.Shared() != 0 {
			regions = frame.Points(v.Value)
		}
	}
	return frame.Reach(regions)
}

// indexUnknown records what code that is not in view can change through its arguments.
func (c *Checker) indexUnknown(m *mutations, instr ssa.CallInstruction) {
	call := instr.Common()
	if ir.PrimOf(call) != thunkapi.None {
		return
	}
	targets := c.callGraph.Targets(call)
	unknown := targets.Unknown
	for _, callee := range targets.Callees {
		unknown = unknown || callee.Func == nil && c.effects.Of(callee).Flags&effect.Unknown != 0
	}
	if !unknown {
		return
	}
	m.foreign = true
	for _, arg := range ir.Args(call) {
		values, literal := ir.Elements(arg)
		if !literal {
			values = []ssa.Value{arg}
		}
		for _, v := range values {
			c.expose(m, ir.Unboxed(v).Type())
		}
	}
}

// expose records that unknown code can write to all that it can name through a value of type t.
func (c *Checker) expose(m *mutations, t types.Type) {
	if ir.IsFunc(t) || thunkapi.IsThunk(t) || ir.IsError(t) {
		return // they act through code, which is indexed where it stands
	}
	if types.IsInterface(t) {
		m.boxesExposed = true
		return
	}
	for _, place := range c.effects.Behind(t) {
		if place == effect.Anywhere {
			m.roams = true
		} else if c.pkg.Member(place.Owner) == nil {
			m.add(place)
		}
	}
}
