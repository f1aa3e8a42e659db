package rewrite

import (
	"cmp"
	"errors"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/cfg"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// This file decides how far a thunk travels. The answers affect only the gain, never behaviour.

// gainState holds the answers to "does this copy gain by passing a thunk?". Over a recursion
// the answer is no until shown otherwise, so that as little as possible changes.
type gainState struct {
	yes      map[*use]bool
	asked    map[*use]bool // in this round
	obstacle error         // a pin that was in the way
	cfgs     map[ast.Node]*cfg.CFG
	waits    map[*slot]bool
}

func newGainState() gainState {
	return gainState{yes: map[*use]bool{}, cfgs: map[ast.Node]*cfg.CFG{}, waits: map[*slot]bool{}}
}

// settle repeats a question that calls gains until the answers that it rests on are stable.
func (p *delayPlan) settle(question func() bool) bool {
	for {
		known := len(p.gain.yes)
		p.gain.asked = map[*use]bool{}
		if answer := question(); answer || len(p.gain.yes) == known {
			return answer
		}
	}
}

// mustGain refuses a seed whose thunk would at once be forced.
func (p *delayPlan) mustGain(sd *seed) error {
	p.gain.obstacle = nil
	// Within the seed, nothing is needed now.
	p.seeds = append(p.seeds, sd)
	defer func() { p.seeds = p.seeds[:len(p.seeds)-1] }()
	if !p.settle(func() bool { return p.seedGains(sd) }) {
		return cmp.Or(p.gain.obstacle, noGain.Because("its thunk would be forced at once"))
	}
	if sd.to == nil || !isGeneric(sd.typ) {
		return nil
	}
	// Generic code makes the thunk for every instantiation, so none may be the worse for it.
	for _, s := range sd.to.class() {
		if s.kind == paramSlot && s.hasBody() && !p.settle(func() bool { return !p.neededAfter(s, s.decl) }) {
			return noGain.Because("another use of the generic function would force the thunk at once (%s)", p.prog.where(s.pos))
		}
	}
	return nil
}

func (p *delayPlan) seedGains(sd *seed) bool {
	switch sd.kind {
	case stored:
		return p.gains(p.useAt(sd.site))
	case bundle:
		for _, v := range sd.bundleVars() {
			if v != nil && p.neededAfter(p.varSlot(v), sd.site) {
				return false
			}
		}
		return true
	case readied:
		ready, _ := sd.argumentOf(thunkapi.Ready)
		_, forced := ready.forcedBy()
		return !forced
	}
	_, forced := sd.forcedBy()
	return !forced
}

// gains reports whether the slot that u is copied to can hold a thunk, and may leave it unforced.
func (p *delayPlan) gains(u *use) bool {
	if p.thunks.has[u.to] || p.gain.yes[u] {
		return true
	}
	if p.gain.asked[u] {
		return false
	}
	p.gain.asked[u] = true
	class := u.to.class()
	if err := p.blocked(class); err != nil {
		// That another module's function is strict is no news.
		if u.to.pos.IsValid() || errors.Is(err, ErrReach) {
			p.gain.obstacle = cmp.Or(p.gain.obstacle, err)
		}
		return false
	}
	var gains bool
	if u.isAssignment() && u.to.isFrameLocal() {
		gains = !p.neededAfter(u.to, u.site)
	} else {
		gains = slices.ContainsFunc(class, func(s *slot) bool { return p.entryGains(s, u) })
	}
	if gains {
		p.gain.yes[u] = true
	}
	return gains
}

// entryGains reports whether a thunk that enters s, which is tied to where u goes, may stay unforced.
func (p *delayPlan) entryGains(s *slot, u *use) bool {
	switch s.kind {
	case paramSlot:
		return s.hasBody() && !p.neededAfter(s, s.decl)
	case localSlot:
		at := p.prog.siteAt(s.pos)
		return !p.neededAfter(s, at)
	case resultSlot:
		return p.resultGains(s, u)
	}
	return true // a field or an element may never be read
}

// resultGains reports whether callers gain by a lazy result. The even style forces a thunk before
// it is returned, so a result changes only for all callers' sake, or if it never holds anything else.
func (p *delayPlan) resultGains(s *slot, u *use) bool {
	if fn, ok := u.parent().enclosingFunc(); ok && fn.isThunkBody() {
		return false
	}
	if p.seedAt(u.site) != nil || len(u.to.stores) == 1 {
		return slices.ContainsFunc(s.reads, p.staysLazy)
	}
	waits := func(r *use) bool { return p.staysLazy(r) && !p.postponed(r.site) }
	return len(s.reads) > 0 && every(s.class(), func(t *slot) bool { return every(t.reads, waits) })
}

// hasBody reports whether s is the parameter of a function, as against a function type.
func (s *slot) hasBody() bool {
	if s.decl.file == nil || s.decl.parent().Edge() != edge.FuncType_Params {
		return false
	}
	kind := s.decl.parent().parent().Edge()
	return kind == edge.FuncLit_Type || kind == edge.FuncDecl_Type
}

// siteAt returns the innermost node at pos.
func (p *Program) siteAt(pos token.Pos) site {
	f := p.fileAt(pos)
	cur, _ := f.declAt(pos).cur.FindByPos(pos, pos+1)
	return site{f, cur}
}

// isThunkBody reports whether s is a function literal that takes nothing and gives a value.
func (s site) isThunkBody() bool {
	lit, ok := s.node().(*ast.FuncLit)
	return ok && lit.Type.Params.NumFields() == 0 && lit.Type.Results.NumFields() > 0 &&
		s.outsideParens().Edge() != edge.CallExpr_Fun
}

// staysLazy reports whether a thunk that u reads need not be forced there and then.
func (p *delayPlan) staysLazy(u *use) bool {
	_, isReadied := u.argumentOf(thunkapi.Ready)
	if u.dropped || isReadied && u.copies() || p.postponed(u.site) {
		return true
	}
	return u.copies() && p.gains(u) || p.derived(u) != nil
}

// neededAfter reports whether every path from a point forces the variable s before it is
// replaced. The point is the declaration of a parameter, or a part of the statement that sets s.
func (p *delayPlan) neededAfter(s *slot, point site) bool {
	fn, ok := point.parent().enclosingFunc()
	if !ok || !contains(p.prog.extent(fn.node()), s.pos) {
		return false
	}
	blocks := p.controlFlow(fn).Blocks
	seen := map[*cfg.Block]bool{}
	var needed func(b *cfg.Block, from int) bool
	needed = func(b *cfg.Block, from int) bool {
		for _, n := range b.Nodes[from:] {
			if at, ok := fn.search(n); ok && (p.forcedIn(s, n) || at.isPanic()) {
				return true
			}
			if slices.ContainsFunc(s.stores, func(u *use) bool { return u.isAssignment() && u.within(n) }) {
				return false
			}
		}
		for _, next := range b.Succs {
			if !seen[next] {
				if seen[next] = true; !needed(next, 0) {
					return false
				}
			}
		}
		return len(b.Succs) > 0
	}
	for _, b := range blocks {
		for i, n := range b.Nodes {
			if contains(n, point.Pos()) {
				return needed(b, i+1)
			}
		}
	}
	return needed(blocks[0], 0)
}

// within reports whether s is evaluated whenever n, a node of any view, is.
func (s site) within(n ast.Node) bool {
	want := s.prog.extent(n)
	if !contains(want, s.prog.canon(s.Pos())) {
		return false
	}
	for outer := s; outer != s.root(); outer = outer.parent() {
		if s.prog.extent(outer.node()) == want {
			return s.evaluatedBy(outer.node())
		}
	}
	return false
}

// forcedIn reports whether running the statement or expression n is sure to force s.
func (p *delayPlan) forcedIn(s *slot, n ast.Node) bool {
	return slices.ContainsFunc(s.updates, func(update site) bool { return update.within(n) }) ||
		slices.ContainsFunc(s.reads, func(u *use) bool { return u.within(n) && !p.staysLazy(u) })
}

func (p *delayPlan) controlFlow(fn site) *cfg.CFG {
	if p.gain.cfgs[fn.node()] == nil {
		body := &ast.BlockStmt{}
		switch n := fn.node().(type) {
		case *ast.FuncDecl:
			body = cmp.Or(n.Body, body)
		case *ast.FuncLit:
			body = n.Body
		}
		p.gain.cfgs[fn.node()] = cfg.New(body, func(*ast.CallExpr) bool { return true })
	}
	return p.gain.cfgs[fn.node()]
}

// derived returns a seed around the strict use u whose own value is needed only inside thunks, or nil.
// Given n := len(words) and a Delay that alone reads n, words can wait only if n does.
func (p *delayPlan) derived(u *use) *seed {
	for _, candidate := range u.enclosingValues() {
		if candidate == u.site && u.copies() {
			continue
		}
		sd, err := p.consider(candidate)
		if sd == nil || err != nil || sd.kind == chained || sd.kind == bundle {
			continue
		}
		overlaps := func(other *seed) bool { return sd.covers(other.site) }
		waits := sd.kind == readied || p.onlyWaits(sd.to)
		if waits && !slices.ContainsFunc(p.seeds, overlaps) && p.prepare(sd) == nil {
			return sd
		}
	}
	return nil
}

// onlyWaits reports whether the values of a variable or parameter are needed only inside thunks.
func (p *delayPlan) onlyWaits(s *slot) bool {
	if waits, known := p.gain.waits[s]; known {
		return waits
	}
	p.gain.waits[s] = false
	class := s.class()
	waits, read := p.blocked(class) == nil, false
	for _, member := range class {
		waits = waits && member.kind != resultSlot && len(member.updates) == 0
		for _, u := range member.reads {
			read = true
			waits = waits && (u.inThunkBody(member) || u.copies() && p.onlyWaits(u.to) || p.readiedOrDerived(u))
		}
	}
	p.gain.waits[s] = waits && read
	return waits && read
}

func (p *delayPlan) readiedOrDerived(u *use) bool {
	_, isReadied := u.argumentOf(thunkapi.Ready)
	return isReadied || p.derived(u) != nil
}

// inThunkBody reports whether u lies in the body of a thunk that s is declared outside of.
func (u *use) inThunkBody(s *slot) bool {
	for cur := range u.Enclosing((*ast.FuncLit)(nil)) {
		if !cur.Holds(s.pos) && cur.isThunkBody() {
			return true
		}
	}
	return false
}
