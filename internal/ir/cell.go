package ir

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// A Cell is a local variable that SSA keeps in memory, because a closure
// captures it, its address is taken, or its parts are selected.
type Cell struct {
	// Allocs has one element, or two for a loop variable that is made anew on each turn.
	Allocs []*ssa.Alloc
	// Addrs are the values that point to the whole cell, in closures too.
	Addrs []ssa.Value
	// Stores assign to the whole cell, and PartStores to a field or an element.
	Stores, PartStores []*ssa.Store
	// Captures are the closures of the cell's own function that capture it.
	Captures []*ssa.MakeClosure
	// Escapes means that its address goes where it cannot be followed.
	Escapes bool
	// Settled means that it never changes once a closure has captured it.
	Settled bool
}

// CellOf returns the variable to which addr points as a whole, or nil.
func (p *Package) CellOf(addr ssa.Value) *Cell {
	if cell, ok := p.cells[addr]; ok {
		return cell
	}
	switch addr := addr.(type) {
	case *ssa.Alloc:
		return p.newCell(addr)
	case *ssa.Phi:
		if isLoopVariable(addr) {
			return p.CellOf(addr.Edges[0])
		}
	case *ssa.FreeVar:
		if closure := p.Closure(addr.Parent()); closure != nil {
			return p.CellOf(closure.Bindings[slices.Index(addr.Parent().FreeVars, addr)])
		}
	}
	return nil
}

// isLoopVariable reports whether phi joins the copies of a three-clause loop's variable.
func isLoopVariable(phi *ssa.Phi) bool {
	return !slices.ContainsFunc(phi.Edges, func(edge ssa.Value) bool {
		alloc, ok := edge.(*ssa.Alloc)
		return !ok || alloc.Pos() != phi.Edges[0].Pos() || !alloc.Pos().IsValid()
	})
}

func (p *Package) newCell(alloc *ssa.Alloc) *Cell {
	cell := new(Cell)
	p.addAddr(cell, alloc)
	graph := p.Graph(alloc.Parent())
	var births []ssa.Instruction
	for _, alloc := range cell.Allocs {
		births = append(births, alloc)
	}
	afterCapture := func(store *ssa.Store) bool {
		return store.Parent() != alloc.Parent() || slices.ContainsFunc(cell.Captures, func(capture *ssa.MakeClosure) bool {
			return graph.ReachesAvoiding(capture, store, births...)
		})
	}
	cell.Settled = !cell.Escapes &&
		!slices.ContainsFunc(cell.Stores, afterCapture) && !slices.ContainsFunc(cell.PartStores, afterCapture)
	return cell
}

func (p *Package) addAddr(cell *Cell, addr ssa.Value) {
	if p.cells[addr] != nil {
		return
	}
	p.cells[addr] = cell
	cell.Addrs = append(cell.Addrs, addr)
	switch addr := addr.(type) {
	case *ssa.Alloc:
		cell.Allocs = append(cell.Allocs, addr)
	case *ssa.Phi:
		for _, edge := range addr.Edges {
			p.addAddr(cell, edge)
		}
	}
	for _, user := range Users(addr) {
		switch user := user.(type) {
		case *ssa.Phi:
			if isLoopVariable(user) {
				p.addAddr(cell, user)
			} else {
				cell.Escapes = true
			}
		case *ssa.MakeClosure:
			p.addCapture(cell, addr, user)
		default:
			cell.addAccess(addr, user, &cell.Stores)
		}
	}
}

func (p *Package) addCapture(cell *Cell, addr ssa.Value, closure *ssa.MakeClosure) {
	fn := closure.Fn.(*ssa.Function)
	if fn.Parent() == nil { // the receiver of a method value
		cell.Escapes = true
		return
	}
	if _, nested := addr.(*ssa.FreeVar); !nested {
		cell.Captures = append(cell.Captures, closure)
	}
	p.addAddr(cell, fn.FreeVars[slices.Index(closure.Bindings, addr)])
}

