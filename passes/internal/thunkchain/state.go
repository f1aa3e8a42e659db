package thunkchain

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// This file has the part of thunkchain that is about an accumulator in a struct that each step makes anew.

// takesOverInState returns where a struct with the thunk replaces one whose thunk the body forces, again and again.
func (c *Checker) takesOverInState(t checkkit.Thunk, body *ssa.MakeClosure) token.Pos {
	// The lazy parts of a persistent data structure are chained by design, and its operations cut them short.
	if !thunkapi.IsThunk(t.Type()) || c.Effects.IsMutable(ir.Underlying(t.Body.Type()).(*types.Signature).Results()) {
		return token.NoPos
	}
	for _, user := range ir.Users(t.Call.Call) {
		place, _ := c.IR.Assignment(user)
		state, isNew := place.Root.(*ssa.Alloc)
		if !isNew || place.Path == "" || place.Index != nil {
			continue
		}
		for _, old := range c.forcedStates(body.Fn.(*ssa.Function), place.Path) {
			if at := c.replacesState(t.Call.Call, state, user, old); at.IsValid() {
				return at
			}
		}
	}
	return token.NoPos
}

// forcedStates returns the captured structs, or pointers to them, whose thunk at path a body always forces.
func (c *Checker) forcedStates(body *ssa.Function, path string) (states []ssa.Value) {
	for force := range ir.Calls(body) {
		if ir.PrimOf(force.Common()) != thunkapi.Force || len(ir.Branches(force.Block())) > 0 {
			continue
		}
		if ref := c.IR.RefOf(force.Call.Args[0]); ref.Path == path && ref.Root.Parent() == body.Parent() {
			states = append(states, ref.Root)
		}
	}
	return states
}

// replacesState is like replaces, for a new struct that fill has put next in.
func (c *Checker) replacesState(next *ssa.Call, state *ssa.Alloc, fill ssa.Instruction, old ssa.Value) token.Pos {
	if old == state { // the body reads the struct itself, and not an earlier one
		return token.NoPos
	}
	if c.IR.OriginOf(old) == (ir.Ref{Root: state}) { // it is built in the variable of the old
		if c.isRepeated(fill, ir.Ref{Root: state}) && !c.isCutShort(next, old) {
			return fill.Pos()
		}
		return token.NoPos
	}
	if types.Identical(state.Type(), old.Type()) {
		return c.replaces(state, old, 0)
	}
	for _, user := range ir.Users(state) {
		if whole, ok := user.(*ssa.UnOp); ok {
			return c.replaces(whole, old, 0)
		}
	}
	return token.NoPos
}
