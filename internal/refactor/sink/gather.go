package sink

import (
	"errors"
	"go/ast"
	"slices"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// ErrFarLocal refuses to gather work that is bound in another block. Moving it nearer may help.
var ErrFarLocal = edit.StatementShape.Because("its value is bound outside the block of the call")

// Gather returns the bindings of the work, and those that derive from them, if all can move
// down their block to just before stmt, and then need not run. What stmt does with them is for the caller to check.
func Gather(stmt edit.Cursor, work []ast.Expr, safety edit.Safety) (Cargo, error) {
	k := &sinker{safety: safety}
	var c Cargo
	for _, s := range statementsOf(stmt.Parent()) {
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
			return nil, NeededAt(c.UsesIn(s)[0])
		}
		c = append(c, b)
	}
	for _, e := range work {
		if !slices.ContainsFunc(c, func(b *binding) bool { return b.Holds(e.Pos()) }) {
			return nil, ErrFarLocal
		}
	}
	return c, nil
}

// movable returns the binding at s, if it may be evaluated at stmt instead, or not at all.
func movable(s, stmt edit.Cursor, safety edit.Safety) (*binding, error) {
	b, err := bindingAt(s)
	switch {
	case err != nil && isFork(s):
		return nil, ErrFarLocal
	case err != nil:
		return nil, err
	case len(b.reused) > 0:
		return nil, edit.StatementShape.Because("its statement also sets %s", b.reused[0].Name())
	case s.DeclHasGoto():
		return nil, ErrNotInList
	}
	for _, value := range b.values {
		if err := errors.Join(safety.MayDrop(value).Err(), b.Find(value).CheckWritesNoLocal()); err != nil {
			return nil, err
		}
	}
	return b, sameMeaningAt(s, stmt.Pos())
}

// NeededAt returns the refusal for a variable that cannot move past one of its uses.
func NeededAt(use edit.Cursor) error {
	return edit.StillNeeded.Because("%s is also needed at %s", use.Text(use.Node()), use.Where())
}
