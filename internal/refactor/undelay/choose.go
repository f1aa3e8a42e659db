package undelay

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/slots"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// choose finds the slots that can lose their thunk, and gain by it.
func (p *evaluator) choose() {
	if p.use == nil || !p.use.Copies() {
		return
	}
	related := connected(p.use.To, func(s *slots.Slot) bool { return true })
	keep := map[*slots.Slot]bool{}
	for _, s := range related.List {
		keep[s] = p.mayBePlain(s)
	}
	// A slot stays a thunk if a thunk comes in, or if it would only hand its Ready on to distant code.
	bringsValue := func(u *slots.Use) bool { return u == p.use || u.IsReady() || u.Copies() && keep[u.From] }
	isKept := func(s *slots.Slot) bool { return keep[s] }
	mayKeep := func(s *slots.Slot) bool {
		return edit.Every(s.Stores, bringsValue) && edit.Every(s.Ties, isKept) && (s.IsFrameLocal() || reachesForce(s, keep))
	}
	for changed := true; changed; {
		changed = false
		for _, s := range related.List {
			if keep[s] && !mayKeep(s) {
				keep[s], changed = false, true
			}
		}
	}
	if keep[p.use.To] {
		p.plain = connected(p.use.To, isKept)
	} else {
		p.takeTurns()
	}
}

// takeTurns makes the change conflict with those that undelay other thunks of the same slot,
// so that they come in turn, and the last can retype it. Each takes a round, so only a few may.
func (p *evaluator) takeTurns() {
	class, thunks := p.use.To.Class(), 0
	for _, s := range class {
		for _, u := range s.Stores {
			if u.Prim() == thunkapi.Delay {
				thunks++
			}
		}
	}
	if p.Prog.Reach == settings.InProgram && thunks <= limits.ThunksRemovedInTurn && p.MayRetype(class) == nil {
		for _, s := range class {
			p.ed.Claim(s.Pos)
		}
	}
}

// connected returns the slots that ties and copies join to start, in either direction, through
// those that pass. It includes the pinned slots at the edge, and does not go on from them.
func connected(start *slots.Slot, pass func(*slots.Slot) bool) slots.Set {
	var set slots.Set
	set.Add(start)
	for i := 0; i < len(set.List); i++ {
		s := set.List[i]
		if s.IsPinned() {
			continue
		}
		next := slices.Clone(s.Ties)
		for _, u := range slices.Concat(s.Reads, s.Stores) {
			if u.From != nil && u.Copies() {
				next = append(next, u.From, u.To)
			}
		}
		set.Add(slices.DeleteFunc(next, func(t *slots.Slot) bool { return !pass(t) })...)
	}
	return set
}

// reachesForce reports whether a value of s may be forced without leaving the slots to keep.
func reachesForce(s *slots.Slot, keep map[*slots.Slot]bool) bool {
	var seen slots.Set
	seen.Add(s)
	for i := 0; i < len(seen.List); i++ {
		seen.Add(seen.List[i].Ties...)
		for _, u := range seen.List[i].Reads {
			if _, ok := u.ForcedBy(); ok {
				return true
			}
			if keep[u.To] {
				seen.Add(u.To)
			}
		}
	}
	return false
}

// mayBePlain reports whether s could have the type T for lazy.Thunk[T], given only ready values.
func (p *evaluator) mayBePlain(s *slots.Slot) bool {
	if s.IsPinned() || !thunkapi.IsThunk(s.Type) {
		return false
	}
	if s.Kind == slots.Field && p.holdsField(thunkapi.Elem(s.Type), s, map[types.Type]bool{}) {
		return false // the struct would contain itself
	}
	if s.Kind == slots.Field && hasNoSize(thunkapi.Elem(s.Type)) {
		return false
	}
	for _, u := range s.Stores {
		if u.Prim() == thunkapi.Ready && !p.mayLoseCall(u.Find(u.Node().(*ast.CallExpr).Args[0]), u.Cursor) {
			return false
		}
	}
	return edit.Every(s.Reads, func(u *slots.Use) bool {
		switch u.OutsideParens().Edge() {
		case edge.BinaryExpr_X, edge.BinaryExpr_Y, edge.SwitchStmt_Tag, edge.CaseClause_List,
			edge.IndexExpr_Index, edge.KeyValueExpr_Key:
			return false // thunks compare by identity
		}
		return p.mayLoseCall(u.Cursor, u.Cursor)
	})
}

// mayLoseCall reports whether value means the same at place with no call around it.
func (p *evaluator) mayLoseCall(value, place edit.Cursor) bool {
	return p.KeepsOrderAt(place, value, p.safety) == nil && place.CheckUnmeasured() == nil
}

// holdsField reports whether a value of type t would hold the field s within itself, were there no thunks.
func (p *evaluator) holdsField(t types.Type, s *slots.Slot, seen map[types.Type]bool) bool {
	if elem := thunkapi.Elem(t); elem != nil {
		t = elem
	}
	if seen[t] {
		return false
	}
	seen[t] = true
	switch u := t.Underlying().(type) {
	case *types.Array:
		return p.holdsField(u.Elem(), s, seen)
	case *types.Struct:
		for field := range u.Fields() {
			if p.SlotOf(field) == s || p.holdsField(field.Type(), s, seen) {
				return true
			}
		}
	}
	return false
}
