package delay

import (
	"slices"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/slots"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// nestedThunks refuses thunks that would hold each other, or be parts of one another.
const nestedThunks finding.Rule = "nested-thunks"

// check refuses a plan whose parts do not go together.
func (p *planner) check() error {
	uses := 0
	for _, s := range p.thunks.List {
		uses += len(s.Reads) + len(s.Stores)
	}
	if uses > limits.UsesInSuggestedFix && p.Prog.Reach < settings.InProgram {
		return edit.BeyondReach("more than %d expressions would change", limits.UsesInSuggestedFix)
	}
	if slices.ContainsFunc(p.thunks.List, p.isBundled) {
		return errBundled
	}
	for _, s := range p.thunks.List {
		if inner := s.SpelledWithin(&p.thunks); inner != nil {
			return nestedThunks.Because("both %s and %s within it would become thunks", s, inner)
		}
		for _, u := range slices.Concat(s.Reads, s.Stores) {
			if p.thunks.Has(u.From) != p.thunks.Has(u.To) && !p.postponed(u.Cursor) {
				if err := p.KeepsOrder(u.Cursor, p.safety); err != nil {
					return err
				}
			}
		}
	}
	if err := p.checkUnobserved(); err != nil {
		return err
	}
	for _, sd := range p.seeds {
		if s := p.pilesUpIn(sd); s != nil {
			return nestedThunks.Because("it reads %s, which it replaces on each turn, so thunks would pile up", s)
		}
		nested := func(outer *seed) bool { return outer != sd && outer.covers(sd.Cursor) && !p.passesOn(outer) }
		if len(sd.snapshots) > 0 && slices.ContainsFunc(p.seeds, nested) {
			return nestedThunks.Because("it lies within another expression that is being delayed")
		}
		if u := p.UseAt(sd.Cursor); u != nil && u.From != nil && u.From.SpelledWithin(&p.thunks) != nil {
			return nestedThunks.Because("parts of its value would become thunks too")
		}
	}
	return nil
}

// pilesUpIn returns the variable x if the seed is the f(x) of a loop's x = f(x), directly or by way of
// other variables. Each thunk would hold the last, and forcing the chain could overflow the stack.
func (p *planner) pilesUpIn(sd *seed) *slots.Slot {
	if p.passesOn(sd) {
		return nil
	}
	for loop := range sd.Loops() {
		extent := p.Prog.Extent(loop.Node())
		isRead := func(u *slots.Use) bool { return u.LocalVar() != nil && sd.covers(u.Cursor) }
		isFed := func(u *slots.Use) bool {
			from := p.seedAt(u.Cursor)
			inLoop := u.IsAssignment() && edit.Contains(extent, p.Prog.Canonical(u.Pos())) && !u.Declares()
			makesThunk := from != nil && !p.passesOn(from)
			return inLoop && (makesThunk || p.passesThunk(u) && u.LocalVar() != nil)
		}
		for _, s := range p.thunks.List {
			if slices.ContainsFunc(s.Reads, isRead) && slices.ContainsFunc(s.Stores, isFed) {
				return s
			}
		}
	}
	return nil
}
