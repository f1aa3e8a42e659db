package sink

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// MoveRun is like [Move], for statements of one block that declare some locals and fill them.
// They must set no other variable, write only to memory that they make, and have no way out but their end.
func MoveRun(p *edit.Program, run ir.Run, s edit.Safety) (*edit.Change, error) {
	return MoveRunPast(p, run, Aside{}, s)
}

// An Aside is a later statement of a run's block that does nothing unless a test passes, and leaves the run's locals as they are.
type Aside struct {
	Stmt ast.Stmt
	Test func(*edit.Editor) string
}

// MoveRunPast is like [MoveRun], but first puts the aside under its test, with a copy of the run for itself.
func MoveRunPast(p *edit.Program, run ir.Run, aside Aside, s edit.Safety) (*edit.Change, error) {
	first, err := p.Locate(run[0])
	if err != nil {
		return nil, err
	}
	if !first.IsListed() {
		return nil, ErrNotInList
	}
	k := &sinker{safety: s}
	c, rest, err := k.load(run, append(stretch{first}, first.LaterSiblings()...))
	if err != nil {
		return nil, err
	}
	if err := s.MayDrop(run).Err(); err != nil {
		return nil, err
	}
	var copies []landing
	if aside.Stmt != nil {
		if copies, rest, err = k.passAside(c, aside, rest); err != nil {
			return nil, err
		}
	}
	if k.origin = c[0]; !c.usedIn(rest...) {
		return nil, errNoBetter
	}
	landings, err := k.improve(c, rest)
	if err != nil {
		return nil, err
	}
	return land(p, c[0], append(landings, copies...))
}

// passAside lands a copy of c at the aside, and returns what follows that in list.
func (k *sinker) passAside(c Cargo, aside Aside, list stretch) (copies []landing, rest stretch, err error) {
	for i, s := range list {
		if err := cmp.Or(gotoFree(s), k.crossStmt(c, s)); err != nil {
			return nil, nil, err
		}
		if s.Node() == aside.Stmt {
			copies, err = k.landAt(landing{cargo: c, kind: underTest, at: s, readers: stretch{s}, test: aside.Test})
			return copies, list[i+1:], err
		}
		if c.usedIn(s) {
			return nil, nil, NeededAt(c.UsesIn(s)[0])
		}
	}
	return nil, nil, errNoBetter
}

// load gathers the run from the start of list, past the statements between its own, and returns what follows it.
func (k *sinker) load(run ir.Run, list stretch) (c Cargo, rest stretch, err error) {
	prev, follows := list[0].Prev()
	leads := !follows || prev.Edge() != list[0].Edge()
	for ; len(c) < len(run); list = list[1:] {
		s := list[0]
		switch err = gotoFree(s); {
		case err != nil:
		case s.Node() == run[len(c)]:
			if c, err = c.with(s); err == nil {
				c[len(c)-1].leads = leads
			}
		case c.usedIn(s):
			err = NeededAt(c.UsesIn(s)[0])
		default:
			leads, err = false, k.crossStmt(c, s)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	return c, list, nil
}

// with returns c with the next statement of its run.
func (c Cargo) with(s edit.Cursor) (Cargo, error) {
	b, err := partAt(s)
	if err != nil {
		return nil, err
	}
	c = append(c, b)
	for _, v := range s.FreeLocals() {
		if s.Assigns(v) && !c.declares(v) {
			return nil, edit.StillNeeded.Because("%s is declared earlier, and may be read elsewhere", v.Name())
		}
	}
	for _, part := range c {
		b.fills = append(b.fills, part.vars...)
	}
	if len(b.fills) == 0 {
		return nil, errUnbound
	}
	return c, nil
}

// partAt returns the statement at s as a binding. One that declares nothing has no names.
func partAt(s edit.Cursor) (*binding, error) {
	b, err := bindingAt(s)
	if err == nil && len(b.reused) < len(b.vars) {
		return b, nil
	}
	b = &binding{Cursor: s}
	if spec, ok := edit.SoleSpec(s.Node()).(*ast.ValueSpec); ok && len(spec.Values) == 0 {
		for _, id := range spec.Names {
			v, ok := s.Info.Defs[id].(*types.Var)
			if !ok || id.Name == "_" {
				return nil, errUnbound
			}
			b.names, b.vars = append(b.names, id), append(b.vars, v)
		}
		return b, nil
	}
	if _, declares := s.Node().(*ast.DeclStmt); declares {
		return nil, ErrNotInList
	}
	return b, endsInPlace(s)
}

// endsInPlace refuses if the statement at s can jump away, or leave something to be done later.
func endsInPlace(s edit.Cursor) error {
	ways := slices.DeleteFunc(exitsOf(s), func(exit edit.Cursor) bool { return staysWithin(exit, s) })
	ways = slices.AppendSeq(ways, s.Preorder((*ast.DeferStmt)(nil)))
	if len(ways) > 0 {
		return edit.StatementShape.Because("the statement at %s would move with it", ways[0].Where())
	}
	return nil
}
