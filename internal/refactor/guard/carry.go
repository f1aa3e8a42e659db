package guard

import (
	"errors"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
)

// carry returns the bindings of the work, and those that derive from them, for
// a place under the test ahead of stmt. group has all the calls that share the test.
func carry(stmt edit.Cursor, group ...*rearrangement) (sink.Cargo, error) {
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

func cargoOf(stmt edit.Cursor, group []*rearrangement, work []ast.Expr) (sink.Cargo, error) {
	bound := slices.DeleteFunc(slices.Clone(work), func(e ast.Expr) bool {
		return slices.ContainsFunc(group, func(r *rearrangement) bool { return r.at.Holds(e.Pos()) })
	})
	if len(bound) == 0 {
		return nil, nil
	}
	c, err := sink.Gather(stmt, bound, group[0].safety)
	if err != nil {
		return nil, err
	}
	return c, mayGoUnder(c, stmt, group)
}

// mayGoUnder refuses unless all that is left of c's uses lies in operands that are evaluated after the test.
func mayGoUnder(c sink.Cargo, stmt edit.Cursor, group []*rearrangement) error {
	for _, use := range c.UsesIn(append([]edit.Cursor{stmt}, stmt.LaterSiblings()...)...) {
		if !slices.ContainsFunc(group, func(r *rearrangement) bool { return r.isUnderTest(use) }) {
			return sink.NeededAt(use)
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
func (r *rearrangement) isUnderTest(s edit.Cursor) bool {
	return slices.ContainsFunc(r.operands, func(o *operand) bool { return o.Holds(s.Pos()) && !o.early && o.tested == 0 })
}

// orSink moves a local that is bound outside the block of its call into that
// block, if that is why there is no change. The next round can then guard both.
func orSink(p *edit.Program, change *edit.Change, err error, call Call, s edit.Safety) (*edit.Change, error) {
	if errors.Is(err, sink.ErrFarLocal) {
		if nearer, sinkErr := sink.Move(p, call.Work[0], s); sinkErr == nil && onlyMovesBeside(nearer, p, call) {
			return nearer, nil
		}
	}
	return change, err
}

// onlyMovesBeside reports whether a move writes its statement once, in the block
// of the call. A first step is not worth a second copy, or a new else.
func onlyMovesBeside(move *edit.Change, p *edit.Program, call Call) bool {
	at, err := p.Locate(call.Expr)
	if err != nil {
		return false
	}
	stmt, ok := at.Statement()
	written := slices.DeleteFunc(slices.Clone(move.Edits), func(e analysis.TextEdit) bool { return len(e.NewText) == 0 })
	return ok && stmt.IsListed() && len(written) == 1 && edit.Contains(p.Extent(stmt.Parent().Node()), written[0].Pos)
}
