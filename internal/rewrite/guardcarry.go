package rewrite

import (
	"errors"
	"go/ast"
	"slices"
	"strings"
)

// errFarLocal refuses to gather work that is bound in another block. Moving it nearer may help.
var errFarLocal = statementShape.Because("its value is bound outside the block of the call")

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
	for _, binding := range c.Statements() {
		group[0].mention(binding)
	}
	return c, err
}

func cargoOf(stmt site, group []*rearrangement, work []ast.Expr) (cargo, error) {
	bound := slices.DeleteFunc(slices.Clone(work), func(e ast.Expr) bool {
		return slices.ContainsFunc(group, func(r *rearrangement) bool { return r.at.Holds(e.Pos()) })
	})
	if len(bound) == 0 {
		return nil, nil
	}
	c, err := Gather(stmt, bound, group[0].safety)
	if err != nil {
		return nil, err
	}
	return c, mayGoUnder(c, stmt, group)
}

// Gather returns the bindings of the work, and those that derive from them, if all can move
// down their block to just before stmt, and then need not run. What stmt does with them is for the caller to check.
func Gather(stmt site, work []ast.Expr, safety Safety) (cargo, error) {
	k := &sinker{safety: safety}
	var c cargo
	for _, s := range stmt.parent().statements() {
		if s == stmt {
			break
		}
		holdsWork := slices.ContainsFunc(work, func(e ast.Expr) bool { return s.Holds(e.Pos()) })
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
	for _, e := range work {
		if !slices.ContainsFunc(c, func(b *binding) bool { return b.Holds(e.Pos()) }) {
			return nil, errFarLocal
		}
	}
	return c, nil
}

// Statements returns the bindings where they stand.
func (c cargo) Statements() []site {
	var list []site
	for _, b := range c {
		list = append(list, b.site)
	}
	return list
}

// Values returns the expressions that the bindings evaluate, in order.
func (c cargo) Values() []site {
	var list []site
	for _, b := range c {
		for _, value := range b.values {
			list = append(list, b.find(value))
		}
	}
	return list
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
		return nil, statementShape.Because("its statement also sets %s", b.reused[0].Name())
	case s.declHasGoto():
		return nil, errNotInList
	}
	for _, value := range b.values {
		if err := errors.Join(safety.MayDrop(value).Err(), b.find(value).writesNoLocal()); err != nil {
			return nil, err
		}
	}
	return b, s.sameMeaningAt(stmt.Pos())
}

// mayGoUnder refuses unless all that is left of c's uses lies in operands that are evaluated after the test.
func mayGoUnder(c cargo, stmt site, group []*rearrangement) error {
	for _, use := range c.usesIn(append([]site{stmt}, stmt.laterSiblings()...)...) {
		if !slices.ContainsFunc(group, func(r *rearrangement) bool { return r.isUnderTest(use) }) {
			return neededAt(use)
		}
	}
	for _, value := range c.Values() {
		if err := group[0].mayFollow(value, group[0].operands); err != nil {
			return err
		}
	}
	return nil
}

// isUnderTest reports whether s lies in an operand that is evaluated only if the test passes.
func (r *rearrangement) isUnderTest(s site) bool {
	return slices.ContainsFunc(r.operands, func(o *operand) bool { return o.Holds(s.Pos()) && !o.early && !o.tested })
}

// neededAt returns the refusal for a variable that cannot move past one of its uses.
func neededAt(use site) error {
	return stillNeeded.Because("%s is also needed at %s", use.text(use.node()), use.Where())
}

// Unload takes the bindings out of their places, and returns their lines.
func (c cargo) Unload(ed *editor) string {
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
