package rewrite

import (
	"errors"
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/settings"
)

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
		if inner := p.thunkWithin(s.typ, s.shape); inner != nil {
			return fmt.Errorf("both %s and %s within it would become thunks", s, inner)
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
			return fmt.Errorf("it reads %s, which it replaces on each turn, so thunks would pile up", s)
		}
		nested := func(outer *seed) bool { return outer != sd && outer.covers(sd.site) && !p.passesOn(outer) }
		if len(sd.snapshots) > 0 && slices.ContainsFunc(p.seeds, nested) {
			return errors.New("it lies within another expression that is being delayed")
		}
		if u := p.useAt(sd.site); u != nil && u.from != nil && p.thunkWithin(u.from.typ, u.from.shape) != nil {
			return errors.New("parts of its value would become thunks too")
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
	for loop := range sd.cur.Enclosing((*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)) {
		extent := p.prog.extent(loop.Node())
		isRead := func(u *use) bool { return u.localVar() != nil && sd.covers(u.site) }
		isFed := func(u *use) bool {
			from := p.seedAt(u.site)
			return u.isAssignment() && contains(extent, p.prog.canon(u.node().Pos())) && !u.declares() &&
				(from != nil && !p.passesOn(from) || p.passesThunk(u) && u.localVar() != nil)
		}
		for _, s := range p.thunks.list {
			if slices.ContainsFunc(s.reads, isRead) && slices.ContainsFunc(s.stores, isFed) {
				return s
			}
		}
	}
	return nil
}

// thunkWithin returns a slot of the plan that is written out in the type t, whose shape is sh, or nil.
func (p *delayPlan) thunkWithin(t types.Type, sh *shape) *slot {
	if ptr, ok := t.(*types.Pointer); ok {
		return p.thunkWithin(ptr.Elem(), sh)
	}
	if _, isNamed := t.(interface{ Obj() *types.TypeName }); isNamed && !isIterator(t) || sh == nil {
		return nil
	}
	for _, s := range sh.slots {
		if p.thunks.has[s] {
			return s
		}
		if inner := p.thunkWithin(s.typ, s.shape); inner != nil {
			return inner
		}
	}
	return nil
}
