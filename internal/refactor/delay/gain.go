package delay

import (
	"cmp"
	"errors"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/cfg"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/slots"
)

// This file decides how far a thunk travels. The answers affect only the gain, never behaviour.

// gainState holds the answers to "does this copy gain by passing a thunk?". Over a recursion
// the answer is no until shown otherwise, so that as little as possible changes.
type gainState struct {
	yes      map[*slots.Use]bool
	asked    map[*slots.Use]bool // in this round
	obstacle error               // a pin that was in the way
	cfgs     map[ast.Node]*cfg.CFG
	waits    map[*slots.Slot]bool
}

func newGainState() gainState {
	return gainState{yes: map[*slots.Use]bool{}, cfgs: map[ast.Node]*cfg.CFG{}, waits: map[*slots.Slot]bool{}}
}

// settle repeats a question that calls gains until the answers that it rests on are stable.
func (p *planner) settle(question func() bool) bool {
	for {
		known := len(p.gain.yes)
		p.gain.asked = map[*slots.Use]bool{}
		if answer := question(); answer || len(p.gain.yes) == known {
			return answer
		}
	}
}

// mustGain refuses a seed whose thunk would at once be forced.
func (p *planner) mustGain(sd *seed) error {
	p.gain.obstacle = nil
	// Within the seed, nothing is needed now.
	p.seeds = append(p.seeds, sd)
	defer func() { p.seeds = p.seeds[:len(p.seeds)-1] }()
	if !p.settle(func() bool { return p.seedGains(sd) }) {
		return cmp.Or(p.gain.obstacle, edit.NoGain.Because("its thunk would be forced at once"))
	}
	if sd.to == nil || !edit.IsGeneric(sd.want) {
		return nil
	}
	// Generic code makes the thunk for every instantiation, so none may be the worse for it.
	for _, s := range sd.to.Class() {
		if s.Kind == slots.Param && hasBody(s) && !p.settle(func() bool { return !p.neededAfter(s, s.Decl) }) {
			where := p.Prog.Where(s.Pos)
			return edit.NoGain.Because("another use of the generic function would force the thunk at once (%s)", where)
		}
	}
	return nil
}

func (p *planner) seedGains(sd *seed) bool {
	switch sd.kind {
	case stored:
		return p.gains(p.UseAt(sd.Cursor))
	case bundle:
		for _, v := range sd.bundleVars() {
			if v != nil && p.neededAfter(p.SlotOf(v), sd.Cursor) {
				return false
			}
		}
		return true
	case readied:
		ready, _ := sd.ArgumentOf(thunkapi.Ready)
		_, forced := ready.ForcedBy()
		return !forced
	}
	_, forced := sd.ForcedBy()
	return !forced
}

// gains reports whether the slot that u is copied to can hold a thunk, and may leave it unforced.
func (p *planner) gains(u *slots.Use) bool {
	if p.thunks.Has(u.To) || p.gain.yes[u] {
		return true
	}
	if p.gain.asked[u] {
		return false
	}
	p.gain.asked[u] = true
	class := u.To.Class()
	if err := p.blocked(class); err != nil {
		// That another module's function is strict is no news.
		if u.To.Pos.IsValid() || errors.Is(err, edit.ErrReach) {
			p.gain.obstacle = cmp.Or(p.gain.obstacle, err)
		}
		return false
	}
	var gains bool
	if u.IsAssignment() && u.To.IsFrameLocal() {
		gains = !p.neededAfter(u.To, u.Cursor)
	} else if !p.readBack(u) {
		gains = slices.ContainsFunc(class, func(s *slots.Slot) bool { return p.entryGains(s, u) })
	}
	if gains {
		p.gain.yes[u] = true
	}
	return gains
}

// entryGains reports whether a thunk that enters s, which is tied to where u goes, may stay unforced.
func (p *planner) entryGains(s *slots.Slot, u *slots.Use) bool {
	switch s.Kind {
	case slots.Param:
		return hasBody(s) && !p.neededAfter(s, s.Decl)
	case slots.Local:
		at := p.Prog.CursorAt(s.Pos)
		return !p.neededAfter(s, at)
	case slots.Result:
		return p.resultGains(s, u)
	}
	return true // a field or an element may never be read
}

// resultGains reports whether callers gain by a lazy result. The even style forces a thunk before
// it is returned, so a result changes only for all callers' sake, or if it never holds anything else.
func (p *planner) resultGains(s *slots.Slot, u *slots.Use) bool {
	if fn, ok := u.Parent().EnclosingFunc(); ok && isThunkBody(fn) {
		return false
	}
	if p.seedAt(u.Cursor) != nil || len(u.To.Stores) == 1 {
		return slices.ContainsFunc(s.Reads, p.staysLazy)
	}
	waits := func(r *slots.Use) bool { return p.staysLazy(r) && !p.postponed(r.Cursor) }
	return len(s.Reads) > 0 && edit.Every(s.Class(), func(t *slots.Slot) bool { return edit.Every(t.Reads, waits) })
}

// hasBody reports whether s is the parameter of a function, as against a function type.
func hasBody(s *slots.Slot) bool {
	if s.Decl.File == nil || s.Decl.Parent().Edge() != edge.FuncType_Params {
		return false
	}
	kind := s.Decl.Parent().Parent().Edge()
	return kind == edge.FuncLit_Type || kind == edge.FuncDecl_Type
}

// isThunkBody reports whether s is a function literal that takes nothing and gives a value.
func isThunkBody(s edit.Cursor) bool {
	lit, ok := s.Node().(*ast.FuncLit)
	return ok && lit.Type.Params.NumFields() == 0 && lit.Type.Results.NumFields() > 0 &&
		s.OutsideParens().Edge() != edge.CallExpr_Fun
}

