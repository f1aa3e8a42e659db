package rewrite

import (
	"errors"
	"fmt"
	"go/ast"
	"slices"
	"strings"
)

// This file moves the locals that only a guarded call needs to under its guard.

var errFarLocal = errors.New("its value is bound outside the block of the call")

// carry returns the bindings of the work, and those that derive from them, for
// a place under the test ahead of stmt. group has all the calls that share the test.
func carry(stmt site, group ...*rearrangement) (cargo, error) {
	var work []ast.Expr
	for _, r := range group {
		work = append(work, r.work...)
	}
	c, err := cargoOf(stmt, group, work)
	if err != nil && len(work) > 1 {
		c, err = cargoOf(stmt, group, work[:1])
	}
	for _, b := range c {
		group[0].mention(b.site)
	}
	return c, err
}

func cargoOf(stmt site, group []*rearrangement, work []ast.Expr) (cargo, error) {
	bound := slices.DeleteFunc(slices.Clone(work), func(e ast.Expr) bool {
		return slices.ContainsFunc(group, func(r *rearrangement) bool { return contains(r.at.node(), e.Pos()) })
	})
	if len(bound) == 0 {
		return nil, nil
	}
	k := &sinker{safety: group[0].safety}
	var c cargo
	for _, s := range stmt.parent().statements() {
		if s == stmt {
			break
		}
		holdsWork := slices.ContainsFunc(bound, func(e ast.Expr) bool { return contains(s.node(), e.Pos()) })
		if !holdsWork && !c.usedIn(s) {
			if err := k.crossStmt(c, s); err != nil {
				return nil, err
			}
			continue
		}
		b, err := movable(s, stmt, k.safety)
		if err != nil && holdsWork {
			return nil, err
		} else if err != nil {
			return nil, neededAt(c.usesIn(s)[0])
		}
		c = append(c, b)
	}
	for _, e := range bound {
		if !slices.ContainsFunc(c, func(b *binding) bool { return contains(b.node(), e.Pos()) }) {
			return nil, errFarLocal
		}
	}
	return c, c.mayGoUnder(stmt, group)
}

// movable returns the binding at s, if it may be evaluated at stmt instead, or not at all.
func movable(s, stmt site, safety Safety) (*binding, error) {
	b, err := bindingAt(s)
	switch {
	case err != nil && s.isFork():
		return nil, errFarLocal
	case err != nil:
		return nil, err
	case len(b.reused) > 0:
		return nil, fmt.Errorf("its statement also sets %s", b.reused[0].Name())
	case hasGoto(s.topDecl().cur):
		return nil, errNotInList
	}
	for _, value := range b.values {
		if err := errors.Join(safety.MayDrop(value).Err(), b.find(value).writesNoLocal()); err != nil {
			return nil, err
		}
	}
	return b, s.sameMeaningAt(stmt.node().Pos())
}

// mayGoUnder refuses unless all that is left of c's uses lies in operands that are evaluated after the test.
func (c cargo) mayGoUnder(stmt site, group []*rearrangement) error {
	for _, use := range c.usesIn(append(stretch{stmt}, stmt.laterSiblings()...)...) {
		if !slices.ContainsFunc(group, func(r *rearrangement) bool {
			return slices.ContainsFunc(r.operands, func(o *operand) bool {
				return contains(o.expr, use.node().Pos()) && !o.early && !o.tested
			})
		}) {
			return neededAt(use)
		}
	}
	for _, b := range c {
		for _, value := range b.values {
			if err := group[0].mayFollow(b.find(value), group[0].operands); err != nil {
				return err
			}
		}
	}
	return nil
}

func neededAt(use site) error {
	return fmt.Errorf("%s is also needed at %s", use.text(use.node()), use.prog.where(use.node().Pos()))
}

// unload takes the bindings out of their places, and returns their lines.
func (ed *editor) unload(c cargo) string {
	var lines strings.Builder
	for _, b := range c {
		lines.WriteString(ed.quote(b.withComments()) + "\n")
		ed.lift(b, false)
	}
	return lines.String()
}

// orSink moves a local that is bound outside the block of its call nearer to
// it, if that is why there is no change. The next round can then guard both.
func (p *Program) orSink(change *Change, err error, work ast.Expr, s Safety) (*Change, error) {
	if errors.Is(err, errFarLocal) {
		if nearer, sinkErr := p.Sink(work, s); sinkErr == nil {
			return nearer, nil
		}
	}
	return change, err
}
