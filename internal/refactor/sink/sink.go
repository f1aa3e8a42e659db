package sink

import (
	"go/ast"
	"slices"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

var (
	errUnbound  = edit.StatementShape.Because("it is not the value of a local variable")
	errNoBetter = edit.NoGain.Because("no place that fewer paths reach comes before all its uses")
	// ErrNotInList refuses to move a statement that cannot stand alone, or that a goto would jump over.
	ErrNotInList = edit.StatementShape.Because("its statement cannot be taken out of its place")
)

// Move takes the statement that binds e, and those that only derive from it, to where the
// value is needed: past early exits, into branches, or into the body of a thunk.
// It never enters a loop or a closure that may run twice, and it refuses unless
// strictly fewer paths do the work afterwards, so repeated sinking ends.
func Move(p *edit.Program, e ast.Expr, s edit.Safety) (*edit.Change, error) {
	at, err := p.Locate(e)
	if err != nil {
		return nil, err
	}
	b, err := bindingAround(at)
	if err != nil {
		return nil, err
	}
	rest, err := b.followers()
	if err != nil {
		return nil, err
	}
	if err := b.checkReused(rest); err != nil {
		return nil, err
	}
	// Snapshots let the work go anywhere, but are worth their lines only as a last resort or for a thunk.
	withSnapshots, snapshotErr := (&sinker{safety: s, takesSnapshots: true}).start(b, rest)
	if snapshotErr == nil && slices.ContainsFunc(withSnapshots, func(l landing) bool { return l.inThunk }) {
		return land(p, b, withSnapshots)
	}
	live, err := (&sinker{safety: s}).start(b, rest)
	switch {
	case err == nil:
		return land(p, b, live)
	case snapshotErr == nil:
		return land(p, b, withSnapshots)
	case slices.ContainsFunc(b.vars, b.capturedAnywhere):
		return nil, snapshotErr
	}
	return nil, err
}