// staysLazy reports whether a thunk that u reads need not be forced there and then.
func (p *planner) staysLazy(u *slots.Use) bool {
	_, isReadied := u.ArgumentOf(thunkapi.Ready)
	if u.Dropped || isReadied && u.Copies() || p.postponed(u.Cursor) {
		return true
	}
	return u.Copies() && p.gains(u) || p.derived(u) != nil
}

// neededAfter reports whether every path from a point forces the variable s before it is
// replaced. The point is the declaration of a parameter, or a part of the statement that sets s.
func (p *planner) neededAfter(s *slots.Slot, point edit.Cursor) bool {
	fn, ok := point.Parent().EnclosingFunc()
	if !ok || !edit.Contains(p.Prog.Extent(fn.Node()), s.Pos) {
		return false
	}
	replaces := func(n ast.Node) bool {
		return slices.ContainsFunc(s.Stores, func(u *slots.Use) bool { return u.IsAssignment() && within(u.Cursor, n) })
	}
	return p.everyPath(fn, point, func(n ast.Node) bool { return p.forcedIn(s, n) }, replaces)
}

// everyPath reports whether each path from a point in fn panics, or comes
// to a statement or condition that forces, ahead of any that replaces.
func (p *planner) everyPath(fn, point edit.Cursor, forces, replaces func(ast.Node) bool) bool {
	blocks := p.controlFlow(fn).Blocks
	seen := map[*cfg.Block]bool{}
	var needed func(b *cfg.Block, from int) bool
	needed = func(b *cfg.Block, from int) bool {
		for _, n := range b.Nodes[from:] {
			if at, ok := fn.Search(n); ok && (forces(n) || at.IsPanic()) {
				return true
			}
			if replaces(n) {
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
			if edit.Contains(n, point.Pos()) {
				return needed(b, i+1)
			}
		}
	}
	return needed(blocks[0], 0)
}

// within reports whether s is evaluated whenever n, a node of any view, is.
func within(s edit.Cursor, n ast.Node) bool {
	want := s.Prog.Extent(n)
	if !edit.Contains(want, s.Prog.Canonical(s.Pos())) {
		return false
	}
	for outer := s; outer != s.Root(); outer = outer.Parent() {
		if s.Prog.Extent(outer.Node()) == want {
			return s.EvaluatedBy(outer.Node())
		}
	}
	return false
}

// forcedIn reports whether running the statement or expression n is sure to force s.
func (p *planner) forcedIn(s *slots.Slot, n ast.Node) bool {
	return slices.ContainsFunc(s.Updates, func(update edit.Cursor) bool { return within(update, n) }) ||
		slices.ContainsFunc(s.Reads, func(u *slots.Use) bool { return within(u.Cursor, n) && !p.staysLazy(u) })
}

func (p *planner) controlFlow(fn edit.Cursor) *cfg.CFG {
	if p.gain.cfgs[fn.Node()] == nil {
		body := &ast.BlockStmt{}
		switch n := fn.Node().(type) {
		case *ast.FuncDecl:
			body = cmp.Or(n.Body, body)
		case *ast.FuncLit:
			body = n.Body
		}
		p.gain.cfgs[fn.Node()] = cfg.New(body, func(*ast.CallExpr) bool { return true })
	}
	return p.gain.cfgs[fn.Node()]
}

// derived returns a seed around the strict use u whose own value is needed only inside thunks, or nil.
// Given n := len(words) and a Delay that alone reads n, words can wait only if n does.
func (p *planner) derived(u *slots.Use) *seed {
	for _, candidate := range u.EnclosingValues() {
		if candidate == u.Cursor && u.Copies() {
			continue
		}
		sd, err := p.consider(candidate)
		if sd == nil || err != nil || sd.kind == chained || sd.kind == bundle {
			continue
		}
		overlaps := func(other *seed) bool { return sd.covers(other.Cursor) }
		waits := sd.kind == readied || p.onlyWaits(sd.to)
		if waits && !slices.ContainsFunc(p.seeds, overlaps) && p.prepare(sd) == nil {
			return sd
		}
	}
	return nil
}

// onlyWaits reports whether the values of a variable or parameter are needed only inside thunks.
func (p *planner) onlyWaits(s *slots.Slot) bool {
	if waits, known := p.gain.waits[s]; known {
		return waits
	}
	p.gain.waits[s] = false
	class := s.Class()
	waits, read := p.blocked(class) == nil, false
	for _, member := range class {
		waits = waits && member.Kind != slots.Result && len(member.Updates) == 0
		for _, u := range member.Reads {
			read = true
			waits = waits && p.useWaits(u, member)
		}
	}
	p.gain.waits[s] = waits && read
	return waits && read
}

// useWaits reports whether the value that u reads from s is needed only inside thunks.
func (p *planner) useWaits(u *slots.Use, s *slots.Slot) bool {
	if inThunkBody(u, s) || u.Copies() && p.onlyWaits(u.To) {
		return true
	}
	_, isReadied := u.ArgumentOf(thunkapi.Ready)
	return isReadied || p.derived(u) != nil
}

// inThunkBody reports whether u lies in the body of a thunk that s is declared outside of.
func inThunkBody(u *slots.Use, s *slots.Slot) bool {
	for cur := range u.Enclosing((*ast.FuncLit)(nil)) {
		if !cur.Holds(s.Pos) && isThunkBody(cur) {
			return true
		}
	}
	return false
}
