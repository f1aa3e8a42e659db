package rewrite

import (
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// nestedThunks refuses thunks that would hold each other, or be parts of one another.
const nestedThunks finding.Rule = "nested-thunks"

// check refuses a plan whose parts do not go together.
func (p *delayPlan) check() error {
	uses := 0
	for _, s := range p.thunks.list {
		uses += len(s.reads) + len(s.stores)
	}
	if uses > limits.UsesInSuggestedFix && p.prog.reach < settings.InProgram {
		return beyondReach("more than %d expressions would change", limits.UsesInSuggestedFix)
	}
	if slices.ContainsFunc(p.thunks.list, p.isBundled) {
		return errBundled
	}
	for _, s := range p.thunks.list {
		if inner := s.spelledWithin(&p.thunks); inner != nil {
			return nestedThunks.Because("both %s and %s within it would become thunks", s, inner)
		}
		for _, u := range slices.Concat(s.reads, s.stores) {
			if p.thunks.has[u.from] != p.thunks.has[u.to] && !p.postponed(u.site) {
				if err := p.reordered(u.site, p.safety); err != nil {
					return err
				}
			}
		}
	}
	for _, sd := range p.seeds {
		if s := p.pilesUpIn(sd); s != nil {
			return nestedThunks.Because("it reads %s, which it replaces on each turn, so thunks would pile up", s)
		}
		nested := func(outer *seed) bool { return outer != sd && outer.covers(sd.site) && !p.passesOn(outer) }
		if len(sd.snapshots) > 0 && slices.ContainsFunc(p.seeds, nested) {
			return nestedThunks.Because("it lies within another expression that is being delayed")
		}
		if u := p.useAt(sd.site); u != nil && u.from != nil && u.from.spelledWithin(&p.thunks) != nil {
			return nestedThunks.Because("parts of its value would become thunks too")
		}
	}
	return nil
}

// pilesUpIn returns the variable x if the seed is the f(x) of a loop's x = f(x), directly or by way of
// other variables. Each thunk would hold the last, and forcing the chain could overflow the stack.
func (p *delayPlan) pilesUpIn(sd *seed) *slot {
	if p.passesOn(sd) {
		return nil
	}
	for loop := range sd.Loops() {
		extent := p.prog.extent(loop.node())
		isRead := func(u *use) bool { return u.localVar() != nil && sd.covers(u.site) }
		isFed := func(u *use) bool {
			from := p.seedAt(u.site)
			inLoop := u.isAssignment() && contains(extent, p.prog.canon(u.Pos())) && !u.declares()
			makesThunk := from != nil && !p.passesOn(from)
			return inLoop && (makesThunk || p.passesThunk(u) && u.localVar() != nil)
		}
		for _, s := range p.thunks.list {
			if slices.ContainsFunc(s.reads, isRead) && slices.ContainsFunc(s.stores, isFed) {
				return s
			}
		}
	}
	return nil
}

// spelledWithin returns a slot of the set whose type is written out within that of s, or nil.
func (s *slot) spelledWithin(set *slotSet) *slot {
	t := pointee(s.typ)
	if _, isNamed := t.(interface{ Obj() *types.TypeName }); isNamed && !isIterator(t) || s.shape == nil {
		return nil
	}
	for _, part := range s.shape.slots {
		if set.Has(part) {
			return part
		}
		if inner := part.spelledWithin(set); inner != nil {
			return inner
		}
	}
	return nil
}

// pointee returns t without the stars that it is written with.
func pointee(t types.Type) types.Type {
	if ptr, ok := t.(*types.Pointer); ok {
		return pointee(ptr.Elem())
	}
	return t
}
