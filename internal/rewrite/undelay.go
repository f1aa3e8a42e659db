package rewrite

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// Undelay evaluates in place the body of a call of lazy.Delay, or of a sync.OnceValue that a
// local variable holds. The caller has shown that the body may run now.
//
// Slots that then hold only ready values go back from lazy.Thunk[T] to T. Where they cannot,
// the value is wrapped in lazy.Ready.
func (p *Program) Undelay(call *ast.CallExpr) (*Change, error) {
	g, at, err := p.locateThunk(call)
	if err != nil {
		return nil, err
	}
	plan := &undelayPlan{graph: g, call: at, use: g.useAt(at), ed: p.newEditor(), once: at.isOnce()}
	if plan.once && !at.isOnceValue() {
		return nil, statementShape.Because("its body does not yield one value")
	}
	if err := plan.checkVariables(); err != nil {
		return nil, err
	}
	if plan.once {
		err = plan.editOnce()
	} else {
		plan.editDelay()
	}
	if err != nil {
		return nil, err
	}
	message := "Compute the value in place"
	if len(plan.plain.list) > 0 {
		message += fmt.Sprintf(", and take the thunk out of %s", &plan.plain)
	}
	return plan.ed.finish(message)
}

// locateThunk finds a call that makes a thunk.
func (p *Program) locateThunk(call *ast.CallExpr) (*graph, site, error) {
	at, err := p.locate(call)
	if err != nil {
		return nil, at, err
	}
	if at.prim() != thunkapi.Delay && !at.isOnce() {
		return nil, at, statementShape.Because("it is not a call of lazy.Delay or sync.OnceValue")
	}
	g, err := graphOf(p)
	return g, at, err
}

type undelayPlan struct {
	*graph
	ed    *editor
	call  site
	use   *use // of the call; nil if it goes to no slot
	once  bool
	plain slotSet // the slots that lose their thunk
}

// forcedBy returns the call that forces the thunk at s on the spot.
func (p *undelayPlan) forcedBy(s site) (site, bool) {
	if !p.once {
		return s.forcedBy()
	}
	s = s.outsideParens()
	return s.parent(), s.Edge() == edge.CallExpr_Fun && !s.parent().isDeferred()
}

// checkVariables refuses if a local variable could be different now from when the thunk is forced.
func (p *undelayPlan) checkVariables() error {
	body := p.call.find(p.call.node().(*ast.CallExpr).Args[0])
	vars := body.freeLocals()
	if v := body.localVar(); v != nil {
		vars = nil // the function is read now in any case
		if changed := p.call.capturedChange(v); changed != nil {
			return changesBeforeForce(changed)
		}
	} else if _, isLit := ast.Unparen(body.node().(ast.Expr)).(*ast.FuncLit); !isLit {
		return nil
	}
	for _, v := range vars {
		if body.assigns(v) {
			return variableChanges.Because("its body assigns %s", v.Name())
		}
		changed := p.call.capturedChange(v)
		if p.call.mayChangeAfter(v) && !p.forcedBeforeChange(v) {
			changed = v
		}
		if changed != nil {
			return changesBeforeForce(changed)
		}
	}
	return nil
}

func changesBeforeForce(v *types.Var) error {
	return variableChanges.Because("its body reads %s, which may change before the force", v.Name())
}

// forcedBeforeChange reports whether every force of the thunk is in sight, with no write to v on the way.
func (p *undelayPlan) forcedBeforeChange(v *types.Var) bool {
	if p.call.changesUnseen(v) || p.call.declHasGoto() {
		return false
	}
	if _, ok := p.forcedBy(p.call); ok {
		return true
	}
	if p.use == nil || p.use.to == nil || !p.use.to.isLoneLocal() {
		return false
	}
	holder, window := p.use.to, p.prog.extent(p.call.node())
	if stmt, ok := p.call.statement(); !ok || !contains(p.prog.extent(stmt.node()), holder.pos) {
		return false
	}
	for _, u := range holder.reads {
		force, ok := p.forcedBy(u.site)
		if fn, _ := u.enclosingFunc(); !ok || !fn.Holds(holder.pos) {
			return false
		}
		window.end = max(window.end, force.node().End())
		for loop := range u.Loops() {
			if loop.Pos() > holder.pos {
				window.end = max(window.end, loop.node().End())
			}
		}
	}
	return !slices.ContainsFunc(p.call.allUses(v), func(use site) bool {
		how, by := use.access()
		_, isRange := by.node().(*ast.RangeStmt)
		// An assignment takes effect after the forces within it.
		end := p.prog.canon(by.node().End())
		startsInTime := end < window.end || isRange && p.prog.canon(by.Pos()) < window.end
		return how == writes && window.pos < end && startsInTime
	})
}

func (p *undelayPlan) editOnce() error {
	if force, ok := p.forcedBy(p.call); ok {
		p.evaluate(force, false)
		return nil
	}
	errShared := stillNeeded.Because("the function that it returns is used for more than calls from one local variable")
	if p.use == nil || p.use.to == nil {
		return errShared
	}
	s := p.use.to
	if !s.isLoneLocal() || len(s.stores) > 1 || s.typeExpr != nil {
		return errShared
	}
	p.plain.add(s)
	p.ed.claim(s.pos)
	for _, u := range s.reads {
		force, ok := p.forcedBy(u.site)
		if !ok {
			return errShared
		}
		p.unforce(force, u)
	}
	p.evaluate(p.call, false)
	return nil
}