func (c *Cell) addAccess(addr ssa.Value, user ssa.Instruction, stores *[]*ssa.Store) {
	switch user := user.(type) {
	case *ssa.UnOp:
	case *ssa.Store:
		if user.Val == addr {
			c.Escapes = true
		} else {
			*stores = append(*stores, user)
		}
	case *ssa.FieldAddr, *ssa.IndexAddr:
		part := user.(ssa.Value)
		for _, user := range Users(part) {
			c.addAccess(part, user, &c.PartStores)
		}
	default:
		c.Escapes = true
	}
}

// Value returns the one value that is ever assigned to the cell, or nil.
func (c *Cell) Value() ssa.Value {
	if c == nil || c.Escapes || len(c.Stores) != 1 || len(c.PartStores) > 0 {
		return nil
	}
	return c.Stores[0].Val
}

// Resolve looks through changes of type, and variables that are assigned once.
// The result may belong to an enclosing function.
func (p *Package) Resolve(v ssa.Value) ssa.Value {
	for range limits.CopiesOfValue { // a variable may be assigned itself
		if change, ok := v.(*ssa.ChangeType); ok {
			v = change.X
		} else if addr := Loaded(v); addr != nil && p.CellOf(addr).Value() != nil {
			v = p.CellOf(addr).Value()
		} else {
			break
		}
	}
	return v
}

// Loaded returns the address that v was loaded from, or nil.
func Loaded(v ssa.Value) ssa.Value {
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		return load.X
	}
	return nil
}

// Base strips the selections of fields and elements from an address.
func Base(addr ssa.Value) ssa.Value {
	for {
		switch part := addr.(type) {
		case *ssa.FieldAddr:
			addr = part.X
		case *ssa.IndexAddr:
			addr = part.X
		default:
			return addr
		}
	}
}

// Elements returns the values of a variadic argument or a slice literal, in
// order. It reports false for any other slice.
func Elements(v ssa.Value) ([]ssa.Value, bool) {
	if c, ok := v.(*ssa.Const); ok {
		return nil, c.IsNil()
	}
	slice, ok := v.(*ssa.Slice)
	if !ok {
		return nil, false
	}
	array, ok := slice.X.(*ssa.Alloc)
	if !ok || KindOf(array) != VariadicArgs && (KindOf(array) != SliceLiteral || len(Users(slice)) != 1) {
		return nil, false
	}
	var elems []ssa.Value
	for _, user := range Users(array) {
		if addr, ok := user.(*ssa.IndexAddr); ok {
			for _, user := range Users(addr) {
				store, ok := user.(*ssa.Store)
				if !ok {
					return nil, false
				}
				elems = append(elems, store.Val)
			}
		}
	}
	return elems, true
}

// Unboxed strips conversions to interface types.
func Unboxed(v ssa.Value) ssa.Value {
	for {
		switch box := v.(type) {
		case *ssa.MakeInterface:
			v = box.X
		case *ssa.ChangeInterface:
			v = box.X
		default:
			return v
		}
	}
}

// Results returns the values that a return statement was given. Where a
// function defers, SSA passes them through the result variables.
func Results(ret *ssa.Return) []ssa.Value {
	results := slices.Clone(ret.Results)
	for i, result := range results {
		addr, ok := Loaded(result).(*ssa.Alloc)
		if !ok {
			continue
		}
		for _, instr := range ret.Block().Instrs {
			if store, ok := instr.(*ssa.Store); ok && store.Addr == addr {
				results[i] = store.Val
			}
		}
	}
	return results
}

// SameVariable reports whether a and b are one value, or are read from the same
// variable or the same field of it. That may have changed in between.
func (p *Package) SameVariable(a, b ssa.Value) bool {
	if a, b = p.Resolve(a), p.Resolve(b); a == b {
		return true
	}
	if cell := p.CellOf(a); cell != nil {
		return cell == p.CellOf(b)
	}
	if Loaded(a) != nil && Loaded(b) != nil {
		return p.SameVariable(Loaded(a), Loaded(b))
	}
	return Field(a) != nil && Field(a) == Field(b) && p.SameVariable(Holder(a), Holder(b))
}

// Holder returns the struct, or the pointer to it, from which a Field or a FieldAddr selects.
func Holder(selection ssa.Value) ssa.Value {
	if field, ok := selection.(*ssa.Field); ok {
		return field.X
	}
	return selection.(*ssa.FieldAddr).X
}