func (p *undelayPlan) editDelay() {
	if force, ok := p.forcedBy(p.call); ok {
		p.evaluate(force, false)
		return
	}
	p.choose()
	for _, s := range p.plain.list {
		for _, u := range s.reads {
			if force, ok := u.forcedBy(); ok {
				p.unforce(force, u)
			} else if !u.dropped && !p.plain.has[u.to] {
				p.ed.wrap(u.node(), p.ed.lazy(u.file, u.Pos(), "Ready")+"(", ")")
			}
		}
	}
	for _, s := range p.plain.list {
		for _, u := range s.stores {
			if u != p.use && !p.plain.has[u.from] {
				p.unready(u)
			}
		}
	}
	p.evaluate(p.call, p.use == nil || !p.plain.has[p.use.to])
	p.retype(p.ed, &p.plain, func(f *file, s *slot) string {
		elem := thunkapi.Elem(f.info.TypeOf(s.typeExpr))
		if index, ok := ast.Unparen(s.typeExpr).(*ast.IndexExpr); ok && types.Identical(f.info.TypeOf(index.Index), elem) {
			return p.ed.quote(index.Index)
		}
		return p.ed.spell(f, s.typeExpr.Pos(), elem)
	})
}

// choose finds the slots that can lose their thunk, and gain by it.
func (p *undelayPlan) choose() {
	if p.use == nil || !p.use.copies() {
		return
	}
	related := connected(p.use.to, func(s *slot) bool { return true })
	keep := map[*slot]bool{}
	for _, s := range related.list {
		keep[s] = p.mayBePlain(s)
	}
	// A slot stays a thunk if a thunk comes in, or if it would only hand its Ready on to distant code.
	bringsValue := func(u *use) bool { return u == p.use || u.isReady() || u.copies() && keep[u.from] }
	isKept := func(s *slot) bool { return keep[s] }
	mayKeep := func(s *slot) bool {
		return every(s.stores, bringsValue) && every(s.ties, isKept) && (s.isFrameLocal() || reachesForce(s, keep))
	}
	for changed := true; changed; {
		changed = false
		for _, s := range related.list {
			if keep[s] && !mayKeep(s) {
				keep[s], changed = false, true
			}
		}
	}
	if keep[p.use.to] {
		p.plain = connected(p.use.to, isKept)
	} else {
		p.takeTurns()
	}
}

// takeTurns makes the change conflict with those that undelay other thunks of the same slot,
// so that they come in turn, and the last can retype it. Each takes a round, so only a few may.
func (p *undelayPlan) takeTurns() {
	class, thunks := p.use.to.class(), 0
	for _, s := range class {
		for _, u := range s.stores {
			if u.prim() == thunkapi.Delay {
				thunks++
			}
		}
	}
	if p.prog.reach == settings.InProgram && thunks <= limits.ThunksRemovedInTurn && p.pinned(class) == nil {
		for _, s := range class {
			p.ed.claim(s.pos)
		}
	}
}

// connected returns the slots that ties and copies join to start, in either direction, through
// those that pass. It includes the pinned slots at the edge, and does not go on from them.
func connected(start *slot, pass func(*slot) bool) slotSet {
	var set slotSet
	set.add(start)
	for i := 0; i < len(set.list); i++ {
		s := set.list[i]
		if s.pin != nil {
			continue
		}
		next := slices.Clone(s.ties)
		for _, u := range slices.Concat(s.reads, s.stores) {
			if u.from != nil && u.copies() {
				next = append(next, u.from, u.to)
			}
		}
		set.add(slices.DeleteFunc(next, func(t *slot) bool { return !pass(t) })...)
	}
	return set
}

// reachesForce reports whether a value of s may be forced without leaving the slots to keep.
func reachesForce(s *slot, keep map[*slot]bool) bool {
	var seen slotSet
	seen.add(s)
	for i := 0; i < len(seen.list); i++ {
		seen.add(seen.list[i].ties...)
		for _, u := range seen.list[i].reads {
			if _, ok := u.forcedBy(); ok {
				return true
			}
			if keep[u.to] {
				seen.add(u.to)
			}
		}
	}
	return false
}

// mayBePlain reports whether s could have the type T for lazy.Thunk[T], given only ready values.
func (p *undelayPlan) mayBePlain(s *slot) bool {
	if s.pin != nil || !thunkapi.IsThunk(s.typ) {
		return false
	}
	if s.kind == fieldSlot && p.holdsField(thunkapi.Elem(s.typ), s, map[types.Type]bool{}) {
		return false // the struct would contain itself
	}
	for _, u := range s.stores {
		if u.prim() == thunkapi.Ready && p.reordered(u.find(u.node().(*ast.CallExpr).Args[0]), nil) != nil {
			return false
		}
	}
	return every(s.reads, func(u *use) bool {
		switch u.outsideParens().Edge() {
		case edge.BinaryExpr_X, edge.BinaryExpr_Y, edge.SwitchStmt_Tag, edge.CaseClause_List,
			edge.IndexExpr_Index, edge.KeyValueExpr_Key:
			return false // thunks compare by identity
		}
		return p.reordered(u.site, nil) == nil
	})
}

// holdsField reports whether a value of type t would hold the field s within itself, were there no thunks.
func (p *undelayPlan) holdsField(t types.Type, s *slot, seen map[types.Type]bool) bool {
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
			if p.varSlot(field) == s || p.holdsField(field.Type(), s, seen) {
				return true
			}
		}
	}
	return false
}
